"""Checked deaths and population."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, Mask, ratio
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

    def ends_open(self) -> bool:
        """Whether the last row of one table holds all older ages, by its label or else its size."""
        if self.ages.end is not None:
            return self.ages.end == math.inf
        return not self.ages.is_single or len(self.ages) < 2 or bool(self.outgrows_one_year())

    def outgrows_one_year(self) -> Mask:
        """For single ages: whether the last row has too many people to be one year of age."""
        deaths, people = (values[..., -5:].sum(axis=-1) for values in self.both)
        survival = np.exp(-np.clip(deaths / np.maximum(people, 1e-9), 0.01, 5))
        # Midway, on a log scale, between the sizes expected of one year and of all that remain.
        threshold = np.maximum(1, survival / np.sqrt(1 - survival))
        return np.asarray(self.population[..., -1] > threshold * self.population[..., -2])


def regroup(values: Floats, ages: AgeGroups, starts: Sequence[int]) -> Floats:
    """Sums over wider groups, each of which begins where one of `ages` does."""
    return np.add.reduceat(values, np.searchsorted(ages.x, starts), axis=-1)


def added(parts: Sequence[Counts]) -> Counts:
    """Their sum, in the finest age groups that they all allow."""
    starts = tuple(sorted(set.intersection(*(set(part.ages.starts) for part in parts))))
    if {part.ages.starts[0] for part in parts} != set(starts[:1]):
        raise LifeTableError("Counts that start at different ages cannot be added up.")
    is_same = all(part.ages == parts[0].ages for part in parts)
    deaths, population = np.sum(
        [[regroup(values, part.ages, starts) for values in part.both] for part in parts], axis=0
    )
    ages = parts[0].ages if is_same else AgeGroups(starts, math.inf)
    return Counts(ages, deaths, population, parts[0].years)
