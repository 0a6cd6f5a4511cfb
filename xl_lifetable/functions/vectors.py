"""The arguments of the functions that take columns without their ages."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xl_lifetable.checks.rates import check_given_ax, check_rates_without_ages
from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.columns import OPEN
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.option_values import one_of
from xl_lifetable.functions.cells import Cells, Grid, side_by_side
from xl_lifetable.functions.results import as_column, finite
from xl_lifetable.inputs.numbers import decimal_mark, is_number
from xl_lifetable.inputs.rows import Rows, read_column
from xl_lifetable.xlsx.values import as_text

ROUNDING = 1e-9  # by which a calculated probability may pass 1


@dataclass(frozen=True)
class Vectors:
    rows: Rows

    @classmethod
    def of(cls, *ranges: Cells, optional: Sequence[Cells] = ()) -> "Vectors":
        return cls(side_by_side(*ranges, optional=optional))

    def place(self, name: str) -> Callable[[int], str]:
        return lambda row: f"{name} in row {self.rows.places[row] + 1}"

    def numbers(self, cells: Cells) -> Floats:
        """A vector's numbers, or a single number repeated."""
        if cells.name not in self.rows.ranges:
            return np.full(len(self.rows.places), cells.number())
        column = self.rows.column(cells.name)
        return read_column(column, decimal_mark(column), self.place(cells.name))

    def rates(self, cells: Cells) -> Floats:
        values = self.numbers(cells)
        self.rows.notes.extend(check_rates_without_ages(values))
        return values

    def probabilities(self, cells: Cells) -> Floats:
        values = self.numbers(cells)
        self.require(values <= 1 + ROUNDING, f"{cells.name} is above 1", "Give a probability")
        return np.minimum(values, 1)

    def widths(self, n: Cells) -> Floats:
        column = self.rows.column("n") if n.is_vector else [n.text or 1] * len(self.rows.places)
        is_open = np.array([as_text(cell).lower() == OPEN for cell in column])
        closed = [1 if opened else cell for cell, opened in zip(column, is_open, strict=True)]
        widths = read_column(closed, None, self.place("n"))
        self.require(widths > 0, "n is 0")
        self.require(np.append(~is_open[:-1], True), "n is open", "Only the last row can be")
        return np.where(is_open, math.inf, widths)

    def rule(self, ax: Cells, *rules: str) -> str | None:
        """The rule that `ax` names, if it is not made of numbers."""
        if ax.is_vector or ax.is_blank or is_number(ax.value):
            return None
        try:
            return one_of(*rules)(ax.text)
        except ValueError as expected:
            raise LifeTableError(f"ax is '{ax.text}'. Give numbers, or {expected}.") from None

    def ax(self, ax: Cells, widths: Floats, *, needs_open: bool = True) -> Floats:
        """The numbers given, or else midpoints."""
        if not ax.is_vector and not is_number(ax.value):
            return np.where(np.isinf(widths), np.nan, widths / 2)
        values = self.numbers(ax)
        is_served = np.isfinite(widths) | ax.is_vector | (not needs_open)
        remedy = "Give ax as a column, as from LT_AX"
        self.require(is_served, "One number for ax cannot be used for the open group", remedy)
        within = values <= widths
        within[-1] |= ax.is_vector  # LT_AX ends in 1/m, even if n was left at 1.
        self.require(within, "ax is above n", "Give n, as from LT_WIDTHS")
        self.rows.notes.extend(check_given_ax(values, widths))
        return values

    def require(
        self,
        holds: Mask,
        fault: str,
        remedy: str = "Check that row",
        kind: type[LifeTableError] = LifeTableError,
    ) -> None:
        if not holds.all():
            raise kind(f"{self.place(fault)(int(holds.argmin()))}. {remedy}.")

    def result(self, values: Floats) -> Grid:
        return as_column(self.rows, finite(values, "The result"))
