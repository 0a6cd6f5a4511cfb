"""TOPALS (de Beer; Gonzaga and Schmertmann): a standard's rates, adjusted to fit a small area."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from xl_lifetable.analysis.confidence import limits_from
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, tail_sums
from xl_lifetable.core.columns import COUNT_COLUMNS, Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.identities import mx_ax_to_qx, survival_columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.option_values import one_of
from xl_lifetable.core.options import PLAIN_CLOSINGS, Options, Sex
from xl_lifetable.methods.layout import SEXES, Layout
from xl_lifetable.methods.method import Method, one_by_one
from xl_lifetable.steps.ax import ax_by_rule
from xl_lifetable.steps.smoothing.composite import Fit, fit_groups

KNOTS = (0, 1, 10, 20, 40, 70, 99)
_DIFFERENCES = np.diff(np.eye(len(KNOTS)), axis=0)
PENALTY = 2 * _DIFFERENCES.T @ _DIFFERENCES
STANDARD_MUST_REACH = 85
HIGHEST_CREDIBLE_RATE = 1.0  # before old age
FURTHEST_CREDIBLE_LEVEL = 8


def topals(counts: Counts, sex: Sex, options: Options, notes: list[Note]) -> Columns:
    """ln m is ln of the standard, plus a broken line through an offset at each knot."""
    standard = _checked(counts.standard)
    ages = _single_years(len(standard))
    counts = _within(counts, ages, options, notes)
    basis = _basis(ages)
    fit = _fit(counts, standard, basis, notes)
    mx = standard * np.exp(basis @ fit.parameters)

    n = ages.widths
    ax = ax_by_rule(ages, n, mx[None], sex, replace(options, ax="constant-force"), [notes])[0]
    columns = {"age": ages.x, **_at_first_ages(counts, ages, notes), "mx": mx}
    columns |= survival_columns(mx_ax_to_qx(mx, ax, n), ax, n, options.radix)
    if options.confidence is not None:
        slopes = _expectancy(mx, basis)[1]
        variance = np.einsum("xk,kx->x", slopes, np.linalg.solve(fit.information, slopes.T))
        columns |= limits_from(columns["ex"], np.sqrt(variance), options.confidence)
    return columns | {"mx_standard": standard}


def _fit(counts: Counts, standard: Floats, basis: Floats, notes: list[Note]) -> Fit:
    """A closed group's rate is the mean of its ages' rates, and an open group's is 1/e."""
    ages = counts.ages
    used = counts.population > 0
    if (orphans := ~used & (counts.deaths > 0)).any():
        notes.append(warning(f"Deaths but no population at {ages.named(orphans)}: left out."))
    deaths = counts.deaths[used]
    population = counts.population[used]
    if not deaths.any():
        raise NoSolutionError(
            "There are no deaths, so the level of mortality cannot be estimated. Pool more years."
        )
    means = _means(ages, len(standard))[used]
    has_open_group = ages.end == math.inf and used[-1]

    def expected(offsets: Floats) -> tuple[Floats, Floats]:
        mx = standard * np.exp(basis.dot(offsets))
        rates = means.dot(mx)
        slopes = means.dot(mx[:, None] * basis)
        if has_open_group:
            ex, ex_slopes = _expectancy(mx[ages.starts[-1] :], basis[ages.starts[-1] :])
            rates[-1] = 1 / ex[0]
            slopes[-1] = -ex_slopes[0] / ex[0] ** 2
        return population * rates, population[:, None] * slopes

    level = deaths.sum() / expected(np.zeros(len(KNOTS)))[0].sum()
    if deaths.sum() > 20 and not 1 / FURTHEST_CREDIBLE_LEVEL < level < FURTHEST_CREDIBLE_LEVEL:
        notes.append(
            warning(
                f"The deaths are {level:.2g} times what the standard implies. Check the units of "
                "the counts and of the standard."
            )
        )
    return fit_groups(deaths, expected, PENALTY, np.full(len(KNOTS), math.log(level)))


@lru_cache(8)
def _single_years(count: int) -> AgeGroups:
    return AgeGroups(tuple(range(count)), math.inf)


