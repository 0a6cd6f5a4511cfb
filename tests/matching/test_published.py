"""What a printed figure stands for, and whose table it is in."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import xl_lifetable as lt
from tests.matching.made_up import block, figures, grouped, located, moved, published, single
from tests.support import close
from xl_lifetable.matching import precision
from xl_lifetable.matching.finding import tables_in_file
from xl_lifetable.matching.locating.areas import short_name, with_areas
from xl_lifetable.matching.periods import Period, other_years, period_of, periods_in, respelled
from xl_lifetable.matching.published import Printed
from xl_lifetable.matching.revisions import revisions
from xl_lifetable.matching.sheets import Sheet
from xl_lifetable.reading.request import Request

HEADINGS = ["qx", "lx", "dx", "ex"]


def test_the_decimals_of_a_number():
    numbers = [0, 120, -1.5, 0.1 + 0.2, 1e-9, 98765.4321, 1 / 3, 1.23456789012e-10, 1e-14 / 3]
    assert precision.decimals_of(np.array(numbers)).tolist() == [0, 0, 1, 1, 9, 4, 15, 21, 30]


@pytest.mark.parametrize(
    ("column", "halves"),
    [
        ([100, 2000, 30], [0.5] * 3),
        ([1.5, 2.25, 3, 0], [0.005] * 4),
        ([1.5, 2.5, 3.5, 4.125], [0.0005] * 4),
        ([1.5, 2.5, 3.5, 4.5, 5.125], [0.05] * 5),  # One cell is mistyped.
        ([*[1.5] * 18, 2.125, 3.125], [0.05] * 20),
        ([*[1.5] * 17, 2.125, 3.125], [0.0005] * 19),
        ([*[1.5] * 17, 2.125, 3.125, 4.125], [0.0005] * 20),
        ([123, 12.3, 1.23, 0.123, -0.0123], [0.5, 0.05, 0.005, 0.0005, 0.00005]),
        ([123, 12.3, 1.23], [0.5, 0.05, 0.005]),
        ([12.3, 1.23], [0.005] * 2),
        ([12, 1.2, 0.12, 0.012], [0.0005] * 4),  # Two digits are chance.
    ],
)
def test_a_column_keeps_its_decimals_or_its_digits(column, halves):
    close(precision.half_units(np.array(column, float)), halves, relative=1e-12)


def test_halves_go_up():
    found = precision.rounded(np.array([2.675, 0.285, 1.004999999, 250]), np.array([2, 2, 2, -2]))
    assert found.tolist() == [2.68, 0.29, 1, 300]


def test_a_printed_column():
    column = Printed(np.array([0.25, 4e6]), np.array([0.005, 1e-12]))
    close(column.margin, [0.005, 0.004], relative=1e-12)
    assert Printed(np.array([0.25]), np.array([1e-12])).margin.tolist() == [1e-9]
    assert [column.text(1 / 3, row) for row in (0, 1)] == ["0.33", "0.3333333333"]
    assert Printed(np.zeros(2), np.array([5e-9, 50])).text(1 / 3, 0) == "0.33333333"
    assert Printed(np.zeros(2), np.array([5e-9, 50])).text(123.4, 1) == "123"
    close(replace(column, rounding=precision.TWICE).middle[0], 0.2495, 1e-12)


def rows_under(*above, left=()):
    rows = block(grouped(), figures(grouped(), " ".join(HEADINGS)).values(), HEADINGS)
    heads = [heading for heading, _ in left]
    return [*above, heads + rows[0], *([text for _, text in left] + row for row in rows[1:])]


@pytest.mark.parametrize(
    ("rows", "name"),
    [
        (rows_under(["Life table 2019, men"]), "2019 male"),
        (rows_under(["2015"], ["Women 2016-18"]), "2016-2018 female"),
        (rows_under(["Life table for both sexes in the whole of the country"]), "total"),
        (rows_under(["Total"]), "total"),
        (rows_under(["Life table of the total resident population"]), ""),
        (rows_under(["Life tables for men and women, 2019"]), "2019 total"),
        (rows_under(["Men 2019"], *[[""]] * 30), "2019 male"),
        (rows_under(*[[""]] * 6, ["Men 2019"], *[[""]] * 15), "2019 male"),
        (rows_under(*[[""]] * 6, ["Men 2019"], *[[""]] * 16), ""),
        (
            rows_under(left=[("Sex", 2), ("Year", 2011), ("Region", "Eastland")]),
            "2011 female Eastland",
        ),
        (rows_under(left=[("Sex", 1), ("Code", "X")]), "male"),
        (rows_under(left=[("Code", 2), ("Remark", "Final")]), ""),
        (rows_under(["Men 2019"], left=[("Year", 2011), ("Sex", "Women")]), "2011 female"),
    ],
)
def test_a_tables_year_and_sex_come_from_the_nearest_words(rows, name):
    assert located(rows)[0].name == name


def test_tables_below_each_other_keep_their_own_captions():
    rows = [["Life tables 2019"], *rows_under(["Men"]), *rows_under(["Women"]), *rows_under()]
    assert [table.name for table in located(rows)] == ["2019 male", "2019 female", "2019"]


def test_tables_whose_columns_alternate_take_the_sex_over_their_survivors():
    men, women = (
        figures(table, "lx dx") for table in (grouped(), grouped(q0=0.02, ax="graduated"))
    )
    women["lx"][1:] -= 300 * np.arange(1, 19)
    women["dx"][:-1] = -np.diff(women["lx"])
    columns = [men["lx"], women["lx"], men["dx"], women["dx"]]
    rows = [["2019"], *block(grouped(), columns, ["Men", "Women"] * 2)]
    assert [(t.name, t.cell("dx", 0)[1]) for t in located(rows)] == [
        ("2019 male", 3),
        ("2019 female", 4),
    ]


@pytest.mark.parametrize(
    ("titles", "areas"),
    [
        (["Life table for Eastland, 2019"], ["Eastland"]),
        (["Complete life table"], [""]),
        (["Table 1. Eastland", "Table 2. West Vale"], ["Eastland", "West Vale"]),
        (["Zuk Tor Eastland", "Zuk Tor West Vale"], ["Eastland", "West Vale"]),
        (["North Vale", "North Hill"], ["North Vale", "North Hill"]),
        (["Upper East Vale", "Upper East Vale Town"], ["Upper East Vale", "Upper East Vale Town"]),
        (["Office of Figures; Males of Eastland", "Office of Figures; Vale"], ["Eastland", "Vale"]),
        (["A B C D E F"], ["A B C D E F"]),
        (["B C D E F G H"], [""]),
    ],
)
def test_an_area_in_a_title(titles, areas):
    tables = [replace(published(grouped()), titles=(title,)) for title in titles]
    assert ["".join(table.area) for table in with_areas(tables)] == areas


def test_one_areas_series_has_one_name():
    titles = {"2018": "Vale", "2019": "Eastland", "2020": "Eastland"}
    tables = [replace(published(grouped()), year=y, titles=(t,)) for y, t in titles.items()]
    assert {table.area for table in with_areas(tables)} == {("Eastland",)}
    assert short_name("Vale 2019 - Males") == "Vale"


@pytest.mark.parametrize(
    ("text", "periods"),
    [
        ("2019-06", ["2019"]),
        ("2000-15", ["2000-2015"]),
        ("2000-16", ["2000"]),
        ("1990-2019", ["1990-2019"]),
        ("2019-2019", ["2019"]),
        ("2019-2017", ["2019"]),
        ("2018 and 2019, and 2018", ["2018", "2019"]),
        ("13.6.2020", []),
    ],
)
def test_the_periods_in_a_text(text, periods):
    assert list(map(str, periods_in(text))) == periods
    assert bool(period_of(text)) == (len(periods) == 1)


def test_only_the_old_period_is_respelled():
    text = "2017, 2018-06, 2018 and 2019"
    assert respelled(text, Period(2018, 2018), Period(2020, 2020)) == "2017, 2020-06, 2020 and 2019"
    assert respelled("In 2016/18.", Period(2016, 2018), Period(2020, 2020)) == "In 2020."


def test_the_columns_near_a_table():
    lx, dx = figures(grouped(), "lx dx").values()
    strays = [np.full(19, 0.25 + number) for number in range(10)]
    strays[3][:10] = strays[4][:9] = np.nan
    (found,) = located(block(grouped(), [*strays[:5], lx, dx, *strays[5:]]))
    assert [column.values[-1] for column in found.other_columns()] == [
        number + 0.25 for number in (1, 2, 4, 5, 6, 7, 8)
    ]
    assert (found.position("dx", 2), found.place("dx", 2)) == ((3, 8), "row 3, column 8")


def test_cells_that_are_due_and_have_no_figure():
    rows = block(grouped(), figures(grouped(), "mx lx dx px").values())
    rows[4][1] = rows[5][3] = rows[-1][3] = ""
    rows[6][1] = rows[-1][4] = "#REF!"
    (found,) = located(rows)
    assert [found.unread_rows(key) for key in found.columns] == [[6], [], [5], [18]]


def test_printed_counts_go_as_far_as_both_are_given():
    table = published(grouped(), "deaths population lx")
    assert table.counts().ages == table.ages
    counts = moved(table, "population", 12, np.nan).counts()
    assert counts.deaths.tolist() == grouped().deaths[:12].tolist()
    assert len(moved(table, "deaths", 2, np.nan).counts().ages) == 2
    assert moved(table, "deaths", 1, np.nan).counts() is None


def test_a_number_format_hides_digits(tmp_path):
    table = grouped()
    book = openpyxl.Workbook()
    for row in block(table, [1000 * table.qx, table.lx.round(1), table.ex.round(2)]):
        book.active.append(row)
    for column, code in (("B", "0.00"), ("C", "#,##0"), ("D", "0.00")):
        for cell in book.active[column]:
            cell.number_format = code
    book.save("t.xlsx")
    shown = tables_in_file(tmp_path / "t.xlsx", Request())[0].as_shown().columns
    close([column.half[5] for column in shown.values()], [5e-6, 0.5, 0.005], relative=1e-9)
    close(shown["qx"].values, table.qx.round(5), 1e-15)


@pytest.mark.parametrize(
    ("decimals", "by", "differs"),
    [
        (2, 0, False),
        (2, 0.01, True),
        (2, -0.01, True),
        (1, 0, False),
        (1, 0.2, True),
        (4, 0, False),
    ],
)
def test_two_editions_differ_beyond_their_rounding(decimals, by, differs):
    new = moved(published(grouped(), ex=decimals), "ex", 14, by)
    (found,) = revisions([published(grouped())], [new])
    assert found.differs == differs
    close(found.cells[6:9], [grouped().ex[14], new.at("ex", 14), by], 0.06)


def test_the_first_revised_age_and_a_figure_that_has_gone():
    old = published(grouped())
    assert revisions([old], [moved(old, "qx", [7, 9], 1e-6)])[0].cells[-2] == 30
    assert revisions([old], [moved(old, "Tx", 3, np.nan)])[0].differs
    (found,) = revisions([published(single())], [published(single(abridged=True))])
    assert found.differs and np.isnan(found.cells[-2])


def test_editions_are_joined_on_what_both_say():
    def tables(*labels):
        return [replace(published(kind()), year=year, sex=sex) for kind, year, sex in labels]

    def joined(old, new):
        return [(one.name, one.is_in_both) for one in revisions(tables(*old), tables(*new))]

    men = (grouped, "2019", "male")
    assert joined([(grouped, "", "male")], [men]) == [("2019 male", True)]
    assert joined([(grouped, "2018", "male")], [men]) == [
        ("2019 male", False),
        ("2018 male", False),
    ]
    unsexed = [(grouped, year, "") for year in ("2018", "2019")]
    assert joined(unsexed, [men]) == [("2019 male", True), ("2018", False)]
    twins = [(single, "2019", "male"), men]
    assert not any(one.differs for one in revisions(tables(*twins), tables(*twins[::-1])))
    assert joined([men, men], [men]) == [("2019 male", True), ("2019 male", False)]


def test_a_dash_is_zero_and_a_decimal_comma_is_read():
    table = lt.life_table_from_mx(grouped().age, np.where(grouped().age == 10, 0, grouped().mx))
    rows = block(table, figures(table, "lx dx ex").values())
    texts = [[f"{cell:g}".replace(".", ",") if cell else "-" for cell in row[1:]] for row in rows]
    (found,) = located([[row[0], *own] for row, own in zip(rows, texts, strict=True)])
    assert (found.at("dx", 3), found.at("ex", 0)) == (0, rows[0][3])


def side_by_side(above, headings=HEADINGS, gap=()):
    """Two tables that share their ages. `above` are rows of cells from the second column on."""
    first, second = (
        figures(t, " ".join(HEADINGS)).values() for t in (grouped(), grouped(completeness=0.8))
    )
    blanks = [np.full(19, np.nan)] * len(gap)
    rows = block(grouped(), [*first, *blanks, *second], [*headings, *gap, *headings])
    return [table.name for table in located([*(["", *row] for row in above), *rows])]


@pytest.mark.parametrize(
    ("above", "gap", "names"),
    [
        ([["Men", "", "", "", "Women"]], (), ["male", "female"]),
        ([["", "Men", "", "", "", "Women"]], (), ["male", "female"]),
        ([["", "", "", "Men", "", "", "", "Women"]], (), ["male", "female"]),
        ([["Men", "", "", "", "", "Women"]], ("",), ["male", "female"]),
        ([["Men"]], (), ["male", ""]),
        ([["", "", "", "", "Women"]], (), ["", "female"]),
        ([["2018", "", "", "", "2019"]], (), ["2018", "2019"]),
        ([["Life tables of women, 2019"]], (), ["2019 female"] * 2),
        ([["", "", "", "", "", "", "", "Table of 2019"], ["Men"]], (), ["2019 male", "2019"]),
        ([["Men", "", "Total", "", "Women"]], (), ["male", "female"]),
    ],
)
def test_tables_side_by_side_take_the_words_over_their_own_columns(above, gap, names):
    assert side_by_side(above, gap=gap) == names


def test_a_year_in_another_columns_heading_is_not_the_tables():
    rows = block(grouped(), figures(grouped(), "qx lx ex").values(), ["qx", "lx", "ex as in 2001"])
    assert located(rows)[0].year == ""
    assert side_by_side([], ["qx", "lx 2001", "dx", "ex"]) == ["2001", "2001"]


def test_the_title_of_a_table_further_down_is_its_own():
    rows = [*rows_under(["Table for Eastland"]), [""], *rows_under(["Table for Vale"])]
    assert [table.titles for table in located(rows)] == [
        ("Table for Eastland",),
        ("Table for Vale", "Table for Eastland"),
    ]


def test_the_columns_near_a_table_follow_it_into_its_next_panel():
    columns = [*figures(single(), "lx dx").values(), single().age + 0.25]
    rows = [["", *row] for row in block(single(), columns)][:100]
    (found,) = located([[*left, *right] for left, right in zip(rows[:50], rows[50:], strict=True)])
    assert (single().age[:100] + 0.25).tolist() in [
        c.values.tolist() for c in found.other_columns()
    ]


def test_a_tables_titles_are_in_the_order_of_the_page():
    (found,) = located(rows_under(["Table 3"], ["Eastland"], ["Synthetic"]))
    assert found.titles == ("Table 3", "Eastland", "Synthetic")


def test_a_word_over_its_own_columns_comes_before_one_to_their_right():
    rows = [[*row, "", ""] for row in rows_under()]
    assert located([["Men", *[""] * 5, "Women"], *rows])[0].sex == "male"
    assert located([[*[""] * 4, "Men", "Women"], *rows])[0].sex == "male"
    assert located([[*[""] * 6, "Women"], *rows])[0].sex == "female"


def test_a_strip_of_a_sheet_keeps_its_cells_and_their_places():
    sheet = Sheet.of_block([["a", "b", 3.5], ["", "c", "4,5"], [1, "", 6]])
    strip = sheet.strip(np.array([1, 2]))
    assert [strip.grid.text(row, 0) for row in range(3)] == ["b", "c", ""]
    assert strip.grid.codes[2, 0] == 0
    assert sheet.strip(np.array([2])).grid.codes.all()
    assert (strip.numbers[:, 1].tolist(), strip.origins.tolist()) == ([3.5, 4.5, 6], [1, 2])


@pytest.mark.parametrize(
    ("text", "years"),
    [("2022-2024, and 1.7.2023", [2023]), ("2022/24 against 2021", [2021]), ("2022 to 2024", [])],
)
def test_the_years_that_a_text_names_besides_its_period(text, years):
    assert other_years(text, [Period(2022, 2024)]) == years
    assert [year for year in range(2020, 2027) if Period(2022, 2024).holds(year)] == [
        *range(2022, 2025)
    ]
