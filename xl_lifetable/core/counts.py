"""Checked deaths and population."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask, ratio

# From here up, an age without population marks the top of the data, not a hole in it.
OLD_AGE = 80
CENTENARIAN = 100


@dataclass(frozen=True)
class Counts:
    """Deaths and population, each summed over `years`. Age is the last axis."""

    ages: AgeGroups
    deaths: Floats
    population: Floats
    years: int = 1

    @property
    def rates(self) -> Floats:
        """Observed rates, blank where there is no population."""
        return ratio(self.deaths, self.population)

    def stacked(self) -> Self:
        """With a leading axis of tables, even if there is only one."""
        return replace(
            self, deaths=np.atleast_2d(self.deaths), population=np.atleast_2d(self.population)
        )

    def table(self, index: int) -> Self:
        return replace(self, deaths=self.deaths[index], population=self.population[index])

    def open_at(self, age: int) -> Self:
        """With the groups from `age` up merged into an open one."""
        ages = AgeGroups(self.ages.starts[: self.ages.row_of(age, "open_age") + 1], math.inf)
        deaths, population = (regroup(v, self.ages, ages.starts) for v in self._both)
        return replace(self, ages=ages, deaths=deaths, population=population)

    def without_last(self) -> Self:
        ages = AgeGroups(self.ages.starts[:-1], self.ages.starts[-1])
        deaths, population = (values[..., :-1] for values in self._both)
        return replace(self, ages=ages, deaths=deaths, population=population)

    def ends_open(self) -> bool:
        """Whether the last row of one table holds all older ages, by its label or else its size."""
        if self.ages.end is not None:
            return self.ages.end == math.inf
        if not self.ages.is_single or len(self.ages) < 2:
            return True
        rate = self.deaths[-5:].sum() / max(self.population[-5:].sum(), 1e-9)
        survival = math.exp(-min(max(rate, 0.01), 5))
        # Midway, on a log scale, between the sizes expected of one year and of all that remain.
        threshold = max(1, survival / math.sqrt(1 - survival))
        return bool(self.population[-1] > threshold * self.population[-2])

    @property
    def _both(self) -> tuple[Floats, Floats]:
        return self.deaths, self.population


def regroup(values: Floats, ages: AgeGroups, starts: Sequence[int]) -> Floats:
    """Sums over wider groups, each of which begins where one of `ages` does."""
    return np.add.reduceat(values, np.searchsorted(ages.x, starts), axis=-1)


def tail_sums(values: Floats) -> Floats:
    """At each age, the sum from that age up."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def none_before(flagged: Mask) -> Mask:
    """At each age, whether no younger age is flagged."""
    return np.asarray(np.cumsum(flagged, axis=-1) == flagged)
