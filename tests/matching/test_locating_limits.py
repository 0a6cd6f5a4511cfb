"""Each rule of the locator, on both sides of its limit."""

import numpy as np
import pytest

from tests.matching.made_up import block, figures, grouped, located, roles, single
from tests.support import close, rounded
from xl_lifetable.matching.locating import columns, counts
from xl_lifetable.matching.locating.age_runs import age_runs, frames_from
from xl_lifetable.matching.locating.labels import sex_of
from xl_lifetable.matching.locating.strips import _first_row, _left_edge
from xl_lifetable.matching.sheets import Sheet


def sheet_of(rows):
    width = max(map(len, rows))
    return Sheet.of_block([[*row, *[""] * (width - len(row))] for row in rows])


def candidate(table, keys, **decimals):
    sheet = sheet_of(block(table, figures(table, keys, **decimals).values()))
    runs = age_runs(sheet)
    frame, survivors = next(frames_from(sheet, runs[0], runs))
    return columns.name_columns(frame, survivors)


def with_ax(share):
    """Those who die live this share of their row."""
    return grouped(ax=tuple(share * grouped().ages.closed_widths[:-1]), a0=None, a1=None)


@pytest.mark.parametrize("key", ["nLx", "Tx"])
@pytest.mark.parametrize(
    ("share", "is_found"), [(0.22, True), (0.18, False), (0.78, True), (0.82, False)]
)
def test_years_lived_lie_near_the_middle_of_their_range(key, share, is_found):
    table = with_ax(share)
    assert (key in roles(block(table, figures(table, f"lx dx {key}").values()))) == is_found


def test_the_range_of_the_years_lived_in_a_row():
    lived = columns._lived(candidate(grouped(), "lx dx"))
    n, lx = grouped().ages.closed_widths[:-1], rounded(grouped().lx, 0)
    rounding = n * (0.5 + 2e-7 * lx[:-1])
    close((lived.values + lived.half)[:-1, 0], n * lx[:-1] + rounding, 1e-9)
    close((lived.values - lived.half)[:-1, 0], n * lx[1:] - rounding, 1e-9)


@pytest.mark.parametrize(("decimals", "by_qx"), [(6, True), (4, False)])
def test_deaths_are_taken_from_the_sharper_of_q_and_l(decimals, by_qx):
    found = figures(grouped(), "qx lx", qx=decimals)
    deaths = columns._deaths(candidate(grouped(), "lx qx", qx=decimals))
    lx, qx = found["lx"], found["qx"]
    close(deaths.values[:-1, 0], (qx * lx)[:-1] if by_qx else -np.diff(lx), 1e-9)
    close(deaths.half[5, 0], 5e-7 * lx[5] if by_qx else 1.04, 2e-3)


@pytest.mark.parametrize(("share", "is_rate"), [(0.8, True), (0.9, False)])
def test_a_rate_exceeds_q_by_the_years_that_the_dying_lose(share, is_rate):
    table = with_ax(share)
    assert ("mx" in roles(block(table, figures(table, "qx lx mx", mx=8, qx=8).values()))) == is_rate


def test_where_few_die_a_second_q_cannot_be_told_from_a_rate():
    found = figures(single(), "qx lx", qx=5)
    rows = block(single(), [*found.values(), found["qx"]])
    assert (roles(rows[:50]), roles(rows)) == ("qx lx mx", "qx lx -")


@pytest.mark.parametrize(("rows", "is_own"), [(0, True), (10, True), (11, False)])
def test_a_rate_is_the_tables_own_if_it_is_d_over_l_in_nine_rows_of_ten(rows, is_own):
    table = candidate(single(), "lx nLx mx", lx=3, nLx=3, mx=8)
    table.frame.values[40 : 40 + rows, 3] *= 1.002
    assert columns.is_the_tables_own_rate(table) == is_own
    assert not columns.is_the_tables_own_rate(candidate(single(), "lx mx"))


@pytest.mark.parametrize(("by", "is_found"), [(0.13, True), (0.4, False), (-0.13, True)])
def test_without_totals_an_expectancy_may_miss_by_a_sixth_of_a_year(by, is_found):
    found = figures(single(), "lx dx ex", ex=3)
    found["ex"][:80] += by
    assert ("ex" in roles(block(single(), found.values()))) == is_found


