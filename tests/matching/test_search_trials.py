"""One trial against a published table: what agrees, and how that is said."""

from dataclasses import replace

import numpy as np
import pytest

from tests.matching.made_up import USUAL, grouped, moved, published, single
from tests.matching.searches import COUNTRY, TOWN, counts_of, trial
from tests.support import close, synthetic, town
from xl_lifetable.matching.search import read_off
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.trials import Basis, Trial
from xl_lifetable.methods.catalogue import METHODS

ALL = "mx ax qx px lx dx nLx Tx ex"


@pytest.mark.parametrize("keys", ["qx", "px", "mx", "mx_observed", "lx dx", "lx", "ex"])
def test_any_column_gives_q(keys):
    table = published(grouped(), keys, **dict.fromkeys(keys.split(), 10))
    close(read_off.implied_qx(table)[2:-1], grouped().qx[2:-1], 1e-8)


@pytest.mark.parametrize("keys", ["ax", "lx nLx", "lx Tx", "lx ex"])
def test_any_column_of_years_gives_ax(keys):
    right = grouped(ax="graduated")
    table = published(right, keys, **dict.fromkeys(keys.split(), 10))
    close(read_off.implied_ax(table)[:-1], right.ax[:-1], 1e-6)
    assert np.isnan(read_off.implied_ax(published(right, "qx ex"))).all()


def test_the_shortest_number_in_a_range_comes_first():
    assert list(read_off.shortest_first(0.1361, 0.1423)) == [0.14, 0.139, 0.1392, 0.1392]
    assert list(read_off.shortest_first(3, 3)) == [3, 3]


@pytest.mark.parametrize("guess", [0.02, 0.15, 0.9])
def test_the_range_of_a_number_is_what_its_cell_allows(guess):
    first = trial(published(grouped(), "lx nLx", lx=6))

    def with_a0(a0):
        return Trial.of(first.published, first.basis, first.method, TOWN | {"a0": a0})

    low, high = read_off.best_range(with_a0, guess)
    assert low < 0.15 < high
    assert all(not with_a0(a0).misses for a0 in (low + 1e-6, high - 1e-6))
    assert all(with_a0(a0).misses for a0 in (low - 1e-6, high + 1e-6))


@pytest.mark.parametrize(
    ("key", "by", "q_rows", "a_rows"),
    [
        ("qx", 1e-6, [9], []),
        ("px", 1e-6, [9], []),
        ("dx", 0.02, [9], []),
        ("mx", 1e-6, [], [9]),
        ("ax", 0.002, [], [9]),
        ("nLx", 0.07, [], [9]),
        ("Tx", 0.08, [], [8, 9]),
        ("ex", 0.021, [], [8, 9]),
        ("lx", 0.04, [8, 9], [9]),
    ],
)
def test_a_cell_just_beyond_its_rounding_spoils_only_its_own_rows(key, by, q_rows, a_rows):
    table = published(grouped(), ALL, lx=2, dx=2, nLx=2, Tx=2)
    for sign in (1, -1):
        found = trial(moved(table, key, 9, sign * by))
        assert [np.flatnonzero(~fits).tolist() for fits in found.rows_agree] == [q_rows, a_rows]
        assert (found.misses, found.score()) == (1, 38 - len(q_rows + a_rows))


@pytest.mark.parametrize("table", [grouped(), single()], ids=["5", "1"])
@pytest.mark.parametrize("coarse", ["lx", "dx", "nLx", "Tx", "ex"])
def test_rounding_alone_spoils_no_row(table, coarse):
    decimals = dict.fromkeys(ALL.split(), 8) | {coarse: 0}
    found = trial(published(table, ALL, **decimals))
    assert (found.misses, found.score()) == (0, 2 * len(table))


@pytest.mark.parametrize(("key", "by"), [("ex", 0.02), ("Tx", 9)])
def test_the_last_row_shows_the_closing(key, by):
    found = trial(moved(published(grouped(), f"lx {key}"), key, -1, by))
    assert (found.rows_agree[0].all(), found.rows_agree[1][-1]) == (True, False)


def test_two_rows_may_be_the_publishers_slips():
    table = published(grouped())
    assert trial(moved(table, "qx", [0, 1, 5, 9, 18], 1e-4)).is_explained()
    assert not trial(moved(table, "qx", [2, 5, 17], 1e-4)).is_explained()


def test_a_half_rounds_up():
    table = published(grouped(), "lx")
    assert trial(moved(table, "lx", 0, 0.5)).misses == 0
    assert trial(moved(table, "lx", 0, -0.5)).misses == 1


