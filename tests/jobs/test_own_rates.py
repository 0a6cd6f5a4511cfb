"""An office's own rules are read off its table, and give that table in Python and in formulas."""

from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.matching.made_up import grouped, moved, single
from tests.support import close, named, rounded, run, synthetic, town, write_counts
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.jobs.adopt.reading_off import read_off
from xl_lifetable.matching.auditing.faults import find_faults
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.templates.own_rates import ALL_LATER, OWN_ROW

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
DECIMALS = {"mx": 8, "ax": 4, "qx": 8, "px": 8, "lx": 3, "dx": 3, "nLx": 3, "Tx": 3, "ex": 6}
USUAL = "qx lx dx nLx Tx ex"


def by_hand(
    rule="midpoint", a0=0.13, last_qx=1, closing=6.25, later=("nLx",), whole=False, qx=None
):
    """In five-year groups, by the textbook's formulas. `later` count all later ages in the end."""
    qx = np.append(grouped().qx[:-1], last_qx) if qx is None else qx
    n = np.array([1, 4, *[5] * 17])
    lx = 100_000 * np.cumprod(np.append(1, 1 - qx))
    lx = lx.round() if whole else lx
    dx = -np.diff(lx)
    ax = n / 2
    if rule == "graduated":  # Keyfitz
        ax[1:-1] += n[1:-1] / 24 * (dx[2:] - dx[:-2]) / dx[1:-1]
    if rule == "constant-force":
        force = -np.log(1 - qx[1:-1]) / n[1:-1]
        ax[1:-1] = 1 / force - n[1:-1] * (1 - qx[1:-1]) / qx[1:-1]
    ax[0] = a0
    nLx = n * lx[1:] + ax * dx
    last = nLx[-1] if closing is None else closing * lx[-2]
    Tx = np.append(nLx[:-1], last)[::-1].cumsum()[::-1]
    mx = dx / nLx
    if "nLx" in later:
        nLx[-1], ax[-1] = last, last / lx[-2]
    if last_qx == 1:
        mx[-1] = lx[-2] / last
    if "dx" in later:
        dx[-1] = lx[-2]
    lx = lx[:-1]
    return dict(mx=mx, ax=ax, qx=qx, px=1 - qx, lx=lx, dx=dx, nLx=nLx, Tx=Tx, ex=Tx / lx)  # noqa: C408


def printed(columns, keys=USUAL, ages=None, **decimals):
    places = DECIMALS | decimals
    size = len(columns["lx"])
    return Published(
        ages or AgeGroups(grouped().ages.starts),
        {
            key: Printed(
                rounded(columns[key], places[key]), np.full(size, 10.0 ** -places[key] / 2)
            )
            for key in keys.split()
        },
    )


def assert_gives(found, table):
    for key, column in table.columns.items():
        close(found.table()[key], column.values, 3 * column.half[0], 1e-5)


@pytest.mark.parametrize("keys", [USUAL, "lx nLx ex", "px lx Tx", "qx lx ex", "qx lx ax ex"])
@pytest.mark.parametrize("rule", ["midpoint", "graduated", "constant-force"])
def test_the_rule_for_ax_and_the_figures_of_the_period(rule, keys):
    table = printed(by_hand(rule), keys, lx=5, nLx=5, Tx=5, ex=9, ax=6)
    found = read_off(table, [])
    assert (found.ax_rule, found.demanded) == (rule, ("a0", "closing"))
    assert np.isnan(found.own_ax).all()
    close([found.rules.radix, found.rules.a0, found.rules.closing], [100_000, 0.13, 6.25], 1e-4)
    assert_gives(found, table)


@pytest.mark.parametrize("keys", [USUAL, "qx lx dx nLx Tx", "qx lx dx nLx ex"])
@pytest.mark.parametrize(
    ("made", "closing", "last_dx", "last_nLx"),
    [
        ({"last_qx": 0.6, "closing": None, "later": ()}, None, OWN_ROW, None),
        ({"last_qx": 0.6, "closing": 3.51, "later": ()}, 3.51, OWN_ROW, OWN_ROW),
        ({"last_qx": 0.6, "later": ()}, 6.25, OWN_ROW, OWN_ROW),
        ({"last_qx": 0.6, "later": ("dx",)}, 6.25, ALL_LATER, OWN_ROW),
        ({"last_qx": 0.6, "later": ("dx", "nLx")}, 6.25, ALL_LATER, ALL_LATER),
        ({"closing": 2.5}, 2.5, OWN_ROW, ALL_LATER),
    ],
)
def test_what_the_last_row_counts(keys, made, closing, last_dx, last_nLx):
    table = printed(by_hand(**made), keys)
    found = read_off(table, [])
    assert found.rules.closing == (closing and pytest.approx(closing, 1e-6))
    assert (found.rules.last_dx, found.rules.last_nLx) == (
        last_dx,
        last_nLx or found.rules.last_nLx,
    )
    assert ("closing" in found.demanded) == bool(closing)
    assert_gives(found, table)


