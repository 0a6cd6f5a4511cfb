"""Drawing a layout on a worksheet, and saving a new workbook reproducibly."""

import datetime as dt
import io
import itertools
import re
import zipfile
from collections.abc import Sequence
from copy import copy
from typing import Any, cast

from lxml import etree
from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.workbook.properties import CalcProperties
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.dimensions import SheetFormatProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from xl_lifetable.core.options import RADIX
from xl_lifetable.methods.layout import Layout
from xl_lifetable.reports.pages import paginate, set_up_page
from xl_lifetable.xlsx.areas import LONGEST_SHEET_NAME
from xl_lifetable.xlsx.package import escape_text, zip_parts

FACE = "Arial"
TABLE_FONT = Font(name=FACE, size=8)
TEXT_FONT = Font(name=FACE, size=10)
BOLD_FONT = Font(name=FACE, size=10, bold=True)
ALARM_FONT = Font(name=FACE, size=10, bold=True, color="C00000")
CENTRED = Alignment(horizontal="center", vertical="center", wrap_text=True)
WRAPPED = Alignment(wrap_text=True, vertical="top")
TITLE_FONT = Font(name=FACE, size=14, bold=True)
CAPTION_ROW = 2
HEADER_ROW = 3
FIRST_ROW = 4
TABLE_UNIT = 0.8  # A layout's widths are in digits of 8 pt, and a sheet's in digits of 10 pt.
_FONT_ORDER = (
    "b", "i", "strike", "condense", "extend", "outline", "shadow", "u", "vertAlign", "sz", "color",
    "name", "family", "charset", "scheme",
)  # fmt: skip
_THIN = Side(style="thin")
_MEDIUM = Side(style="medium")


def new_workbook() -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    # Column widths are measured in the default font, which every program must therefore have.
    book._fonts = IndexedList([TEXT_FONT])  # type: ignore[attr-defined]
    book._named_styles["Normal"].font = TEXT_FONT  # type: ignore[attr-defined]
    # Excel recalculates on opening if the file seems older than itself, which without the
    # add-in would turn stored results into #NAME?.
    book.calculation = CalcProperties(calcId=999_999, fullCalcOnLoad=False)
    return book


def sheet_name(wish: str, taken: set[str]) -> str:
    """A name that Excel accepts and no other sheet has, whatever the letter case."""
    allowed = re.sub(r"[][:*?/\\\x00-\x1f\ud800-\U0010ffff]|_x[0-9a-fA-F]{4}_", " ", wish)
    base = " ".join(allowed.split())
    for number in itertools.count(1):
        suffix = f" ({number})" if number > 1 else ""
        name = (base[: LONGEST_SHEET_NAME - len(suffix)].strip("' ") or "Table") + suffix
        if name.casefold() not in taken:
            break
    taken.add(name.casefold())
    return name


def new_sheet(book: Workbook, title: str, *, landscape: bool = False) -> Worksheet:
    sheet: Worksheet = book.create_sheet(title)
    sheet.sheet_view.showGridLines = False
    sheet.sheet_format = SheetFormatProperties(defaultRowHeight=12.75, customHeight=True)
    set_up_page(sheet, landscape=landscape)
    return sheet


def cell_at(sheet: Worksheet, row: int, column: int) -> Cell:
    return cast(Cell, sheet.cell(row, column))


def put(
    sheet: Worksheet, row: int, column: int, value: str | float | None, font: Font = TEXT_FONT
) -> Cell:
    """Write a constant. Text stays text, even if it starts with =."""
    cell = cell_at(sheet, row, column)
    cell.font = font
    if isinstance(value, str) and value:
        cell.value = escape_text(value)
        cell.data_type = "s"
    elif not isinstance(value, str):
        cell.value = value
    return cell


