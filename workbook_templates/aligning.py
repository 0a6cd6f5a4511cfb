"""Input's other columns, row for row beside a table that was made from its counts."""

from collections.abc import Sequence

from openpyxl import Workbook

from workbook_templates.form import (
    Form,
)
from workbook_templates.parts import (
    array,
    block,
    define,
    hidden_sheet,
)


def align(book: Workbook, form: Form, counts: str, keys: Sequence[str], rows: int) -> None:
    """Define `aligned_<key>`: those rows of a block that have a number in the block `counts`."""
    sheet = hidden_sheet(book, "Aligned")
    room = form.used_rows
    numbers = f"ROW($A$1:$A${room})"
    place = block(1, sheet.max_column + 1, rows)
    filled = f"IF(ISNUMBER(INDEX(used_{counts},0,1)),{numbers})"
    array(sheet, place, f'IFERROR(SMALL({filled},ROW($A$1:$A${rows})),"")')
    for data in (data for data in form.blocks if data.key in keys):
        left = sheet.max_column + 1
        width = len(data.labels)
        for column in range(width):
            picked = f"LOOKUP({place},{numbers},INDEX(used_{data.key},0,{column + 1}))"
            array(sheet, block(1, left + column, rows), f'IF({place}="","",{picked})')
        define(sheet, f"aligned_{data.key}", block(1, left, rows, width))


def add_order_guard(book: Workbook, pairs: Sequence[tuple[str, str]]) -> None:
    """Define `order_fault`, from each table's deaths and the aligned ones.

    A table sorts its rows and leaves totals out, but the other columns stay as they are. Only its
    last row may differ, where it has merged those above.
    """
    tests = ",".join(
        f"SUM(ISNUMBER({table})*({table}<>{own}))<=1,ABS(SUM({table})-SUM({own}))<0.001"
        for table, own in pairs
    )
    remedy = "ERROR: Put the ages on Input in rising order, with no row for a total or unknown age."
    fault = f'IFERROR(IF(AND({tests}),"","{remedy}"),"ERROR: The life table has failed.")'
    array(sheet := hidden_sheet(book, "Aligned"), "A1", fault)
    define(sheet, "order_fault", "A1")
