"""A comparison of two editions, as CSV or as a workbook."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.columns import as_cell
from xl_lifetable.matching.revisions import Revision
from xl_lifetable.reports import drawing
from xl_lifetable.reports.csv_output import csv_line
from xl_lifetable.reports.pages import running_title
from xl_lifetable.reports.release import parts


def rows_of(revisions: Sequence[Revision]) -> list[list[float | str]]:
    return [[c if isinstance(c, str) else as_cell(c) for c in one.cells] for one in revisions]


def as_csv(revisions: Sequence[Revision]) -> str:
    rows = (
        [c if isinstance(c, str) else np.format_float_positional(c, trim="-") for c in row]
        for row in rows_of(revisions)
    )
    return "".join(f"{csv_line(row)}\n" for row in (Revision.KEYS, *rows))


def as_workbook(revisions: Sequence[Revision], old: str, new: str) -> bytes:
    book = drawing.new_workbook()
    keys = Revision.KEYS
    rows = rows_of(revisions)
    sheet = drawing.new_sheet(book, "Revisions", landscape=True)
    running_title(sheet, f"From {old} to {new}")
    parts.column_heads(sheet, 1, keys[:3], keys[3:])
    parts.set_widths(
        sheet, [11, 8, parts.width_of([str(row[2]) for row in rows], 8), *[12] * 7, 22]
    )
    for row, cells in enumerate(rows, 2):
        for column, (key, value) in enumerate(zip(keys, cells, strict=True), 1):
            cell = drawing.put(sheet, row, column, value)
            if key.startswith("e"):
                cell.number_format = parts.SIGNED if key.endswith("change") else parts.PLAIN
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    return drawing.to_bytes(book)