@pytest.mark.parametrize(("by", "is_own"), [(0.009, False), (-0.009, False), (0.011, True)])
def test_a_last_ex_within_twice_its_rounding_is_an_ordinary_row(by, is_own):
    table = printed(by_hand(last_qx=0.6, closing=None, later=()), "qx lx ex", ex=2)
    assert (read_off(moved(table, "ex", -1, by), []).rules.closing is not None) == is_own


@pytest.mark.parametrize(
    ("a0", "keys", "decimals", "expected"),
    [
        (0.5, USUAL, {}, (0.5, False)),
        (0.13, "qx lx dx", {}, (0.1, False)),
        (0.13, "qx lx ex", {"ex": 3}, (0.1, False)),  # Its digits leave a0 in doubt by 0.33.
        (0.13, "qx lx ex", {"ex": 4}, (0.13, True)),
        (0.13, "qx lx Tx", {"Tx": -2}, (0.1, False)),
        (0.13, "qx lx Tx", {"Tx": -1}, (0.13, True)),
        (1.4, USUAL, {}, (0.1, False)),
        (-0.2, USUAL, {}, (0.1, False)),
    ],
)
def test_a0_is_demanded_only_if_the_table_shows_one_of_its_own(a0, keys, decimals, expected):
    found = read_off(printed(by_hand(a0=a0), keys, **decimals), [])
    assert (found.rules.a0, "a0" in found.demanded) == (
        pytest.approx(expected[0], abs=0.03),
        expected[1],
    )


@pytest.mark.parametrize(
    ("row", "by", "is_own"),
    [
        (1, 2.5, False),
        (1, 2.6, True),
        (2, 5.9, False),
        (9, -5.9, False),
        (9, 6.1, True),
        (9, 9000, False),
        (9, -9000, False),
    ],
)
def test_a_row_keeps_its_own_ax_if_rounding_cannot_explain_it(row, by, is_own):
    """A whole nLx and lx leave the years lived in doubt by 0.5 + n × 0.5."""
    table = printed(by_hand(whole=True), "lx nLx", lx=0, nLx=0)
    table.columns["nLx"].values[:] = by_hand(whole=True)["nLx"]
    found = read_off(moved(table, "nLx", row, by), [])
    assert np.flatnonzero(~np.isnan(found.own_ax)).tolist() == [row] * is_own
    if is_own:
        close(found.own_ax[row], by_hand()["ax"][row] + by / by_hand(whole=True)["dx"][row], 1e-9)


def test_a_slip_and_a_copied_formula_are_not_imitated():
    right = by_hand()
    table = moved(printed(right), "lx", 7, 500)
    close(read_off(table, find_faults(table)).table()["lx"], right["lx"], 1e-2)
    table = moved(printed(right), "nLx", slice(1, 9), 60)
    assert np.flatnonzero(read_off(table, []).own_ax > 0).tolist() == list(range(1, 9))
    faults = [replace(fault, should=fault.holds) for fault in find_faults(table)]
    assert np.flatnonzero(read_off(table, faults).own_ax > 0).tolist() == [1]


def test_a_rounded_q_is_sharpened_by_the_survivors_within_its_own_digits():
    right = single()
    table = printed(right.columns, "qx lx", right.ages, qx=4, lx=0)
    found = read_off(table, [])
    assert (rounded(found.rates.qx, 4) == table.columns["qx"].values).all()
    close(found.table()["lx"], table.columns["lx"].values, 1)
    plain = 100_000 * np.cumprod(1 - table.columns["qx"].values[:-1])
    assert np.abs(plain - table.columns["lx"].values[1:]).max() > 10
    assert found.rules.lx_decimals is None
    unrounded = printed(right.columns, "qx lx", right.ages, qx=7, lx=0)
    close(read_off(unrounded, []).rates.qx, right.qx, 1e-7)


def test_an_office_that_works_from_its_rounded_survivors():
    columns = by_hand(whole=True)
    table = printed(columns, lx=0, dx=0, nLx=1, Tx=1)
    found = read_off(table, [])
    assert found.rules.lx_decimals == 0
    close(found.table()["dx"], columns["dx"])
    close(found.table()["Tx"], columns["Tx"], 0.2)


RATES = {
    "d / L": lambda c, n: c["mx"],
    "midpoint": lambda c, n: c["dx"] / (n * (c["lx"] - c["dx"] / 2)),
    "constant force": lambda c, n: -np.log(c["px"]) / n,
}


