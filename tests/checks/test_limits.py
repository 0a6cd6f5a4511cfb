"""Each limit that docs/checks.md gives, from just inside and from just outside."""

import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import close, said, stationary, table, town
from xl_lifetable.checks.across_tables import check_ages, check_sexes, check_years
from xl_lifetable.checks.deaths import check_against_table, check_level
from xl_lifetable.checks.fit import check_fit, check_model
from xl_lifetable.checks.levels import Yearly, check_nearby_years, check_sexes_differ
from xl_lifetable.checks.pattern import poisson_z, usual_rates
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import status

AGES, DEATHS, PEOPLE = (np.array(column) for column in town())
GROUPS = AgeGroups(tuple(AGES.tolist()), np.inf)
SINGLE = Counts(AgeGroups(tuple(range(106)), np.inf), *stationary(200_000)[1:])


def times(values, row, factor):
    return values * np.where(np.arange(len(values)) == row, factor, 1)


def warned(*counts, **options):
    return " ".join(lt.life_table(*counts, **options).warnings)


def births(factor):
    twice = (np.column_stack([values] * 2) for values in (DEATHS, PEOPLE))
    return warned(AGES, *twice, q0="births", births=factor * PEOPLE[0])


def q0(factor):
    return warned(AGES, 1000 * DEATHS, 1000 * PEOPLE, q0=factor * DEATHS[0] / PEOPLE[0])


def size(people):
    return warned(AGES, *(values * people / PEOPLE.sum() for values in (DEATHS, PEOPLE)))


def heaping(factor):
    heaped = SINGLE.population * np.where(np.arange(106) % 5, 1, factor)
    return warned(range(106), SINGLE.deaths, heaped)


def one_population(factor):
    return warned(AGES, times(DEATHS, 6, factor), times(PEOPLE, 6, factor))


def one_rate(factor):
    return warned(range(106), times(100 * SINGLE.deaths, 60, factor), 100 * SINGLE.population)


def unknown_age(share):
    extra = share * DEATHS.sum() / (1 - share)
    return warned([*AGES, "Unknown"], [*DEATHS, extra], [*PEOPLE, 0])


def given_rate(factor):
    rates = np.where(np.arange(106) < 45, 0.001, 0.02)
    return " ".join(lt.life_table_from_mx(range(106), times(rates, 60, factor)).warnings)


def old_age_model(factor):
    counts = Counts(SINGLE.ages, 100 * SINGLE.deaths, 100 * SINGLE.population)
    return status(check_model(counts, counts.rates * np.where(np.arange(106) < 85, 9, factor), ""))


def residual(z):
    expected = SINGLE.deaths[70]
    root = np.sqrt(expected + 3 / 8) + z * np.sqrt(1 + 0.05**2 * expected) / 2
    deaths = times(SINGLE.deaths, 70, (root**2 - 3 / 8) / expected)
    return status(check_fit(Counts(SINGLE.ages, deaths, SINGLE.population), SINGLE.rates))


