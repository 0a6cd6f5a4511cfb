"""The checks, on stacks of counts and on single tables."""

from collections import Counter
from dataclasses import replace

import numpy as np

from tests.stability.sweeps.draws import any_ages, any_counts, factor, outcome, pick, with_slips
from tests.support import town
from xl_lifetable.checks import (
    across_tables,
    data,
    deaths,
    fit,
    levels,
    open_interval,
    outliers,
    pattern,
    rates,
)
from xl_lifetable.checks.table import check_table
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts, added
from xl_lifetable.core.options import Options
from xl_lifetable.inputs import last_row

GROUPS, SINGLE = AgeGroups(tuple(town()[0]), np.inf), AgeGroups(tuple(range(101)), np.inf)


def _said(notes):
    return ["".join(note.labelled for note in own) for own in notes]


def sweep_outliers(rng):
    for _ in range(120):
        counts, notes = any_counts(rng, any_ages(rng), 120), [[] for _ in range(120)]
        slipped = with_slips(rng, counts.deaths, 0.8), with_slips(rng, counts.population, 0.2, 2)
        outliers.check_outliers(Counts(counts.ages, *slipped), notes)
        yield _said(notes)


def sweep_sizes_and_infants(rng):
    for _ in range(150):
        counts = any_counts(rng, any_ages(rng), 12, (1, 4))
        people = with_slips(rng, counts.population * 10 ** -rng.uniform(0, 2.3, (12, 1)), 0.5, 3)
        counts = Counts(counts.ages, counts.deaths, people, pick(rng, 1, 3))
        options = Options(births=pick(rng, None, 20.0, 300.0), q0=pick(rng, None, 0.02, 0.2))
        yield outcome(data.check_counts, counts, options, by_age_reached=rng.rand() < 0.3)
        mixed = Counts(
            counts.ages, people[0] * factor(rng, 0.3), people[0] * factor(rng, 1, len(people[0]))
        )
        yield outcome(data.refuse_swapped, mixed)


def sweep_heaping(rng):
    for _ in range(60):
        first, last = (
            pick(rng, 0, 0, 23, 24, 28, 29, 59),
            pick(rng, 62, 63, 72, 73, 82, 83, 88, 100),
        )
        counts = any_counts(rng, AgeGroups(tuple(range(first, last + 1)), np.inf), 40, (1, 4))
        heaps = rng.uniform(0, 0.6, (40, 1)) * (counts.ages.x % pick(rng, 5, 10) == 0)
        people = counts.population * (1 + heaps * factor(rng, rng.rand(), heaps.shape))
        found = data.check_counts(replace(counts, population=people), Options())
        yield [sum("heaping" in note.text for note in own) for own in found]


def sweep_last_rows(rng):
    for _ in range(250):
        ages = replace(any_ages(rng), end=pick(rng, None, None, None, np.inf))
        counts = any_counts(rng, ages, 60, (1.5, 5))
        counts = Counts(ages, *(with_slips(rng, v, 0.7, 0.5) + 1 for v in counts.both))
        mx = counts.rates[0]
        lx = np.exp(-np.append(0, np.cumsum(mx[:-1] * ages.widths[:-1])))
        nLx = lx * -np.expm1(-mx * ages.closed_widths) / mx * factor(rng, 0.03, len(mx))
        yield (
            open_interval.counts_are_cut_short(counts),
            last_row.open_by_counts(ages, *counts.both),
        )
        yield open_interval.evidence_of_closed_row(ages, mx), last_row.judged_by_rates(ages, mx)
        yield open_interval.person_years_are_cut_short(ages, lx, nLx)
        yield [last_row.judged_by_person_years(ages, nLx, given).end for given in (None, lx)]
        yield last_row.judged_by_probabilities(ages, mx * 0 + pick(rng, 1, 0.9)).is_open


def sweep_usual_rates(_):
    yield pattern.usual_rates(SINGLE), pattern.usual_rates(GROUPS, True)
    yield pattern.usual_expectancy(np.array([0, 0.01, 0.1, 0.5]))


def sweep_pooled_years(rng):
    for years in (1, 2, 3, 5) * 4:
        usual = any_counts(rng, GROUPS, 80, (1, 5))
        dead, people = (
            rng.poisson(
                np.stack([with_slips(rng, v, 0.2, 2) for _ in range(years)], axis=1)
                * factor(rng, 0.15, (80, years, 1))
                * (rng.rand(80, years, 1) * GROUPS.x < rng.uniform(40, 500))
            )
            for v in usual.both
        )
        names = [f"year {year}" for year in range(years)]
        yield _said(across_tables.check_years(pick(rng, GROUPS, None), dead, people, names))


def sweep_nearby_years(rng):
    for _ in range(400):
        size, usual = rng.randint(2, 8), any_counts(rng, GROUPS, 1, (1.5, 5))
        years = 2000.0 + np.cumsum(rng.randint(1, pick(rng, 2, 2, 3, 7, 14), size))
        trend = np.exp(np.outer(years - 2000, rng.normal(0, 0.004, 19)))
        is_odd = np.arange(size)[:, None] == rng.randint(size)
        people = usual.population * trend * factor(rng, 0.004, (size, 19))
        people *= factor(rng, pick(rng, 0, 0.04, 0.4)) ** is_odd
        dead = rng.poisson(usual.rates * people * factor(rng, 0.4) ** is_odd)
        spans = np.full(size, pick(rng, 1.0, 3.0))
        yield levels.check_nearby_years(levels.Yearly(years, dead, people, spans))


