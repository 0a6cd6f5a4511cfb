"""How many cells a sheet spans, found before it is laid out in memory."""

import io
import re
from collections.abc import Iterator

from xl_lifetable.reading.grid import refuse_size
from xl_lifetable.xlsx.package import Package


def refuse_huge_sheets(package: Package) -> None:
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

    last = 0
    letters = set()
    for found in re.finditer(rb"""\br=["']([A-Z]{1,3})(\d+)["'][^<>]*(?<!/)>(?!\s*</c>)""", sheet):
        letters.add(found[1])
        last = max(last, int(found[2]))
    return ((last, column_index_from_string(name.decode())) for name in letters)


def _binary_places(sheet: bytes) -> Iterator[tuple[int, int]]:
    """A record is a type, a size, and data. Type 0 starts a row, and 2 to 11 hold values."""
    stream = io.BytesIO(sheet)
    row = 0

    def number() -> int:
        value = shift = 0
        while (byte := stream.read(1)) and byte[0] > 127 and shift < 28:
            value = value | (byte[0] & 127) << shift
            shift = shift + 7
        return value | int.from_bytes(byte) << shift

    while stream.tell() < len(sheet):
        kind = number()
        place = int.from_bytes(stream.read(number())[:4], "little") + 1
        if kind == 0:
            row = place
        elif 2 <= kind <= 11:
            yield row, place


def _ods_cells(package: Package) -> int:
    """Of the largest sheet. A row or a cell may stand for any number of repeats."""

    def repeats(element: object, of: str) -> int:
        items = element.items()  # type: ignore[attr-defined]
        return next((int(v) for k, v in items if k.endswith(f"{of}-repeated") and v.isdecimal()), 1)

    largest = 0
    for table in package.xml("content.xml").iter("{*}table"):
        row = rows = columns = 0
        for line in table.iter("{*}table-row"):
            row = row + repeats(line, "rows")
            column = 0
            for cell in line:
                column += repeats(cell, "columns")
                if len(cell) or any(key.endswith("value-type") for key in cell.attrib):
                    rows = row
                    columns = max(columns, column)
        largest = max(largest, rows * columns)
    return largest
