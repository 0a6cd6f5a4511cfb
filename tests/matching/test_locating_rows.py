"""A table's rows are found from its ages and its survivors."""

import numpy as np
import pytest

import xl_lifetable as lt
from tests.matching.made_up import figures, grouped, located, rows_of, single
from tests.support import TOWN_LABELS, close, rounded
from xl_lifetable.matching.finding import tables_in_block
from xl_lifetable.matching.locating.age_runs import age_runs, frames_from, label_span
from xl_lifetable.matching.locating.strips import strips
from xl_lifetable.matching.locating.survivors import survivors_alone
from xl_lifetable.matching.sheets import Sheet


@pytest.mark.parametrize(
    ("label", "span"),
    [
        *((5, (5, -1)), (0.0, (0, -1)), (5.5, (-1, -1)), (2019, (-1, -1)), ("2019", (-1, -1))),
        *(("5-9", (5, 10)), ("85+", (85, np.inf)), ("0.25", (-1, -1)), ("Total", (-1, -1))),
        *(("zz 15 yy", (15, -1)), ("zz 15 yy 19", (15, -1)), ("z 1 z 2 z 3", (-1, -1))),
        *(("zz 700", (-1, -1)), ("5" + "z" * 39, (5, -1)), ("5" + "z" * 40, (-1, -1))),
    ],
)
def test_an_age_label(label, span):
    assert label_span(label) == span


@pytest.mark.parametrize(
    ("cells", "runs"),
    [
        ([0, 1, 5, 10, 20], [[0, 1, 5, 10, 20]]),
        ([0, 1], []),
        ([0, 1, 2], [[0, 1, 2]]),
        ([0, 1, 2, 4, 5, 7], [[0, 1, 2]]),
        ([0, 1, 2, 0, 1, 2], [[0, 1, 2]] * 2),
        ([0, 1, "", "", "", 2, 3], [[0, 1, 2, 3]]),
        ([0, 1, "", "", "", "", 2, 3, 4], [[2, 3, 4]]),
        (["zz 1", "1 zz", 5, 10], [[0, 1, 5, 10]]),
        ([80, 85, 90, "zz 1", "1 zz", 2, 3], [[80, 85, 90], [0, 1, 2, 3]]),
        ([0, 1, 1, 2, 3], [[1, 2, 3]]),
        ([1, 1, 1, 2, 3], [[1, 2, 3]]),
        ([2, 2, 3, 4], [[2, 3, 4]]),
    ],
)
def test_runs_of_ages(cells, runs):
    found = age_runs(Sheet.of_block([["", cell] for cell in cells]))
    assert [(run.column, run.starts) for run in found] == [(1, starts) for starts in runs]


@pytest.mark.parametrize(
    ("radix", "is_found"),
    [(1, True), (1000, True), (99_000, True), (101_000, True), (98_000, False), (0.1, False)],
)
def test_survivors_start_near_a_power_of_ten(radix, is_found):
    assert bool(located(rows_of(single(radix=radix), "lx qx", lx=7))) == is_found


def test_survivors_start_at_age_0():
    rows = [[age + 5, *figures] for age, *figures in rows_of(single(), "lx dx")]
    assert not located(rows)
    assert not list(survivors_alone(Sheet.of_block(rows)))


@pytest.mark.parametrize(("size", "is_found"), [(10, True), (9, False)])
def test_a_table_has_ten_rows(size, is_found):
    assert bool(located(rows_of(grouped())[:size])) == is_found


def test_its_last_label_or_its_blank_rows_say_where_it_ends():
    rows = rows_of(grouped())
    assert located(rows)[0].ages.end is None
    labelled = [[label, *row[1:]] for label, row in zip(TOWN_LABELS, rows, strict=True)]
    assert located(labelled)[0].ages.end == np.inf
    assert located(labelled[:-1])[0].ages.end == 85
    (found,) = located([*rows, [90], [95]])
    assert (found.ages.starts[-1], found.ages.end) == (85, np.inf)


@pytest.mark.parametrize("table", [single(), grouped()], ids=["1", "5"])
def test_panels_side_by_side_and_on_later_pages_are_one_table(table):
    rows = rows_of(table)
    size = len(rows) // 3
    first, second, third = rows[:size], rows[size : 2 * size], rows[2 * size :]
    page = [[*left, "", *right] for left, right in zip(first, second, strict=True)]
    (found,) = located([*page, *[[""]] * 5, *third])
    close(found.columns["Tx"].values, [row[5] for row in rows])
    places = [found.cell("lx", row) for row in (0, size, 2 * size)]
    assert places == [(0, 2), (0, 10), (size + 5, 2)]


@pytest.mark.parametrize(
    ("falls", "goes_on"), [(0, True), (4.1, True), (4.6, False), (-0.1, False)]
)
def test_a_panel_goes_on_only_where_the_survivors_were_left(falls, goes_on):
    rows = rows_of(single(), "lx qx")
    before, alive = rows[58][1], rows[59][1]
    factor = (alive - falls * (before - alive)) / rows[60][1]
    later = [[age, round(lx * factor), qx] for age, lx, qx in rows[60:]]
    assert len(located([*rows[:60], *[[""]] * 5, *later])[0].ages) == (101 if goes_on else 60)


