"""Columns of a life table (mx, qx, lx and so on) beside their ages."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import CENTENARIAN
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.age_column import AgeColumn, read_age_column
from xl_lifetable.inputs.numbers import decimal_mark, is_dash
from xl_lifetable.inputs.rows import Rows, read_column
from xl_lifetable.inputs.totals import TOTALS_LEFT_OUT
from xl_lifetable.xlsx.values import is_blank


@dataclass(frozen=True)
class ByAge:
    """Aligned ranges, one of which is `ages`."""

    rows: Rows
    column: AgeColumn

    @classmethod
    def of(cls, rows: Rows) -> "ByAge":
        column = read_age_column(rows.column("ages"), rows.numbering)
        rows.notes.extend(column.notes)
        if column.totals:
            rows.notes.append(TOTALS_LEFT_OUT)
        if column.unknown:
            rows.notes.append(Note("Rows of unknown age are left out."))
        return cls(rows, column)

    @property
    def ages(self) -> AgeGroups:
        return self.column.groups

    def without_merged_rows(self, *names: str) -> "ByAge":
        """Without the top ages at which these ranges are blank, as a table leaves merged rows."""
        columns = [column for name in names for column in self.rows.ranges[name]]
        filled = [not all(is_blank(c[row]) for c in columns) for row in self.column.rows]
        size = len(filled) - int(np.argmax(filled[::-1]))
        if size == len(filled):
            return self
        note = Note(f"The rows from age {self.ages.starts[size]} up are blank, and are left out.")
        if note not in self.rows.notes:
            self.rows.notes.append(note)
        groups = AgeGroups(self.ages.starts[:size])
        return ByAge(self.rows, replace(self.column, groups=groups, rows=self.column.rows[:size]))

    def without_blank_rates(self, name: str) -> "ByAge":
        """Likewise for rates, which must not open a row that the labels show to be closed."""
        short = self.without_merged_rows(name)
        size = len(short.ages)
        if size == len(self.ages):
            return self
        end = self.ages.starts[size]
        is_the_open_row = self.ages.end == math.inf and size + 1 == len(self.ages)
        if not self.column.is_labelled and not (is_the_open_row and end < CENTENARIAN):
            return short
        return ByAge(self.rows, replace(short.column, groups=AgeGroups(short.ages.starts, end)))

    def numbers(
        self,
        name: str,
        *,
        column: int | None = None,
        blanks_from: float = math.inf,
        signed: bool = False,
        dashes: bool = False,
    ) -> Floats:
        """In order of age. From the row `blanks_from` on, a blank is NaN instead of an error."""
        source = self.rows.column(name) if column is None else self.rows.ranges[name][column]
        cells = [source[row] for row in self.column.rows]
        if dashes and any(map(is_dash, cells)):
            self.rows.notes.append(Note(f"A dash in {name} is read as 0."))
            cells = [0 if is_dash(cell) else cell for cell in cells]
        labels = self.ages.labels
        at = "" if column is None else f" in column {column + 1}"
        return read_column(
            cells,
            decimal_mark(cells),
            lambda i: f"{name} at age {labels[i]}{at}",
            blanks_from=blanks_from,
            signed=signed,
        )
