"""Deaths that go into an analysis. It makes no table from them, whose ex would show a slip."""

import numpy as np

from xl_lifetable.checks.pattern import surprise, usual_rates
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note, warning

LOWEST_LEVEL = 1 / 8  # of the usual rates, and well below any real population's
UNLIKELY = 4.0  # standard deviations
FEWEST_ROWS, FEWEST_PEOPLE = 5, 50


def check_level(counts: Counts) -> list[Note]:
    """The last row is left out, since its usual rate depends on whether it is open."""
    deaths = counts.deaths[:-1].sum()
    usual = counts.population[:-1] @ usual_rates(counts.ages)[:-1]
    if surprise(np.array(LOWEST_LEVEL * usual), deaths) <= UNLIKELY:
        return []
    return [
        warning(
            f"There are only {deaths:,.0f} deaths below age {counts.ages.starts[-1]}, where so "
            f"many people would have about {usual:,.0f}. Check that both counts are in persons, "
            "and that the deaths are from all causes."
        )
    ]


def check_shape(name: str, deaths: Floats, dx: Floats, nLx: Floats) -> list[Note]:
    """By age, deaths follow a table's dx, and a population its nLx."""
    telling = (deaths >= FEWEST_PEOPLE) & (dx > 0) & (nLx > 0)
    if telling.sum() < max(FEWEST_ROWS, len(deaths) / 2):
        return []
    off_dx, off_nLx = (np.log(deaths[telling] / column[telling]).std() for column in (dx, nLx))
    if off_dx <= 2 * off_nLx:
        return []
    return [warning(f"By age, {name} looks like a population. Select the deaths.")]
