""".xlsx, .xls, .xlsb and .ods, through calamine."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal

from xl_lifetable.core.errors import listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.files.package import Package
from xl_lifetable.reading.grid import Grid, refuse_size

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
        _refuse_huge_sheets(Package(data, "it"))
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
                shown = re.sub(r'"[^"]*"|\[[^]]*\]|[\\_].', "", cell.number_format or "").split(
                    ";"
                )[0]
                if isinstance(value, float) and (
                    digits := re.fullmatch(r"[#, ]*0+\.?([0#]*) *", shown)
                ):
                    step = Decimal(10) ** -len(digits[1])
                    row[column] = float(Decimal(f"{value:.15g}").quantize(step, ROUND_HALF_UP))


def _refuse_huge_sheets(package: Package) -> None:
    """calamine lays a sheet out in full, so one far cell in a small file could take all memory."""
    for name, content in package.parts.items():
        if name == "content.xml":
            refuse_size(_ods_cells(package))
        elif "worksheets/" in name and name.endswith((".xml", ".bin")):
            rows = columns = 0
            for row, column in (
                _xml_places(content) if name.endswith("xml") else _binary_places(content)
            ):
                rows, columns = max(rows, row), max(columns, column)
            refuse_size(rows * columns)


def _xml_places(sheet: bytes) -> Iterator[tuple[int, int]]:
    """The last row with a value, and every column with one."""
    from openpyxl.utils import column_index_from_string

    last, letters = 0, set()
    for found in re.finditer(rb"""\br=["']([A-Z]{1,3})(\d+)["'][^<>]*(?<!/)>""", sheet):
        letters.add(found[1])
        last = max(last, int(found[2]))
    return ((last, column_index_from_string(name.decode())) for name in letters)


def _binary_places(sheet: bytes) -> Iterator[tuple[int, int]]:
    """A record is a type, a size, and data. Type 0 starts a row, and 2 to 11 hold values."""
    stream, row = io.BytesIO(sheet), 0

    def number() -> int:
        value = shift = 0
        while (byte := stream.read(1)) and byte[0] > 127 and shift < 28:
            value, shift = value | (byte[0] & 127) << shift, shift + 7
        return value | int.from_bytes(byte) << shift

    while stream.tell() < len(sheet):
        kind, place = number(), int.from_bytes(stream.read(number())[:4], "little") + 1
        if kind == 0:
            row = place
        elif 2 <= kind <= 11:
            yield row, place


def _ods_cells(package: Package) -> int:
    """Of the largest sheet. A row or a cell may stand for any number of repeats."""

    def repeats(element: object, of: str) -> int:
        items = element.items()  # type: ignore[attr-defined]
        return next((int(v) for k, v in items if k.endswith(f"{of}-repeated") and v.isdigit()), 1)

    largest = 0
    for table in package.xml("content.xml").iter("{*}table"):
        row = rows = columns = 0
        for line in table.iter("{*}table-row"):
            row, column = row + repeats(line, "rows"), 0
            for cell in line:
                column += repeats(cell, "columns")
                if len(cell) or any(key.endswith("value-type") for key in cell.attrib):
                    rows, columns = row, max(columns, column)
        largest = max(largest, rows * columns)
    return largest
