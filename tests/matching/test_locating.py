"""A table's columns are found by arithmetic alone, and nothing else is taken for one."""

from itertools import combinations

import numpy as np
import pytest

from tests.matching.made_up import block, figures, grouped, located, roles, rows_of, single
from tests.support import close, rounded
from xl_lifetable.matching.locating.age_runs import age_runs, frames_from
from xl_lifetable.matching.locating.columns import _usual_columns, name_columns
from xl_lifetable.matching.locating.rounded import Rounded
from xl_lifetable.matching.sheets import Sheet

BOTH = pytest.mark.parametrize("table", [single(), grouped(ax="graduated")], ids=["1", "5"])
OTHERS = "mx qx px dx nLx Tx ex"


def test_doubt_is_carried_through_arithmetic():
    a = Rounded(np.array([30.0, 20.0]), np.array([0.5, 0.25]))
    b = Rounded(np.array([7.0, 3.0]), np.array([0.1, 0.2]))
    close([(a - b).values, (a - b).half], [[23, 17], [0.6, 0.45]], 1e-12)
    close([(a * b).values, (a * b).half], [[210, 60], [6.5, 4.75]], 1e-12)
    close([a.fall.values, a.fall.half], [[10, np.nan], [0.75, np.nan]])


@BOTH
def test_any_one_or_two_columns_beside_the_survivors(table):
    for keys in (*combinations(OTHERS.split(), 1), *combinations(OTHERS.split(), 2)):
        order = " ".join([keys[0], "lx", *keys[1:]])
        assert roles(rows_of(table, order)) == order


@BOTH
@pytest.mark.parametrize(
    "decimals", [{}, {"qx": 4, "mx": 4, "ex": 1}, {"lx": 3, "nLx": 3, "dx": 3}]
)
def test_all_columns_in_either_order(table, decimals):
    keys = "deaths population mx qx px lx dx nLx Tx ex"
    for order in (keys, " ".join(keys.split()[::-1])):
        assert roles(rows_of(table, order, **decimals)) == order


@pytest.mark.parametrize("scale", [100, 1000, 10_000, 100_000])
@pytest.mark.parametrize("key", ["qx", "px", "mx"])
def test_a_column_per_100_or_more(key, scale):
    columns = figures(grouped(), f"lx {key}")
    (found,) = located(block(grouped(), [columns["lx"], (columns[key] * scale).round(4)]))
    assert found.columns[key].scale == scale
    close(found.columns[key].values, columns[key], 1e-12)
    close(found.columns[key].half[5], 5e-7, 1e-15)


