"""What human mortality looks like by age. Only the shape is used, never the level."""

from functools import lru_cache

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import regroup
from xl_lifetable.core.limits import MAX_AGE

AGEING = 0.1  # The yearly rise in the logarithm of adults' death rates.
Z_LIMIT = 4.0  # Standard deviations. Chance alone goes further about once in 16,000 tests.
YEARS = AgeGroups(tuple(range(MAX_AGE + 2)))


@lru_cache(32)
def usual_rates(ages: AgeGroups, many_children_die: bool = False) -> Floats:
    """A typical population's death rate in each group, with the last one open."""
    x = YEARS.x
    childhood = np.where(x == 0, 0.0055, 0.0004 / np.maximum(x, 1)) + 0.00008
    if many_children_die:  # Infections then weigh far more on ages 1-4, and on young adults.
        childhood = np.where(x == 0, 0.11, 0.06 / np.maximum(x, 1) ** 1.5) + 0.002
    accidents = 0.0004 / (1 + np.exp((16.5 - x) / 1.3))
    rates = childhood + accidents + 0.9 / (1 + np.exp(2.6 - AGEING * (x - 80)))
    people = np.exp(rates / 2 - np.cumsum(rates))
    return regroup(rates * people, YEARS, ages.starts) / regroup(people, YEARS, ages.starts)


def usual_expectancy(force: Floats) -> Floats:
    """The years left to the old whose force of mortality is now this, under Gompertz's law."""
    pace = AGEING / np.maximum(force, 1e-9)
    return np.asarray((np.log1p(2 * pace) / 2 + np.log1p(pace)) / 2 / AGEING)


def poisson_z(observed: Floats, expected: Floats) -> Floats:
    """How far a count lies from its expectation, in standard deviations.

    Square roots make its noise even.
    """
    return np.asarray(2 * (np.sqrt(observed + 3 / 8) - np.sqrt(expected + 3 / 8)))
