"""Directly standardised death rates, with Dobson's limits."""

import math
from statistics import NormalDist

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import OLD_AGE, Counts, regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note

PER = 100_000
FEWEST_DEATHS = 10
WIDTH = 5
# Weights of the groups 0-4, 5-9, ...; the last is open.
STANDARDS = {
    # Eurostat (2013), Revision of the European Standard Population.
    "esp2013": "5000 5500 5500 5500 6000 6000 6500 7000 7000 7000 7000 6500 6000 5500 5000 4000 "
    "2500 1500 800 200",
    # Ahmad et al. (2001), WHO GPE Discussion Paper 31.
    "who": "8860 8690 8600 8470 8220 7930 7610 7150 6590 6040 5370 4550 3720 2960 2210 1520 910 "
    "440 150 40 5",
    # Anderson and Rosenberg (1998), National Vital Statistics Reports 47(3).
    "us2000": "69135 72533 73032 72169 66478 64529 71044 80762 81851 72118 62716 48454 38793 34264 "
    "31773 26999 17842 15508",
}


def with_standard(counts: Counts, name: str, notes: list[Note]) -> tuple[Counts, Floats]:
    """The counts and the standard's weights, in the five-year groups that they share."""
    if (key := name.lower().replace(" ", "") or "esp2013") not in STANDARDS:
        raise LifeTableError(
            f"There is no standard '{name}'. Choose {', '.join(STANDARDS)}, or give a weight for "
            "each age group."
        )
    weights = np.array(STANDARDS[key].split(), dtype=float)
    own = AgeGroups(tuple(range(0, WIDTH * len(weights), WIDTH)))
    ages = counts.ages
    starts = [age for age in ages.starts if age in own.starts]
    end = ages.starts[-1] + ages.closed_widths[-1] if not ages.is_open else math.inf
    if ages.starts[0] not in starts or (end < own.starts[-1] and end not in own.starts):
        raise LifeTableError(
            "The ages must start and end where five-year groups do. Add or remove rows, or give a "
            "weight for each age group."
        )
    while starts[-1] > OLD_AGE and not counts.population[ages.x >= starts[-1]].any():
        starts.pop()
    deaths, people = (regroup(values, ages, starts) for values in counts.both)
    shared = AgeGroups(tuple(starts), end)
    notes.append(
        Note(f"The standard is {key}, in groups from {shared.labels[0]} to {shared.labels[-1]}.")
    )
    return Counts(shared, deaths, people), regroup(weights * (own.x < end), own, starts)


def standardised(
    counts: Counts, weights: Floats, level: float | None, notes: list[Note]
) -> Columns:
    if not weights.any():
        raise LifeTableError("The standard's weights are all 0. Give its population by age.")
    if (empty := (counts.population == 0) & (weights > 0)).any():
        raise LifeTableError(
            f"The population is zero at {counts.ages.named(empty)}, so there is no death rate. "
            "Pool more years or use wider age groups."
        )
    per_death = np.nan_to_num(ratio(PER * weights / weights.sum(), counts.population))
    rate = float(per_death @ counts.deaths)
    deaths = float(counts.deaths[weights > 0].sum())
    lower = upper = math.nan
    if deaths < FEWEST_DEATHS:
        notes.append(Note(f"With fewer than {FEWEST_DEATHS} deaths, the limits are left blank."))
    else:
        z = NormalDist().inv_cdf((1 + (level or 0.95)) / 2)
        scale = math.sqrt(per_death**2 @ counts.deaths / deaths)
        lower = rate + scale * (_byar(deaths, -z) - deaths)
        upper = rate + scale * (_byar(deaths + 1, z) - deaths)
    return {"rate": np.array([rate]), "lower": np.array([lower]), "upper": np.array([upper])}


def _byar(count: float, z: float) -> float:
    """Byar's approximation to a limit of a Poisson count."""
    return count * (1 - 1 / (9 * count) + z / (3 * math.sqrt(count))) ** 3
