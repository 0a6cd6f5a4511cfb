"""How many slips in real counts are flagged, and how many sound tables. Run with -s to see."""

from collections import Counter
from functools import cache

import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import hmd, hmd_counts

COUNTRIES = ("AUT", "CZE", "EST", "HUN", "IRL", "ISL", "LUX")
GROUPS = {
    "single": list(range(111)),
    "single to 100": list(range(101)),
    "single to 85": list(range(86)),
    "abridged to 85": [0, 1, *range(5, 86, 5)],
    "abridged to 90": [0, 1, *range(5, 91, 5)],
}
MATTERS = 0.25


@cache
def real_counts(country, first, last, sex):
    return hmd_counts(country, first, last, sex)[1:]


def sound(rng, years=1):
    country = rng.choice(COUNTRIES)
    known = hmd(f"{country}.Deaths_1x1").Year
    first = rng.integers(max(known.min(), 1950), known.max() - years + 2)
    counts = real_counts(country, first, first + years - 1, rng.choice(["Male", "Female"]))
    ages = GROUPS[rng.choice(list(GROUPS))]
    return ages, *(np.add.reduceat(values, ages) for values in counts)


def one_count(factor):
    def slip(ages, deaths, population, rng):
        (deaths, population)[rng.integers(2)][rng.integers(len(ages)), 0] *= factor
        return ages, deaths, population

    return slip


def one_year(change):
    def slip(ages, deaths, population, rng):
        change(deaths[:, (year := rng.integers(3))], population[:, year], rng)
        return ages, deaths, population

    return slip


def half_filled(deaths, _, rng):
    if rng.integers(2):
        deaths[len(deaths) // 2 :] = 0
    else:
        deaths /= 2


def swapped(ages, deaths, population, rng):
    row = rng.integers(len(ages) - 1)
    rows = [row, row + 1 if rng.integers(2) else rng.integers(len(ages))]
    for values in (deaths, population)[: rng.integers(1, 3)]:
        values[rows] = values[rows[::-1]]
    return ages, deaths, population


SLIPS = {
    "ten times too large": one_count(10),
    "ten times too small": one_count(0.1),
    "open row left off": lambda a, d, p, _: (a[:-1], d[:-1], p[:-1]),
    "deaths a row low": lambda a, d, p, _: (a, np.vstack([0 * d[:1], d[:-1]]), p),
    "two rows swapped": swapped,
    "pooled year of zeros": one_year(lambda d, *_: d.fill(0)),
    "pooled year half filled": one_year(half_filled),
    "pooled year in thousands": one_year(lambda _, p, __: np.divide(p, 1000, out=p)),
}


def outcome(data):
    """e0, and whether anything was flagged."""
    try:
        table = lt.life_table(*data)
    except lt.LifeTableError:
        return np.inf, True
    return table.ex[0], bool(table.warnings)


@pytest.mark.parametrize("kind", SLIPS)
def test_slips_that_matter_are_flagged(outside, kind):
    rng, flagged = np.random.default_rng(len(kind)), []
    for _ in range(500):
        data = sound(rng, 3 if "pooled" in kind else 1)
        right, was_flagged = outcome(data)
        wrong, is_flagged = outcome(SLIPS[kind](*data, rng))
        if abs(wrong - right) >= MATTERS and not was_flagged:
            flagged.append(is_flagged)
        if len(flagged) == 150:
            break
    print(f"{kind}: {np.mean(flagged):.1%} of {len(flagged)}")
    assert len(flagged) >= 40
    assert np.mean(flagged) >= 0.97


@pytest.mark.parametrize("years", [1, 3])
def test_sound_tables_are_seldom_flagged(outside, years):
    rng = np.random.default_rng(years)
    flagged = [outcome(sound(rng, years))[1] for _ in range(700)]
    print(f"sound, {years} year(s): {np.mean(flagged):.1%}")
    assert np.mean(flagged) <= {1: 0.025, 3: 0.045}[years]


@pytest.mark.parametrize("people", [20_000, 100_000])
def test_sound_districts_are_seldom_flagged(outside, people):
    rng, flagged = np.random.default_rng(people), Counter()
    deaths, exposure = (values[:, 0] for values in real_counts("CZE", 2018, 2018, "Total"))
    for _ in range(100):
        population = rng.poisson(exposure * people / exposure.sum())
        drawn = rng.poisson(population * deaths / np.maximum(exposure, 1)), population
        for name, ages in GROUPS.items():
            flagged[name] += outcome((ages, *(np.add.reduceat(v, ages) for v in drawn)))[1]
    print(f"districts of {people:,}: {dict(flagged)} in 100")
    assert max(flagged.values()) <= 1
