"""A publication in any format, as an .xlsx workbook."""

from pathlib import Path

import numpy as np

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.files.converting import converted
from xl_lifetable.files.disk import read_bytes
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.matching.finding import WORKINGS_SHEET
from xl_lifetable.matching.sheets import read_sheets
from xl_lifetable.reading.request import Request
from xl_lifetable.templates.inputs import named_inputs
from xl_lifetable.xlsx.workbook import Workbook

_FOR_LIBREOFFICE = (".xls", ".ods", ".xlsb")


def opened(path: Path, reading: Request, outcome: Outcome) -> Workbook:
    suffix = path.suffix.lower()
    if suffix in (".xlsx", ".xlsm"):
        content = read_bytes(path)
    elif suffix in _FOR_LIBREOFFICE:
        by_hand = f"Open {path.name}, and use Save As to make an .xlsx workbook of it."
        content = converted(read_bytes(path), suffix, "xlsx", by_hand)
        outcome.say(f"LibreOffice has converted {path.name} to .xlsx.")
    else:
        content = as_plain_workbook(path, reading)
    book = Workbook(content, path.name)
    if book.sheet_named(WORKINGS_SHEET) or named_inputs(book):
        raise LifeTableError(
            f"{path.name} is a template already. Use fill on it, or adopt the original."
        )
    return book


def as_plain_workbook(path: Path, reading: Request) -> bytes:
    """Any file that we read, as cells without formats."""
    from xl_lifetable.reports import drawing

    book = drawing.new_workbook()
    taken = set[str]()
    request = Request(encoding=reading.encoding, decimal=reading.decimal)
    for source in read_sheets(path, request, "published_sheet"):
        sheet = book.create_sheet(drawing.sheet_name(source.name.removesuffix(path.suffix), taken))
        for row, column in np.argwhere(source.grid.filled).tolist():
            number = float(source.numbers[row, column])
            is_number = source.grid.numbers[row, column] and np.isfinite(number)
            value = number if is_number else source.grid.text(row, column)
            drawing.put(sheet, row + 1, column + 1, value)
    return drawing.to_bytes(book)
