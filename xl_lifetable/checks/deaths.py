"""Deaths that go into an analysis. It makes no table from them, whose ex would show a slip."""

import numpy as np

from xl_lifetable.checks.pattern import Z_LIMIT, poisson_z, usual_rates
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note, warning

LOWEST_LEVEL = 1 / 8  # of the usual rates, and well below any real population's
FEWEST_ROWS = 5
FEWEST_PEOPLE = 50
SAME_DEATHS = 0.02  # Two counts that differ by less than this share are the same.
SMOOTHER = 0.85


def check_level(counts: Counts) -> list[Note]:
    """Warn of far too few deaths. The last row is left out, since it may be open or closed."""
    deaths = counts.deaths[:-1].sum()
    usual = counts.population[:-1] @ usual_rates(counts.ages)[:-1]
    if poisson_z(np.array(LOWEST_LEVEL * usual), np.array(deaths)) <= Z_LIMIT:
        return []
    return [
        warning(
            f"There are only {deaths:,.0f} deaths below age {counts.ages.starts[-1]}, where so "
            f"many people would have about {usual:,.0f}. Check that both counts are in persons, "
            "and that the deaths are from all causes."
        )
    ]


def check_shape(name: str, deaths: Floats, dx: Floats, nLx: Floats) -> list[Note]:
    """Warn if the deaths follow the table's nLx by age, as a population does, and not its dx."""
    telling = (deaths >= FEWEST_PEOPLE) & (dx > 0) & (nLx > 0)
    if telling.sum() < max(FEWEST_ROWS, len(deaths) / 2):
        return []
    off_dx, off_nLx = (np.log(deaths[telling] / column[telling]).std() for column in (dx, nLx))
    if off_dx <= 2 * off_nLx:
        return []
    return [warning(f"By age, {name} looks like a population. Select the deaths.")]


def check_against_table(name: str, deaths: Floats, counted: Floats) -> list[Note]:
    """Warn unless these are the `counted` deaths of the table, pooled or averaged over years."""
    factor = deaths.sum() / (counted.sum() or np.nan)
    years = max(factor, 1 / factor) if factor > 0 else np.nan
    misses = np.abs(deaths - factor * counted).sum() > SAME_DEATHS * deaths.sum()
    if not (misses or abs(years - np.round(years)) > SAME_DEATHS * years):
        return []
    return [
        warning(
            f"{name} ({deaths.sum():,.0f}) is not the deaths that the table was made from "
            f"({counted.sum():,.0f}). Give the same deaths, with a column for all other causes."
        )
    ]


def check_pairing(deaths: tuple[Floats, Floats], rates: tuple[Floats, Floats]) -> list[Note]:
    """Warn if two tables' deaths are swapped.

    Deaths over their own table's rates give a smoother population than over the other's.
    """
    telling = np.min([*deaths, *rates], axis=0) > 0
    if telling.sum() < 2 * FEWEST_ROWS:
        return []
    own, crossed = (
        np.array([d[telling] / m[telling] for d, m in zip(deaths, order, strict=True)])
        for order in (rates, rates[::-1])
    )
    is_whole = [
        bool((np.abs(people - people.round()) < 1e-4).mean() > 0.9) for people in (own, crossed)
    ]
    roughness = [np.abs(np.diff(np.log(people), 2)).sum() for people in (own, crossed)]
    if is_whole[0] or not (is_whole[1] or roughness[1] < SMOOTHER * roughness[0]):
        return []
    return [
        warning(
            "deaths1 fits the second table, and deaths2 the first. Check that they are not swapped."
        )
    ]