@BOTH
@pytest.mark.parametrize(
    ("key", "by"), [("dx", 3), ("qx", 4e-4), ("px", 4e-4), ("ex", 0.02), ("nLx", 30_000)]
)
def test_a_column_keeps_its_role_with_a_slip_in_one_row_of_ten(table, key, by):
    few = max((len(table) - 2) // 10, 2)
    for slips, role in ((few, key), (few + 1, "-")):
        columns = figures(table, f"lx Tx {key}")
        columns[key][3 : 3 + slips] += by
        assert roles(block(table, columns.values())) == f"lx Tx {role}"


@BOTH
@pytest.mark.parametrize(("key", "factor"), [("ex", 1.02), ("mx", 1.3), ("mx", 0.8), ("Tx", 1.1)])
def test_a_column_that_is_only_like_one_gets_no_role(table, key, factor):
    columns = figures(table, f"lx dx {key}")
    columns[key] = (columns[key] * factor).round(6)
    assert roles(block(table, columns.values())) == "lx dx -"


@BOTH
def test_a_copy_of_q_is_no_rate_and_a_copy_of_l_no_years_lived(table):
    columns = figures(table, "qx lx dx")
    n = table.ages.closed_widths
    copies = [rounded(table.qx / n, 7), columns["lx"] * n * 0.99999, np.full(len(n), 7)]
    assert roles(block(table, [*columns.values(), *copies])) == "qx lx dx - - -"


def test_of_two_that_fit_the_heading_decides_and_then_the_sharper_and_the_nearer():
    table = single()
    lx, dx = figures(table, "lx dx").values()
    assert roles(block(table, [dx, table.age * 0, lx, dx])) == "- - lx dx"
    assert roles(block(table, [lx, dx, dx], ["", "", "dx"])) == "lx - dx"
    assert roles(block(table, [lx, dx, dx], ["", "qx", ""])) == "lx - dx"
    fine = figures(table, "lx dx", lx=4, dx=4)
    assert roles(block(table, [fine["lx"], dx, fine["dx"]])) == "lx - dx"


def test_the_years_of_the_dying():
    table = grouped(ax="graduated")
    assert roles(rows_of(table, "lx nLx ax")) == "lx nLx ax"
    columns = figures(table, "lx nLx ax")
    columns["ax"] += 0.2
    assert roles(block(table, columns.values())) == "lx nLx -"
    columns = figures(table, "lx dx ax").values()
    assert roles(block(table, columns)) == "lx dx -"
    assert roles(block(table, columns, ["", "", "ax"])) == "lx dx ax"
    lx, dx, ax = columns
    assert roles(block(table, [lx, dx, ax * 0.7], ["", "", "ax"])) == "lx dx -"


@BOTH
def test_totals_built_on_wrong_years_are_found_by_their_expectancy(table):
    columns = figures(table, "lx dx nLx")
    columns["nLx"] = (columns["nLx"] * 0.3).round()
    Tx = columns["nLx"][::-1].cumsum()[::-1]
    rows = block(table, [*columns.values(), Tx, (Tx / columns["lx"]).round(2)])
    assert roles(rows) == "lx dx nLx Tx ex"


@pytest.mark.parametrize(
    ("key", "factor", "is_taken"),
    [
        *((key, 5.5, True) for key in ("dx", "qx", "mx", "nLx", "Tx", "ex", "px")),
        *((key, 6.5, False) for key in ("dx", "qx", "mx", "nLx", "Tx", "ex", "px")),
        *(("dx", 1 / 5.5, True), ("dx", 1 / 6.5, False), ("px", 1 / 5.5, True)),
        *(("ex", 1 / 55, True), ("ex", 1 / 65, False), ("Tx", 1 / 55, True), ("dx", -1, False)),
    ],
)
def test_a_column_that_is_wrong_throughout_needs_its_heading_and_its_size(key, factor, is_taken):
    witness = "qx" if key == "dx" else "dx"
    columns = figures(grouped(), f"lx {witness} {key}")
    columns[key] = (columns[key] * factor).round(7)
    found = roles(block(grouped(), columns.values(), ["", "", key.removeprefix("n")]))
    assert found == f"lx {witness} {key if is_taken else '-'}"


@pytest.mark.parametrize(("gap", "is_taken"), [(2, True), (3, False)])
def test_it_must_also_stand_near_its_table(gap, is_taken):
    lx, dx, ex = figures(grouped(), "lx dx ex").values()
    blanks = [lx * np.nan] * gap
    headings = ["", "", *[""] * gap, "ex"]
    for step in (1, -1):
        rows = block(grouped(), [lx, dx, *blanks, 2 * ex][::step], headings[::step])
        assert ("ex" in roles(rows)) == is_taken


@BOTH
@pytest.mark.parametrize("keys", ["lx dx", "qx lx", "mx lx dx"])
@pytest.mark.parametrize(
    ("factor", "is_found"), [(0.84, True), (1.2, True), (0.8, False), (1.25, False)]
)
def test_counts_are_the_two_columns_whose_ratio_is_the_rate(table, keys, factor, is_found):
    columns = figures(table, f"population deaths {keys}")
    columns["population"] = (columns["population"] / factor).round()
    counts = "population deaths" if is_found else "- -"
    assert roles(block(table, columns.values())) == f"{counts} {keys}"


def test_a_discounted_cohort_is_no_population():
    columns = figures(single(), "lx dx")
    discount = 0.98 ** single().age
    rows = block(single(), [*columns.values(), *((c * discount).round() for c in columns.values())])
    assert "population" not in located(rows)[0].columns


def test_a_rate_that_is_deaths_over_population_is_the_observed_one():
    smooth = single(smoothing="moving-7")
    for keys in ("deaths population mx_observed qx lx dx", "deaths population mx qx lx dx nLx"):
        assert roles(rows_of(smooth, keys)) == keys
    assert "mx_observed" in roles(rows_of(single(), "deaths population mx qx lx"))
    assert "mx_observed" not in roles(rows_of(single(), "deaths population mx qx lx nLx"))


@pytest.mark.parametrize(("by", "is_ax"), [(0, True), (0.05, False)])
def test_ax_is_told_as_sharply_as_the_survivors_allow(by, is_ax):
    table = grouped(ax="graduated")
    columns = figures(table, "qx lx nLx ax", lx=4, nLx=4, qx=9)
    columns["ax"] += by
    assert ("ax" in roles(block(table, columns.values()))) == is_ax


@pytest.mark.parametrize(("decimals", "is_rate"), [(3, True), (2, False)])
def test_an_observed_rate_has_three_decimals_at_least(decimals, is_rate):
    """Where it is too far from the smoothed rates to be taken for them."""
    columns = figures(single(), "deaths population qx lx dx")
    columns["deaths"] = (columns["deaths"] * 1.18).round()
    rate = rounded(columns["deaths"] / columns["population"], decimals)
    assert ("mx" in roles(block(single(), [*columns.values(), rate]))) == is_rate


@pytest.mark.parametrize("key", ["dx", "qx", "px", "mx", "nLx", "Tx", "ex"])
def test_what_the_survivors_alone_give_for_each_column(key):
    table = grouped(a0=0.5, a1=2)
    sheet = Sheet.of_block(rows_of(table, "lx dx", lx=6, dx=6))
    runs = age_runs(sheet)
    usual = _usual_columns(name_columns(*next(frames_from(sheet, runs[0], runs))))
    in_the_open_row = {"Tx": table.Tx[-1], "ex": table.Tx[-1] / table.lx[:-1]}.get(key, 0)
    close(usual[key][:-1, 0], table[key][:-1] - in_the_open_row, relative=1e-6)
