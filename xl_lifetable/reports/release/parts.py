"""Pieces that a release's sheets share."""

import math
from collections.abc import Sequence

from openpyxl.cell.cell import Cell
from openpyxl.chart import Reference, Series
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.series import Series as ChartSeries
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.reports.drawing import BOLD_FONT, FACE, TEXT_FONT, cell_at, put

PLAIN = "0.00"
SIGNED = "+0.00;-0.00;0.00"
UNSIGNED = "0.00;0.00"  # for what would otherwise print as -0.00
HEADING_FONT = Font(name=FACE, size=12, bold=True)
NOTE_FONT = Font(name=FACE, size=9, color="404040")
ROWS_ON_A_PAGE = 36  # of the usual height, on a page that lies on its side
PAGE_WIDTH = 26.5  # centimetres
WIDEST_LABEL = 45
NARROWEST = 70  # of a whole table, so that its title has room
ROW_HEIGHT = 0.45  # centimetres
RULE = Border(top=Side(style="hair"))


def heading(sheet: Worksheet, row: int, text: str) -> None:
    put(sheet, row, 1, text, HEADING_FONT)
    sheet.row_dimensions[row].height = 18


def column_heads(sheet: Worksheet, row: int, labels: Sequence[str], figures: Sequence[str]) -> None:
    for column, text in enumerate([*labels, *figures], 1):
        cell = put(sheet, row, column, text, BOLD_FONT)
        cell.alignment = Alignment("left" if column <= len(labels) else "right", wrap_text=True)
        cell.border = Border(top=Side(style="thin"), bottom=Side(style="thin"))


def figure(
    sheet: Worksheet, row: int, column: int, value: float, code: str = PLAIN, font: Font = TEXT_FONT
) -> Cell:
    cell = put(sheet, row, column, None if math.isnan(value) else value, font)
    cell.number_format = UNSIGNED if code == SIGNED and round(value, 2) == 0 else code
    return cell


def rule_above(sheet: Worksheet, row: int, columns: int) -> None:
    for column in range(1, columns + 1):
        cell_at(sheet, row, column).border = RULE


def footnotes(sheet: Worksheet, row: int, texts: Sequence[str], columns: int) -> int:
    """Each wraps within the table's width. It gives the row after them."""
    room = sum(sheet.column_dimensions[get_column_letter(c + 1)].width for c in range(columns))
    for text in filter(None, texts):
        put(sheet, row, 1, text, NOTE_FONT).alignment = Alignment(wrap_text=True, vertical="top")
        sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=columns)
        sheet.row_dimensions[row].height = 12.75 * math.ceil(len(text) / room)
        row += 1
    return row


def set_widths(sheet: Worksheet, widths: Sequence[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width


def width_of(texts: Sequence[str], least: float = 0) -> float:
    return min(max(least, max(map(len, texts), default=0) + 2), WIDEST_LABEL)


def series_of(sheet: Worksheet, rows: range, column: int, labels: int, title: str) -> ChartSeries:
    """With its points stored, for viewers that do not read the cells. `labels` is a column."""

    def cells(number: int) -> Reference:
        return Reference(sheet, number, rows[0], number, rows[-1])

    series: ChartSeries = Series(cells(column), title=title)
    values = enumerate(sheet.cell(row, column).value for row in rows)
    points = [NumVal(i, v=value) for i, value in values if isinstance(value, float)]
    series.val = NumDataSource(NumRef(str(cells(column)), NumData(PLAIN, len(rows), points)))
    texts = [StrVal(i, str(sheet.cell(row, labels).value or "")) for i, row in enumerate(rows)]
    series.cat = AxDataSource(strRef=StrRef(str(cells(labels)), StrData(len(rows), texts)))
    return series