def with_rates(rule):
    columns = by_hand("graduated", last_qx=0.6, later=())
    return columns | {"mx": RATES[rule](columns, np.array([1, 4, *[5] * 17]))}


@pytest.mark.parametrize("rule", RATES)
@pytest.mark.parametrize(("rows", "is_ruled"), [(0, True), (3, True), (4, False)])
def test_the_rule_for_mx_may_have_a_few_exceptions(rule, rows, is_ruled):
    table = moved(printed(with_rates(rule), f"mx {USUAL}"), "mx", slice(5, 5 + rows), 4e-8)
    found = read_off(table, [])
    assert found.rules.mx == (rule if is_ruled else None)
    assert (~np.isnan(found.rates.mx)).sum() == (rows if is_ruled else 19)
    close(found.table()["mx"], table.columns["mx"].values, 1.6e-8)


def adopted(columns, keys, **decimals):
    """The table as adopt leaves it, calculated from its formulas."""
    places = DECIMALS | {"Sx": 6} | decimals
    frame = pd.DataFrame({key: rounded(columns[key], places[key]) for key in keys.split()})
    frame.insert(
        0, "age", [*grouped().ages.labels[:-1], "85+" if columns["qx"][-1] == 1 else "85-89"]
    )
    frame.to_excel("published.xlsx", index=False)
    done = lt.adopt("published.xlsx", output="template.xlsx")
    assert not done.warnings
    return frame


def filled(data, **flags):
    pd.DataFrame(data).to_csv("new.csv", index=False)
    done = lt.fill("template.xlsx", "new.csv", "new.xlsx", **flags)
    return pd.read_excel("new.xlsx"), " ".join(done.notes)


@pytest.mark.parametrize(
    "made",
    [
        {},
        {"rule": "graduated"},
        {"rule": "constant-force"},
        {"last_qx": 0.6, "later": ()},
        {"last_qx": 0.6, "later": (), "closing": None},
        {"last_qx": 0.6, "later": ("dx", "nLx")},
        {"whole": True},
    ],
    ids=str,
)
def test_the_formulas_give_the_next_table_by_the_same_rules(made):
    columns = by_hand(**made)
    columns["Sx"] = np.append(columns["nLx"][1:] / columns["nLx"][:-1], np.nan)
    decimals = {"lx": 0, "dx": 0} if "whole" in made else {}
    issued = adopted(columns, "mx qx px lx dx nLx Tx ex Sx", **decimals)
    close(pd.read_excel("template.xlsx").Sx, issued.Sx, 2e-6)
    figures = {"a0": 0.3} | ({} if "closing" in made else {"closing": 7.5})
    new, _ = filled({"age": issued.age, "qx": columns["qx"]}, **figures)
    expected = by_hand(**made | figures)
    for key in ("px", "lx", "dx", "nLx", "Tx", "ex", "qx" if decimals else "mx"):
        close(new[key], expected[key], (decimals.get(key) == 0) / 2 + 10.0 ** -DECIMALS[key])


@pytest.mark.parametrize("rule", RATES)
def test_new_rates_become_q_by_the_offices_own_rule(rule):
    columns = with_rates(rule)
    issued = adopted(columns, f"mx {USUAL}")
    new, _ = filled({"age": issued.age, "mx": columns["mx"]}, a0=0.13, closing=6.25)
    close(new.qx, columns["qx"], 2e-8)


def test_an_open_rows_rate_gives_its_expectancy_and_its_q_is_1():
    columns = by_hand()
    issued = adopted(columns, USUAL)
    new, _ = filled({"age": issued.age, "mx": np.append(columns["mx"][:-1], 0.125)}, a0=0.13)
    assert (new.qx.iloc[-1], new.ex.iloc[-1]) == (1, 8)
    data = {"age": issued.age, "qx": np.append(columns["qx"][:-1], 0.7)}
    new, said = filled(data, a0=0.13, closing=6.25)
    close(new.ex, issued.ex, 1e-6)
    assert "The last row, 85+, is open, so its qx is taken as 1." in said


def test_finer_rates_are_taken_together():
    adopted(by_hand(), USUAL)
    fine = single()
    data = {"age": fine.ages.labels, "qx": fine.qx}
    with pytest.raises(lt.LifeTableError, match="own closing"):
        filled(data, a0=0.15)
    new, said = filled(data, a0=0.15, closing=fine.ex[-1])
    rows = list(grouped().ages.starts)
    close([new.lx, new.ex], [fine.lx[rows], fine.ex[rows]], 1e-3)
    assert "taken together" in said


