"""A release's front sheets fill their pages, and nothing on them overlaps or runs over."""

import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from openpyxl.utils import range_boundaries
from openpyxl.utils.cell import coordinate_to_tuple

import xl_lifetable as lt
from tests.reports.areas import counts, own_words
from tests.support import close, synthetic, town, write_counts
from xl_lifetable.reports import drawing

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# A4 on its side, inside the margins.
PAGE_ROWS = 36
PAGE_WIDTH = 26.5  # centimetres
PAGE_COLUMNS = 137  # in a column's units
ROW = 0.45  # centimetres


@pytest.fixture
def release(monkeypatch):
    """The workbook as it is saved, since openpyxl does not read a chart's size back."""

    def made(data, **flags):
        books = []
        monkeypatch.setattr(drawing, "to_bytes", lambda book: books.append(book) or b"")
        lt.release(data, "r.xlsx", **flags)
        return books[0]

    return made


def districts(count):
    return [f"District {chr(65 + n // 26)}{chr(65 + n % 26)}" for n in range(count)]


def breaks(sheet):
    return [end.id for end in sheet.row_breaks.brk]


def printed_area(sheet):
    return range_boundaries(sheet.print_area.split("!")[1])


def widths(sheet):
    return [column.width for column in sheet.column_dimensions.values()]


def texts(sheet, column="A"):
    return {cell.row: cell.value for cell in sheet[column] if cell.value}


def points(series):
    labels = [point.v for point in series.cat.strRef.strCache.pt]
    return {labels[point.idx]: point.v for point in series.val.numRef.numCache.pt}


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


@pytest.mark.parametrize(
    ("areas", "anchors", "ends"),
    [
        (1, ["A3"], [34]),
        (4, ["A3", "B3", "A19", "B19"], [34]),
        (9, ["A3", "B3", "A19", "B19", "A37", "B37", "A53", "B53", "A71"], [34, 68, 102]),
    ],
)
def test_panels_tile_their_pages(release, areas, anchors, ends):
    sheet = release(counts(districts(areas), [2023, 2024]), confidence=0.95)["Charts"]
    assert [chart.anchor for chart in sheet._charts] == anchors
    assert ([*breaks(sheet), printed_area(sheet)[3]], printed_area(sheet)[2]) == (ends, 2)
    assert widths(sheet)[0] == widths(sheet)[1] == PAGE_COLUMNS // 2
    across = min(areas, 2)
    for chart in sheet._charts:
        assert 0.1 < PAGE_WIDTH / across - chart.width < 0.5
        assert 0.1 < 32 * ROW / across - chart.height < 0.5
    heading = ["Life expectancy at birth, in years", "Grey marks show the 95% confidence limits."]
    tops = [1, *(end + 1 for end in ends[:-1])]
    assert texts(sheet) == {row: text for top in tops for row, text in enumerate(heading, top)}


def test_a_panel_shows_its_areas_figures_from_the_cells_beside_it(release):
    sheet = release(counts(), confidence=0.95)["Charts"]
    summary = lt.summary(pd.read_csv("synthetic.csv"), confidence=0.95)
    summary = summary.set_index(["area", "sex"]).sort_index()
    curves = [(key, sex) for key in ("e0", "e0_lower", "e0_upper") for sex in ("male", "female")]
    for chart, area, top in zip(sheet._charts, ("North", "South"), (2, 7), strict=True):
        assert chart.title.tx.rich.p[0].r[0].t == sheet.cell(top, 4).value == area
        for column, series, (key, sex) in zip("EFGHIJ", chart.series, curves, strict=True):
            assert list(points(series)) == ["2022", "2023", "2024"]
            close(list(points(series).values()), summary.loc[(area, sex), key], 1e-12)
            assert series.val.numRef.f == f"'Charts'!${column}${top + 1}:${column}${top + 3}"
            assert series.cat.strRef.f == f"'Charts'!$D${top + 1}:$D${top + 3}"
    assert [series.tx.v for series in chart.series[1:4]] == [
        *("Females", "Males, lower", "Females, lower")
    ]
    assert [(entry.idx, entry.delete) for entry in chart.legend.legendEntry] == [
        (index, True) for index in (2, 3, 4, 5)
    ]
    assert [series.marker.symbol for series in chart.series] == ["square", "circle", *[None] * 4]
    lines = [series.graphicalProperties.ln for series in chart.series]
    assert [line.prstDash == "sysDash" for line in lines] == [False] * 2 + [True] * 4
    assert not any(series.smooth for series in chart.series)


