"""A fault is named with its right value, and with the e0 that the table would have without it."""

from dataclasses import replace

import numpy as np
import pytest

import xl_lifetable as lt
from tests.matching.made_up import USUAL, block, figures, grouped, moved, published, single
from tests.support import austria, close, synthetic, town
from xl_lifetable.matching.auditing.faults import find_faults
from xl_lifetable.matching.auditing.report import Audit, audited
from xl_lifetable.matching.auditing.rounding import rounded_as, with_their_rounding
from xl_lifetable.matching.precision import CUT_OFF, TWICE

ALL = "mx ax qx px lx dx nLx Tx ex"
FINE = {"ex": 4, "lx": 2, "dx": 2, "nLx": 2, "Tx": 2, "qx": 8, "px": 8}


def with_totals(table):
    """Its Tx and ex, worked out again from its nLx."""
    Tx = table.columns["nLx"].values[::-1].cumsum()[::-1]
    table.columns["Tx"].values[:] = Tx
    if "ex" in table.columns:
        table.columns["ex"].values[:] = Tx / table.columns["lx"].values
    return table


@pytest.mark.parametrize("row", [1, 9, 16])
@pytest.mark.parametrize("factor", [0.9, 1.07])
@pytest.mark.parametrize("key", ALL.split())
def test_a_typing_error_changes_no_e0(key, factor, row):
    sound = published(grouped(), ALL, **FINE)
    right = sound.at(key, row)
    (fault,) = find_faults(moved(sound, key, row, (factor - 1) * right))
    assert (fault.column, fault.age, fault.more) == (key, town()[0][row], 0)
    close([fault.holds, fault.should], [factor * right, right], relative=3e-3)
    assert fault.e0 == sound.at("ex", 0)
    assert fault.text.endswith(f" e0 stays {fault.e0:.2f}.")


@pytest.mark.parametrize(
    ("keys", "wrong"),
    [
        *(("lx dx", key) for key in ("lx", "dx")),
        *(("qx lx ex", key) for key in ("qx", "lx", "ex")),
        *(("lx nLx ex", key) for key in ("lx", "nLx", "ex")),
        *(("lx Tx ex", key) for key in ("lx", "Tx", "ex")),
        *(("lx nLx Tx", key) for key in ("lx", "nLx", "Tx")),
        *(("mx qx lx dx", key) for key in ("mx", "qx", "dx")),
    ],
)
def test_with_few_columns_the_right_cell_is_still_named(keys, wrong):
    sound = published(single(), keys, **FINE)
    right = sound.at(wrong, 60)
    (fault,) = find_faults(moved(sound, wrong, 60, 0.2 * right))
    assert (fault.column, fault.age) == (wrong, 60)
    close(fault.should, right, relative=2e-3)


def test_its_words_and_its_scale():
    sound = published(grouped(), "qx lx dx nLx Tx")
    per_1000 = replace(
        sound, columns=sound.columns | {"qx": replace(sound.columns["qx"], scale=1e3)}
    )
    (fault,) = find_faults(moved(per_1000, "qx", 9, 0.001))
    close([fault.holds, fault.should], [6.982, 5.982], 0.006)
    assert fault.text == (
        f"qx at age 40-44 is 6.982, but should be {fault.should:.3f}. The rule: d = l q. "
        f"e0 stays {grouped().ex[0]:.2f}."
    )
    assert "e0" not in find_faults(moved(published(grouped(), "lx dx"), "dx", 9, 50))[0].text


@pytest.mark.parametrize(("key", "by"), [("ex", 1.5), ("ex", -0.25), ("Tx", 30_000)])
def test_a_slip_in_the_first_row_is_one_in_e0(key, by):
    keys = USUAL if key == "ex" else "qx lx dx nLx Tx"
    (fault,) = find_faults(moved(published(grouped(), keys, **FINE), key, 0, by))
    right = grouped().ex[0]
    close(fault.e0, right, 1e-4)
    shown = right + (by if key == "ex" else by / 100_000)
    assert fault.text.endswith(f" e0 would be {right:.2f}, not {shown:.2f}.")


def test_a_slip_in_the_first_years_lived_is_none():
    (fault,) = find_faults(moved(published(grouped(), **FINE), "nLx", 0, -9000))
    assert (fault.column, round(fault.e0, 4)) == ("nLx", round(grouped().ex[0], 4))


