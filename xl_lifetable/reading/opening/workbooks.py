""".xlsx, .xls, .xlsb and .ods, through calamine."""

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from xl_lifetable.core.errors import listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.files.package import Package
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.opening.sheet_sizes import refuse_huge_sheets

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_DAMAGED = "it is a damaged workbook, or has a password. Open it, and save it again as .xlsx."


def is_workbook(data: bytes) -> bool:
    """As opposed to a zip of data files."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except zipfile.BadZipFile:
        return True
    return "[Content_Types].xml" in names or "content.xml" in names


def sheets(data: bytes, wanted: str | None, *, as_shown: bool = False) -> list[Grid]:
    """The sheet that is wanted, or else every visible one. `as_shown` rounds as .xlsx shows."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if not data.startswith(OLD_EXCEL):
        refuse_huge_sheets(Package(data, "it"))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        visible = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
        grids = []
        for name in choose_sheet([tab.name for tab in tabs], wanted) or visible:
            rows = list(map(_plain, book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
            if as_shown and b"xl/workbook.xml" in data:
                _round_as_shown(rows, data, name)
            grids.append(Grid.of(rows, name))
        return grids
    except (FileError, KeyboardInterrupt):
        raise
    except BaseException:  # A fault deep in a damaged file comes out of Rust as a panic.
        raise FileError(_DAMAGED) from None


def choose_sheet(names: Sequence[str], wanted: str | None) -> list[str]:
    chosen = [name for name in names if wanted and name.lower() == wanted.lower()]
    if wanted and not chosen:
        raise FileError(f"it has no sheet '{wanted}'. Choose from: {listing(names, 30)}.")
    return chosen


def _plain(row: Sequence[object]) -> list[object]:
    """TRUE must not pass for the number 1."""
    return [str(cell) if isinstance(cell, bool) else cell for cell in row]


def _round_as_shown(rows: list[list[object]], data: bytes, name: str) -> None:
    """calamine gives no number formats, so they come from openpyxl."""
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):
        sheet = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[name]
        for row, cells in zip(rows, sheet.iter_rows(min_row=1, min_col=1), strict=False):
            for column, (value, cell) in enumerate(zip(row, cells, strict=False)):
                decimals = _decimals_shown(cell.number_format or "")
                if isinstance(value, float) and decimals is not None:
                    step = Decimal(10) ** -decimals
                    row[column] = float(Decimal(f"{value:.15g}").quantize(step, ROUND_HALF_UP))


def _decimals_shown(number_format: str) -> int | None:
    """None unless it is a plain format, apart from quoted text, colours and padding."""
    for_positives = re.sub(r'"[^"]*"|\[[^]]*\]|[\\_].', "", number_format).partition(";")[0]
    digits = re.fullmatch(r"[#, ]*0+\.?([0#]*) *", for_positives)
    return len(digits[1]) if digits else None
