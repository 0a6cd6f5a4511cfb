"""Printing only those pages of a template that its table reaches.

In an open workbook the add-ins do the same: see `printing.py` and `Printing.bas` under `hosts/`.
"""

import re

from xl_lifetable.templates.names import METHOD_NAME, RESULT_NAME
from xl_lifetable.xlsx.adding import add_names
from xl_lifetable.xlsx.areas import Area
from xl_lifetable.xlsx.sheet import Sheet
from xl_lifetable.xlsx.workbook import PRINT_AREA, Workbook


def fit_print_areas(book: Workbook) -> None:
    """A print area that the user has changed is left alone."""
    if not book.constant(METHOD_NAME):
        return
    for (_, name), definition in list(book.names.items()):
        if name.startswith(RESULT_NAME) and (found := book.cells_at(definition)):
            _fit(book, *found)


def _fit(book: Workbook, sheet: Sheet, column: Area) -> None:
    printed = book.names.get((sheet.name, PRINT_AREA.lower()), "")
    found = re.fullmatch(r"([^,]*!\$A\$1:\$[A-Z]+\$)(\d+)", printed)
    breaks = [int(end.get("id")) for end in sheet.root.iterfind("{*}rowBreaks/{*}brk")]
    ends = [*breaks, column.bottom]
    rows = [at[0] for at in column.cells() if type(sheet.values.get(at)) is float]
    if found and rows and int(found[2]) in ends:
        last = min(end for end in ends if end >= rows[-1])
        if last != int(found[2]):
            add_names(book, {PRINT_AREA: f"{found[1]}{last}"}, sheet.name)