def runs_of_signs(runs):
    """Of 93 ages, 47 lie above the fit. The 0.0001 point of the runs test is 29.7."""
    parts = [np.array_split(np.ones(n), k) for n, k in ((47, (runs + 1) // 2), (46, runs // 2))]
    signs = np.concatenate([(-1) ** run * parts[run % 2][run // 2] for run in range(runs)])
    deaths = SINGLE.deaths + np.pad(signs, (2, 11)) * np.sqrt(SINGLE.deaths)
    return status(check_fit(Counts(SINGLE.ages, deaths, SINGLE.population), SINGLE.rates))


def level_of_deaths(factor):
    return status(check_level(Counts(GROUPS, factor * usual_rates(GROUPS) * 1e8, np.full(19, 1e8))))


def other_deaths(factor):
    return status(check_against_table("deaths", factor * DEATHS, DEATHS))


def nearby(deaths=1, people=1):
    years = np.arange(2016.0, 2021)
    counts = (
        np.outer(times(np.full(5, 100), 2, factor), values)
        for factor, values in ((deaths * people, DEATHS), (people, PEOPLE))
    )
    found = check_nearby_years(Yearly(years, *counts, np.ones(5)))
    assert found.keys() <= {2}
    return status(found.values())


def male_level(factor):
    women = Counts(GROUPS, 1000 * DEATHS[None], 1000 * PEOPLE[None])
    men = Counts(GROUPS, 900 * factor * DEATHS[None], 900 * PEOPLE[None])
    return status(check_sexes_differ(women, men).values())


def pooled(deaths=1, people=1, years=3):
    counts = (
        np.array([[1000.0 * values * (factor if year == 0 else 1) for year in range(years)]])
        for factor, values in ((deaths, DEATHS), (people, PEOPLE))
    )
    return status(check_years(GROUPS, *counts, ["first", "second", "third"][:years])[0])


def pooled_age(factor):
    return pooled(deaths=times(np.ones(19), 5, factor))


def usual_deaths(usual):
    deaths = np.array([[np.where(np.arange(19) == 5, n, DEATHS) for n in (0, usual, usual)]])
    return status(check_years(GROUPS, deaths, np.array([[PEOPLE] * 3]), "abc")[0])


# The check, a value that passes, one that does not, and what it then says.
LIMITS = [
    (births, 1.49, 1.51, "Births (15,100) are far from the population aged 0 (10,000)"),
    (births, 0.67, 0.66, "Births (6,600)"),
    (q0, 1.98, 2.1, "q0 is far"),
    (q0, 0.51, 0.48, "q0 is far"),
    (size, 5001, 5000, "The population is only 5,000"),
    (heaping, 1.11, 1.13, "Age heaping in the population"),
    (one_population, 4.4, 4.6, "The population at age 25-29"),
    (one_population, 1 / 4.4, 1 / 4.6, "The population at age 25-29"),
    (one_rate, 1.6, 2, "The death rate at age 60 "),
    (one_rate, 1 / 1.6, 1 / 2, "The death rate at age 60 "),
    (unknown_age, 0.009, 0.011, "unknown=spread"),
    (given_rate, 4.9, 5.1, "The rate at age 60 "),
    (given_rate, 1 / 4.9, 1 / 5.1, "The rate at age 60 "),
    (old_age_model, 1.059, 1.061, "From age 85"),
    (old_age_model, 0.941, 0.939, "From age 85"),
    (residual, 3.99, 4.01, "at age 70"),
    (residual, -3.99, -4.01, "at age 70"),
    (runs_of_signs, 30, 29, "29 runs of signs over 93 ages"),
    (level_of_deaths, 1 / 7.9, 1 / 8.1, "There are only"),
    (other_deaths, 1.019, 1.021, "is not the deaths"),
    (other_deaths, 3, 2.5, "is not the deaths"),
    (other_deaths, 1 / 3, 0.4, "is not the deaths"),
    (
        nearby,
        0.8,
        0.78,
        "deaths a year, but the rates of the nearby years would give about 966,700",
    ),
    (nearby, 1.54, 1.56, "deaths a year"),
    (lambda factor: nearby(people=factor), 1.01, 1.02, "does not follow on"),
    (lambda factor: nearby(people=factor), 1.29, 1.31, ", against 81,500,000 in the nearby years"),
    (male_level, 0.86, 0.84, "men die at only 84%"),
    (pooled, 1.39, 1.42, "first is unlike the others: it has 13,727,140 deaths, against 9,667,000"),
    (pooled, 1 / 1.39, 1 / 1.42, "first is unlike"),
    (lambda factor: pooled(factor, years=2), 1.39, 1.42, "second is unlike"),
    (lambda factor: pooled(people=factor), 1.49, 1.51, "people, against 815,000,000"),
    (lambda factor: pooled(people=factor, years=2), 1.49, 1.51, "people, against 815,000,000"),
    (lambda factor: pooled(people=times(np.ones(19), 5, factor)), 2.9, 3.1, "widely at age 20-24"),
    (usual_deaths, 11, 12, "differs widely at age 20-24"),
    (pooled_age, 2.9, 3.3, "differs widely at age 20-24"),
    (pooled_age, 1 / 2.9, 1 / 3.4, "differs widely at age 20-24"),
]


@pytest.mark.parametrize(("check", "inside", "outside", "words"), LIMITS)
def test_a_limit(check, inside, outside, words):
    assert words in check(outside)
    assert re.split(r"[(:]|\d+,", words)[0] not in check(inside)


def test_poisson_z_has_the_spread_of_a_standard_normal():
    counts = np.random.default_rng(0).poisson(30, 200_000)
    close(poisson_z(counts, np.array(30)).std(), 1, 0.005)
    close(poisson_z(np.array(0.625), np.array(8.625)), -4, 1e-12)


def test_only_the_table_that_lacks_something_is_named():
    short = AgeGroups(GROUPS.starts[:5] + GROUPS.starts[6:], np.inf)
    assert "lacks age 20-24" in check_ages(Counter({GROUPS: 2, short: 2}))[short].text
    assert check_ages(Counter({GROUPS: 2, short: 1})).keys() == {short}
    assert check_ages(Counter({GROUPS: 1, short: 2})) == {}
    assert check_ages(Counter({GROUPS: 2, AgeGroups(GROUPS.starts[:-2], np.inf): 1})) == {}
    assert check_sexes([0, 0, 1], ["male", "female", "male"]).keys() == {2}
    assert check_sexes([0, 0, 1, 2], ["male", "female", "male", "male"]) == {}


def test_many_absent_groups_were_merged_on_purpose():
    for absent in (3, 4):
        short = AgeGroups(GROUPS.starts[:5] + GROUPS.starts[5 + absent :], np.inf)
        assert bool(check_ages(Counter({GROUPS: 2, short: 1}))) == (absent == 3)


def test_a_pooled_a0_is_weighted_by_the_infant_deaths():
    years = [
        pd.DataFrame({"year": year, "age": AGES, "deaths": times(DEATHS, 0, factor), "a0": a0})
        for year, factor, a0 in ((2020, 1, 0.1), (2021, 1.5, 0.2))
    ]
    pd.concat(years).assign(population=np.tile(PEOPLE, 2)).to_csv("data.csv", index=False)
    close(table("data.csv", "--pool", "2").ax[0], 0.16, 1e-9)


def test_the_town_itself_needs_no_note():
    assert said(lt.life_table(AGES, DEATHS, PEOPLE)) == ""