def draw_table(
    sheet: Worksheet,
    layout: Layout,
    keys: Sequence[str],
    caption: str,
    rows: int,
    left: int = 1,
    radix: float = RADIX,
) -> str:
    """The caption, headings and formats of a table without its values. Gives the values' range."""
    right = left + len(keys) - 1
    last = FIRST_ROW + rows - 1
    sheet.merge_cells(
        start_row=CAPTION_ROW, end_row=CAPTION_ROW, start_column=left, end_column=right
    )
    _head(sheet, CAPTION_ROW, left, caption, layout.has_plain_captions)
    sheet.row_dimensions[CAPTION_ROW].height = 15
    sheet.row_dimensions[HEADER_ROW].height = layout.header_height
    for number, key in enumerate(keys, left):
        column = layout.column(key, radix)
        sheet.column_dimensions[get_column_letter(number)].width = TABLE_UNIT * column.width
        sides = {
            "left": _MEDIUM if number == left else _THIN,
            "right": _MEDIUM if number == right else _THIN,
        }
        sheet.cell(CAPTION_ROW, number).border = Border(_MEDIUM, _MEDIUM, _MEDIUM, _THIN)
        heading = _head(sheet, HEADER_ROW, number, column.heading, column.is_plain)
        heading.border = Border(sides["left"], sides["right"], _THIN, _MEDIUM)
        first = cell_at(sheet, FIRST_ROW, number)
        first.font = TABLE_FONT
        first.number_format = column.number_format
        first.alignment = Alignment("center" if key == "age" else "right", shrink_to_fit=True)
        for row in range(FIRST_ROW + 1, last + 1):
            # Setting the three styles one by one would take most of a publication's time.
            cell_at(sheet, row, number)._style = copy(first._style)  # type: ignore[attr-defined]
    if left == 1:
        sheet.row_dimensions[1].height = 15
        width = TABLE_UNIT * sum(layout.column(key).width for key in keys)
        paginate(sheet, layout.title, width, 30 + layout.header_height, range(FIRST_ROW, last + 1))
    if layout.marks_open_age and keys[0] == "age":
        ages, ends = get_column_letter(left), get_column_letter(right)
        plus = DifferentialStyle(numFmt=NumberFormat(200, '0"+"'))
        is_last = f'AND({ends}{FIRST_ROW}<>"",{ends}{FIRST_ROW + 1}="")'
        rule = Rule("expression", dxf=plus, formula=[is_last])
        sheet.conditional_formatting.add(f"{ages}{FIRST_ROW}:{ages}{last}", rule)
    sheet.print_title_rows = f"1:{HEADER_ROW}"
    sheet.freeze_panes = f"A{FIRST_ROW}"
    return f"{get_column_letter(left)}{FIRST_ROW}:{get_column_letter(right)}{last}"


class _InMemoryWriter(ExcelWriter):
    """openpyxl's own writer uses temporary files, and cannot report a full disk cleanly."""

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.charts = ws._charts
        ws._drawing.images = ws._images
        writer = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._rels = writer._rels  # type: ignore[attr-defined]
        self._archive.writestr(ws.path[1:], writer.read())  # type: ignore[attr-defined]
        self.manifest.append(ws)


def to_bytes(book: Workbook) -> bytes:
    """Without the time of day, so that the same content gives the same bytes."""
    book.properties.creator = "xl-lifetable"
    book.properties.created = book.properties.modified = dt.datetime(2000, 1, 1)
    buffer = io.BytesIO()
    _InMemoryWriter(book, zipfile.ZipFile(buffer, "w")).save()
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zip_parts(parts | {"xl/styles.xml": _with_fonts_in_order(parts["xl/styles.xml"])})


def _with_fonts_in_order(styles: bytes) -> bytes:
    """openpyxl writes a font's properties in an order that Microsoft's validator rejects."""
    root = etree.fromstring(styles)
    for font in root.iter("{*}font"):
        font[:] = sorted(font, key=lambda child: _FONT_ORDER.index(etree.QName(child).localname))
    return bytes(etree.tostring(root))


def _head(sheet: Worksheet, row: int, column: int, markup: str, is_plain: bool) -> Cell:
    cell = put(sheet, row, column, markup, TABLE_FONT)
    runs = []
    for part in filter(None, re.split(r"(_.|\^.|\*.*?\*)", markup)):
        shift = {"_": "subscript", "^": "superscript"}.get(part[0])
        font = InlineFont(FACE, sz=8, i=part[0] == "*", vertAlign=shift)  # type: ignore[arg-type]
        runs.append(TextBlock(font, part.strip("_^*")))
    if len(runs) > 1 and not is_plain:
        cell.value = CellRichText(runs)
    cell.alignment = CENTRED
    return cell
