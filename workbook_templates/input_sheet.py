"""The Input sheet: the status and the headings stay in view, and the data starts below them."""

from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates.form import STATUS_ROW, Call, Form
from workbook_templates.guards import guard_block, guard_cell
from workbook_templates.parts import (
    HINT_FONT,
    block,
    calculated,
    colour_when,
    define,
    fresh,
    headings,
    input_cell,
    offer,
    paragraph,
    put_title,
    status_cell,
    widths,
)
from xl_lifetable.reports.drawing import BOLD_FONT, cell_at, new_sheet, new_workbook, put
from xl_lifetable.templates.values_only import NOTICE, NOTICE_NAME

SPAN = 13  # columns of text
NO_ADD_IN = (
    "ERROR: The xl-lifetable add-in is missing or cannot start, so no figure here is up to date. "
    "Install it, or run xl-lifetable recalc on this file."
)
NOT_CALCULATED = (
    "ERROR: The table was not calculated. Press Ctrl+Alt+F9 in Excel, or Ctrl+Shift+F9 in "
    "LibreOffice. If this stays, run xl-lifetable doctor."
)
_EXAMPLE = "EXAMPLE: Input has no counts yet, so these results are not yours. "


def start(form: Form) -> Workbook:
    book = new_workbook()
    book.defined_names["lt_method"] = DefinedName("lt_method", attr_text=f'"{form.method}"')
    sheet = new_sheet(book, "Input", landscape=True)
    put_title(sheet, form.title)
    widths(sheet, [10.3] * 42)
    notice = "Copy and paste values into the yellow cells; do not cut. The options are on Settings."
    paragraph(sheet, 2, 1, SPAN, notice)
    define(sheet, NOTICE_NAME, "A2")
    _fields(sheet, form)
    for row, call in enumerate(form.calls, STATUS_ROW):
        _status(sheet, row, call)
        sheet.row_dimensions[row].height = 38 if len(form.calls) < 3 else 26
    row = STATUS_ROW + len(form.calls)
    paragraph(sheet, row, 1, SPAN, form.hint, 2)
    _blocks(sheet, form, row + 1)
    sheet.print_area = block(1, 1, row - 1, SPAN)  # The counts print with their tables.
    return book


def _fields(sheet: Worksheet, form: Form) -> None:
    row = STATUS_ROW - 1
    column = 1
    sheet.row_dimensions[row].height = 27
    for field in form.fields:
        label = put(sheet, row, column, field.label, BOLD_FONT)
        label.alignment = Alignment("right" if column > 1 else "left", "center", wrap_text=True)
        input_cell(sheet, row, column + 1).alignment = Alignment(
            "left", "center", shrink_to_fit=True
        )
        if field.span > 1:
            sheet.merge_cells(block(row, column + 1, 1, field.span))
        offer(sheet, block(row, column + 1), field.choices)
        define(sheet, f"lt_in_{field.key}", block(row, column + 1))
        guard_cell(
            sheet,
            field.key,
            field.label,
            (row, column + 1),
            block(row, column),
            block(row, column),
            1,
        )
        column += 1 + field.span


def _status(sheet: Worksheet, row: int, call: Call) -> None:
    check = f"check{call.suffix}"
    name, figure = call.headline
    put(sheet, row, 1, call.label, BOLD_FONT).alignment = Alignment(vertical="center")
    shown = f'IF(LEFT({block(row, 3)},5)="ERROR","",IFERROR({figure},""))'
    calculated(sheet, row, 2, shown, f'"{name} "0.00', BOLD_FONT)
    cell_at(sheet, row, 2).alignment = Alignment("center", "center", shrink_to_fit=True)
    of_example = f'"{_EXAMPLE}"&used_area&"."&IF(LEFT({check},2)="OK",""," "&{check})'
    found = f'IF(ISERROR({fresh(check)}),"{NOT_CALCULATED}",IF(has_counts,{check},{of_example}))'
    status = f'IF(ISERROR(LT_VERSION()),"{NO_ADD_IN}",IF(input_fault<>"",input_fault,{found}))'
    status_cell(sheet, block(row, 3, 1, SPAN - 2), status)
    define(sheet, f"status{call.suffix}", block(row, 3))


def _blocks(sheet: Worksheet, form: Form, row: int) -> None:
    top = row + 2
    left = 1
    sheet.row_dimensions[row].height = 27
    longest = max(len(label) for data in form.blocks for label in data.labels)
    sheet.row_dimensions[row + 1].height = 14 if longest < 10 else 27
    for data in form.blocks:
        width = len(data.labels)
        headings(sheet, row, left, [data.heading], span=width)
        headings(sheet, row + 1, left, data.labels)
        for column in range(left, left + width):
            if data.names:
                input_cell(sheet, row + 1, column).alignment = Alignment("center", wrap_text=True)
            for offset in range(form.rows):
                cell = input_cell(sheet, top + offset, column)
                cell.alignment = Alignment("right" if left > 1 else "center", shrink_to_fit=True)
        if data.names:
            define(sheet, f"{data.key}_names", block(row + 1, left, 1, width))
        define(sheet, f"lt_in_{data.key}", block(top, left, form.rows, width))
        guard_block(sheet, data, row, left, form.rows)
        left += width
    # From the headings on, so that it takes in a row inserted above the first age.
    define(sheet, "input_surroundings", block(row + 1, 1, form.rows + 30, left + 2))
    define(sheet, "input_labels", block(row + 1, 1, 1, left + 2))
    put(
        sheet,
        top + form.rows,
        1,
        "For more room, unprotect the sheet (no password), and insert rows above the last yellow "
        "one.",
        HINT_FONT,
    )
    is_frozen = f'LEFT($A$2,11)="{NOTICE[:11]}"'
    colour_when(sheet, block(top, 1, form.rows, left - 1), is_frozen, "EDEDED")
    colour_when(sheet, "A2", is_frozen, "FFD966")
    sheet.freeze_panes = f"B{top}"
    # The cursor waits where a paste of ages and counts begins.
    sheet.sheet_view.pane.activePane = "bottomLeft"  # type: ignore[union-attr]
    cursor = next(one for one in sheet.sheet_view.selection if one.pane == "bottomLeft")
    cursor.activeCell = cursor.sqref = f"A{top}"
