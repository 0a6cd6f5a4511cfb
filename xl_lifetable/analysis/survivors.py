"""A finished table as its lx and nLx, from which every other column follows."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import regroup
from xl_lifetable.core.identities import lived_by_survivors, nLx_to_Tx


@dataclass(frozen=True)
class Survivors:
    """`beyond` is how many outlive the last row, if that is closed."""

    ages: AgeGroups
    lx: Floats
    nLx: Floats
    beyond: float = 0.0

    def __len__(self) -> int:
        return len(self.ages)

    @cached_property
    def n(self) -> Floats:
        return self.ages.n

    @cached_property
    def next_lx(self) -> Floats:
        return np.append(self.lx[1:], self.beyond)

    @cached_property
    def dx(self) -> Floats:
        return self.lx - self.next_lx

    @cached_property
    def ax(self) -> Floats:
        lived_by_dying = self.nLx - lived_by_survivors(self.n) * self.next_lx
        return np.where(self.dx > 0, ratio(lived_by_dying, self.dx), self.n / 2)

    @property
    def credible_ax(self) -> Floats:
        """Within 0..n, which a printed table's rounding can make it leave."""
        return np.asarray(np.clip(self.ax, 0, self.n))

    @property
    def qx(self) -> Floats:
        return ratio(self.dx, self.lx)

    @property
    def mx(self) -> Floats:
        return ratio(self.dx, self.nLx)

    @cached_property
    def ex(self) -> Floats:
        return ratio(nLx_to_Tx(self.nLx), self.lx)

    def columns(self) -> Columns:
        return {
            "age": self.ages.x,
            "n": self.n,
            "mx": self.mx,
            "ax": self.ax,
            "qx": self.qx,
            "px": 1 - self.qx,
            "lx": self.lx,
            "dx": self.dx,
            "nLx": self.nLx,
            "Tx": nLx_to_Tx(self.nLx),
            "ex": self.ex,
        }

    def grouped(self, starts: tuple[int, ...]) -> "Survivors":
        """The table in wider groups. lx, Tx and ex are unchanged at the ages kept."""
        rows = [self.ages.row_of(age, "A new age") for age in starts]
        ages = AgeGroups(starts, self.ages.end if self.ages.is_closed else math.inf)
        return Survivors(ages, self.lx[rows], regroup(self.nLx, self.ages, starts), self.beyond)

    def first(self, rows: int) -> "Survivors":
        """With the rows beyond these merged into the last."""
        return self if rows == len(self) else self.grouped(self.ages.starts[:rows])

    def while_alive(self) -> "Survivors":
        """Without the top rows of a printed table, in which lx or nLx rounds to 0."""
        return self.first(int(np.count_nonzero((self.lx > 0) & (self.ex > 0))))
