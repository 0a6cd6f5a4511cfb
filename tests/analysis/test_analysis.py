import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import call, close, failure, figures, frame_of, hmd, hmd_counts, synthetic
from xl_lifetable.checks.fit import check_fit
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import status

PHE = "a0=0.1; ax=midpoint"


@pytest.fixture(scope="module")
def phe(outside):
    return dict(list(pd.read_csv(outside / "peers" / "phe_life_expectancy.csv").groupby("case")))


@pytest.mark.parametrize(
    "case",
    ["test_standard", "test_wide_ci", "added_zero_deaths_closed", "added_population_5001"],
)
@pytest.mark.parametrize(("level", "suffix"), [(0.95, "95"), (0.998, "998")])
def test_limits_match_public_health_england(phe, case, level, suffix):
    theirs = phe[case].reset_index()
    ours = frame_of(
        call(
            "LT_TABLE",
            theirs.age,
            theirs.deaths,
            theirs.population,
            "",
            "",
            f"{PHE}; confidence={level}",
        )
    )
    given = theirs.ex.notna()
    for key, other in (
        ("ex", "ex"),
        ("ex_lower", f"lower{suffix}"),
        ("ex_upper", f"upper{suffix}"),
    ):
        close(ours[key][given], theirs[other][given].clip(lower=0), 1e-6)  # Theirs go below 0.


@pytest.mark.parametrize(
    ("case", "start", "cause"),
    [
        ("test_negative_deaths", "ERROR", "age 10-14 is negative"),
        ("test_zero_population", "ERROR", "population is zero at age 20-24"),
        ("test_deaths_over_population", "WARNING", "Deaths exceed the population at age 85-89"),
        ("test_low_population", "WARNING", "population is only 2,883"),
        ("test_wide_ci", "WARNING", "wider than 20 years"),
        (
            "test_wide_ci_deaths_over_population",
            "WARNING",
            "Deaths exceed the population at age 90",
        ),
        ("added_zero_deaths_open", "WARNING", "No deaths in the open interval"),
        ("added_one_death_open", "WARNING", "wider than 20 years"),
        ("added_population_5000", "WARNING", "population is only 5,000"),
        ("test_missing_band", "OK", ""),
        ("added_population_5001", "OK", ""),
    ],
)
def test_suppressed_cases_name_their_cause(phe, case, start, cause):
    data = phe[case]
    status = call(
        "LT_CHECK", data.age, data.deaths, data.population, "", "", f"{PHE}; confidence=0.95"
    )
    assert status.startswith(start)
    assert cause in status


def test_the_limits_cover_the_truth_95_times_in_100():
    printed = figures("irish_life_table_16").query("sex == 'male'")
    truth = lt.life_table_from_qx(printed.age, printed.qx, 0.5)
    ages, draws, scale = [0, 1, *range(5, 86, 5)], 4000, 50_000 / truth.Tx[0]
    deaths, population = (np.add.reduceat(column, ages) * scale for column in (truth.dx, truth.nLx))
    frame = pd.DataFrame(
        {
            "draw": np.arange(draws).repeat(len(ages)),
            "age": ages * draws,
            "deaths": np.random.default_rng(2011).poisson(np.tile(deaths, draws)),
            "population": np.tile(population, draws),
        }
    )
    birth = lt.life_tables(frame, "draw", sex="male", confidence=0.95).query("age == 0")
    assert (
        0.93 <= ((birth.ex_lower <= truth.ex[0]) & (truth.ex[0] <= birth.ex_upper)).mean() <= 0.97
    )


def test_pooled_deaths_are_a_true_count():
    ages, deaths, population = synthetic()
    one = lt.life_table(ages, deaths, population, confidence=0.95)
    four = lt.life_table(ages, np.column_stack([deaths] * 4), population, confidence=0.95)
    close(four.ex_upper - four.ex, (one.ex_upper - one.ex) / 2, relative=1e-9)


def test_arriaga_matches_ledecomp(outside):
    for _, one in pd.read_csv(outside / "peers" / "arriaga.csv").groupby("case"):
        for options, theirs in (("", one.arriaga), ("symmetric=true", one.arriaga_symmetric)):
            ours = frame_of(
                call("LT_DECOMPOSE", one.age, one.lx1, one.Lx1, one.lx2, one.Lx2, options)
            )
            close(ours.contribution, theirs, 1e-9)
            close(ours.contribution.sum(), one.ex2.iloc[0] - one.ex1.iloc[0], 1e-9)


def test_the_shares_sum_to_the_gap_whatever_the_radices():
    men, women = lt.life_table(*synthetic("male"), radix=1), lt.life_table(*synthetic("female"))
    shares = frame_of(call("LT_DECOMPOSE", men.age, men.lx, men.nLx, women.lx, women.nLx))
    close(shares.contribution.sum(), women.ex[0] - men.ex[0], 1e-10)
    assert "order of the arguments" in failure(
        "LT_DECOMPOSE", men.age, men.lx, women.lx, men.nLx, women.nLx
    )


@pytest.mark.parametrize("method", ["standard", "czso"])
@pytest.mark.parametrize("age", [20, 25, 47, 63, 88])
def test_a_count_typed_ten_times_too_large(method, age):
    ages, deaths, population = synthetic("female")
    assert call("LT_CHECK", ages, deaths, population, method).startswith("OK")
    deaths[age] *= 10
    status = call("LT_CHECK", ages, deaths, population, method)
    assert status.startswith("WARNING")
    assert f"age {age}" in status


@pytest.mark.parametrize("step", [5, 10])
@pytest.mark.parametrize("column", ["deaths", "population"])
def test_planted_heaping(column, step):
    data = dict(zip(("ages", "deaths", "population"), synthetic(), strict=True))
    for age in range(30, 91, step):
        for neighbour in (age - 1, age + 1):
            moved = 0.1 * data[column][neighbour]
            data[column][[neighbour, age]] += -moved, moved
    assert f"heaping in the {column}" in " ".join(lt.life_table(**data).warnings)


@pytest.mark.parametrize("method", ["standard", "czso"])
def test_a_population_in_thousands(method):
    ages, deaths, population = synthetic()
    status = call("LT_CHECK", ages, deaths, population / 1000, method)
    assert not status.startswith("OK")
    assert "thousands" in status


def test_a_poor_fit_is_told_from_overdispersion():
    ages, deaths, population = synthetic()
    counts, rates = Counts(AgeGroups(tuple(ages)), deaths, population), deaths / population
    noise = np.random.default_rng(0).normal(size=106)
    assert check_fit(counts, rates * np.exp(0.04 * noise)) == []
    assert "chi-square" in status(check_fit(counts, rates * np.exp(0.2 * noise)))
    assert "runs of signs" in status(check_fit(counts, rates * np.where(ages < 50, 1.03, 0.97)))
    assert "at age 60" in status(
        check_fit(counts, rates * np.where(ages == 60, 2, 1 + noise / 100))
    )


@pytest.mark.parametrize("method", ["standard", "czso"])
def test_the_checks_stay_quiet_on_sound_data(outside, method):
    warned = [
        bool(lt.life_table(*hmd_counts(country, year, year, sex), method, sex).warnings)
        for country in ("CZE", "AUT", "HUN")
        for year in range(2000, hmd(f"{country}.Deaths_1x1").Year.max() + 1)
        for sex in ("Male", "Female", "Total")
    ]
    assert len(warned) == 183
    assert np.mean(warned) <= 0.1