def test_how_a_column_agrees_in_figures_and_in_words():
    table = moved(published(grouped(), "qx lx ex"), "ex", [3, 15], [0.5, -2])
    found = Match.of(trial(table), {})
    assert found.rows() == [
        ["qx", 19, 19, 0, ""],
        ["lx", 19, 19, 0, ""],
        ["ex", 17, 19, pytest.approx(2, abs=0.005), 70],
    ]
    assert found.verdict == "No method gives every digit: at best 55 of 57 cells agree."
    assert found.findings()[:2] == [
        "Taken from the published table: a0, a1.",
        f"ex at age 10 is {table.at('ex', 3):.2f}, and ours {grouped().ex[3]:.2f}.",
    ]
    ten = moved(table, "qx", slice(5, 13), 1e-4)
    assert len(Match.of(trial(ten), TOWN).findings()) == 10
    assert Match.of(trial(moved(ten, "lx", 2, 3)), TOWN).findings() == [
        "qx agrees from age 60 to 85.",
        "lx agrees from age 10 to 85.",
        "ex agrees from age 15 to 65.",
    ]
    for step, said in ((3, "qx does not agree."), (4, "qx agrees from age 1 to 10.")):
        gappy = moved(moved(table, "qx", slice(0, None, step), 1e-5), "lx", slice(9, None), 3)
        assert Match.of(trial(gappy), TOWN).findings()[0] == said


@pytest.mark.parametrize(
    ("key", "rows", "unexplained"),
    [
        ("qx", [0], {"Infants": 0}),
        ("nLx", [0], {"Infants": 0}),
        ("qx", [1, 30], {"Probability": 1}),
        ("qx", [69], {"Probability": 69}),
        ("qx", range(20, 60), {"Probability": 20}),
        ("qx", [70, 99], {"Old ages": 70}),
        ("nLx", [40, 80], {"ax": 40}),
        ("nLx", [99], {"ax": 99}),
        ("ex", [100], {"ax": 99, "Closing": 100}),
        ("mx", [18, 30, 41], {"Counts": 18}),
        ("mx", [18, 30], {"ax": 18}),
        ("mx", [0, 75, 80, 85], {"Counts": 75}),
        ("mx", range(80, 100), {"ax": 80}),
    ],
)
def test_the_step_that_is_not_explained(key, rows, unexplained):
    table = published(single(), f"mx {USUAL}")
    by = {"nLx": 3, "ex": 0.1}.get(key, 3e-6)
    steps = Match.of(trial(moved(table, key, list(rows), by)), {}).steps
    assert [str(step) for step in steps if step.state == "not explained"] == [
        f"{name}: not explained from age {age}." for name, age in unexplained.items()
    ]


def test_a_smooth_table_is_put_down_to_its_smoothing():
    steps = Match.of(trial(published(single(smoothing="whittaker"))), {}).steps
    assert list(map(str, steps)) == [
        "Counts: read off, open_age=100.",
        "Probability: found, qx=linear.",
        "Infants: read off, a0=0.15.",
        "ax: found, the default.",
        "Smoothing: not explained from age 1.",
        "Old ages: not explained from age 70.",
        "Closing: found, closing=rate.",
    ]


def test_long_options_are_cut_into_texts_that_a_formula_can_hold():
    found = replace(Match.of(trial(published(grouped())), {}), options={"ax": "x" * 500})
    assert [len(text) for text in found.formula.split('"')[5::2]] == [250, 250, 3]
    assert replace(found, options={}).formula.endswith('"standard", "total")')


def test_the_steps_name_how_the_counts_were_selected():
    found = trial(published(grouped()))
    flags = {"printed_counts": "Sheet!E4", "year": "2019", "sex": "male"}
    steps = Match.of(replace(found, basis=replace(found.basis, flags=flags)), TOWN).steps
    assert str(steps[0]) == "Counts: found, year=2019; sex=male."
    assert [step for step in steps[1:] if "year" in step.detail] == []


def test_a_cell_that_we_do_not_have_is_no_zero():
    ages, deaths, people = town()
    short = Basis(counts_of(ages[:-1], deaths[:-1], people[:-1]), "total")
    table = published(grouped(), "qx lx")
    found = Match.of(Trial.of(table, short, METHODS["standard"], TOWN), {})
    assert found.rows()[1] == ["lx", 18, 19, "no such cell", 85]
    table.columns["lx"].values[-1] = 0  # But an office may print that nobody is left.
    assert Trial.of(table, short, METHODS["standard"], TOWN).agreements[1].equal == 19


def test_where_the_printed_rate_is_the_observed_one_the_other_columns_stay_ours():
    smooth = single(smoothing="whittaker")
    table = published(smooth, "mx_observed qx lx nLx")
    table.columns["mx"] = table.columns.pop("mx_observed")
    options = COUNTRY | {"smoothing": "whittaker"}
    found = Trial.of(table, Basis(counts_of(*synthetic()), "total"), METHODS["standard"], options)
    assert (found.prints_observed_rates, found.misses) == (True, 0)
