"""Single ages from grouped counts, by a penalised composite link model."""

import math

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.steps.infants import INFANT_SHARE
from xl_lifetable.steps.smoothing.composite import fit_groups
from xl_lifetable.steps.smoothing.splines import even_basis

OPEN_AGE = 110
SPLINES = 39
POPULATION_STIFFNESS = 1e5
RATE_STIFFNESS = 30
SCALED_POPULATION = 1e6  # So that the stiffness means the same for any size.
CHILDHOOD_STRETCH = 5
ALTERNATIONS = 5
STARTING_SLOPE = 0.1  # of ln m by age, as in most populations
HIGHEST_START = 0.9
FEWEST_GROUPS = 4
WIDE_FIRST_GROUP = 15  # years
# These two are the cumulative hazard of the first group.
LOW_CHILD_MORTALITY = 0.03
HIGH_CHILD_MORTALITY = 0.15
STEP_TOLERANCE = 1e-14
_DIFFERENCES = np.diff(np.eye(SPLINES), 2, axis=0)
_ROUGHNESS = _DIFFERENCES.T @ _DIFFERENCES


def ungroup(counts: Counts, notes: list[Note]) -> Columns:
    """Every group keeps its totals. `mx_smoothed` is the model's rate, before they are restored."""
    counts = _with_age_0_apart(_up_to_110(counts, notes), notes)
    ages = counts.ages
    infants = int(counts.ages.starts[0] == 0)
    end = OPEN_AGE + 1 if ages.end == math.inf else ages.x[-1] + ages.closed_widths[-1]
    x = np.arange(ages.x[infants], end)
    group = np.searchsorted(ages.x[infants:], x, side="right") - 1
    members = np.equal.outer(np.arange(len(ages) - infants), group).astype(float)
    deaths, population = (values[infants:] for values in counts.both)
    if (orphans := (counts.population == 0) & (counts.deaths > 0)).any():
        notes.append(Note(f"Deaths but no population at {ages.named(orphans)}: mx is blank there."))
    if np.count_nonzero(deaths * population) < FEWEST_GROUPS:
        raise NoSolutionError(
            f"Ungrouping needs deaths and population in {FEWEST_GROUPS} groups or more above "
            "age 0. Pool more years."
        )

    def rescaled(values: Floats, totals: Floats) -> Floats:
        values = np.maximum(values, 1e-250)
        return np.asarray(values * (totals / (members @ values))[group])

    rates = _first_rates(x, members, deaths, population)
    for _ in range(ALTERNATIONS):
        people = rescaled(_fit_population(x, members, population, rates), population)
        rates = _fit_rates(x, members * people, deaths, rates)
    dead = np.append(counts.deaths[:infants], rescaled(rates * people, deaths))
    people = np.append(counts.population[:infants], people)
    return {
        "age": np.append(ages.x[:infants], x),
        "deaths": dead,
        "population": people,
        "mx": ratio(dead, people),
        "mx_smoothed": np.append(counts.rates[:infants], rates),
    }


def _first_rates(x: Floats, members: Floats, deaths: Floats, population: Floats) -> Floats:
    used = (deaths > 0) & (population > 0)
    first = x[members.argmax(axis=1)]
    # An open group's people are nearly all in its first years.
    middles = np.minimum(members @ x / members.sum(axis=1), first + 4.5)[used]
    logs = np.interp(x, middles, np.log(deaths[used] / population[used]))
    rates: Floats = np.exp(logs + STARTING_SLOPE * np.clip(x - middles[-1], 0, None))
    return rates.clip(max=HIGHEST_START)


def _fit_population(x: Floats, members: Floats, totals: Floats, rates: Floats) -> Floats:
    """Survivorship under the present rates, times a smooth curve for the size of the cohorts."""
    survivors = np.exp(rates / 2 - np.cumsum(rates))
    basis = even_basis(x, x[0], x[-1], SPLINES)
    members = members[totals > 0]
    totals = totals[totals > 0] * SCALED_POPULATION / totals.sum()

    def expected(parameters: Floats) -> tuple[Floats, Floats]:
        people = survivors * np.exp(basis @ parameters)
        return members @ people, (members * people) @ basis

    start = np.full(SPLINES, math.log(SCALED_POPULATION / survivors.sum()))
    fit = fit_groups(totals, expected, POPULATION_STIFFNESS * _ROUGHNESS, start, STEP_TOLERANCE)
    return np.asarray(survivors * np.exp(basis @ fit.parameters))


