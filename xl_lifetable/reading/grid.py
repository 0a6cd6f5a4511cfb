"""A file as rows of cells."""

import io
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xl_lifetable.core.errors import listing
from xl_lifetable.core.limits import MAX_SHEET_CELLS
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.encoding import decode
from xl_lifetable.reading.hints import Hints
from xl_lifetable.reading.text import SEPARATORS, split

Row = Sequence[object]
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """`separator` is empty for a worksheet."""

    rows: Sequence[Row]
    description: str
    separator: str = ""


def read_grids(data: bytes, hints: Hints, notes: list[str]) -> list[Grid]:
    """One grid for a text file, or one for each visible sheet. The content decides which it is."""
    if data.startswith(_OLD_EXCEL):
        raise FileError("it is an old .xls workbook, or has a password. Save it as .xlsx or CSV.")
    if data.startswith(b"PK"):
        return _sheets(data, hints.sheet)
    if not data.strip():
        raise FileError("it is empty.")
    text, encoding = decode(data, hints.encoding, notes)
    rows, separator = split(text)
    return [Grid(rows, f"{encoding} text separated by {SEPARATORS[separator]}", separator)]


def _sheets(data: bytes, wanted: str | None) -> list[Grid]:
    from openpyxl import load_workbook

    from xl_lifetable.files.package import Package

    checked = io.BytesIO(Package(data, "it").to_bytes())
    grids = []
    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(checked, read_only=True, data_only=True, keep_links=False)
            for sheet in book.worksheets:
                if (
                    sheet.title.lower() == wanted.lower()
                    if wanted
                    else sheet.sheet_state == "visible"
                ):
                    sheet.reset_dimensions()  # Exports often declare a wrong size.
                    grids.append(Grid(_limited(sheet.values), f"sheet '{sheet.title}'"))
    except FileError:
        raise
    except Exception:  # openpyxl has no error type of its own for a damaged part.
        raise FileError("it is damaged or is no .xlsx workbook. Save it again as .xlsx.") from None
    if not grids:
        raise FileError(f"it has no sheet '{wanted}'. Choose from: {listing(book.sheetnames, 30)}.")
    return grids


def _limited(source: Iterable[Row]) -> list[Row]:
    rows, cells = [], 0
    for row in source:
        if (cells := cells + len(row) + 1) > MAX_SHEET_CELLS:
            raise FileError(f"a sheet spans more than {MAX_SHEET_CELLS:,} cells. Split it.")
        rows.append(row)
    return rows
