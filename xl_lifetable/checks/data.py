"""Checks of the counts themselves, for every method. They work on stacks of tables."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from xl_lifetable.checks import registration
from xl_lifetable.checks.levels import check_sexes_differ, in_broad_groups
from xl_lifetable.checks.open_interval import counts_are_cut_short, cut_short_warning
from xl_lifetable.checks.outliers import check_outliers
from xl_lifetable.checks.pattern import poisson_z
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, Mask
from xl_lifetable.core.counts import CENTENARIAN, OLD_AGE, Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options

SMALL_POPULATION = 5000  # Public health offices suppress life expectancy up to here.
FEW_PEOPLE = "few people"  # the code of that warning
VERY_OLD = 95
HEAPING_AGES = 23, 87
LEAST_HEAPING = 0.12  # The excess at round ages, as a share of the count.
FEWEST_ROUND_AGES = 6
BIRTHS_FACTOR = 1.5  # between the births and the population aged 0, either way
Q0_FACTOR = 2


def check_counts(
    counts: Counts, options: Options, *, by_age_reached: bool = False
) -> list[list[Note]]:
    """Each table's warnings. Swapped columns are an error."""
    counts = counts.stacked()
    if counts.sexes:
        return _of_each_sex(counts, options)
    refuse_swapped(counts)
    notes: list[list[Note]] = [[] for _ in counts.deaths]
    _check_infants(counts, options, notes)
    if options.closing != "truncated":
        _warn(notes, counts_are_cut_short(counts), cut_short_warning(counts.ages).text)
    at_risk = _by_age_reached(counts) if by_age_reached else counts
    _check_sizes(at_risk, notes)
    check_outliers(at_risk, notes)
    unregistered = registration.deaths_look_unregistered(counts, options.completeness or 1)
    _warn(notes, unregistered, registration.WARNING)
    for name, values in zip(("deaths", "population"), counts.both, strict=True):
        _warn(
            notes,
            _heaped(counts.ages, values, 5) | _heaped(counts.ages, values, 10),
            f"Age heaping in the {name}: ages ending in 0 or 5 hold clearly more than their "
            "neighbours. Measure it with LT_HEAPING, and consider five-year groups.",
        )
    return notes


def _of_each_sex(counts: Counts, options: Options) -> list[list[Note]]:
    """The table's own warnings, then those of a sex whose counts it rests on."""
    notes = check_counts(replace(counts, sexes=()), options)
    if pair := in_broad_groups(counts.sexes):
        for table, note in check_sexes_differ(*pair).items():
            notes[table].append(note)
    for name, one in zip(("women", "men"), counts.sexes, strict=True):
        if not np.array_equal(one.population, counts.population):
            for table_notes, found in zip(notes, check_counts(one, options), strict=True):
                table_notes += [
                    warning(f"Among the {name}: {note}")
                    for note in found
                    if note not in table_notes
                ]
    return notes


def _warn(notes: Sequence[list[Note]], tables: Mask, text: str) -> None:
    for table in np.flatnonzero(tables).tolist():
        notes[table].append(warning(text))


def _by_age_reached(counts: Counts) -> Counts:
    """The counts with the population at risk, which was a year younger on 1 January."""
    population = counts.population
    base = np.column_stack([population[:, 0], population[:, :-1]])
    base[:, -1] += population[:, -1]
    return replace(counts, population=base)


def _check_infants(counts: Counts, options: Options, notes: Sequence[list[Note]]) -> None:
    if counts.ages.starts[:2] != (0, 1):
        return
    deaths = counts.deaths[:, 0]
    infants = counts.population[:, 0]
    if options.births is not None:
        births = options.births * counts.years
        far = np.maximum(births, infants) > BIRTHS_FACTOR * np.minimum(births, infants)
        for table in np.flatnonzero(far & (infants > 0)).tolist():
            notes[table].append(
                warning(
                    f"Births ({options.births:,.0f}) are far from the population aged 0 "
                    f"({infants[table] / counts.years:,.0f}). Give the yearly mean, not the sum of "
                    "several years, for the same sex and area."
                )
            )
    if isinstance(options.q0, float):
        implied = options.q0 * infants
        far = (
            np.maximum(
                poisson_z(deaths, Q0_FACTOR * implied), poisson_z(implied, Q0_FACTOR * deaths)
            )
            > 3
        )
        _warn(
            notes,
            far & (infants > 0),
            "q0 is far from the infant death rate. Give it as a probability, not per 100 or 1,000.",
        )


