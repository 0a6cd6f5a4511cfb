"""A life table as it was published: its columns, their precision, and where they stand."""

import re
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.counts import Counts
from xl_lifetable.inputs.counts import pooled_counts
from xl_lifetable.matching.precision import ROUNDINGS, UNROUNDED, half_units, rounded
from xl_lifetable.matching.sheets import Sheet
from xl_lifetable.reading.request import COUNTS

NEAR = 4  # columns


@dataclass(frozen=True)
class Printed:
    """One column, per person: its cells hold `scale` times as much.

    `half` is how far the truth may lie from each value. `columns` has each cell's column.
    """

    values: Floats
    half: Floats
    scale: float = 1
    columns: Ints | None = None
    rounding: str = ""  # One of `ROUNDINGS`, if it is not the usual one.

    @property
    def middle(self) -> Floats:
        """Of the range in which the truth lies."""
        return self.values + ROUNDINGS[self.rounding].shift * self.half

    @property
    def margin(self) -> Floats:
        return np.asarray(np.maximum(self.half, UNROUNDED * np.maximum(np.abs(self.values), 1)))

    def text(self, value: float, row: int) -> str:
        """As that row's cell would hold it."""
        decimals = max(0, round(-np.log10(2 * self.half[row] * self.scale)))
        value *= self.scale
        return f"{value:.{decimals}f}" if decimals < 9 else f"{value:.10g}"


@dataclass(frozen=True)
class Published:
    """`rows` has each age's row on the sheet. A table that was found by its headings has none."""

    ages: AgeGroups
    columns: dict[str, Printed]
    year: str = ""
    sex: str = ""
    area: tuple[str, ...] = ()
    sheet: Sheet | None = field(default=None, repr=False)
    rows: Ints | None = None
    titles: tuple[str, ...] = field(default=(), repr=False)

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.year, self.sex, *self.area)))

    @property
    def results(self) -> dict[str, Printed]:
        return {key: column for key, column in self.columns.items() if key not in COUNTS}

    @property
    def corner(self) -> str:
        """The place of l0, which tells the table from the others in its file."""
        return self.place("lx", 0) if self.sheet and "lx" in self.columns else ""

    def cell(self, key: str, row: int) -> tuple[int, int]:
        columns = self.columns[key].columns
        assert self.rows is not None and columns is not None
        return int(self.rows[row]), int(columns[row])

    def position(self, key: str, row: int) -> tuple[int, int]:
        """As a workbook counts, from 1."""
        top, left = self.cell(key, row)
        return top + 1, left + 1

    def positions(self, key: str) -> list[tuple[int, int]]:
        return [self.position(key, row) for row in range(len(self.ages))]

    @property
    def sheet_name(self) -> str:
        return self.sheet.name if self.sheet else ""

    def place(self, key: str, row: int) -> str:
        if self.sheet is None:
            return f"{key} at age {self.ages.labels[row]}"
        return self.sheet.place(*self.cell(key, row))

    def at(self, key: str, row: int) -> float:
        return float(self.columns[key].values[row]) if key in self.columns else np.nan

    def other_columns(self) -> list[Printed]:
        """The columns of numbers on its rows, near its own, that are not among them."""
        own = [column.columns for column in self.columns.values() if column.columns is not None]
        if self.sheet is None or self.rows is None:
            return []
        firsts = [int(columns[0]) for columns in own]
        numbers = self.sheet.numbers
        shifts = own[0] - firsts[0]
        found = []
        for first in range(min(firsts) - NEAR, max(firsts) + NEAR + 1):
            columns = first + shifts
            if first not in firsts and columns.min() >= 0 and columns.max() < numbers.shape[1]:
                values = numbers[self.rows, columns]
                found.append(Printed(values, half_units(values), 1, columns))
        return [column for column in found if np.isnan(column.values).mean() < 0.5]

    def unread_rows(self, key: str) -> list[int]:
        """Where a figure is due and there is none. An office may leave out those at the top."""
        is_blank = np.isnan(self.columns[key].values)
        if self.sheet is None or not is_blank.any():
            return []
        last = np.flatnonzero(~is_blank).max(initial=0)
        is_optional = key in (*COUNTS, "ax", "mx", "mx_observed")
        return [
            row
            for row in np.flatnonzero(is_blank).tolist()
            if re.search(r"^#|\d", self.text_at(key, row)) or (row < last and not is_optional)
        ]

    def text_at(self, key: str, row: int) -> str:
        return self.sheet.grid.text(*self.cell(key, row)) if self.sheet else ""

    def counts(self) -> Counts | None:
        """Those that are printed beside the table, as far as they go."""
        if not self.columns.keys() >= set(COUNTS):
            return None
        deaths, population = (self.columns[key].values for key in COUNTS)
        size = int(np.append(np.isnan(deaths + population), True).argmax())
        ages = self.ages if size == len(self.ages) else AgeGroups(self.ages.starts[:size])
        counts = deaths[None, :size], population[None, :size]
        return pooled_counts(ages, *counts, [""], []) if size > 1 else None

    def as_shown(self) -> Self:
        """With the digits that the number formats hide taken away."""
        if self.sheet is None or not (formats := self.sheet.formats()):
            return self
        shown = {}
        for key, column in self.results.items():
            cells = (self.sheet.address(*self.cell(key, row)) for row in range(len(self.ages)))
            decimals = np.array([formats.get(cell, 99) for cell in cells]) + np.log10(column.scale)
            hides = 10.0**-decimals / 2 > 1.01 * column.half
            if hides.any():
                in_view = rounded(column.values, decimals.clip(max=30))
                values = np.where(hides, in_view, column.values)
                half = np.where(hides, 10.0**-decimals / 2, column.half)
                shown[key] = replace(column, values=values, half=half)
        return replace(self, columns=self.columns | shown) if shown else self