def sweep_sexes(rng):
    for ages in (GROUPS, SINGLE):
        women = any_counts(rng, ages, 500, (0.5, 5))
        level, size = (factor(rng, 0.3, (500, 1)) ** (rng.rand(500, 1) < 0.9) for _ in range(2))
        men = Counts(ages, (women.deaths * level * size).round(), women.population * size)
        yield levels.check_sexes_differ(women, men)


def sweep_tables_with_other_ages(rng):
    for _ in range(300):
        full = any_ages(rng)
        kept = np.flatnonzero(rng.rand(len(full)) > pick(rng, 0, 2 / len(full)))
        kept = kept[: max(len(kept) - pick(rng, 0, 1, 5), 1)] if len(kept) else [0]
        short = AgeGroups(tuple(full.starts[row] for row in kept), pick(rng, None, np.inf))
        others = {any_ages(rng): rng.randint(1, 4) for _ in range(rng.randint(7))}
        yield list(across_tables.check_ages(Counter(others | {full: 2, short: 1})).values())
        pair = [Counts(ages, ages.x + 1, ages.x + 9) for ages in (full, short)]
        yield [(one.ages.starts, one.deaths) for one in levels.in_broad_groups(pair)]
        yield outcome(added, pair)


def sweep_given_rates(rng):
    for _ in range(700):
        ages = any_ages(rng)
        counts = any_counts(rng, ages, 1, (5, 6))
        mx = with_slips(rng, counts.deaths, 0.8, 2)[0] / counts.population[0]
        mx *= pick(rng, 1, 1, 1, factor(rng, 2))
        mx[-1] = pick(rng, mx[-1], mx[-1], 1)
        yield rates.check_given_rates(ages, mx, Options(closing=pick(rng, None, "rate", "half")))
        yield rates.check_rates_without_ages(rng.uniform(0.2, 0.8, rng.randint(9, 13)))
        yield rates.check_given_ax(rng.uniform(0.5, 1.2, 2), rng.choice([1, 2, 3, 5, np.inf], 2))


def sweep_deaths_in_analyses(rng):
    for _ in range(500):
        size = pick(rng, 4, 5, 6, 9, 10, 11, 19)
        both = any_counts(rng, AgeGroups(GROUPS.starts[-size:]), 2, (2, 5))
        dead, people = both.deaths[0], both.population[0]
        yield deaths.check_level(Counts(both.ages, dead / rng.uniform(4, 30), people))
        mixed = people ** (power := rng.rand()) * dead ** (1 - power)
        yield deaths.check_shape("deaths", mixed, dead, people)
        off = dead * factor(rng, 0.02, size) * pick(rng, 0, 1, 3, 1 / 3) * factor(rng, 0.02)
        yield deaths.check_against_table("deaths", off, dead)
        mx = both.rates * factor(rng, 0.3, (2, size)) ** (rng.rand(2, size) < pick(rng, 0, 0.1, 1))
        yield deaths.check_pairing(tuple(both.deaths), tuple(mx[:: pick(rng, 1, -1)]))


def sweep_fits(rng):
    for _ in range(400):
        ages = AgeGroups(tuple(range(pick(rng, 21, 22, 23, 60, 96, 101))))
        people = np.full(len(ages), 10 ** rng.uniform(2.5, 5))
        mx = 0.002 * np.exp(ages.x / 30)
        wave = np.exp(rng.uniform(0, 0.2) * np.sin(ages.x / rng.uniform(0.3, 30)))
        noise = pick(rng, 1, 1, 0.3) * np.sqrt(mx * people) * rng.normal(size=len(ages))
        dead = with_slips(rng, np.abs(mx * people * wave + noise)[None], 0.5, 0.5)[0]
        counts = Counts(ages, dead, people)
        yield fit.check_fit(counts, mx), fit.check_model(counts, mx[: pick(rng, 99, 101)], "")


def sweep_finished_tables(rng):
    for _ in range(150):
        ages, shape = any_ages(rng), (20, 1)
        longest = np.interp(ages.x, (0, 60, 85, 90, 100, 110), (95, 50, 25, 17, 8.5, 6))
        ex = with_slips(rng, 750 * np.tile(longest, shape), 1, 0.3) / 1000
        ex[:, 0] = rng.choice([rng.uniform(4, 6), *rng.uniform(88, 107, 5)], 20)
        columns = {"age": np.tile(ages.x, shape), "n": np.tile(ages.n, shape), "ex": ex}
        columns["Tx"] = rng.uniform(0.06, 0.1, shape) ** np.linspace(0, 1, len(ages))
        columns["mx"] = rng.uniform(0, 2.03, ex.shape)
        for key in pick(rng, [], ["deaths"], ["deaths", "mx_smoothed"]):
            columns[key] = np.full(ex.shape, 10 ** rng.uniform(0, 4, shape) / len(ages))
        notes = [[] for _ in ex]
        check_table(columns, Options(closing=pick(rng, None, "rate", "half")), notes)
        yield _said(notes)