def _fit_rates(x: Floats, exposed: Floats, deaths: Floats, rates: Floats) -> Floats:
    """logit m is a spline, on a scale of age that stretches childhood."""
    stretched = x + CHILDHOOD_STRETCH * np.log(x)
    basis = even_basis(stretched, stretched[0], stretched[-1], SPLINES)
    used = exposed.any(axis=1)
    exposed = exposed[used]

    def rates_at(parameters: Floats) -> Floats:
        return np.asarray(1 / (1 + np.exp(-np.clip(basis @ parameters, -30, 30))))

    def expected(parameters: Floats) -> tuple[Floats, Floats]:
        mx = rates_at(parameters)
        return exposed @ mx, (exposed * mx * (1 - mx)) @ basis

    logits = np.log(rates / (1 - rates))
    start = np.linalg.solve(basis.T @ basis + _ROUGHNESS, logits @ basis).astype(float)
    fit = fit_groups(deaths[used], expected, RATE_STIFFNESS * _ROUGHNESS, start, STEP_TOLERANCE)
    return rates_at(fit.parameters)


def _up_to_110(counts: Counts, notes: list[Note]) -> Counts:
    ages = counts.ages
    if ages.starts[0] >= OPEN_AGE or len(ages) < FEWEST_GROUPS:
        raise LifeTableError(
            f"Ungrouping needs {FEWEST_GROUPS} age groups or more below {OPEN_AGE}."
        )
    if ages.is_closed and (ages.end or 0) <= OPEN_AGE:
        notes.append(
            Note(f"The last group, {ages.labels[-1]}, is closed, so the ages end with it.")
        )
        return counts
    top = max(age for age in ages.starts if age <= OPEN_AGE)
    if top < ages.starts[-1]:
        notes.append(Note(f"Ages above {top} are merged into it."))
    return counts.open_at(top)


def _with_age_0_apart(counts: Counts, notes: list[Note]) -> Counts:
    """No smooth curve reaches the infants' rate, so a first group of 0-4 is split by a rule."""
    ages = counts.ages
    if ages.starts[0] > 0 or ages.starts[1] == 1:
        return counts
    shares = _infant_shares(float(np.nan_to_num(counts.rates[0])), ages.starts[1])
    is_wide = ages.starts[1] >= WIDE_FIRST_GROUP
    is_rough = counts.rates[0] * ages.starts[1] > HIGH_CHILD_MORTALITY or is_wide
    why = "In so wide a group" if is_wide else "With such high child mortality"
    taken = (
        f"Age 0 is taken to have {shares[0]:.0%} of the deaths at ages {ages.labels[0]}, and "
        f"{shares[1]:.0%} of the population."
    )
    if is_rough:
        notes.append(warning(f"{taken} {why}, this assumption matters. Give age 0 its own row."))
    else:
        notes.append(Note(taken))
    deaths, population = (
        np.concatenate([[share * values[0], (1 - share) * values[0]], values[1:]])
        for values, share in zip(counts.both, shares, strict=True)
    )
    return Counts(AgeGroups((0, 1, *ages.starts[1:]), ages.end), deaths, population)


def _infant_shares(rate: float, width: int) -> tuple[float, float]:
    """Age 0's share of the first group's deaths, and of its people.

    The more children die, the more of them die after infancy, and the more the infants outnumber
    the older ages.
    """
    hazard = min(rate * width, 1)
    excess = max(hazard - LOW_CHILD_MORTALITY, 0)
    deaths = max(INFANT_SHARE - 0.75 * excess, 0.6) * min(5 / width, 1) ** 0.17
    # Those who die are gone for 70% of their first year, or for 65% of the later ones.
    infants, older = np.exp(-excess * np.array([0.7 * deaths, deaths + 0.65 * (1 - deaths)]))
    growth = 1 + 0.5 * width * min(excess / 10, 0.015)
    return deaths, float(growth * infants / (infants + (width - 1) * older))
