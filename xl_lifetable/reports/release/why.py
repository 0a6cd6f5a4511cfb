"""The sheet Why it changed: the latest change in e0, split by broad ages."""

import math

from openpyxl.chart import BarChart
from openpyxl.chart.legend import Legend
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.reports.chart_style import small_text, style_chart
from xl_lifetable.reports.drawing import BOLD_FONT, put
from xl_lifetable.reports.release import parts
from xl_lifetable.reports.release.figures import Line, Release

LINES_ON_A_PAGE = 12
PAGE_UNITS = 136  # a page's width, in a column's units
# From young to old. Each is clearly darker than the last, so that they read in grey.
SHADES = "FFFFFF", "D5E2F0", "9FBCDB", "6690BF", "33608F", "0B2545"


def draw_why(sheet: Worksheet, release: Release, source: str) -> None:
    """Each page has some areas' figures, and their chart below."""
    words = release.words
    lines = release.changed
    bands = release.bands.labels
    old, new = release.periods[-2:]
    labels = release.label_headings
    widths = [parts.width_of(release.areas, 12)] if any(release.areas) else []
    widths.append(parts.width_of(list(map(words, release.sexes)), 12))
    columns = len(labels) + len(bands) + 1
    parts.set_widths(
        sheet, [*widths, *[(PAGE_UNITS - sum(widths)) / (len(bands) + 1)] * (len(bands) + 1), 3, 40]
    )
    areas = len({line.area for line in lines})
    pages = math.ceil(areas / (LINES_ON_A_PAGE // len(release.sexes)))
    size = math.ceil(areas / pages) * len(release.sexes)
    top = 1
    for start in range(0, len(lines), size):
        rows = range(top + 2, top + 2 + len(lines[start : start + size]))
        parts.heading(sheet, top, words("parts", old=old, new=new))
        parts.column_heads(sheet, top + 1, labels, [*bands, words("change")])
        for row, line in zip(rows, lines[start:], strict=False):
            _line(sheet, row, release, line, len(labels))
        parts.rule_above(sheet, rows.stop, columns)
        below = parts.footnotes(sheet, rows.stop, [words("note_parts"), source], columns)
        top += parts.ROWS_ON_A_PAGE - 1
        chart = _chart(sheet, rows, release, len(labels), (top - below - 1) * parts.ROW_HEIGHT)
        sheet.add_chart(chart, f"A{below}")
        if start + size < len(lines):
            sheet.row_breaks.append(Break(top - 1))
    sheet.print_area = f"A1:{get_column_letter(columns)}{top - 1}"


def _line(sheet: Worksheet, row: int, release: Release, line: Line, labels: int) -> None:
    shares = release.parts(line)
    sex = release.words(line.sex)
    old, new = (release.figure(line, period) for period in release.periods[-2:])
    put(sheet, row, 1, line.area)
    put(sheet, row, labels, sex)
    for column, share in enumerate(shares, labels + 1):
        parts.figure(sheet, row, column, share, parts.SIGNED)
    parts.figure(sheet, row, column + 1, new - old, parts.SIGNED, BOLD_FONT)
    put(sheet, row, column + 3, ", ".join(filter(None, (line.area, sex))), parts.NOTE_FONT)


def _chart(sheet: Worksheet, rows: range, release: Release, labels: int, height: float) -> BarChart:
    chart = BarChart(barDir="bar", grouping="stacked", overlap=100, varyColors=False, gapWidth=40)
    bands = release.bands.labels
    for column, (band, shade) in enumerate(
        zip(bands, SHADES[-len(bands) :], strict=True), labels + 1
    ):
        series = parts.series_of(sheet, rows, column, labels + len(bands) + 3, band)
        edge = LineProperties(solidFill="404040", w=6_000)
        series.graphicalProperties = GraphicalProperties(solidFill=shade, ln=edge)
        series.invertIfNegative = False
        chart.series.append(series)
    style_chart(chart, "", (parts.PAGE_WIDTH - 0.4, min(height, 3 + 1.5 * len(rows))))
    chart.title = None
    chart.legend = Legend("b", overlay=False, txPr=small_text())
    chart.x_axis.scaling.orientation = "maxMin"
    chart.x_axis.tickLblPos = "low"
    chart.y_axis.number_format = "0.0#"
    return chart
