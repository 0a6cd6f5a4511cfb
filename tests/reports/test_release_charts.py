"""A release's charts and causes of change fill their pages, and show the tables' figures."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from openpyxl.utils import range_boundaries
from openpyxl.utils.cell import coordinate_to_tuple

import xl_lifetable as lt
from tests.reports.areas import counts
from tests.reports.sheets import PAGE_ROWS, breaks, districts, texts, widths
from tests.support import close, town

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAGE_WIDTH = 26.5  # centimetres
PAGE_COLUMNS = 137  # in a column's units
ROW = 0.45  # centimetres


def printed_area(sheet):
    return range_boundaries(sheet.print_area.split("!")[1])


def points(series):
    labels = [point.v for point in series.cat.strRef.strCache.pt]
    return {labels[point.idx]: point.v for point in series.val.numRef.numCache.pt}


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
