"""Rectangles of cells, and their A1 notation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from openpyxl.utils import column_index_from_string, get_column_letter, quote_sheetname

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
Position = tuple[int, int]  # row, column

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
ADDRESS = re.compile(
    rf"{_CELL}(:{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+", re.IGNORECASE
)


@dataclass(frozen=True)
class Area:
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, address: str) -> "Area":
        rows = [int(row) for row in re.findall(r"\d+", address)] or [1, LAST_ROW]
        letters = re.findall("[A-Z]+", address.upper())
        columns = [column_index_from_string(name) for name in letters] or [1, LAST_COLUMN]
        return cls(min(rows), min(columns), max(rows), max(columns))

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    def __iter__(self) -> Iterator[Position]:
        columns = range(self.left, self.right + 1)
        return ((row, column) for row in range(self.top, self.bottom + 1) for column in columns)

    def __contains__(self, position: Position) -> bool:
        return self.top <= position[0] <= self.bottom and self.left <= position[1] <= self.right

    def __str__(self) -> str:
        first, last = cell_name((self.top, self.left)), cell_name((self.bottom, self.right))
        return first if self.size == 1 else f"{first}:{last}"


def cell_name(position: Position) -> str:
    return f"{get_column_letter(position[1])}{position[0]}"


def qualified(sheet: str, address: object) -> str:
    """As a formula would write it."""
    return f"{quote_sheetname(sheet)}!{address}"


def split_reference(reference: str) -> tuple[str | None, str]:
    """The sheet, if one is named, and the rest."""
    match = re.fullmatch(r"(?:'((?:[^']|'')*)'|([^'!]*))!(.+)", reference)
    if not match or "[" in (match[2] or "").lstrip("["):
        return None, reference
    return (match[1] or match[2]).replace("''", "'"), match[3]


def shifted(address: str, offset: Position) -> str:
    """With its relative rows and columns moved. They wrap around the sheet's edge, as in Excel."""

    def move(match: re.Match[str]) -> str:
        fixed, part = match.groups()
        if fixed:
            return match[0]
        if part.isdigit():
            return str((int(part) + offset[0] - 1) % LAST_ROW + 1)
        return get_column_letter((column_index_from_string(part) + offset[1] - 1) % LAST_COLUMN + 1)

    return re.sub(r"(\$?)([A-Z]+|\d+)", move, address.upper())
