"""A table's level, against the same area's nearby years and against the other sex.

Half a year's deaths, or the wrong population, leave the shape by age as it was. Only a neighbour
shows them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xl_lifetable.checks.pattern import Z_LIMIT
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, Mask
from xl_lifetable.core.counts import Counts, regroup
from xl_lifetable.core.notes import Note, warning

NEIGHBOURS = 4
FURTHEST_YEARS = 10
# Of the deaths that nearby years' rates would give. An epidemic raises them, so there is more room.
FEWEST_DEATHS = 0.79
MOST_DEATHS = 1.55
YEARLY_CHANGE = 0.025  # allowed for each year of distance beyond the second
POPULATION_FACTOR = 1.3  # between a year's population and that of nearby years
POPULATION_STEP = 0.015  # the least change in a year that can be called a jump
TIMES_THE_USUAL_STEP = 5
LOWEST_MALE_RATIO = 0.85  # of men's deaths to those that women's rates would give


class Yearly(NamedTuple):
    """One sex and area: a row for each year, or the yearly mean of each period."""

    years: Floats
    deaths: Floats
    population: Floats
    spans: Floats  # How many years each row stands for.


def in_broad_groups(tables: Sequence[Counts]) -> list[Counts]:
    """In the groups of five years or more that they all have, up to 85+."""
    shared = set.intersection(*(set(counts.ages.starts) for counts in tables))
    starts = sorted(age for age in shared if (age % 5 == 0 and age <= 85) or age == min(shared))
    is_comparable = len(starts) > 2 and len({counts.ages.starts[0] for counts in tables}) == 1
    ages = AgeGroups(tuple(starts))
    return [
        Counts(
            ages, regroup(c.deaths, c.ages, starts), regroup(c.population, c.ages, starts), c.years
        )
        for c in (tables if is_comparable else ())
    ]


def check_nearby_years(series: Yearly) -> dict[int, Note]:
    """A warning for each row that is unlike the years around it."""
    distance = np.abs(series.years[:, None] - series.years)
    np.fill_diagonal(distance, np.inf)
    near = np.argsort(distance, axis=1, kind="stable")[:, : min(NEIGHBOURS, len(distance) - 1)]
    gaps = np.take_along_axis(distance, near, axis=1)
    slack = YEARLY_CHANGE * np.maximum(gaps - 2, 0)
    is_near = np.median(gaps, axis=1) <= 2 * FURTHEST_YEARS

    people = series.population.sum(axis=1) + 1e-9
    size = _typical(np.log(people[:, None] / people[near]), slack)
    is_resized = np.abs(size) > np.log(POPULATION_FACTOR) + Z_LIMIT / np.sqrt(people)
    is_reshaped = _population_is_off_trend(series, near)

    rates = series.deaths / (series.population + 1e-9)
    dead = series.deaths.sum(axis=1)
    expected = np.einsum("yna,ya->yn", rates[near], series.population)
    level = np.log((dead[:, None] + 0.5) / (expected + 0.5))
    noise = np.sqrt(1.4 / (np.median(expected, axis=1) * series.spans + 0.5))
    change = _typical(level, slack)
    is_off = (change < np.log(FEWEST_DEATHS)) | (change > np.log(MOST_DEATHS))
    is_off &= np.abs(change) > Z_LIMIT * noise + 0.05

    notes = {}
    for row in np.flatnonzero(
        (is_resized | is_reshaped | is_off) & is_near & (gaps[:, 0] <= FURTHEST_YEARS)
    ).tolist():
        if is_resized[row]:
            text = (
                f"The population is {people[row]:,.0f}, against "
                f"{np.median(people[near[row]]):,.0f} in the nearby years. Check that it is for "
                "the same sex and area, and for one year."
            )
        elif is_reshaped[row]:
            text = (
                "The population by age does not follow on from that of the nearby years. Check "
                "that it is for the same sex and area."
            )
        else:
            text = (
                f"There are {dead[row]:,.0f} deaths a year, but the rates of the nearby years "
                f"would give about {np.median(expected[row]):,.0f}. Check that the deaths are for "
                "one whole year, and for the same sex and area."
            )
        notes[row] = warning(text, "level")
    return notes


def _typical(changes: Floats, slack: Floats) -> Floats:
    """The median change from the neighbours. Of two, the smaller, since one may be wrong."""
    changes = np.sign(changes) * np.maximum(np.abs(changes) - slack, 0)
    if changes.shape[1] == 2:
        changes = np.column_stack([changes, np.zeros(len(changes))])
    return np.asarray(np.median(changes, axis=1))


def _population_is_off_trend(series: Yearly, near: Ints) -> Mask:
    """Whether most age groups leave the straight line that the nearby years follow."""
    if near.shape[1] < 3:
        return np.zeros(len(near), dtype=bool)
    logs = np.log(series.population + 1)
    centre = series.years[near].mean(axis=1, keepdims=True)
    time = (series.years[near] - centre)[..., None]
    around = logs[near]
    mean = around.mean(axis=1, keepdims=True)
    slope = (time * around).sum(axis=1, keepdims=True) / (
        (time**2).sum(axis=1, keepdims=True) + 1e-9
    )
    usual = np.median(np.abs(around - mean - slope * time).max(axis=1), axis=1)
    misses = np.abs(logs - mean[:, 0] - slope[:, 0] * (series.years[:, None] - centre))
    beyond_chance = np.median(misses - 1 / np.sqrt(series.population + 1), axis=1)
    is_yearly = np.ptp(series.years[near], axis=1) <= NEIGHBOURS + 1
    return np.asarray(
        is_yearly & (beyond_chance > np.maximum(POPULATION_STEP, TIMES_THE_USUAL_STEP * usual))
    )


def check_sexes_differ(women: Counts, men: Counts) -> dict[int, Note]:
    """For two stacks on the same ages, a warning for each pair that is the same, or swapped."""
    adult = (women.ages.x >= 15) & (women.ages.x < 75)
    observed = men.deaths[:, adult].sum(axis=1)
    expected = (women.deaths * men.population / (women.population + 1e-9))[:, adult].sum(axis=1)
    is_low = observed < LOWEST_MALE_RATIO * expected - Z_LIMIT * np.sqrt(observed + expected)
    notes = {
        pair: warning(
            f"At ages 15-74, men die at only {observed[pair] / expected[pair]:.0%} of the women's "
            "rates. Check that the sexes are not swapped.",
            "level",
        )
        for pair in np.flatnonzero(is_low).tolist()
    }
    for name, theirs, ours in zip(
        ("deaths are", "population is"), women.both, men.both, strict=True
    ):
        for pair in np.flatnonzero(
            (ours == theirs).all(axis=1) & (ours.sum(axis=1) > 100)
        ).tolist():
            notes[pair] = warning(
                f"The {name} the same for both sexes. Give each sex its own counts.", "level"
            )
    return notes
