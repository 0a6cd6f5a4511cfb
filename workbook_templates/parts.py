"""Small pieces that every template uses."""

from collections.abc import Iterable, Sequence

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Border, Font, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import absolute_coordinate, get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.publishing.drawing import (
    BOLD_FONT,
    CENTRED,
    FACE,
    TEXT_FONT,
    WRAPPED,
    cell_at,
    put,
)

SEXES = {"male": "Males", "female": "Females"}
TITLE_FONT = Font(name=FACE, size=14, bold=True)
HINT_FONT = Font(name=FACE, size=9, color="595959")
HEADING_FILL = PatternFill("solid", fgColor="DDE5F0")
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
    cell = cell_at(sheet, row, column)
    cell.value, cell.font, cell.number_format = f"={formula}", font, number_format


def headings(sheet: Worksheet, row: int, left: int, texts: Sequence[str], span: int = 1) -> None:
    for index, text in enumerate(texts):
        column = left + index * span
        cell = put(sheet, row, column, text, BOLD_FONT)
        cell.fill, cell.alignment, cell.border = HEADING_FILL, CENTRED, HAIRLINE
        if span > 1:
            sheet.merge_cells(block(row, column, 1, span))


def formats(sheet: Worksheet, top: int, left: int, height: int, codes: Sequence[str]) -> str:
    """Format a block that an array will fill, and give its address."""
    for column, code in enumerate(codes, left):
        for row in range(top, top + height):
            cell = cell_at(sheet, row, column)
            cell.font, cell.number_format = TEXT_FONT, code
    return block(top, left, height, len(codes))


def paragraph(sheet: Worksheet, row: int, left: int, width: int, text: str, lines: int = 1) -> None:
    put(sheet, row, left, text, HINT_FONT).alignment = WRAPPED
    sheet.merge_cells(block(row, left, 1, width))
    sheet.row_dimensions[row].height = 12.5 * lines + 2


def widths(sheet: Worksheet, sizes: Sequence[float], left: int = 1) -> None:
    for column, size in enumerate(sizes, left):
        sheet.column_dimensions[get_column_letter(column)].width = size


def titled(sheet: Worksheet, title: str) -> None:
    """A title, with the year and area below it, so that no sheet loses the data's label."""
    put(sheet, 1, 1, title, TITLE_FONT)
    calculated(sheet, 2, 1, 'TRIM(lt_in_year&" "&lt_in_area)', font=BOLD_FONT)


def mean_of(start: str, end: str) -> str:
    """The mean of two ranges, cell by cell. A blank on one side must not count as 0."""
    both = f"ISNUMBER({start})*ISNUMBER({end})"
    return f'IF(({start}="")*({end}=""),"",IF({both},({start}+{end})/2,"incomplete"))'


def colour_when(sheet: Worksheet, address: str, condition: str, colour: str) -> None:
    style = DifferentialStyle(fill=PatternFill("solid", bgColor=colour))
    sheet.conditional_formatting.add(address, Rule("expression", dxf=style, formula=[condition]))


def options_text(keys: Iterable[str], suffix: str) -> str:
    """A formula for `a0=0.1; radix=`, from the inputs of those names. A blank is the default."""
    return '"' + '&"; '.join(f'{key}="&lt_in_{key}{suffix}' for key in keys)