def test_the_years_between_two_totals_have_the_rounding_of_both():
    found = figures(grouped(), "lx Tx nLx", lx=3, Tx=0, nLx=3)
    for by, is_found in ((0, True), (3, False)):
        lived = 0.3 * found["nLx"] + by
        Tx = (0.3 * found["nLx"])[::-1].cumsum()[::-1].round()
        rest = [found["lx"], -np.diff(found["lx"], append=0), Tx, (Tx / found["lx"]).round(4)]
        assert ("nLx" in roles(block(grouped(), [*rest, lived.round(3)]))) == is_found


@pytest.mark.parametrize(("share", "is_taken"), [(0.43, True), (0.57, True), (0.41, False)])
def test_without_years_lived_a_headed_ax_is_near_the_middle(share, is_taken):
    found = figures(grouped(), "lx dx")
    ax = share * grouped().ages.closed_widths
    assert ("ax" in roles(block(grouped(), [*found.values(), ax], ["", "", "ax"]))) == is_taken


@pytest.mark.parametrize(("factor", "is_taken"), [(5.5, True), (6.5, False), (1 / 6.5, False)])
def test_beside_wrong_years_lived_a_headed_ax_is_audited_too(factor, is_taken):
    found = figures(grouped(), "lx dx nLx")
    nLx = (0.3 * found["nLx"]).round()
    Tx = nLx[::-1].cumsum()[::-1]
    ax = factor * grouped().ages.closed_widths / 2
    cells = [found["lx"], found["dx"], nLx, Tx, (Tx / found["lx"]).round(2), ax]
    assert ("ax" in roles(block(grouped(), cells, [*[""] * 5, "ax"]))) == is_taken


@pytest.mark.parametrize(("lines", "key"), [(2, "ex"), (3, None)])
def test_a_heading_has_up_to_three_lines(lines, key):
    rows = [["", "ex"], *[["", "zz"]] * lines, *block(grouped(), figures(grouped(), "lx").values())]
    sheet = sheet_of(rows)
    runs = age_runs(sheet)
    frame, column = next(frames_from(sheet, runs[0], runs))
    assert columns.heading_of(frame, column) == key


@pytest.mark.parametrize("keys", ["mx lx", "qx lx", "lx dx"])
def test_the_rates_that_counts_are_held_against(keys):
    table = grouped(a0=0.5, a1=2)
    found = counts._implied_rates(candidate(table, keys, mx=10, qx=10, lx=6, dx=6))
    close(found[:-1], table.mx[:-1], relative=1e-5)


@pytest.mark.parametrize(("blanks", "is_found"), [(30, True), (31, False)])
def test_counts_fill_seven_rows_in_ten(blanks, is_found):
    found = figures(single(), "deaths population lx dx")
    found["deaths"][-blanks:] = np.nan
    assert ("deaths" in roles(block(single(), found.values()))) == is_found


def test_each_table_takes_the_counts_that_fit_it_best():
    tables = (single(), single(completeness=0.85))
    first, second = (figures(table, "lx dx") for table in tables)
    deaths, people = figures(single(), "deaths population").values()
    more = (deaths / 0.85).round()
    rows = block(single(), [*first.values(), *second.values(), more, people, deaths, people + 1])
    assert [table.cell("deaths", 0)[1] for table in located(rows)] == [7, 5]


@pytest.mark.parametrize(("rows", "key"), [(15, "mx_observed"), (16, "mx")])
def test_a_rate_is_the_observed_one_if_the_counts_give_it_in_most_rows(rows, key):
    found = figures(single(), "deaths population mx qx lx")
    found["deaths"][20 : 20 + rows] += 1
    assert roles(block(single(), found.values())) == f"deaths population {key} qx lx"


@pytest.mark.parametrize(("rises", "is_found"), [(3, True), (4, False)])
def test_survivors_fall_in_four_rows_of_five(rises, is_found):
    lx = 1000.0 - 30 * np.arange(19)
    lx[3 : 3 + 3 * rises : 3] += 40
    sheet = sheet_of(block(grouped(), [lx]))
    runs = age_runs(sheet)
    assert bool(list(frames_from(sheet, runs[0], runs))) == is_found


