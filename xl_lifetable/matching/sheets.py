"""A published file as sheets of numbers and texts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path

import numpy as np

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.files.disk import FileError, read_bytes
from xl_lifetable.inputs.numbers import decimal_mark, is_dash, read_number
from xl_lifetable.reading.files import unreadable
from xl_lifetable.reading.grid import Grid, number_flags
from xl_lifetable.reading.opening import open_file
from xl_lifetable.reading.request import Request
from xl_lifetable.xlsx.areas import column_letters
from xl_lifetable.xlsx.number_formats import decimals_shown
from xl_lifetable.xlsx.package import Package
from xl_lifetable.xlsx.values import is_blank


@dataclass(frozen=True)
class Sheet:
    """Rows and columns count from 0. `formats` gives the decimals shown, by address."""

    name: str
    grid: Grid
    formats: Callable[[], dict[str, int]] = dict
    cut_from: Ints | None = None

    @classmethod
    def of_block(cls, block: Sequence[Sequence[object]]) -> "Sheet":
        return cls("", Grid.of([["" if is_blank(cell) else cell for cell in row] for row in block]))

    def strip(self, columns: Ints) -> "Sheet":
        cells = self.grid.codes[:, columns]
        used, codes = np.unique(np.append(0, cells), return_inverse=True)
        grid = Grid(np.asfortranarray(codes[1:].reshape(cells.shape)), self.grid.values[used])
        strip = Sheet(self.name, grid, cut_from=columns)
        vars(strip)["numbers"] = self.numbers[:, columns]  # They are read already.
        return strip

    @property
    def origins(self) -> Ints:
        """Each column's number on the whole sheet."""
        return np.arange(self.grid.codes.shape[1]) if self.cut_from is None else self.cut_from

    @cached_property
    def numbers(self) -> Floats:
        """Blank where a cell is no number. A dash is 0."""
        values = self.grid.values
        is_number = number_flags(values)
        texts = [value for value in values[is_number].tolist() if isinstance(value, str)]
        mark = decimal_mark(texts[:3000]) or "."
        read = np.full(len(values), np.nan)
        for code, value in enumerate(values.tolist()):
            if not isinstance(value, str):
                read[code] = value
            elif is_number[code] and isinstance(number := read_number(value, mark), float):
                read[code] = number
            elif is_dash(value):
                read[code] = 0
        return np.asarray(read[self.grid.codes])

    def address(self, row: int, column: int) -> str:
        return f"{column_letters(column + 1)}{row + 1}"

    def place(self, row: int, column: int) -> str:
        """As `Sheet!E42`. A block of cells has no name, and counts from its own corner."""
        if not self.name:
            return f"row {row + 1}, column {column + 1}"
        return f"{self.name}!{self.address(row, column)}"


def read_sheets(path: Path, request: Request, sheet_setting: str) -> list[Sheet]:
    data = read_bytes(path)
    try:
        parts = open_file(data, request, [])
    except FileError as error:
        raise unreadable(path, error, sheet_setting) from None
    package = cache(lambda: Package(data, path.name))

    def formats(name: str) -> dict[str, int]:
        return decimals_shown(package(), name) if b"xl/workbook.xml" in data else {}

    grids = [part for part, _ in parts if isinstance(part, Grid)]
    return [
        Sheet(grid.name or path.name, grid, cache(partial(formats, grid.name))) for grid in grids
    ]
