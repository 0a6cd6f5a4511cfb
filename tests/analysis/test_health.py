import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import (
    TOWN_LABELS,
    as_cells,
    call,
    close,
    explained,
    failure,
    frame_of,
    stationary,
    town,
)

TOWN = lt.life_table(*town())
TABLE = TOWN_LABELS, TOWN.lx, TOWN.nLx
HEALTHY = np.linspace(0.98, 0.45, 19).round(3)


def belgium(outside, name):
    return pd.read_csv(outside / "peers" / f"sullivan_belgium_{name}.csv")


def test_belgium(outside):
    data, single = belgium(outside, "abridged"), belgium(outside, "single")
    given = data.age, data.lx, data.nLx, 1 - data.unhealthy, data.survey_n
    ours = frame_of(call("LT_HEALTHY", *given))
    close(ours[["hle", "percent"]], data[["hle", "percent"]], 1e-6)
    close((ours.hle_upper - ours.hle) / 1.959963985, data.se_prevalence, 1e-6)
    both = frame_of(call("LT_HEALTHY", *given, data.deaths, "columns=age hle_se"))
    close(both.hle_se[:-1] ** 2, data.var_total_2014[:-1], 4e-4)
    sizes = data.survey_n.to_numpy()[np.searchsorted(data.age, single.age, "right") - 1]
    ours = frame_of(
        call("LT_HEALTHY", single.age, single.lx, single.nLx, 1 - single.unhealthy, sizes)
    )
    close(ours.hle, single.hle, 1e-6)
    close((ours.hle_upper - ours.hle)[0] / 1.96, 0.356, 0.001)


def test_the_limits_cover_the_truth():
    ages, rng, covered = town()[0], np.random.default_rng(0), []
    deaths, people = (
        np.add.reduceat(v, ages) * 20_000 / stationary()[2].sum() for v in stationary()[1:]
    )
    truth = lt.life_table(ages, deaths, people).healthy(HEALTHY).hle[0]
    for _ in range(1000):
        drawn, asked = rng.poisson(deaths), rng.binomial(400, HEALTHY) / 400
        table = lt.life_table(ages, drawn, people)
        ours = call("LT_HEALTHY", ages, as_cells(table.lx), as_cells(table.nLx), asked, 400, drawn)[
            1
        ]
        covered.append(ours[5] <= truth <= ours[6])
    assert 0.93 <= np.mean(covered) <= 0.98


def test_a_healthy_share_of_1_gives_ex():
    close(TOWN.healthy(1)[["hle", "ule"]], np.transpose([TOWN.ex, 0 * TOWN.ex]), 1e-12)
    close(frame_of(call("LT_HEALTHY", *TABLE, 1)).hle, TOWN.ex, 1e-12)


def test_percentages_are_read_and_said():
    close(TOWN.healthy(100 * HEALTHY).hle, TOWN.healthy(HEALTHY).hle, 1e-12)
    assert "read as percentages" in explained("LT_HEALTHY", *TABLE, 100 * HEALTHY)
    assert "leaves out the chance variation" in explained("LT_HEALTHY", *TABLE, HEALTHY, 300)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((*TABLE, 1 - HEALTHY), "unhealthy share"),
        ((*TABLE, [95, *HEALTHY[1:]]), "above 1 at age 0"),
        ((*TABLE, HEALTHY[:-1]), "differ in length"),
        ((*TABLE, [None, None, *HEALTHY[2:]]), "healthy at age 0 is blank"),
        ((*TABLE, HEALTHY, [0, *[100] * 18]), "survey_size is blank or below 1 at age 0"),
        ((TOWN_LABELS[1:], TOWN.lx[1:], TOWN.nLx[:-1], HEALTHY[1:]), "same rows"),
        ((TOWN_LABELS, TOWN.lx, TOWN.nLx / 1e5, HEALTHY), "same rows and radix"),
    ],
)
def test_slips_are_named(arguments, cause):
    assert cause in failure("LT_HEALTHY", *arguments)


def test_inequality_matches_lifeineq(outside):
    for name, case in pd.read_csv(outside / "peers/inequality_canada_2016.csv").groupby("case"):
        n = np.append(np.diff(case.age), 0)
        ours = frame_of(
            call("LT_SPREAD", case.age, case.lx, n * (case.lx - case.dx) + case.ax * case.dx)
        )
        close(
            ours[["edagger", "entropy", "gini"]],
            case[["edagger", "entropy", "gini_age_at_death"]],
            1e-9,
        )
        rows = slice(None if "single" in name else 1)
        close(ours.sd[rows], case.sd[rows], 1e-9)
        close(ours["median"][0], case.median_age.iloc[0], 0.005 if "single" in name else 0.2)


def test_inequality_needs_the_oldest_ages():
    with pytest.warns(UserWarning, match="reach the open row"):
        close(TOWN.spread()["median"].iloc[-1], 85 + np.log(2) * TOWN.ex[-1], 1e-12)
    assert "longest lives are missing" in failure("LT_SPREAD", *(v[:-1] for v in TABLE))


def test_the_median_is_where_half_are_left_in_every_row():
    rate = 1 / TOWN.ex[-1]
    for median, lx in zip(TOWN.spread()["median"], TOWN.lx, strict=True):
        left = np.interp(median, TOWN.age, TOWN.lx) * np.exp(-rate * max(median - 85, 0))
        close(left, lx / 2, relative=1e-12)
    assert TOWN.spread()["median"].iloc[-2] > 85


def test_counts_above_the_tables_open_age_go_into_its_last_row():
    ages, deaths, people = town()
    cause = np.multiply(deaths, np.linspace(0.1, 0.6, 19))
    table = lt.life_table(ages, deaths, people, open_age=75)
    columns = ([*column, "", ""] for column in (table.lx, table.nLx))
    ours = frame_of(call("LT_DELETE_CAUSE", ages, *columns, deaths, cause))
    close(ours.prob_eventually[16], cause[16:].sum() / sum(deaths[16:]), relative=1e-12)


def test_gini_is_of_the_age_at_death():
    """Under a constant rate, the years left have an entropy of 1 and a Gini coefficient of 1/2."""
    ours = lt.life_table_from_mx(range(141), [0.1] * 141, ax="constant-force").spread()
    close(ours.entropy[65], 1, 0.01)
    close(ours.gini[65] * (65 + 10) / 10, 0.5, 0.01)
