"""A count that fits neither the ages before it nor those after it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from xl_lifetable.checks.pattern import usual_rates
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.counts import CENTENARIAN, Counts
from xl_lifetable.core.notes import Note, warning

Z_LIMIT = 2.9  # standard deviations, on each side, beyond the factor allowed
# By how much a sound death rate may stand out from both sides, at these ages.
_AGES = (0, 1, 5, 15, 30, 45, 90, 100)
_SINGLE_FACTORS = (3.6, 2.6, 2, 2, 2, 1.8, 1.8, 2.5)
_GROUP_FACTORS = (3.6, 2.2, 1.8, 1.8, 1.5, 1.22, 1.22, 2.5)
OPEN_ROW_FACTOR = 1.6
POPULATION_FACTOR = 4.5
EVEN_POPULATION_UNTIL = 85
HIGH_UNDER_FIVE_RATE = 0.005
HIGH_SCHOOL_AGE_RATE = 0.0005
STEEPEST_EXTRA_RISE = 1.5


def check_outliers(counts: Counts, notes: Sequence[list[Note]]) -> None:
    """Warn of a rate or a population that is too high or too low. It takes a stack of tables."""
    ages = counts.ages
    if len(ages) < 4:
        return
    in_population = _odd_population(counts)
    ages.note(
        notes,
        in_population,
        "The population at {} is far from that of the ages on both sides. Check for a digit lost "
        "or added.",
        warning,
    )
    ages.note(
        notes,
        _odd_rates(counts) & ~in_population,
        "The death rate at {} is out of line with the neighbouring ages. Check for a digit lost "
        "or added, and for rows swapped or pasted out of place.",
        warning,
    )


def _odd_rates(counts: Counts) -> Mask:
    """The rates that stand out. Where many children die, two age patterns must agree on that."""
    x = counts.ages.x
    flagged = _off_pattern(counts, usual_rates(counts.ages))
    if flagged[:, x < 15].any():
        young, older = (_rate(counts, rows) for rows in (x < 5, (x >= 5) & (x < 15)))
        is_high = ((young > HIGH_UNDER_FIVE_RATE) & (older > HIGH_SCHOOL_AGE_RATE))[:, None]
        flagged &= ~(is_high & (x < 15)) | _off_pattern(counts, usual_rates(counts.ages, True))
    return flagged


def _rate(counts: Counts, rows: Mask) -> Floats:
    return np.asarray(counts.deaths @ rows / (counts.population @ rows + 1e-9))


def _extra_rise(counts: Counts, usual: Floats) -> Floats:
    """A factor for the last row's rate, where mortality before it rises faster than usual."""
    years_before = counts.ages.x[-1] - counts.ages.x
    near, far = ((years_before > start) & (years_before <= start + 5) for start in (0, 10))
    if counts.ages.x[-1] < 75 or not (near.any() and far.any()):
        return np.ones(len(usual))
    last, earlier = ((counts.deaths @ rows + 20) / (usual @ rows + 20) for rows in (near, far))
    return np.asarray((last / earlier).clip(1, STEEPEST_EXTRA_RISE))


def _off_pattern(counts: Counts, rates: Floats) -> Mask:
    """The ages whose ratio of deaths to the usual deaths differs from that on both sides."""
    deaths = counts.deaths
    usual = counts.population * rates
    allowance = np.ones_like(usual)
    allowance[:, -1] = _extra_rise(counts, usual)
    sides, factor = _neighbourhoods(counts.ages)
    high = low = usual > 0
    compared = np.zeros_like(high)
    for side in sides:
        theirs, their_usual = deaths @ side, usual @ side
        absent = their_usual <= 0
        share = usual / (their_usual + absent)
        high = high & (_exceeds(deaths, theirs, share * factor * allowance) | absent)
        low = low & (_exceeds(theirs, deaths, factor / (share + 1e-300)) | absent)
        compared = compared | ~absent
    return np.asarray((high | low) & compared)


def _exceeds(count: Floats, other: Floats, multiple: Floats) -> Mask:
    """Whether one Poisson count is above a multiple of another, beyond chance."""
    found = np.asarray(count > multiple * other)
    count = count[found]
    other = other[found]
    multiple = multiple[found].clip(1e-12, 1e12)
    share = multiple / (1 + multiple)
    total = count + other
    # The deviance of their split, given their sum.
    deviance = count * np.log(count / (total * share))
    deviance += other * np.log(np.maximum(other, 1e-300) * (1 + multiple) / total)
    found[found] = 2 * deviance > Z_LIMIT**2
    return found


@lru_cache(32)
def _neighbourhoods(ages: AgeGroups) -> tuple[tuple[Floats, Floats], Floats]:
    """Matrices that add up each row's younger and older neighbours, and each row's factor."""
    x = ages.x
    rows = np.arange(len(ages))
    reach = np.where(x < 40, 10, 5)  # The young have few deaths to go by.
    near = (np.abs(x[:, None] - x) <= reach) | (np.abs(rows[:, None] - rows) == 1)
    younger = near & (rows[:, None] < rows)
    older = near & (rows[:, None] > rows)
    if x[0] == 0 and len(x) > 4:
        younger[0, 2:] = False  # Infants would outweigh all the children.
    factor = np.interp(x, _AGES, _SINGLE_FACTORS if ages.is_single else _GROUP_FACTORS)
    # The pattern says little about a wide group, or about the ages within an open one.
    factor = np.where(ages.closed_widths > 5, factor * (ages.closed_widths / 5) ** 0.6, factor)
    factor[-1] = max(factor[-1], OPEN_ROW_FACTOR * (1 if x[-1] >= 75 else 3))
    if ages.end != np.inf and ages.is_single:
        factor[-1] *= 1 + max(CENTENARIAN - x[-1], 0) ** 2 / 50  # It may be one year, or all.
    if x[0] > 0:
        factor[0] = max(factor[0], 3)
    return (younger.astype(float), older.astype(float)), factor


def _odd_population(counts: Counts) -> Mask:
    """The rows whose people per year of age differ from both sides, except at the oldest ages."""
    ages = counts.ages
    size = min(int(np.searchsorted(ages.x, EVEN_POPULATION_UNTIL)), len(ages) - 2)
    flagged = np.zeros(counts.population.shape, dtype=bool)
    if size > 1:
        density = counts.population[:, : size + 1] / ages.widths[: size + 1]
        own, after = density[:, :-1], density[:, 1:]
        before = np.column_stack([density[:, 1], density[:, :-2]])
        most = np.maximum(before, after)
        least = np.minimum(before, after)
        # The constant keeps a handful of people from standing out by chance.
        high = own > POPULATION_FACTOR * most + 25
        low = least > POPULATION_FACTOR * own + 25
        flagged[:, :size] = high | (low & (own > 0))
    return flagged