@pytest.mark.parametrize(
    ("factors", "unit"),
    [
        ((1, 1.01), 1),
        ((1, 1.8), 1),
        ((1, 2.1), 2),
        ((1, 4), 5),
        ((1, 25), 10),
        ((0.5, 150), 20),
    ],
)
def test_the_axis_has_a_few_whole_steps_around_all_figures(release, factors, unit):
    ages, deaths, people = town()
    frames = (
        pd.DataFrame({"year": year, "age": ages, "population": people}).assign(
            deaths=np.minimum(np.multiply(deaths, factor), people)
        )
        for year, factor in enumerate(factors, 2023)
    )
    pd.concat(frames).to_csv("c.csv", index=False)
    (chart,) = release("c.csv")["Charts"]._charts
    low, high = sorted(points(chart.series[0]).values())
    start, stop, step = chart.y_axis.scaling.min, chart.y_axis.scaling.max, chart.y_axis.majorUnit
    assert start <= low < start + step and stop - step <= high < stop
    assert (step, start % step, stop % step) == (unit, 0, 0)


@pytest.mark.parametrize(("areas", "sizes"), [(12, []), (13, [13]), (40, [40]), (41, [21, 20])])
def test_many_areas_are_ranked(release, areas, sizes):
    sheet = release(counts(districts(areas), [2023, 2024]))["Charts"]
    if not sizes:
        assert len(sheet._charts) == areas
        return
    assert [len(points(chart.series[0])) for chart in sheet._charts] == sizes
    assert [chart.anchor for chart in sheet._charts] == ["A3", "A37"][: len(sizes)]
    e0 = lt.summary(pd.read_csv("synthetic.csv").query("year == 2024")).groupby("area").e0.mean()
    shown = [area for chart in sheet._charts for area in points(chart.series[0])]
    assert shown == e0.sort_values(ascending=False).index.tolist()
    assert sheet["A2"].value == "The areas are ranked by their figure for 2024."
    assert sheet._charts[0].series[0].graphicalProperties.ln.noFill


@pytest.mark.parametrize(
    ("areas", "years", "is_slanted"), [(2, 10, False), (2, 11, True), (1, 20, False), (1, 21, True)]
)
def test_crowded_labels_slant(release, areas, years, is_slanted):
    sheet = release(counts(districts(areas), range(2000, 2000 + years), ["male"]))["Charts"]
    assert sheet._charts[0].x_axis.txPr.bodyPr.rot == (-45 * 60_000 if is_slanted else 0)


@pytest.mark.parametrize(
    ("areas", "sexes", "lines"),
    [
        (1, ("male", "female"), [2]),
        (6, ("male", "female"), [12]),
        (7, ("male", "female"), [8, 6]),
        (12, ("male",), [12]),
        (25, ("male",), [9, 9, 7]),
    ],
)
def test_each_page_of_causes_has_its_figures_and_then_its_chart(release, areas, sexes, lines):
    sheet = release(counts(districts(areas), [2023, 2024], sexes), source="Ours")["Why it changed"]
    ends = [*breaks(sheet), printed_area(sheet)[3]]
    assert ends == [(PAGE_ROWS - 1) * page for page in range(1, len(lines) + 1)]
    assert (printed_area(sheet)[2], sum(widths(sheet)[:9])) == (9, pytest.approx(PAGE_COLUMNS - 1))
    for end, size, chart in zip(ends, lines, sheet._charts, strict=True):
        top = end - PAGE_ROWS + 2
        assert "2023 to 2024" in sheet.cell(top, 1).value
        rows = range(top + 2, top + 2 + size)
        assert sheet.cell(rows.stop + 1, 1).value == "Ours"
        assert coordinate_to_tuple(chart.anchor) == (rows.stop + 2, 1)
        room = (end - rows.stop - 2) * ROW
        assert chart.height == pytest.approx(min(room, 3 + 1.5 * size))
        assert 0.1 < PAGE_WIDTH - chart.width < 0.5
        for column, series in enumerate(chart.series, 3):
            assert points(series) == {
                f"{sheet.cell(row, 1).value}, {sheet.cell(row, 2).value}": sheet.cell(
                    row, column
                ).value
                for row in rows
            }
    assert [series.tx.v for series in chart.series] == [cell.value for cell in sheet[2][2:8]]
    shades = [int(series.graphicalProperties.solidFill.srgbClr[:2], 16) for series in chart.series]
    assert all(lighter - darker > 30 for lighter, darker in pairwise(shades))


