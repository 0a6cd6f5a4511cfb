"""References that move with their formula, so that a copied formula is translated only once."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from xl_lifetable.xlsx.areas import LAST_COLUMN, LAST_ROW, Area, Position, column_number

# Text, a sheet's name or a table's column, which are passed over; or else a cell.
_CELLS = re.compile(
    r""""[^"]*"|'[^']*'|\[[^]]*\]|(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w.(!])"""
)
_WHOLE_LINES = re.compile(
    r"(?<![\w$])(\$?[A-Z]{1,3}:\$?[A-Z]{1,3}|\$?\d+:\$?\d+)(?![\w$(])", re.IGNORECASE
)


class Edge(NamedTuple):
    """A row or a column; if it moves, its distance from the formula's."""

    number: int
    moves: bool = False


@dataclass(frozen=True)
class Reference:
    sheet: str
    edges: tuple[Edge, Edge, Edge, Edge]  # top, left, bottom, right

    @classmethod
    def parse(cls, sheet: str, address: str, origin: Position) -> "Reference":
        """`address` is as it is written in the cell at `origin`."""
        rows = list[Edge]()
        columns = list[Edge]()
        for fixed, part in re.findall(r"(\$?)([A-Z]+|\d+)", address.upper()):
            if part.isdecimal():
                rows.append(Edge(int(part) - (0 if fixed else origin[0]), not fixed))
            else:
                columns.append(Edge(column_number(part) - (0 if fixed else origin[1]), not fixed))
        rows = rows or [Edge(1), Edge(LAST_ROW)]
        columns = columns or [Edge(1), Edge(LAST_COLUMN)]
        return cls(sheet, (rows[0], columns[0], rows[-1], columns[-1]))

    @classmethod
    def fixed(cls, sheet: str, area: Area) -> "Reference":
        return cls(sheet, (Edge(area.top), Edge(area.left), Edge(area.bottom), Edge(area.right)))

    @property
    def is_one_row(self) -> bool:
        return self.edges[0] == self.edges[2]

    @property
    def is_one_column(self) -> bool:
        return self.edges[1] == self.edges[3]

    def runs_along(self, other: "Reference") -> bool:
        are_rows = self.is_one_row and other.is_one_row
        return are_rows or (self.is_one_column and other.is_one_column)

    @property
    def is_whole_line(self) -> bool:
        return self.edges[2] == Edge(LAST_ROW) or self.edges[3] == Edge(LAST_COLUMN)

    @cached_property
    def is_cell(self) -> bool:
        return self.is_one_row and self.is_one_column

    def cell_at(self, position: Position) -> Position:
        """Its first corner. Moving edges wrap around the sheet, as in Excel."""
        (row, row_moves), (column, column_moves), _, _ = self.edges
        return (
            (row + position[0] - 1) % LAST_ROW + 1 if row_moves else row,
            (column + position[1] - 1) % LAST_COLUMN + 1 if column_moves else column,
        )

    def at(self, position: Position) -> Area:
        row, column = position
        a, b = self.cell_at(position)
        _, _, bottom, right = self.edges
        c = (bottom.number + row - 1) % LAST_ROW + 1 if bottom.moves else bottom.number
        d = (right.number + column - 1) % LAST_COLUMN + 1 if right.moves else right.number
        return Area(min(a, c), min(b, d), max(a, c), max(b, d))


def in_line(area: Area, position: Position) -> Area | None:
    """The one cell that a range stands for where a single value is wanted."""
    row = area.top if area.height == 1 else position[0]
    column = area.left if area.width == 1 else position[1]
    return Area(row, column, row, column) if area.holds((row, column)) else None


def _is_cell(match: re.Match[str]) -> bool:
    """P0 and YLL2021 lie outside the sheet, so they are names."""
    return (
        bool(match[2]) and column_number(match[2]) <= LAST_COLUMN and 1 <= int(match[4]) <= LAST_ROW
    )


class Shapes:
    """`shape_of`, which is quick for a formula that was copied from the one above."""

    def __init__(self) -> None:
        self._above: dict[int, tuple[str, list[int], object]] = {}

    def of(self, text: str, origin: Position) -> object:
        row, column = origin
        pattern, offsets, shape = self._above.get(column, ("", [], None))
        if shape and pattern % tuple([row + offset for offset in offsets]) == text:
            return shape
        shape = shape_of(text, origin)
        offsets = []

        def gap(cell: re.Match[str]) -> str:
            if not _is_cell(cell) or cell[3]:
                return cell[0]
            offsets.append(int(cell[4]) - row)
            return f"{cell[1]}{cell[2]}%d"

        if isinstance(shape, str):
            self._above[column] = _CELLS.sub(gap, text.replace("%", "%%")), offsets, shape
        return shape


@lru_cache(1024)
def shape_of(text: str, origin: Position) -> object:
    """Equal for formulas that are copies of one another."""

    def relative(match: re.Match[str]) -> str:
        if not _is_cell(match):
            return match[0]
        column = match[2] if match[1] else column_number(match[2]) - origin[1]
        return f"\0{match[1]}{column},{match[3]}{int(match[4]) - (0 if match[3] else origin[0])}\0"

    shape = _CELLS.sub(relative, text)
    # What is not written as a plain cell may still move: a whole column, or small letters.
    if ":" in shape and (lines := _WHOLE_LINES.findall(shape)):
        return shape, origin[1], origin[0] * any(line[-1].isdecimal() for line in lines)
    has_small_letters = re.search(r"(?<![\w.\"'])[a-z]{1,3}\$?\d+(?![\w(!])", shape)
    return (shape, origin) if has_small_letters else shape
