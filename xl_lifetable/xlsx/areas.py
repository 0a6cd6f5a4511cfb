"""Rectangles of cells, and their A1 notation."""

import re
from collections.abc import Collection, Iterable
from functools import cache
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384
LONGEST_SHEET_NAME = 31
Position = tuple[int, int]  # row, column

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
ADDRESS = re.compile(
    rf"{_CELL}(:{_CELL})?|\$?[A-Z]{{1,3}}:\$?[A-Z]{{1,3}}|\$?\d+:\$?\d+", re.IGNORECASE
)


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, address: str) -> "Area":
        rows = [int(row) for row in re.findall(r"\d+", address)] or [1, LAST_ROW]
        letters = re.findall("[A-Z]+", address.upper())
        columns = [column_number(name) for name in letters] or [1, LAST_COLUMN]
        return cls.spanning(rows, columns)

    @classmethod
    def spanning(cls, rows: Collection[int], columns: Collection[int]) -> "Area":
        return cls(min(rows), min(columns), max(rows), max(columns))

    @property
    def is_on_a_sheet(self) -> bool:
        return WHOLE_SHEET.holds(self[:2]) and WHOLE_SHEET.holds(self[2:])

    @property
    def is_whole_line(self) -> bool:
        return self.bottom == LAST_ROW or self.right == LAST_COLUMN

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return self.height * self.width

    def cells(self) -> list[Position]:
        columns = range(self.left, self.right + 1)
        return [(row, column) for row in range(self.top, self.bottom + 1) for column in columns]

    def holds(self, position: Position) -> bool:
        return self.top <= position[0] <= self.bottom and self.left <= position[1] <= self.right

    def overlaps(self, other: "Area") -> bool:
        corner = max(self.top, other.top), max(self.left, other.left)
        return self.holds(corner) and other.holds(corner)

    def __str__(self) -> str:
        top, left, bottom, right = self
        first = f"{column_letters(left)}{top}"
        return first if top == bottom and left == right else f"{first}:{cell_name((bottom, right))}"


WHOLE_SHEET = Area(1, 1, LAST_ROW, LAST_COLUMN)


@cache
def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))


def is_address(text: str) -> bool:
    return bool(ADDRESS.fullmatch(text)) and Area.parse(text).is_on_a_sheet


def cell_name(position: Position) -> str:
    return f"{column_letters(position[1])}{position[0]}"


def places_of(sheet: str, positions: Iterable[Position]) -> list[str]:
    """For a message. Cells that stand one under another are one range."""
    runs = list[Area]()
    for column, row in sorted((column, row) for row, column in positions):
        if runs and (runs[-1].bottom, runs[-1].left) == (row - 1, column):
            runs[-1] = runs[-1]._replace(bottom=row)
        else:
            runs.append(Area(row, column, row, column))
    return [f"{sheet}!{run}" for run in sorted(runs)]


def qualified(sheet: str, address: object) -> str:
    """As a formula would write it."""
    return "'" + sheet.replace("'", "''") + f"'!{address}"


def absolute(sheet: str, area: Area) -> str:
    """As a defined name would have it."""
    return qualified(sheet, re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", str(area)))


def split_reference(reference: str) -> tuple[str | None, str]:
    """The sheet, if one is named, and the rest."""
    match = re.fullmatch(r"(?:'((?:[^']|'')*)'|([^'!]*))!(.+)", reference)
    if not match or "[" in (match[2] or "").lstrip("["):
        return None, reference
    return (match[1] or match[2]).replace("''", "'"), match[3]