def _check_sizes(counts: Counts, notes: Sequence[list[Note]]) -> None:
    ages = counts.ages
    deaths = counts.deaths
    population = counts.population
    in_thousands = _in_thousands(counts)
    _warn(
        notes,
        in_thousands,
        "The population looks as if it were given in thousands: the death rates are far too high. "
        "Give it in persons.",
    )
    people = population.sum(axis=1)
    for table in np.flatnonzero((people.round(6) <= SMALL_POPULATION) & ~in_thousands).tolist():
        notes[table].append(
            warning(
                f"The population is only {people[table]:,.0f}. At {SMALL_POPULATION:,} or fewer, "
                "ex is unreliable. Pool more years or areas; TOPALS gives steadier rates.",
                FEW_PEOPLE,
            )
        )
    # Among the few people at the top, chance alone puts deaths above the mid-year population.
    excess = (deaths > population) & (population > 0) & ~in_thousands[:, None]
    is_few = (ages.x >= CENTENARIAN) | ((ages.x >= OLD_AGE) & (population < 20))
    excess &= ~is_few | (deaths > 2 * population + 20)
    ages.note(notes, excess, "Deaths exceed the population at {}. Check both counts.", warning)


def refuse_swapped(counts: Counts) -> None:
    """Raise an error if there are more deaths than people, and the dead are the younger."""
    counts = counts.stacked()
    x = counts.ages.x
    deaths = counts.deaths
    population = counts.population
    dead = deaths.sum(axis=1)
    living = population.sum(axis=1)
    younger = (deaths @ x) * living <= (population @ x) * dead
    if x[0] < CENTENARIAN and ((dead > living) & (living > 0) & younger).any():
        raise LifeTableError(
            "There are more deaths than people, and the deaths are at younger ages than the "
            "population. The two look swapped. Give deaths first, then population."
        )


def _in_thousands(counts: Counts) -> Mask:
    """Whether the population is in thousands: no real one has so many deaths before old age."""
    x = counts.ages.x
    rows = slice(int(np.searchsorted(x, max(VERY_OLD, x[0] + 1))))
    deaths, population = (v[:, rows].sum(axis=1) for v in (counts.deaths, counts.population))
    return np.asarray((deaths > 0.75 * population) & (population > 0) & (x[0] < 90))


def _heaped(ages: AgeGroups, values: Floats, step: int) -> Mask:
    """The tables in which the multiples of `step` stand out."""
    rows, beside = _round_ages(ages, step)
    round_ages = values.take(rows, axis=1)
    neighbours = values @ beside
    total = neighbours.sum(axis=1)
    # The excess must beat Poisson noise, and be steady: a few large cohorts are not heaping.
    least = np.maximum(LEAST_HEAPING * total, 3.5 * np.sqrt(1.25 * total + 1))
    if (found := round_ages.sum(axis=1) - total > least).any():
        shares = (round_ages - neighbours) / (neighbours + 1)
        found &= shares.mean(axis=1) > 3 * shares.std(axis=1) / np.sqrt(len(rows))
    return np.asarray(found)


@lru_cache(32)
def _round_ages(ages: AgeGroups, step: int) -> tuple[Ints, Floats]:
    """Their rows, if there are enough, and a matrix that averages each one's four neighbours."""
    x = ages.x
    first = max(HEAPING_AGES[0], x[0] + 2)
    last = min(HEAPING_AGES[1], x[-1] - 3)
    rows = np.flatnonzero((x % step == 0) & (first <= x) & (x <= last))
    if not ages.is_single or len(rows) < FEWEST_ROUND_AGES:
        rows = rows[:0]
    return rows, np.isin(np.abs(x[:, None] - x[rows]), (1, 2)) / 4