def test_a_panel_goes_on_only_in_the_same_steps_and_not_after_an_open_age():
    rows = block(single(), figures(single(), "lx qx").values())
    gap = [[""]] * 5
    assert len(located([*rows[:60], *gap, *rows[60:]])[0].ages) == 101
    assert len(located([*rows[:60], *gap, *rows[61:]])[0].ages) == 60
    in_fives = [[60 + 5 * step, *row[1:]] for step, row in enumerate(rows[60:70])]
    assert len(located([*rows[:60], *gap, *in_fives])[0].ages) == 60
    opened = ["59+", *rows[59][1:]]
    assert len(located([*rows[:59], opened, *gap, *rows[60:]])[0].ages) == 60


def test_a_panel_to_the_left_has_no_say_in_a_tables_constant_columns():
    rows = block(single(), figures(single(), "lx qx").values())
    first = [["", "", "", "Eastland", *row] for row in rows[:60]]
    (found,) = located([*first, *[[""]] * 5, *rows[60:]])
    assert (len(found.ages), found.area) == (101, ("Eastland",))


@pytest.mark.parametrize(
    ("text", "sex"),
    [
        ("Table for the total", "total"),
        ("Table for the total here", ""),
        ("A long title of a table for both sexes", "total"),
        ("A long title of a table for women", "female"),
        ("Life table", ""),
    ],
)
def test_total_counts_only_in_a_short_label(text, sex):
    assert sex_of(text) == sex


@pytest.mark.parametrize(
    ("row", "titles"),
    [(["Eastland", "Synthetic"], ("Eastland, Synthetic",)), (["Eastland", "Vale", "Hill"], ())],
)
def test_a_row_of_three_texts_is_no_title(row, titles):
    rows = block(grouped(), figures(grouped(), "qx lx dx ex").values())
    assert located([row, *[[""]] * 20, *rows])[0].titles == titles


@pytest.mark.parametrize(("above", "year"), [(5, "2019"), (6, "")])
def test_a_title_for_all_tables_is_in_the_first_six_rows(above, year):
    rows = block(grouped(), figures(grouped(), "lx dx").values())
    assert located([*[[""]] * above, ["Table 2019"], *[[""]] * 20, *rows])[0].year == year


@pytest.mark.parametrize(("text", "area"), [("Ab", ("Ab",)), ("A1", ()), ("Men", ()), ("2019", ())])
def test_a_constant_column_with_two_letters_is_the_area(text, area):
    rows = block(grouped(), figures(grouped(), "lx dx").values())
    assert located([[text, *row] for row in rows])[0].area == area


def test_a_heading_between_two_tables_belongs_to_the_one_that_it_starts():
    first, second = (
        block(table, figures(table, "lx dx").values())
        for table in (grouped(), grouped(completeness=0.8))
    )
    rows = [[*left, "", "", *right] for left, right in zip(first, second, strict=True)]
    owners = []
    for column in range(9):
        found = located([[*[""] * column, "Women"], *rows])
        owners.append("".join(str(n) for n, table in enumerate(found) if table.sex))
    assert owners[:2] == ["0", "0"]
    assert owners[5:7] == ["1", "1"]
    assert owners[3:5] == ["01", "01"]


@pytest.mark.parametrize(
    ("cells", "edge"),
    [
        (["x", "x", "x", "x", "x"], 5),
        (["x", "x", "x", "x", ""], 5),
        (["x", "x", "x", "", "x"], 4),
        (["x", "x", "", "x", "x"], 3),
        (["x", "", "x", "x", "x"], 5),
        (["x", "x", "", "", "x"], 4),
        (["", "x"], 1),
    ],
)
def test_a_table_starts_after_an_empty_column_near_its_ages(cells, edge):
    sheet = Sheet.of_block([[*cells, 0, ""]])
    assert _left_edge(sheet, 0, len(cells)) == edge


@pytest.mark.parametrize(
    ("fractions", "first"), [([0, 1, 2, 2, 2], 2), ([2, 2, 2], 0), ([0, 0, 2], 1), ([2], -1)]
)
def test_the_first_row_of_figures_has_a_fraction_in_more_than_one_cell_of_twenty(fractions, first):
    rows = [[*[0.5] * count, *[7] * (20 - count)] for count in fractions]
    assert _first_row(Sheet.of_block(rows)) == first
