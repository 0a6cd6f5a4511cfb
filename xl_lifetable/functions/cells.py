"""An argument as it comes from a sheet."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.limits import MAX_ROWS
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import split_options
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align, read_column
from xl_lifetable.xlsx.values import ERROR_CODES, CellError, as_text, is_blank

Grid = list[list[float | str]]


@dataclass(frozen=True)
class Cells:
    """The arguments of one call share their `notes`, which LT_EXPLAIN shows."""

    name: str
    as_given: Sequence[Sequence[object]]
    notes: list[Note] = field(default_factory=list)

    @classmethod
    def of(cls, name: str, value: object, notes: list[Note]) -> "Cells":
        """From a value, a flat row, or rows. A whole-column reference is cut at the row limit."""
        rows: list[Any] = list(value) if isinstance(value, list | tuple) else [value]
        grid = rows if rows and isinstance(rows[0], list | tuple) else [rows or [None]]
        while len(grid) > MAX_ROWS and all(map(is_blank, grid[-1])):
            grid.pop()
        return cls(name, grid, notes)

    @cached_property
    def grid(self) -> Sequence[Sequence[object]]:
        """With each error as an error, although some hosts hand it over as its text."""
        with suppress(TypeError):  # A cell is no plain value.
            if ERROR_CODES.isdisjoint(chain.from_iterable(self.as_given)):
                return self.as_given
        return [list(map(_restored, row)) for row in self.as_given]

    @property
    def values(self) -> list[object]:
        return [cell for row in self.grid for cell in row]

    @property
    def is_blank(self) -> bool:
        return all(map(is_blank, self.values))

    @property
    def is_vector(self) -> bool:
        """Whether it gives a value for each row, as opposed to one value or none."""
        return len(self.values) > 1 and not self.is_blank

    @property
    def value(self) -> object:
        if self.is_vector:
            raise LifeTableError(f"{self.name} must be one value, not a range. Select one cell.")
        if isinstance(value := self.grid[0][0], CellError):
            raise LifeTableError(f"{self.name} is the error {value}. Correct that cell.")
        return value

    def without_errors(self) -> Sequence[Sequence[object]]:
        """For a block in which text is passed over, as an error value must not be."""
        for number, row in enumerate(self.grid, 1):
            if error := next((cell for cell in row if isinstance(cell, CellError)), None):
                raise LifeTableError(
                    f"{self.name} has the error {error} in row {number}. Correct that cell."
                )
        return self.grid

    @property
    def text(self) -> str:
        return as_text(self.value)

    def number(self, default: float | None = None, *, signed: bool = False) -> float:
        if default is not None and self.is_blank:
            return default
        return float(read_column([self.value], None, lambda _: self.name, signed=signed)[0])

    def pairs(self) -> list[tuple[str, object]]:
        """Options, from text or from two columns of keys and values."""
        if not self.is_vector:
            return split_options(self.text)
        if len(self.grid[0]) != 2:
            raise LifeTableError("options must be text, or two columns: keys, then values.")
        return [(as_text(k), v) for k, v in self.grid if not (is_blank(k) and is_blank(v))]


OMITTED = Cells("", [[None]])


def side_by_side(*ranges: Cells, optional: Sequence[Cells] = ()) -> Rows:
    """Line up the ranges, with those optional arguments that were given as vectors."""
    given = [*ranges, *(cells for cells in optional if cells.is_vector)]
    return align(as_ranges(**{cells.name: cells.grid for cells in given}), ranges[0].notes)


def _restored(cell: object) -> object:
    return CellError(cell) if isinstance(cell, str) and cell in ERROR_CODES else cell
