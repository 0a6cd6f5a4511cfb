"""Checks of the counts themselves, for every method. They work on stacks of tables."""

import numpy as np

from xl_lifetable.core.arrays import Floats, Mask, ratio
from xl_lifetable.core.counts import CENTENARIAN, Counts
from xl_lifetable.core.errors import Caution, LifeTableError

ADULT_AGES = 20, 95
HEAPING_AGES = 23, 87
LEAST_HEAPING = 0.05
SPIKE_FACTOR = 3


def check_counts(counts: Counts) -> list[list[str]]:
    """Each table's warnings. Swapped columns are an error."""
    counts = counts.stacked()
    ages, deaths, population = counts.ages, counts.deaths, counts.population
    notes: list[list[str]] = [[] for _ in deaths]
    refuse_swapped(counts)
    in_thousands = _in_thousands(counts)
    for table in np.flatnonzero(in_thousands).tolist():
        notes[table].append(
            Caution(
                "The population looks as if it were given in thousands: the death rates are far "
                "too high. Give it in persons."
            )
        )
    # Among the few centenarians, chance alone puts deaths above the mid-year population.
    excess = (deaths > population) & (population > 0) & ~in_thousands[:, None]
    excess &= (ages.x < CENTENARIAN) | (deaths > 2 * population + 20)
    ages.note(notes, excess, "Deaths exceed the population at {}. Check both counts.", Caution)
    ages.note(
        notes,
        _spikes(counts),
        f"The death rate at {{}} is more than {SPIKE_FACTOR} times that of both neighbouring "
        "ages. Check for a typing error.",
        Caution,
    )
    for name, values in (("deaths", deaths), ("population", population)):
        for table in _heaped(counts, values, 5) | _heaped(counts, values, 10):
            notes[table].append(
                Caution(
                    f"Age heaping in the {name}: ages ending in 0 or 5 hold clearly more "
                    "than their neighbours. Consider five-year groups."
                )
            )
    return notes


def refuse_swapped(counts: Counts) -> None:
    """More deaths than people, and the dead younger than the living."""
    counts = counts.stacked()
    x, deaths, population = counts.ages.x, counts.deaths, counts.population
    dead, living = deaths.sum(axis=1), population.sum(axis=1)
    younger = (deaths @ x) * living <= (population @ x) * dead
    if x[0] < CENTENARIAN and ((dead > living) & (living > 0) & younger).any():
        raise LifeTableError(
            "There are more deaths than people, and the dead are the younger: deaths and "
            "population look swapped. Give deaths first, then population."
        )


def _in_thousands(counts: Counts) -> Mask:
    """More deaths than people before old age, which no real population has."""
    x = counts.ages.x
    rows = slice(int(np.searchsorted(x, max(ADULT_AGES[1], x[0] + 1))))
    deaths, population = (v[:, rows].sum(axis=1) for v in (counts.deaths, counts.population))
    return np.asarray((deaths > 0.75 * population) & (population > 0) & (x[0] < 90))


def _spikes(counts: Counts) -> Mask:
    """Adult rates far above both neighbours', by more than chance explains."""
    first, last = np.searchsorted(counts.ages.x, ADULT_AGES).clip(1, len(counts.ages) - 1)
    flagged = np.zeros(counts.deaths.shape, dtype=bool)
    if first < last:
        around = slice(first - 1, last + 1)
        deaths, population = counts.deaths[:, around], counts.population[:, around]
        rates = ratio(deaths + 0.5, population)
        expected = np.maximum(rates[:, :-2], rates[:, 2:]) * population[:, 1:-1]
        observed = deaths[:, 1:-1]
        # Near 4 standard deviations of a difference, on the scale that evens out Poisson noise.
        unlikely = np.sqrt(observed) - np.sqrt(expected) > 2.7
        flagged[:, first:last] = unlikely & (observed > SPIKE_FACTOR * expected)
    return flagged


def _heaped(counts: Counts, values: Floats, step: int) -> set[int]:
    """The tables in which the multiples of `step` stand out."""
    x = counts.ages.x[:-1]
    rows = np.flatnonzero((x % step == 0) & (x >= max(HEAPING_AGES[0], counts.ages.x[0] + 2)))
    rows = rows[(x[rows] <= HEAPING_AGES[1]) & (rows + 2 < len(x))]
    if not counts.ages.is_single or len(rows) < 6:
        return set()
    round_ages = values[:, rows]
    neighbours = np.mean([values[:, rows + offset] for offset in (-2, -1, 1, 2)], axis=0)
    total = neighbours.sum(axis=1)
    excess = round_ages.sum(axis=1) - total
    # The excess must beat Poisson noise, and be steady: a few large cohorts are not heaping.
    shares = (round_ages - neighbours) / (neighbours + 1)
    steady = shares.mean(axis=1) > 3 * shares.std(axis=1) / np.sqrt(len(rows))
    heaped = steady & (excess > np.maximum(LEAST_HEAPING * total, 3.5 * np.sqrt(1.25 * total + 1)))
    return set(np.flatnonzero(heaped).tolist())
