"""A release's headline fills its pages, and nothing on it overlaps or runs over."""

import math
from itertools import pairwise

import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reports.areas import counts, own_words
from tests.reports.sheets import PAGE_ROWS, breaks, districts, texts, widths
from tests.support import town, write_counts

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_the_headline_cell_by_cell(release):
    sheet = release(counts(), confidence=0.9, title="Synthetic", source="Our office")["Headline"]
    notes = [
        "The change is from 2023 to 2024, and is calculated before rounding.",
        "* The change is beyond chance, at the 90% level.",
        "Our office",
    ]
    assert texts(sheet) == {
        **{
            1: "Synthetic",
            3: "Life expectancy at birth, in years",
            4: "Area",
            5: "North",
            8: "South",
        },
        **dict(enumerate(notes, 11)),
        **{15: "Life expectancy at age 65, in years", 16: "Area", 17: "North", 20: "South"},
        **dict(enumerate(notes, 23)),
    }
    assert [cell.value for cell in sheet[4]] == [
        *("Area", "Sex", "2022", "2023", "2024", "2024 lower", "2024 upper", "Change", None)
    ]
    assert [cell.alignment.horizontal for cell in sheet[4]][:3] == ["left", "left", "right"]
    assert [sheet.cell(row, 2).font.i for row in (5, 6, 7)] == [False, False, True]
    ruled = [row for row in range(5, 14) if all(cell.border.top for cell in sheet[row])]
    assert [row for row in ruled if sheet.cell(row, 9).border.top.style] == [8, 11]
    assert widths(sheet) == [12, len("Females less males") + 2, *[8] * 6, 2]
    assert [sheet.row_dimensions[row].height for row in (1, 3, 4, 11)] == [20, 18, 27, 12.75]
    assert sorted(map(str, sheet.merged_cells.ranges))[0] == "A11:I11"
    assert (sheet.freeze_panes, breaks(sheet)) == ("C1", [])


@pytest.mark.parametrize(
    ("areas", "sexes", "on_each_page"),
    [
        (3, ("male", "female"), [6]),
        (4, ("male", "female"), [4, 4]),
        (9, ("male", "female"), [9, 9]),
        (10, ("male", "female"), [5, 5, 5, 5]),
        (11, ("male",), [22]),
        (12, ("male",), [12, 12]),
        (27, ("male",), [27, 27]),
        (29, ("male",), [15, 14, 15, 14]),
    ],
)
def test_the_headline_shares_its_areas_evenly_among_pages(release, areas, sexes, on_each_page):
    sheet = release(counts(districts(areas), [2023, 2024], sexes))["Headline"]
    pages = list(pairwise([0, *breaks(sheet), sheet.max_row]))
    named = [row for row, text in texts(sheet).items() if text.startswith("District")]
    assert [sum(top < row <= end for row in named) for top, end in pages] == on_each_page
    assert all(end - top <= PAGE_ROWS for top, end in pages)
    assert all(sheet.cell(top + 2, 1).value.startswith("Life exp") for top, _ in pages[1:])


def test_a_narrow_headline_leaves_room_for_its_title_and_a_wide_one_is_not_shrunk(release):
    narrow = release(write_counts("town.csv", *town()), source="x" * 150)["Headline"]
    assert widths(narrow) == [62, 8]
    assert [narrow.row_dimensions[row].height for row in (4, 6)] == [14, 3 * 12.75]
    for years, is_fitted in ((16, True), (17, False)):
        wide = release(counts(["North"], range(2000, 2000 + years)))["Headline"]
        assert wide.sheet_properties.pageSetUpPr.fitToPage == is_fitted
        assert wide.print_title_cols == (None if is_fitted else "$A:$B")


def test_a_small_population_is_marked_and_no_change_has_no_sign(release):
    frame = pd.read_csv(counts(["North"], [2023], ["male"]))
    islet = frame.assign(area="Islet", population=frame.population // 200, deaths=1)
    both = pd.concat([frame, islet])
    pd.concat([both, both.assign(year=2024, population=both.population - 0.001)]).to_csv(
        "c.csv", index=False
    )
    book = release("c.csv")
    sheet = book["Headline"]
    sexes = {sheet.cell(row, 1).value: sheet.cell(row, 2).value for row in (5, 6)}
    assert sexes == {"North": "Males", "Islet": "Males †"}
    assert sheet["A8"].value.startswith("† The population is very small")
    assert sheet["E5"].value < 0
    assert "-" not in sheet["E5"].number_format


@pytest.mark.parametrize(("fall", "star"), [(0.968, None), (0.96, "*")])
def test_a_star_needs_more_than_both_periods_errors(release, fall, star):
    ages, deaths, people = town()
    years = {2023: deaths, 2024: [count * fall for count in deaths]}
    columns = {"age": ages, "population": people}
    frames = (pd.DataFrame({"year": y, **columns, "deaths": d}) for y, d in years.items())
    pd.concat(frames).to_csv("c.csv", index=False)
    old, new = (lt.life_table(ages, d, people, confidence=0.95) for d in years.values())
    errors = math.hypot(old.ex_upper[0] - old.ex[0], new.ex_upper[0] - new.ex[0])
    assert (new.ex[0] - old.ex[0] > errors) == bool(star)
    assert release("c.csv", confidence=0.95)["Headline"]["G5"].value == star


def test_a_limits_heading_wraps_after_its_year(release):
    _, language = own_words('lower = "lower"', 'lower = "lowest likely"')
    sheet = release(counts(), confidence=0.9, language=language)["Headline"]
    assert (sheet["F4"].value, widths(sheet)[5]) == ("2024 lowest likely", len("lowest likely") + 2)
    assert all(cell.alignment.wrap_text for cell in sheet[4])
