"""Checked deaths and population."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, ratio
from xl_lifetable.core.errors import LifeTableError

# From here up, an age without population marks the top of the data, not a hole in it.
OLD_AGE = 80
CENTENARIAN = 100


@dataclass(frozen=True)
class Counts:
    """Deaths and population, each summed over `years`. Age is the last axis.

    Some methods borrow from other tables: `sexes` holds the women's and the men's counts for the
    same place and period, and `standard` holds rates by single age.
    """

    ages: AgeGroups
    deaths: Floats
    population: Floats
    years: int = 1
    sexes: tuple["Counts", ...] = ()
    standard: Floats | None = None

    @property
    def both(self) -> tuple[Floats, Floats]:
        return self.deaths, self.population

    @property
    def rates(self) -> Floats:
        """Observed rates, blank where there is no population."""
        return ratio(self.deaths, self.population)

    def stacked(self) -> Self:
        """With a leading axis of tables, even if there is only one."""
        return self if self.deaths.ndim == 2 else self.table(None)

    def table(self, index: int | slice | Ints | None) -> Self:
        """One table of a stack, or some of them."""
        return replace(
            self,
            deaths=self.deaths[index],
            population=self.population[index],
            sexes=tuple(one.table(index) for one in self.sexes),
            standard=None if self.standard is None else self.standard[index],
        )

    def open_at(self, age: int) -> Self:
        """With the groups from `age` up merged into an open one."""
        ages = AgeGroups(self.ages.starts[: self.ages.row_of(age, "open_age") + 1], math.inf)
        deaths, population = (regroup(v, self.ages, ages.starts) for v in self.both)
        return replace(self, ages=ages, deaths=deaths, population=population)

    def without_last(self) -> Self:
        ages = AgeGroups(self.ages.starts[:-1], self.ages.starts[-1])
        deaths, population = (values[..., :-1] for values in self.both)
        return replace(self, ages=ages, deaths=deaths, population=population)


def regroup(values: Floats, ages: AgeGroups, starts: Sequence[int]) -> Floats:
    """Sums over wider groups, each of which begins where one of `ages` does."""
    return np.add.reduceat(values, np.searchsorted(ages.x, starts), axis=-1)


def added(parts: Sequence[Counts]) -> Counts:
    """Their sum, in the finest age groups that they all allow."""
    starts = tuple(sorted(set.intersection(*(set(part.ages.starts) for part in parts))))
    if {part.ages.starts[0] for part in parts} != set(starts[:1]):
        raise LifeTableError("Counts that start at different ages cannot be added up.")
    is_same = len({(part.ages.starts, part.ages.end) for part in parts}) == 1
    deaths, population = np.sum(
        [[regroup(values, part.ages, starts) for values in part.both] for part in parts], axis=0
    )
    is_open = any(part.ages.is_open for part in parts)
    ages = parts[0].ages.assuming(is_open) if is_same else AgeGroups(starts, math.inf)
    return Counts(ages, deaths, population, parts[0].years)
