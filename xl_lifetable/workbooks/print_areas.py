"""Printing only those pages of a template that its table reaches."""

import re

from xl_lifetable.workbooks.areas import ADDRESS, Area, split_reference
from xl_lifetable.workbooks.workbook import PRINT_AREA, Workbook


def fit_print_areas(book: Workbook) -> None:
    """A print area that the user has changed is left alone."""
    if book.definition("lt_method", None) is None:
        return
    for (_, name), definition in list(book.names.items()):
        title, address = split_reference(definition)
        if not name.startswith("table_ex") or title not in book.sheets:
            continue
        sheet, printed = book.sheets[title], book.names.get((title, PRINT_AREA), "")
        found = re.fullmatch(r"([^,]*!\$A\$1:\$[A-Z]+\$)(\d+)", printed)
        if not found or not ADDRESS.fullmatch(address):
            continue
        column = Area.parse(address)
        breaks = [int(end.get("id")) for end in sheet.root.iterfind("{*}rowBreaks/{*}brk")]
        ends = [*breaks, column.bottom]
        rows = [at[0] for at in column.cells() if type(sheet.values.get(at)) is float]
        if rows and int(found[2]) in ends:
            book.set_print_area(title, f"{found[1]}{min(end for end in ends if end >= rows[-1])}")
