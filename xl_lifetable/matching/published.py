"""A published table, and the comparison of another with it, cell by cell."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.columns import RATE_COLUMNS, Columns
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.reading.dataset import Series

UNROUNDED = 1e-9
_SCALES = (1, 100, 1000, 100_000)
_HIGHEST_PER_PERSON = {"mx": 6, "qx": 1, "px": 1}


@dataclass(frozen=True)
class Agreement:
    """How one column compares. A cell that we do not have at all differs by infinity."""

    column: str
    ages: Floats
    ours: Floats
    theirs: Floats
    decimals: int
    is_equal: Mask

    @property
    def equal(self) -> int:
        return int(self.is_equal.sum())

    @property
    def compared(self) -> int:
        return len(self.ages)

    @property
    def largest(self) -> tuple[float, float]:
        """The largest difference beyond rounding, and its age; 0 and NaN if there is none."""
        gaps = np.where(
            self.is_equal, 0, np.nan_to_num(np.abs(self.ours - self.theirs), nan=np.inf)
        )
        return float(gaps.max()), float(self.ages[gaps.argmax()]) if gaps.any() else np.nan

    @property
    def longest_run(self) -> list[int]:
        """The ages of the longest stretch of equal cells."""
        runs = groupby(zip(self.ages.tolist(), self.is_equal, strict=True), lambda cell: cell[1])
        return max(
            ([int(age) for age, _ in run] for equal, run in runs if equal), key=len, default=[]
        )


@dataclass(frozen=True)
class Published:
    """The columns are per person, whatever unit they were printed in."""

    ages: AgeGroups
    columns: Columns
    decimals: dict[str, int]

    @classmethod
    def of(cls, series: Mapping[str, Series]) -> "Published":
        """A column's precision is the most decimals that it shows."""
        found = {key: series[key] for key in RATE_COLUMNS if key in series}
        if not found:
            raise LifeTableError("The published table has no column such as qx, lx or ex.")
        ages = max((one.ages for one in found.values()), key=len)
        columns, decimals = {}, {}
        for key, one in found.items():
            shown = one.values[~np.isnan(one.values)]
            if one.ages.starts != ages.starts[: len(one.ages)] or not len(shown):
                continue
            highest = _HIGHEST_PER_PERSON.get(key, np.inf)
            scale = next((s for s in _SCALES if shown.max() <= highest * s), 1)
            columns[key] = np.append(one.values / scale, [np.nan] * (len(ages) - len(one.ages)))
            decimals[key] = max(map(_decimals, shown.tolist())) + round(np.log10(scale))
        return cls(ages, columns, decimals)

    def at(self, key: str, row: int) -> float:
        column = self.columns.get(key, ())
        return float(column[row]) if row < len(column) else np.nan

    def margin(self, key: str) -> Floats:
        """How far the true value may lie from each printed one."""
        unrounded = UNROUNDED * np.maximum(np.abs(self.columns[key]), 1)
        return np.asarray(np.maximum(10.0 ** -self.decimals[key] / 2, unrounded))

    def aligned(self, table: Columns, key: str) -> Floats:
        """One of our columns, on the published rows."""
        rows = np.searchsorted(table["age"], self.ages.x).clip(max=len(table["age"]) - 1)
        if key not in table:
            return self.ages.x * np.nan
        return np.where(table["age"][rows] == self.ages.x, table[key][rows], np.nan)

    def compare(self, table: Columns) -> list[Agreement]:
        """Halves round up, so the margin includes its lower end and not its upper."""
        agreements = []
        for key, theirs in self.columns.items():
            ours, margin, shown = self.aligned(table, key), self.margin(key), ~np.isnan(theirs)
            excess = ours - theirs + 1e-6 * margin
            is_equal = (-margin <= excess) & (excess < margin)
            agreements.append(
                Agreement(
                    key,
                    self.ages.x[shown],
                    ours[shown],
                    theirs[shown],
                    self.decimals[key],
                    is_equal[shown],
                )
            )
        return agreements


def _decimals(number: float) -> int:
    return max(0, -int(Decimal(f"{number:.15g}").as_tuple().exponent))