@lru_cache(8)
def _basis(ages: AgeGroups) -> Floats:
    """The broken line that is 1 at one knot and 0 at the others, for each knot."""
    return np.column_stack([np.interp(ages.x, KNOTS, unit) for unit in np.eye(len(KNOTS))])


@lru_cache(8)
def _means(ages: AgeGroups, count: int) -> Floats:
    """A row for each group, which averages its single years."""
    x = np.arange(count)
    members = (ages.x[:, None] <= x) & (x < (ages.x + ages.closed_widths)[:, None])
    return np.asarray(members / members.sum(axis=1, keepdims=True))


def _expectancy(mx: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """ex under a constant force within each age, and its derivatives by the offsets."""
    lx = np.maximum(np.exp(mx - np.cumsum(mx)), 1e-300)
    nLx = lx * np.append(-np.expm1(-mx[:-1]), 1) / mx
    Tx = tail_sums(nLx)
    # A higher rate shortens the life of those who die at that age, and costs all later years.
    by_log_rate = np.append(lx[1:], 0) - nLx - mx * np.append(Tx[1:], 0)
    return Tx / lx, (tail_sums(by_log_rate * basis.T) / lx).T


def _checked(standard: Floats | None) -> Floats:
    if standard is None:
        raise LifeTableError(
            "topals needs a standard's rates. In a cell, use TOPALS_TABLE; for a file, give "
            "`standard`, or several areas."
        )
    ages = _single_years(len(standard))
    if len(standard) <= STANDARD_MUST_REACH:
        raise LifeTableError(
            f"The standard has {len(standard)} rates. Give one for each single age from 0 to "
            f"{STANDARD_MUST_REACH} or more; LT_UNGROUP makes them from grouped counts."
        )
    if (standard < 0).any():
        raise LifeTableError("The standard is negative. Give rates, not their logarithms.")
    if (empty := ~(standard > 0)).any():
        raise LifeTableError(
            f"The standard is 0 or blank at {ages.named(empty)}, where no area could then have "
            "deaths. Give smoothed rates, such as those of LT_UNGROUP."
        )
    if (high := (standard > HIGHEST_CREDIBLE_RATE) & (ages.x <= STANDARD_MUST_REACH)).any():
        raise LifeTableError(
            f"The standard is above 1 at {ages.named(high)}. Give deaths per person, not per 100 "
            "or per 1,000."
        )
    if standard[STANDARD_MUST_REACH] < standard[30]:
        raise LifeTableError("The standard falls with age. Give its mx, from age 0 upwards.")
    return standard


def _within(counts: Counts, ages: AgeGroups, options: Options, notes: list[Note]) -> Counts:
    """The counts up to the standard's last age, with a last group that is plainly open or not."""
    own = counts.ages
    oldest = ages.starts[-1]
    if own.starts[0] != 0:
        raise LifeTableError(f"topals needs ages from 0, but the data starts at {own.starts[0]}.")
    is_open = counts.ages.is_open and options.closing != "truncated"
    end = math.inf if is_open else own.x[-1] + own.closed_widths[-1]
    if own.starts[-1] <= oldest and (is_open or end <= oldest + 1):
        return replace(counts, ages=AgeGroups(own.starts, end))
    top = max(age for age in own.starts if age <= oldest)
    notes.append(Note(f"The standard ends at {oldest}, so the counts are merged into {top}+."))
    return counts.open_at(top)


def _at_first_ages(counts: Counts, ages: AgeGroups, notes: list[Note]) -> Columns:
    if not counts.ages.is_single:
        notes.append(Note("Each group's deaths and population are shown at its first age."))
    shown = np.full((2, len(ages)), np.nan)
    shown[:, counts.ages.starts] = counts.both
    return {"deaths": shown[0], "population": shown[1]}


METHOD = Method(
    "topals",
    one_by_one(topals),
    "ln m is the standard's, plus a broken line fitted to the deaths; the force is constant at "
    "each age",
    options=("a0", "closing", "confidence"),
    columns=COUNT_COLUMNS,
    layout=Layout(SEXES),
    narrower={"closing": one_of(*PLAIN_CLOSINGS)},
    needs_standard=True,
)