@pytest.mark.parametrize("keys", [USUAL, "qx lx dx nLx Tx"])
@pytest.mark.parametrize("row", [3, 15])
def test_wrong_survivors_that_were_carried_down(keys, row):
    right = grouped()
    table = published(right, keys, **FINE)
    for key in ("lx", "dx", "nLx"):
        table.columns[key].values[row:] *= 0.95
    table.columns["nLx"].values[row - 1] -= 0.05 * right.lx[row] * 5 / 2
    (fault,) = find_faults(with_totals(table))
    assert (fault.column, fault.age) == ("lx", right.age[row])
    close([fault.should, fault.e0], [right.lx[row], right.ex[0]], relative=1e-5)


@pytest.mark.parametrize("keys", ["deaths population mx qx lx dx ex", "mx qx lx dx Tx"])
def test_a_wrong_q_that_was_carried_down(keys):
    right = grouped()
    qx = right.qx.copy()
    qx[12] *= 3
    wrong = lt.life_table_from_qx(right.age, qx, right.ax)
    counts = {key: right.columns[key] for key in ("deaths", "population", "mx")}
    table = published(replace(wrong, columns=wrong.columns | counts), keys, mx=8, **FINE)
    (fault,) = find_faults(table)
    assert fault.age == 55
    if "deaths" in keys:
        assert fault.column == "qx"
        close([fault.should, fault.e0], [right.qx[12], right.ex[0]], relative=1e-5)


@pytest.mark.parametrize("rows", [[8], [5, 8, 11]])
def test_wrong_years_lived_that_reached_the_totals(rows):
    table = with_totals(moved(published(grouped(), **FINE), "nLx", rows, -50_000))
    (fault,) = find_faults(table)
    assert (fault.column, fault.age, fault.more) == ("nLx", town()[0][rows[0]], len(rows) - 1)
    close(fault.e0, grouped().ex[0], 1e-4)
    more = "2 more cells of this column are wrong, from nLx at age 35-39 to nLx at age 50-54."
    assert (more in fault.text) == (len(rows) == 3)


def test_a_q_and_a_d_that_are_both_mistyped_are_two_faults():
    table = moved(moved(published(grouped()), "qx", 9, 0.001), "dx", 9, 90)
    assert [(fault.column, fault.age) for fault in find_faults(table)] == [("qx", 40), ("dx", 40)]


def test_two_slips_in_a_column_are_two_faults_in_the_order_of_age():
    table = moved(moved(published(grouped()), "dx", [12, 4], 70), "ex", 8, 1)
    assert [(f.column, f.age) for f in find_faults(table)] == [("dx", 15), ("ex", 35), ("dx", 55)]


def test_a_formula_without_n_that_was_copied_to_the_end():
    table = published(grouped(), f"mx {USUAL}", mx=9, **FINE)
    table.columns["nLx"].values[2:] /= 5
    (fault,) = find_faults(with_totals(table))
    assert (fault.column, fault.age, fault.more) == ("nLx", 5, 15)
    close(fault.e0, grouped().ex[0], 1e-4)


def test_totals_that_skip_a_row_each_time():
    table = published(grouped(), **FINE)
    table.columns["Tx"].values[:9] -= 1000 * np.arange(9, 0, -1)
    table.columns["ex"].values[:] = table.columns["Tx"].values / table.columns["lx"].values
    (fault,) = find_faults(table)
    assert (fault.column, fault.age, fault.more) == ("Tx", 0, 8)
    close([fault.should, fault.e0], [grouped().Tx[0], grouped().ex[0]], relative=1e-6)


def test_totals_that_stop_where_the_expectancy_goes_on():
    right = single(open_age=None)
    columns = {key: column[:96] for key, column in right.columns.items()}
    cut = replace(right, ages=replace(right.ages, starts=right.ages.starts[:96], end=96))
    table = with_totals(published(replace(cut, columns=columns), **FINE))
    table.columns["ex"].values[:] = columns["ex"]
    (fault,) = find_faults(table)
    assert (fault.column, fault.age) == ("Tx", 95)
    close(fault.should, right.Tx[95], relative=1e-6)


def own_rounding(table):
    (found,) = with_their_rounding([table])
    return {key: column.rounding for key, column in found.columns.items() if column.rounding}


def test_an_offices_own_rounding_is_found_and_one_slip_is_not_taken_for_it():
    exact = single(closing=2.3)  # Four of its ex look otherwise if they are rounded twice.
    sound = published(exact, "lx Tx ex", lx=3, Tx=3, ex=1)
    assert own_rounding(sound) == own_rounding(moved(sound, "ex", 30, 0.3)) == {}
    twice = moved(sound, "ex", slice(None), 0)
    twice.columns["ex"].values[:] = np.floor(10 * exact.ex + 0.55) / 10
    assert own_rounding(twice) == own_rounding(moved(twice, "ex", 30, 1)) == {"ex": TWICE}
    assert Audit.of([twice]).notes == [f"ex {TWICE}."]
    cut = moved(sound, "ex", slice(None), 0)
    cut.columns["ex"].values[:] = np.floor(10 * exact.ex) / 10
    cut = moved(cut, "ex", 30, 1)
    assert [fault.age for fault in Audit.of([cut]).faults] == [30]
    close(rounded_as(cut, "ex", CUT_OFF).columns["ex"].middle[0], cut.at("ex", 0) + 0.05, 1e-12)
    # Another table of the file that is rounded as usual speaks against it.
    others = [sound] * 2
    assert not with_their_rounding([twice, *others])[0].columns["ex"].rounding


