"""Small pieces that every template uses."""

from collections.abc import Sequence
from typing import cast

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Protection, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import absolute_coordinate, get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.protection import SheetProtection
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.reports.drawing import (
    BOLD_FONT,
    CENTRED,
    FACE,
    TEXT_FONT,
    TITLE_FONT,
    WRAPPED,
    cell_at,
    put,
)

SEXES = {"male": "Males", "female": "Females"}

HINT_FONT = Font(name=FACE, size=9, color="595959")
HEADING_FILL = PatternFill("solid", fgColor="DDE5F0")
_STATUS_FONT = Font(name=FACE, size=9)
_INPUT_FONT = Font(name=FACE, size=10, color="0000C0")
_INPUT_FILL = PatternFill("solid", fgColor="FFF9DB")
_STATUS_COLOURS = {
    "ERROR": "FFC7CE",
    "WARNING": "FFD966",
    "Values only": "EDEDED",
    "EXAMPLE": "DDE5F0",
    "OK": "C6EFCE",
}
_GREY = Side(style="thin", color="BFBFBF")
HAIRLINE = Border(_GREY, _GREY, _GREY, _GREY)


def block(top: int, left: int, height: int = 1, width: int = 1) -> str:
    first = f"{get_column_letter(left)}{top}"
    last = f"{get_column_letter(left + width - 1)}{top + height - 1}"
    return first if first == last else f"{first}:{last}"


def reference(sheet: Worksheet, address: str) -> str:
    return f"{quote_sheetname(sheet.title)}!{absolute_coordinate(address)}"


def define(sheet: Worksheet, name: str, address: str) -> None:
    assert sheet.parent is not None
    sheet.parent.defined_names[name] = DefinedName(name, attr_text=reference(sheet, address))


def array(sheet: Worksheet, address: str, formula: str) -> None:
    """A fixed-size array formula, which works in every host."""
    sheet[address.partition(":")[0]] = ArrayFormula(address, f"={formula}")


def calculated(
    sheet: Worksheet,
    row: int,
    column: int,
    formula: str,
    number_format: str = "General",
    font: Font = TEXT_FONT,
) -> None:
    """As an array formula. LibreOffice loads those uncalculated, and then leaves stale any plain
    formula that reads one."""
    array(sheet, block(row, column), formula)
    cell = cell_at(sheet, row, column)
    cell.font = font
    cell.number_format = number_format


def headings(
    sheet: Worksheet,
    row: int,
    left: int,
    texts: Sequence[str],
    span: int = 1,
    font: Font = BOLD_FONT,
) -> None:
    for index, text in enumerate(texts):
        column = left + index * span
        cell = put(sheet, row, column, text, font)
        cell.fill = HEADING_FILL
        cell.alignment = CENTRED
        cell.border = HAIRLINE
        if span > 1:
            sheet.merge_cells(block(row, column, 1, span))


def formats(sheet: Worksheet, top: int, left: int, height: int, codes: Sequence[str]) -> str:
    """Format a block that an array will fill, and give its address."""
    for column, code in enumerate(codes, left):
        for row in range(top, top + height):
            cell = cell_at(sheet, row, column)
            cell.font = TEXT_FONT
            cell.number_format = code
    return block(top, left, height, len(codes))


def paragraph(sheet: Worksheet, row: int, left: int, width: int, text: str, lines: int = 1) -> None:
    put(sheet, row, left, text, HINT_FONT).alignment = WRAPPED
    sheet.merge_cells(block(row, left, 1, width))
    sheet.row_dimensions[row].height = 12.5 * lines + 2


def widths(sheet: Worksheet, sizes: Sequence[float], left: int = 1) -> None:
    for column, size in enumerate(sizes, left):
        sheet.column_dimensions[get_column_letter(column)].width = size


def put_title(sheet: Worksheet, title: str) -> None:
    put(sheet, 1, 1, title, TITLE_FONT)
    sheet.row_dimensions[1].height = 20


def titled(sheet: Worksheet, title: str, span: int) -> None:
    """A title, the year and area, and the status, so that no sheet loses the data's label."""
    put_title(sheet, title)
    calculated(sheet, 2, 1, 'TRIM(used_year&" "&used_area)', font=BOLD_FONT)
    status_cell(sheet, block(3, 1, 1, span), fresh("status"))
    sheet.row_dimensions[3].height = 38


def print_without_status(sheet: Worksheet, span: int, last_row: int) -> None:
    """Each page has the title, and the year and area."""
    sheet.print_area = block(4, 1, last_row - 3, span)
    sheet.print_title_rows = "1:2"


def labelled_heading(sheet: Worksheet, row: int, left: int, text: str, span: int) -> None:
    """With the year and area, for a row that repeats on each page."""
    headings(sheet, row, left, [""], span=span)
    sheet[block(row, left)] = f'="{text}. "&TRIM(used_year&" "&used_area)'


def protect(book: Workbook) -> None:
    """Against slips, so without a password. The yellow cells stay open."""
    for sheet in book:
        if sheet.sheet_state == "visible":
            sheet.protection = SheetProtection(
                sheet=True,
                formatCells=False,
                formatColumns=False,
                formatRows=False,
            )


def mean_of(start: str, end: str) -> str:
    """The mean of two ranges, cell by cell. A blank on one side must not count as 0."""
    both = f"ISNUMBER({start})*ISNUMBER({end})"
    return f'IF(({start}="")*({end}=""),"",IF({both},({start}+{end})/2,"incomplete"))'


def colour_when(sheet: Worksheet, address: str, condition: str, colour: str) -> None:
    style = DifferentialStyle(fill=PatternFill("solid", bgColor=colour))
    rule = Rule("expression", dxf=style, formula=[condition], stopIfTrue=True)
    sheet.conditional_formatting.add(address, rule)


def hidden_sheet(book: Workbook, title: str) -> Worksheet:
    if title not in book:
        book.create_sheet(title).sheet_state = "hidden"
    return cast(Worksheet, book[title])


def input_cell(sheet: Worksheet, row: int, column: int) -> Cell:
    cell = cell_at(sheet, row, column)
    cell.font = _INPUT_FONT
    cell.fill = _INPUT_FILL
    cell.border = HAIRLINE
    cell.protection = Protection(locked=False)
    return cell


def offer(sheet: Worksheet, address: str, choices: Sequence[str]) -> None:
    if choices:
        rule = DataValidation("list", f'"{",".join(choices)}"', allow_blank=True)
        rule.add(address)
        sheet.add_data_validation(rule)


def fresh(name: str) -> str:
    """Read at every calculation, and on opening. A merged cell cannot have an array formula."""
    return f"OFFSET({name},0,0)"


def status_cell(sheet: Worksheet, address: str, formula: str, vertical: str = "center") -> None:
    """Coloured by the gravest word in it. `formula` must use `fresh`."""
    first = address.partition(":")[0]
    cell = cast(Cell, sheet[first])
    cell.value = f"={formula}"
    cell.font = _STATUS_FONT
    cell.border = HAIRLINE
    cell.alignment = Alignment("left", vertical, wrap_text=True)
    sheet.merge_cells(address)
    for word, colour in _STATUS_COLOURS.items():
        colour_when(sheet, first, f'ISNUMBER(FIND("{word}",{absolute_coordinate(first)}))', colour)
