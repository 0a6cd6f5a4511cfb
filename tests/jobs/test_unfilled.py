"""What fill cannot renew is never given the new period in silence."""

import openpyxl
import pytest

import xl_lifetable as lt
from tests.matching.made_up import located
from tests.support import close, synthetic
from xl_lifetable.jobs.fill import unfilled
from xl_lifetable.xlsx.areas import places_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
KEYS = {"age": 0, "qx": 6, "lx": 0, "dx": 0, "nLx": 0, "ex": 2}


def frame(level=1.0):
    ages, deaths, people = synthetic()
    return lt.life_table(ages, deaths * level, people, open_age=100).to_frame()


def draw(sheet, title, top=1, left=1, level=1.0):
    rows = [[title], list(KEYS), *frame(level)[list(KEYS)].round(KEYS).to_numpy().tolist()]
    for row, cells in enumerate(rows, top):
        for column, value in enumerate(cells, left):
            sheet.cell(row, column, value)


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.title = "Men"
    draw(book.active, "Synthetic, males, 2024")
    return book


def adopt(book, **flags):
    book.save("tables 2024.xlsx")
    lt.recalc("tables 2024.xlsx")
    return lt.adopt("tables 2024.xlsx", output="template.xlsx", **flags)


def fill(year=2025):
    rates = frame(0.9)[["age", "qx"]].assign(year=year, sex="male", a0=0.1, closing=2)
    rates.to_csv("new.csv", index=False)
    done = lt.fill("template.xlsx", "new.csv", "new.xlsx")
    return openpyxl.load_workbook("new.xlsx", data_only=True)["Men"], done.warnings


def test_a_sound_publication_draws_no_warning_and_keeps_its_open_rows_years(book):
    assert adopt(book).warnings == ()
    live = openpyxl.load_workbook("template.xlsx", data_only=True)["Men"]
    close(live["E103"].value, book["Men"]["E103"].value, 1)
    assert fill()[1] == ()


@pytest.mark.parametrize(("top", "left", "title"), [(106, 1, "A106"), (1, 7, "G1"), (1, 9, "I1")])
def test_a_table_that_was_not_adopted_keeps_its_period(book, top, left, title):
    draw(book["Men"], "Synthetic, females, 2024", top, left, 0.6)
    adopt(book, sex="male")
    sheet, warnings = fill()
    assert sheet["A1"].value == "Synthetic, males, 2025"
    assert sheet[title].value == "Synthetic, females, 2024"
    corner = sheet.cell(top + 2, left + 2).coordinate
    assert f"keep their old figures: Men!{corner}." in warnings[0]
    assert f"Update these by hand: a year in the text at Men!{title}." in warnings


def test_an_older_period_on_the_same_sheet_stays_and_is_not_given_twice(book):
    draw(book["Men"], "Synthetic, males, 2023", 106, level=1.1)
    adopt(book)
    sheet, (warning,) = fill()
    assert "2025 take the place of those of 2024" in warning
    assert "Men!C108" in warning
    assert (sheet["A106"].value, sheet["F108"].value) == tuple(
        book["Men"][at].value for at in ("A106", "F108")
    )
    with pytest.raises(lt.LifeTableError, match="has 2023 already, at Men!C108"):
        fill(2023)
    adopt(book, year=2023)
    sheet, _ = fill(2023)
    assert sheet["F108"].value > sheet["F3"].value == book["Men"]["F3"].value


def test_a_year_that_is_not_spelled_as_the_period_is_listed(book):
    book["Men"]["A105"] = "Population at 1.7.2024"
    book["Men"]["A106"] = "Method of 2019; published 3.6.2025"
    adopt(book)
    assert fill()[1] == ("Update these by hand: a year in the text at Men!A105.",)
    assert fill(2024)[1] == ()


def test_a_year_in_brackets_is_not_the_period(book):
    book["Men"]["A1"] = "Males, 2024 (population from the census of 2021)"
    adopt(book)
    sheet, warnings = fill()
    assert (sheet["A1"].value, warnings) == ("Males, 2025 (population from the census of 2021)", ())


def test_where_the_old_period_is_not_known_any_year_is_listed(book):
    book["Men"]["A1"] = "Males, from the deaths of 2022, 2023 and 2024"
    adopt(book)
    assert fill()[1] == ("Update these by hand: a year in the text at Men!A1.",)


def test_a_count_above_the_table_is_listed_but_not_its_radix_or_its_year(book):
    book["Men"].insert_rows(2)
    for column, value in enumerate(["Births", 55_321, "Radix", 100_000, "Year", 2024], 1):
        book["Men"].cell(2, column, value)
    adopt(book)
    sheet, (warning,) = fill()
    assert warning.endswith("Check them: Men!B2.")
    assert sheet["F2"].value == 2025


def test_typed_figures_in_a_summary_are_listed(book):
    e0 = book["Men"]["F3"].value
    for name, row in (
        ("Linked", ["=Men!F3", 0.25, 3]),
        ("Typed", [round(e0, 1), 18.3]),
        ("Other", [1.5]),
    ):
        book.create_sheet(name).append(row)
    adopt(book)
    (warning,) = fill()[1]
    assert warning.endswith("Check them: Linked!B1, Typed!A1, Typed!B1.")


def test_a_cell_belongs_to_the_next_table_down_and_then_to_the_nearest_across():
    book = openpyxl.Workbook()
    corners = {"first": (1, 1), "beside": (1, 9), "below": (110, 1)}
    for title, (top, left) in corners.items():
        draw(book.active, title, top, left, level=1 + (top + left) / 100)
    found = located([["" if cell is None else cell for cell in row] for row in book.active.values])
    owners = {
        (1, 1): 0,
        (1, 7): 0,
        (1, 8): 1,
        (50, 20): 1,
        (103, 3): 0,
        (104, 3): 2,
        (104, 12): 2,
        (300, 12): 2,
    }
    for position, owner in owners.items():
        assert unfilled._nearest(found, position) is found[owner], position


def test_cells_under_each_other_are_named_as_one_range():
    cells = [(2, 1), (1, 1), (3, 2), (4, 1), (4, 2), (5, 2)]
    assert places_of("Men", cells) == ["Men!A1:A2", "Men!B3:B5", "Men!A4"]