def ending_at(age, keys=USUAL):
    table = published(single(), keys)
    rows = slice(age + 1)
    columns = {
        key: replace(column, values=column.values[rows], half=column.half[rows])
        for key, column in table.columns.items()
    }
    return replace(table, ages=type(table.ages)(table.ages.starts[rows]), columns=columns)


@pytest.mark.parametrize(
    ("table", "verdict"),
    [
        (
            ending_at(79),
            "WARNING: 1 life table(s), and every row adds up. The table is incomplete",
        ),
        (ending_at(80), "OK: 1 life table(s), and every row adds up."),
        (published(single(open_age=70)), "OK"),
        (ending_at(90, "lx"), "WARNING: 1 life table(s), and every row adds up. It has only one"),
        (ending_at(90, "lx dx"), "OK"),
        (moved(ending_at(90), "dx", [5, 9], 30), "ERROR: 2 fault(s), in 1 of 1 life table(s)."),
    ],
)
def test_the_verdict(table, verdict):
    assert Audit.of([table]).verdict.startswith(verdict)


def test_any_true_table_is_sound_however_it_is_rounded():
    """A graduated ax must not pass for the midpoint in most rows, and be blamed in one."""
    random = np.random.RandomState(5)
    for number in range(200):
        ages, deaths, people = (town, austria, synthetic)[number % 3]()
        deaths = np.minimum(random.poisson(np.multiply(deaths, random.uniform(0.6, 1.6))), people)
        ax = str(random.choice(["graduated", "midpoint", "constant-force"]))
        keys = " ".join(dict.fromkeys(["lx", *random.choice(ALL.split(), random.randint(2, 8))]))
        decimals = dict.fromkeys(("mx", "qx", "px"), random.randint(4, 7))
        table = lt.life_table(ages, deaths, people, ax=ax)
        printed = published(table, keys, ex=random.randint(1, 3), **decimals)
        assert not find_faults(printed), (number, ax, keys)


@pytest.mark.parametrize(("bias", "is_cut_off"), [(0.0009, True), (0, False)])
def test_a_bias_in_every_row_is_digits_cut_off(bias, is_cut_off):
    """p + q is 1 within 0.001. Two rows miss that, which is too few to tell by themselves."""
    table = published(grouped(), "px qx", px=3, qx=3)
    table.columns["px"].values[:] = 1 - table.columns["qx"].values - bias
    found = own_rounding(moved(table, "px", [3, 8], bias - 0.0012))
    assert (found.get("px") == CUT_OFF) == is_cut_off


@pytest.mark.parametrize(
    ("key", "like", "by"), [("qx", None, 1), ("dx", "lx", 0), ("Tx", "nLx", 0)]
)
def test_a_short_table_is_whole_if_its_last_row_closes_it(key, like, by):
    table = ending_at(60)
    assert "incomplete" in audited(table).warnings[0]
    last = by if like is None else table.at(like, -1)
    closed = moved(table, key, -1, last - table.at(key, -1))
    assert not audited(closed).warnings


def test_a_wrong_formula_leaves_the_open_row_alone_where_no_rate_is_printed():
    for rate in (np.nan, 0):
        table = published(grouped(), f"mx {USUAL}", mx=9, **FINE)
        table.columns["mx"].values[-1] = rate
        table.columns["nLx"].values[2:-1] /= 5
        (fault,) = find_faults(with_totals(table))
        close(fault.e0, grouped().ex[0], 1e-4)


def test_one_wrong_last_ex_is_not_put_down_to_the_totals():
    table = with_totals(ending_at(95))
    (fault,) = find_faults(moved(table, "ex", -1, 2))
    assert (fault.column, fault.age) == ("ex", 95)
    close(fault.should, table.at("ex", -1), 1e-9)


@pytest.mark.parametrize(("cell", "held"), [("#REF!", "'#REF!'"), ("", "empty")])
def test_a_cell_with_no_number_is_quoted(cell, held):
    rows = block(grouped(), figures(grouped()).values())
    rows[9][3] = cell
    (fault,) = lt.audit(rows).faults
    assert fault.text.startswith(f"dx at age 40-44 is {held}, so it cannot be tested.")
