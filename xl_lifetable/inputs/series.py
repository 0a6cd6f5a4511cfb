"""Columns of a life table (mx, qx, lx and so on) beside their ages."""

from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.inputs.age_column import AgeColumn, read_age_column
from xl_lifetable.inputs.numbers import decimal_mark
from xl_lifetable.inputs.rows import Rows, read_column
from xl_lifetable.inputs.values import is_blank


@dataclass(frozen=True)
class ByAge:
    """Aligned ranges, one of which is `ages`."""

    rows: Rows
    column: AgeColumn

    @classmethod
    def of(cls, rows: Rows) -> "ByAge":
        return cls(rows, read_age_column(rows.column("ages"), rows.numbering))

    @property
    def ages(self) -> AgeGroups:
        return self.column.groups

    def without_merged_rows(self) -> "ByAge":
        """Without the top ages that hold nothing else: a table leaves merged rows like that."""
        others = [c for name, cs in self.rows.ranges.items() if name != "ages" for c in cs]
        filled = [not all(is_blank(c[row]) for c in others) for row in self.column.rows]
        size = len(filled) - int(np.argmax(filled[::-1]))
        if size == len(filled):
            return self
        note = f"The rows from age {self.ages.starts[size]} up are blank, and are left out."
        column = AgeColumn(
            AgeGroups(self.ages.starts[:size]),
            self.column.rows[:size],
            [],
            [],
            [*self.column.notes, note],
        )
        return ByAge(self.rows, column)

    def numbers(self, name: str, *, blanks: bool = False, signed: bool = False) -> Floats:
        """In order of age."""
        cells = [self.rows.column(name)[row] for row in self.column.rows]
        labels = self.ages.labels
        return read_column(
            cells,
            decimal_mark(cells),
            lambda i: f"{name} at age {labels[i]}",
            blanks=blanks,
            signed=signed,
        )