def sentences(release, data=None, **flags):
    sheet = release(data or write_counts("c.csv", *synthetic()), **flags)["Method"]
    return " ".join(texts(sheet).values())


@pytest.mark.parametrize(
    ("flags", "said", "unsaid"),
    [
        (
            {},
            ["Coale-Demeny rule", "(a = n/2)", "divided by the death rate", "Preston"],
            ["smoothed", "limits", "Arriaga", "measured"],
        ),
        ({"a0": 0.12, "radix": 1000}, ["live 0.12 years", "cohort of 1\xa0000 "], ["Coale"]),
        ({"a0": "andreev-kingkade"}, ["Andreev-Kingkade rule", "Andreev, E."], ["Coale"]),
        ({"a0": "constant-force", "ax": "constant-force"}, ["constant within"], [" rule."]),
        ({"q0": 0.004}, ["before age 1 is measured"], ["live births"]),
        ({"q0": "births", "births": 55_000}, ["by the live births"], ["measured"]),
        ({"q5": 0.005}, ["before age 5 is measured"], []),
        ({"completeness": 0.8, "min_exposure": 0.5}, ["completeness of 0.8.", "plus 0.5."], []),
        ({"smoothing": "whittaker", "model": "makeham"}, ["Henderson's", "Makeham, W."], []),
        ({"qx": "rate"}, ["q = min(m, 1)"], []),
        ({"qx": "exponential"}, ["exp("], ["min(m"]),
        ({"closing": 2.5}, ["last age group is set"], ["by the death rate"]),
        ({"closing": "kannisto"}, ["comes from the Kannisto", "Thatcher"], []),
        ({"closing": "truncated"}, ["No years are counted"], []),
        ({"abridged": True, "confidence": 0.9}, ["(a = n/2)", "The 90% confidence", "Chiang"], []),
        ({"method": "hmd"}, ["Human Mortality", "Wilmoth"], ["open age group"]),
    ],
)
def test_the_method_says_what_was_done_and_nothing_else(release, flags, said, unsaid):
    text = sentences(release, **flags)
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


def test_options_from_the_data_and_the_method_sheets_rows(release):
    frame = pd.read_csv(counts(["North"], [2022, 2023, 2024], ["male"]))
    frame.assign(a0=(frame.year - 2020) / 20).to_csv("c.csv", index=False)
    sheet = release("c.csv")["Method"]
    lines = texts(sheet)
    assert "is set for each table" in lines[6] and "neighbouring groups" in lines[7]
    assert [lines[row][:10] for row in (1, 12, 13, 14)] == [
        "Method",
        "References",
        "Arriaga, E",
        "Preston, S",
    ]
    assert set(range(1, 15)) - set(lines) == {2, 11}
    for row in (*range(3, 11), 13):
        assert sheet.row_dimensions[row].height == (19 if len(lines[row]) < 98 else 32)


def test_a_limits_heading_wraps_after_its_year(release):
    _, language = own_words('lower = "lower"', 'lower = "lowest likely"')
    sheet = release(counts(), confidence=0.9, language=language)["Headline"]
    assert (sheet["F4"].value, widths(sheet)[5]) == ("2024 lowest likely", len("lowest likely") + 2)
    assert all(cell.alignment.wrap_text for cell in sheet[4])


def test_the_change_is_split_by_the_usual_broad_ages(release):
    sheet = release(counts(["North"]))["Why it changed"]
    bands = [cell.value for cell in sheet[2]][2:8]
    assert bands == ["0", "1-14", "15-44", "45-64", "65-84", "85+"]


@pytest.mark.parametrize(("years", "marks"), [([2023, 2024], [5, None]), ([2024], [7, 7])])
def test_the_charts_data_has_room_and_its_marks_are_larger_without_lines(release, years, marks):
    sheet = release(counts(years=years, sexes=["male"]), confidence=0.95)["Charts"]
    assert widths(sheet)[2:] == [3, 28, *[14] * 9]
    figure, limit, _ = sheet._charts[0].series
    assert [series.marker.size for series in (figure, limit)] == marks
    assert limit.marker.symbol == (None if len(years) > 1 else "dash")
    assert not sheet._charts[0].varyColors
    assert sheet._charts[0].legend.overlay is False
