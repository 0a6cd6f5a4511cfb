"""Whether a last row without a label holds all older ages, or is one more year of age.

It is decided here, once, from whichever numbers came with the ages. Everything else asks
`AgeGroups.is_open`. A wide last group is always assumed open; `checks/open_interval.py` warns where
that looks wrong.
"""

import numpy as np

from xl_lifetable.checks.open_interval import CLEAR_EVIDENCE, OLDEST_TELLING, evidence_of_closed_row
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask

OLDEST_TELLING_RATE = 90  # Above it, chance moves a rate as much as the older ages would.
EXTINCTION_AGE = 110


def is_in_doubt(ages: AgeGroups) -> bool:
    return ages.end is None and ages.is_single and len(ages) > 1


def open_by_counts(ages: AgeGroups, deaths: Floats, population: Floats) -> Mask:
    """For each table of a stack: whether the row has too many people to be one year of age."""
    if not is_in_doubt(ages):
        return np.full(deaths.shape[:-1], ages.is_open)
    dead = deaths[..., -5:].sum(axis=-1)
    people = population[..., -5:].sum(axis=-1)
    survival = np.exp(-np.clip(dead / np.maximum(people, 1e-9), 0.01, 5))
    # Midway, on a log scale, between the sizes expected of one year and of all that remain.
    threshold = np.maximum(1, survival / np.sqrt(1 - survival))
    return np.asarray(population[..., -1] > threshold * population[..., -2])


def judged_by_rates(ages: AgeGroups, mx: Floats) -> AgeGroups:
    """The ages, with the last row open if its rate lies well above the trend before it."""
    if not is_in_doubt(ages):
        return ages
    is_telling = len(ages) > 3 and ages.starts[-1] <= OLDEST_TELLING_RATE
    return ages.assuming(is_telling and evidence_of_closed_row(ages, mx) < -CLEAR_EVIDENCE)


def judged_by_probabilities(ages: AgeGroups, qx: Floats) -> AgeGroups:
    """The ages, with the last row closed if it is a single age in which everybody dies."""
    if not is_in_doubt(ages):
        return ages
    return ages.assuming(bool(qx[-1] == 1) and ages.starts[-1] < EXTINCTION_AGE)


def judged_by_person_years(ages: AgeGroups, nLx: Floats, lx: Floats | None = None) -> AgeGroups:
    """A single age gives each survivor a year at most, and shrinks ever faster.

    A finished table cannot be opened, so a row that is one year of age is closed outright.
    """
    if not is_in_doubt(ages) or len(ages) < 3:
        return ages
    if lx is None:
        is_one_year = nLx[-1] * nLx[-3] < 1.1 * nLx[-2] ** 2
    else:
        is_one_year = len(ages) > 3 and ages.starts[-1] <= OLDEST_TELLING and 0 < lx[-1] >= nLx[-1]
    return AgeGroups(ages.starts, ages.starts[-1] + 1) if is_one_year else ages