@pytest.mark.parametrize("last_qx", [1, 0.6])
def test_counts_with_a_method_give_that_methods_table(last_qx):
    adopted(by_hand(last_qx=last_qx, later=("nLx",) * (last_qx == 1)), f"mx {USUAL}")
    ages, deaths, people = synthetic()
    new, _ = filled(
        {"age": ages, "deaths": deaths, "population": people}, method="standard", a0=0.2
    )
    table = lt.life_table(ages, deaths, people, a0=0.2)
    rows = list(grouped().ages.starts)
    close([new.lx, new.ex], [table.lx[rows], table.ex[rows]], 1e-3)
    close(new.qx.iloc[-1], 1 if last_qx == 1 else 1 - table.lx[90] / table.lx[85], 1e-8)


def test_a_stated_method_is_kept_with_its_options():
    adopted(by_hand(), USUAL)
    lt.adopt("published.xlsx", output="template.xlsx", method="standard", ax="constant-force")
    run("fill", "template.xlsx", write_counts("c.csv", *town()), "-o", "new.xlsx")
    close(pd.read_excel("new.xlsx").ex, lt.life_table(*town(), ax="constant-force").ex, 1e-6)


@pytest.mark.parametrize(
    ("row", "value", "flags", "said"),
    [
        (5, 1, {}, "no qx from 0 to below 1 at age 20-24"),
        (5, -0.1, {}, "negative"),
        (5, 1.1, {}, "outside 0 to 1"),
        (5, 0.01, {"a0": "coale-demeny"}, "are numbers"),
    ],
)
def test_rates_that_cannot_be_used(row, value, flags, said):
    issued = adopted(by_hand(), USUAL)
    issued.loc[row, "qx"] = value
    with pytest.raises(lt.LifeTableError, match=said):
        filled(issued[["age", "qx"]], **{"a0": 0.1, "closing": 5} | flags)


@pytest.mark.parametrize(("qx", "status"), [(None, "ERROR"), (1.5, "ERROR"), (0, "Plain")])
def test_a_q_that_is_typed_into_the_template_is_checked(qx, status):
    adopted(by_hand(), USUAL)
    book = openpyxl.load_workbook("template.xlsx")
    sheet, cells = next(book.defined_names["lt_in_probabilities"].destinations)
    book[sheet][cells][4][0].value = qx
    book.save("template.xlsx")
    lt.recalc("template.xlsx")
    lines = openpyxl.load_workbook("template.xlsx", data_only=True)[sheet].values
    assert {line[0]: line[1] for line in lines}["Status"][:5] == status


@pytest.mark.parametrize("rule", ["graduated", "constant-force"])
def test_new_q_move_a_graduated_ax_and_a_row_without_deaths_takes_the_middle(rule):
    issued = adopted(by_hand(rule), "ax qx lx dx nLx Tx ex")
    qx = by_hand()["qx"] * np.linspace(1.3, 1, 19)
    qx[4] = 0
    new, _ = filled({"age": issued.age, "qx": qx}, a0=0.13, closing=6.25)
    with np.errstate(all="ignore"):
        expected = by_hand(rule, qx=qx)["ax"]
    expected[4] = 2.5
    close(new.ax, expected, 1e-4)


def test_the_datas_own_ax_replaces_the_rule_and_the_a0():
    issued = adopted(by_hand(), USUAL)
    expected = by_hand("graduated", a0=0.3)
    new, _ = filled({"age": issued.age, "qx": expected["qx"], "ax": expected["ax"]}, closing=6.25)
    close(new.ex, expected["ex"], 1e-6)


def test_an_ax_that_follows_no_rule_is_kept_and_said():
    columns = by_hand()
    columns["nLx"][1] += 0.3 * columns["dx"][1]
    columns["Tx"][:2] += 0.3 * columns["dx"][1]
    columns["ex"] = columns["Tx"] / columns["lx"]
    issued = adopted(columns, USUAL)
    assert any("no rule" in text for text in lt.adopt("published.xlsx", output="x.xlsx").notes)
    new, _ = filled({"age": issued.age, "qx": columns["qx"] ** 1.1}, a0=0.13, closing=6.25)
    close(((new.nLx - 5 * new.lx.shift(-1)) / new.dx)[2:4], [2.5, 2.5], 1e-3)
    close((new.nLx[1] - 4 * new.lx[2]) / new.dx[1], 2.3, 1e-3)


def test_an_a0_from_a_method_is_carried_into_the_workings():
    adopted(by_hand(), USUAL)
    ages, deaths, people = town()
    filled({"age": ages, "deaths": deaths, "population": people}, method="standard", a0=0.22)
    close(named("new.xlsx", "lt_in_a0"), [0.22], 1e-9)
    close(named("new.xlsx", "lt_in_closing"), [people[-1] / deaths[-1]], 1e-9)
