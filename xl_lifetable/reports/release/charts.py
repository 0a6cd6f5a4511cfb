"""The sheet Charts: a panel for each area, or a ranking. Their data stands to the right."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from openpyxl.chart import LineChart
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import RichTextProperties
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.reports.chart_style import small_text, style_chart
from xl_lifetable.reports.drawing import BOLD_FONT, put
from xl_lifetable.reports.release import parts
from xl_lifetable.reports.release.figures import Line, Release

MOST_PANELS = 12
MOST_RANKED = 40  # areas on one page
MOST_LEVEL_LETTERS = 50  # More than this along a small panel's axis must slant.
HALF_PAGE = 68
DATA_COLUMN = 4
PANEL_ROWS = 16
HEADING_ROWS = 2
PAGE_ROWS = HEADING_ROWS + 2 * PANEL_ROWS
PANEL_GAP = 0.3  # cm
ROW_GAP = 0.2  # cm
SLANT = -45 * 60_000
LIMIT_GREY = "8C8C8C"


class Style(NamedTuple):
    """Marks and lightness both differ, so that the sexes can be told apart in grey."""

    colour: str
    mark: Literal["circle", "square", "triangle"]


STYLES = {
    "total": Style("000000", "triangle"),
    "male": Style("17406D", "square"),
    "female": Style("E08A1E", "circle"),
}


class Panel(NamedTuple):
    """Each point has a label, an area and a period."""

    title: str
    points: list[tuple[str, str, str]]


def draw_charts(sheet: Worksheet, release: Release) -> None:
    is_ranked = len(release.areas) > MOST_PANELS or len(release.periods) == 1
    panels = _ranking(release) if is_ranked else _by_area(release)
    across = 1 if is_ranked or len(panels) == 1 else 2  # A page has as many panels down.
    width = parts.PAGE_WIDTH / across - PANEL_GAP
    height = parts.ROW_HEIGHT * 2 * PANEL_ROWS / across - ROW_GAP
    note = _note(release, is_ranked)
    parts.set_widths(sheet, [HALF_PAGE, HALF_PAGE, 3, 28, *[14] * 9])
    scale = _scale(release, panels)
    data_row = 2
    top = 1
    for number, panel in enumerate(panels):
        page, place = divmod(number, across**2)
        top = 1 + page * PAGE_ROWS
        if place == 0:
            parts.heading(sheet, top, release.words("e0"))
            put(sheet, top + 1, 1, note, parts.NOTE_FONT)
        if place == 0 and page:
            sheet.row_breaks.append(Break(top - 1))
        chart = _chart(sheet, data_row, release, panel, is_ranked)
        _dress(chart, panel, (width, height), scale, len(release.sexes))
        down, side = divmod(place, 2)
        sheet.add_chart(chart, f"{'AB'[side]}{top + HEADING_ROWS + down * PANEL_ROWS}")
        data_row += len(panel.points) + 2
    sheet.print_area = f"A1:B{top + PAGE_ROWS - 1}"


def _note(release: Release, is_ranked: bool) -> str:
    notes = []
    if is_ranked and any(release.periods):
        notes.append(release.words("note_ranked", period=release.periods[-1]))
    if release.level:
        notes.append(release.words("note_limits", level=release.level))
    return " ".join(notes)


def _by_area(release: Release) -> list[Panel]:
    return [Panel(area, [(p, area, p) for p in release.periods]) for area in release.areas]


def _ranking(release: Release) -> list[Panel]:
    latest = release.periods[-1]

    def level(area: str) -> float:
        known = [e0 for sex in release.sexes if (e0 := release.figure(Line(area, sex), latest)) > 0]
        return sum(known) / len(known) if known else 0

    ranked = sorted(filter(level, release.areas), key=level, reverse=True)
    points = [(area, area, latest) for area in ranked]
    size = math.ceil(len(points) / math.ceil(len(points) / MOST_RANKED))
    return [Panel(latest, points[start : start + size]) for start in range(0, len(points), size)]


def _keys(release: Release) -> Sequence[str]:
    return ("ex", "ex_lower", "ex_upper") if release.level else ("ex",)


def _scale(release: Release, panels: Sequence[Panel]) -> range:
    """One axis for all the panels, in whole steps."""
    values = [
        release.figure(Line(area, sex), period, 0, key)
        for panel in panels
        for _, area, period in panel.points
        for sex in release.sexes
        for key in _keys(release)
    ]
    low = np.nanmin(values)
    high = np.nanmax(values)
    step = next((step for step in (1, 2, 5, 10) if high - low < 7 * step), 20)
    return range(int(low // step) * step, int(high // step + 1) * step, step)


def _chart(
    sheet: Worksheet, top: int, release: Release, panel: Panel, is_ranked: bool
) -> LineChart:
    chart = LineChart(varyColors=False)
    rows = range(top + 1, top + 1 + len(panel.points))
    put(sheet, top, DATA_COLUMN, panel.title, BOLD_FONT)
    for row, (label, _, _) in zip(rows, panel.points, strict=True):
        put(sheet, row, DATA_COLUMN, label)
    curves = [(key, sex) for key in _keys(release) for sex in release.sexes]
    for column, (key, sex) in enumerate(curves, DATA_COLUMN + 1):
        name = release.words(sex) + ("" if key == "ex" else f", {release.words(key[3:])}")
        put(sheet, top, column, name, BOLD_FONT)
        for row, (_, area, period) in zip(rows, panel.points, strict=True):
            parts.figure(sheet, row, column, release.figure(Line(area, sex), period, 0, key))
        series = parts.series_of(sheet, rows, column, DATA_COLUMN, name)
        _draw(series, STYLES[sex] if key == "ex" else None, is_joined=not is_ranked)
        chart.series.append(series)
    return chart


def _draw(series: Series, style: Style | None, is_joined: bool) -> None:
    """A series without a style is a confidence limit."""
    colour = style.colour if style else LIMIT_GREY
    fill = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
    if style:
        series.marker = Marker(style.mark, 5 if is_joined else 7, fill)
        line = LineProperties(solidFill=colour, w=19_000)
    else:
        series.marker = Marker("none") if is_joined else Marker("dash", 7, fill)
        line = LineProperties(solidFill=colour, w=9_000, prstDash="sysDash")
    series.graphicalProperties = GraphicalProperties(
        solidFill=colour, ln=line if is_joined else LineProperties(noFill=True)
    )
    series.smooth = False


def _dress(
    chart: LineChart, panel: Panel, size: tuple[float, float], scale: range, sexes: int
) -> None:
    style_chart(chart, panel.title, size)
    if not panel.title:
        chart.title = None
    axis = chart.y_axis
    axis.scaling.min = scale.start
    axis.scaling.max = scale.stop
    axis.majorUnit = scale.step
    axis.number_format = "0"
    limits = [LegendEntry(index, delete=True) for index in range(sexes, len(chart.series))]
    chart.legend = Legend("b", limits, overlay=False, txPr=small_text())
    letters = len(panel.points) * max(len(label) + 1 for label, _, _ in panel.points)
    chart.x_axis.txPr = small_text()
    is_crowded = letters > MOST_LEVEL_LETTERS * round(2 * size[0] / parts.PAGE_WIDTH)
    chart.x_axis.txPr.bodyPr = RichTextProperties(rot=SLANT if is_crowded else 0)
