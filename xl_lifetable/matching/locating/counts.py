"""Deaths and population: the two columns left over whose ratio is the death rate."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.matching.locating.columns import Candidate, is_the_tables_own_rate
from xl_lifetable.matching.locating.rounded import Rounded, following

# The median, in logarithms. A smoothed table's rates are only near its counts'.
LARGEST_MISFIT = 0.2
MOST_COLUMNS = 30


def name_counts(tables: Sequence[Candidate]) -> None:
    """For tables on the same rows. The pair that fits best is given away first."""
    taken = set().union(*(table.taken for table in tables))
    pairs = sorted(
        (misfit, at, deaths, population)
        for at, table in enumerate(tables)
        for misfit, deaths, population in _pairs(table, taken)
    )
    for _, at, deaths, population in pairs:
        if "deaths" not in tables[at].roles and not {deaths, population} & taken:
            tables[at].roles |= {"deaths": (deaths, 1), "population": (population, 1)}
            taken |= {deaths, population}
    for table in tables:
        _name_observed_rates(table, taken)


def _pairs(table: Candidate, taken: set[int]) -> list[tuple[float, int, int]]:
    values = table.frame.values
    lx = table.of("lx")[0][:, 0]
    own = table.roles["lx"][0]
    rates = _implied_rates(table)
    is_filled = ((values >= 0).mean(axis=0) > 0.7) & (np.nansum(values, axis=0) > len(values))
    free = sorted(set(np.flatnonzero(is_filled).tolist()) - taken, key=lambda c: abs(c - own))
    found = []
    for deaths, population in permutations(free[:MOST_COLUMNS], 2):
        factors = ratio(ratio(values[:, deaths], values[:, population]), rates)[1:-1]
        is_used = (factors > 0) & (values[1:-1, deaths] >= min(np.nanmedian(values[:, deaths]), 10))
        # A discounted cohort starts at the radix, as no real population does.
        if is_used.mean() > 0.3 and values[0, population] != lx[0]:
            misfit = float(np.median(np.abs(np.log(factors[is_used]))))
            if misfit < LARGEST_MISFIT:
                found.append((misfit, deaths, population))
    return found


def _implied_rates(table: Candidate) -> Floats:
    if key := next(iter(table.roles.keys() & {"mx", "mx_observed"}), None):
        return table.of(key)[0][:, 0]
    lx = table.of("lx")[0]
    qx = table.of("qx")[0] if "qx" in table.roles else 1 - ratio(following(lx), lx)
    return ratio(qx, table.n * (1 - qx / 2))[:, 0]


def _name_observed_rates(table: Candidate, taken: set[int]) -> None:
    """Without nLx, a rate that is the printed deaths over the printed population is the observed
    one."""
    if "deaths" not in table.roles or "mx_observed" in table.roles:
        return
    deaths = table.of("deaths")[0]
    people = table.of("population")[0]
    if "mx" in table.roles and not is_the_tables_own_rate(table):
        rates, half = table.of("mx")
        if (np.abs(rates * people - deaths) <= half * people + 1e-9).mean() > 0.85:
            table.roles["mx_observed"] = table.roles.pop("mx")
    elif "mx" not in table.roles:
        is_free = ~np.isin(np.arange(table.frame.values.shape[1]), list(taken))
        is_free &= np.nanmax(table.frame.half, axis=0) < 1e-3
        exact_people = Rounded(people, 0 * people)
        exact_deaths = Rounded(deaths, 0 * deaths + 1e-9)
        table.take("mx_observed", lambda mx: mx * exact_people - exact_deaths, allowed=is_free)
