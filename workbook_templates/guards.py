"""What is under a heading is what is used, or else the status is an error.

Cut and paste moves a name with its cells. So each input has a row on the hidden sheet Places, which
tests that it still stands where its heading says. Each row passes on the first fault above it.
"""

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates.form import Block, Form
from workbook_templates.parts import block, hidden_sheet, reference
from xl_lifetable.core.notes import NOTES_FOLLOW

_MOVED = "were moved or deleted, as by Cut. Undo that and use Copy, or take a new template."


def guard_cell(
    sheet: Worksheet,
    key: str,
    label: str,
    at: tuple[int, int],
    row_of: str,
    column_of: str,
    offset: int = 0,
) -> None:
    """`row_of` and `column_of` are locked cells.

    The input is `offset` columns right of the second.
    """
    own = f"lt_in_{key}"
    row, column = reference(sheet, row_of), reference(sheet, column_of)
    test = f"ROW({own})=ROW({row}),COLUMN({own})=COLUMN({column})+{offset}"
    _guard(sheet, own, test, f"{label} ({sheet.title}!{block(*at)})")


def guard_block(sheet: Worksheet, data: Block, row: int, left: int, rows: int) -> None:
    """The heading is in `row`, the labels are below it, and a line of text closes the block."""
    own = f"lt_in_{data.key}"
    width = len(data.labels)
    heading = reference(sheet, block(row, left, 1, width))
    end = reference(sheet, block(row + 2 + rows, 1))
    tests = (
        f"MIN(ROW({own}))=MIN(ROW({heading}))+2",
        f"MIN(ROW({own}))+ROWS({own})=ROW({end})",
        f"MIN(COLUMN({own}))=MIN(COLUMN({heading}))",
        f"COLUMNS({own})=COLUMNS({heading})",
    )
    _guard(
        sheet, own, ",".join(tests), f"{data.heading} (from {sheet.title}!{block(row + 2, left)})"
    )


def first_fault(book: Workbook) -> str:
    sheet = hidden_sheet(book, "Places")
    return reference(sheet, block(sheet.max_row, 1))


def in_the_sheets_terms(check: str, form: Form, suffix: str) -> str:
    """A function knows only its arguments. The template knows the cells."""
    column = 2
    births = "births"
    for field in form.fields:
        if field.key in ("births", f"births{suffix}"):
            births = f"Input!{block(3, column)}"
        column += 1 + field.span
    changes = {
        '" Rows count from the top of the range."': '" The row is that of the sheet Input."',
        '"Give the option births."': f'"Type them into {births}."',
        '"Give deaths first, then population."': '"Put each under its own heading."',
        f'"{NOTES_FOLLOW}"': f'CHAR(10)&"{NOTES_FOLLOW.lstrip()}"',
    }
    for name in ("deaths1", "deaths2") if any(data.names for data in form.blocks) else ():
        changes[f"\" In {name}, 'Total' is the total, and is left out.\""] = '""'  # We added it.
    for old, new in changes.items():
        check = f"SUBSTITUTE({check},{old},{new})"
    return check


def _guard(source: Worksheet, name: str, tests: str, label: str) -> None:
    assert source.parent is not None
    sheet = hidden_sheet(source.parent, "Places")
    row = sheet.max_row + 1
    moved = f'"ERROR: The yellow cells for {label} {_MOVED}"'
    holds_error = f'"ERROR: There is an error value in {label}. Replace it."'
    own = f'IF(AND({tests}),IF(SUMPRODUCT(1*ISERROR({name}))>0,{holds_error},""),{moved})'
    sheet[block(row, 1)] = f'=IF(A{row - 1}<>"",A{row - 1},IFERROR({own},{moved}))'