def test_each_sex_goes_on_in_its_own_panel():
    men, women = rows_of(single()), rows_of(single(q0=0.01))
    gap = [[""]] * 5
    found = located([*men[:50], *gap, *women[:50], *gap, *women[50:], *gap, *men[50:]])
    assert [table.at("lx", 50) for table in found] == [men[50][2], women[50][2]]


def test_of_two_columns_of_ages_the_nearer_on_the_left_is_the_tables():
    rows = [[row[0] + 0, "", *row, row[0]] for row in rows_of(grouped())]
    rows[-1][0], rows[-1][-1] = "85-89", "85-99"
    rows[-1][2] = "85+"
    assert located(rows)[0].ages.end == np.inf


def lone_survivors(*columns):
    rows = [["Age", *(f"Men {1990 + n}" for n in range(len(columns)))]]
    rows += [list(row) for row in zip(TOWN_LABELS, *columns, strict=True)]
    return list(survivors_alone(Sheet.of_block([["Survivors", *[""] * len(columns)], *rows])))


def test_survivors_alone_each_keep_their_own_last_age():
    lx = figures(grouped(), "lx")["lx"].tolist()
    short = [*lx[:-1], ""]
    found = lone_survivors(lx, short, *([value * unit for value in lx] for unit in (0.01, 0.1, 10)))
    assert [(t.year, t.sex, len(t.ages), t.ages.end) for t in found] == [
        ("1990", "male", 19, np.inf),
        ("1991", "male", 18, 85),
        *((year, "male", 19, np.inf) for year in ("1992", "1993", "1994")),
    ]
    assert [found[1].cell("lx", row) for row in (0, -1)] == [(2, 2), (19, 2)]
    assert found[1].columns["lx"].values.tolist() == lx[:-1]


@pytest.mark.parametrize(
    ("lx", "is_found"),
    [
        ([1000 - 30 * row for row in range(10)], True),
        ([1000 - 30 * row for row in range(9)], False),
        ([1000 - 10 * row for row in range(19)], False),  # Too few have died.
        ([900 - 30 * row for row in range(19)], False),
        ([1000 - 30 * row + 40 * (row in (3, 6, 9)) for row in range(19)], True),
        ([1000 - 30 * row + 40 * (row in (3, 6, 9, 12)) for row in range(19)], False),
    ],
)
def test_what_passes_for_survivors(lx, is_found):
    assert bool(lone_survivors([*lx, *[""] * (19 - len(lx))])) == is_found


def test_a_table_without_survivors_is_read_by_its_headings():
    table = grouped()
    columns = {"age": TOWN_LABELS, "qx": rounded(1000 * table.qx, 2), "ex": rounded(table.ex, 1)}
    (found,) = tables_in_block(columns, "it")
    assert (found.columns["qx"].scale, found.columns["ex"].scale) == (1000, 1)
    close(found.columns["qx"].values, table.qx, 5e-6)
    close([found.columns[key].half[3] for key in ("qx", "ex")], [5e-6, 0.05], 1e-15)


@pytest.mark.parametrize(
    ("count", "each", "first", "second"),
    [
        (9, "age qx lx dx nLx Tx ex", range(63), None),
        (10, "age qx lx dx nLx Tx ex", range(7), range(7, 14)),
        (10, "- label age qx lx dx nLx Tx ex", range(10), range(10, 19)),
        (10, "- label label label age qx lx ex", range(12), range(12, 20)),
        (17, "qx lx dx ex", range(5), [0, 5, 6, 7, 8]),
    ],
)
def test_a_wide_sheet_is_cut_between_its_tables(count, each, first, second):
    table = grouped()
    known = figures(table) | {"age": table.age, "-": [""] * 19, "label": ["Synthetic"] * 19}
    keys = each.split() * count if "age" in each else ["age", *each.split() * count]
    rows = [
        ["Title", *[""] * (len(keys) - 1)],
        [2019] * len(keys),
        *zip(*(known[key] for key in keys), strict=True),
    ]
    found = strips(Sheet.of_block(rows))
    assert found[0].origins.tolist() == list(first)
    assert len(found) == (count if second else 1)
    assert not second or found[1].origins.tolist() == list(second)
    assert len(lt.audit(rows).tables) == count


@pytest.mark.parametrize(
    ("label", "start"), [("zz 100 yy 999", 100), ("zz 999 yy 100", -1), ("zz 130", 130)]
)
def test_an_unknown_label_starts_at_its_first_number(label, start):
    assert label_span(label)[0] == start


@pytest.mark.parametrize(
    ("above", "texts"),
    [
        ([["Men"], ["lx"]], ["lx", "Men"]),
        ([["Men"], [2019, 1, 2], ["lx"]], ["lx", "2019", "Men"]),
        ([["Men"], ["lx", 0.5]], ["lx", "Men"]),
        ([["Men"], [7, 0.5, 0.25], ["lx"]], ["lx"]),
        ([["Men"], *[[""]] * 12, ["lx"]], ["lx", "Men"]),
        ([["Men"], *[[""]] * 13, ["lx"]], ["lx"]),
    ],
)
def test_a_heading_reaches_up_to_the_table_above(above, texts):
    rows = [*(["", *row, *[""] * (3 - len(row))] for row in above), *rows_of(grouped(), "lx dx ex")]
    sheet = Sheet.of_block(rows)
    runs = age_runs(sheet)
    ((frame, column),) = frames_from(sheet, runs[0], runs)
    assert frame.texts_above(column) == texts
