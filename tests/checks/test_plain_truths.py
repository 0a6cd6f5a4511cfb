"""Slips that once passed in silence, and messages that were not true."""

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import explained, run, town
from xl_lifetable.jobs.differences import _is_same_status

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AGES, DEATHS, PEOPLE = town()


def test_a_total_of_causes_under_an_unknown_heading():
    tables = [lt.life_table(AGES, np.multiply(DEATHS, factor), PEOPLE) for factor in (10, 9)]

    def said(first_share):
        arguments = []
        for table in tables:
            shares = first_share, 0.35, 0.65 - first_share + 1e-9 if first_share < 0.5 else 0.15
            causes = [
                ["Yekun", "heart", "cancer"],
                *([d * s for s in shares] for d in table.deaths),
            ]
            arguments += [table.lx.tolist(), table.nLx.tolist(), causes]
        return explained("LT_DECOMPOSE_CAUSES", AGES, *arguments)

    assert "'Yekun' is at least the sum" in said(0.6)
    assert "at least the sum" not in said(0.3)


def test_a_healthy_share_that_lost_a_digit():
    table, shares = lt.life_table(*town()), [0.97 - 0.006 * age for age in AGES]
    columns = AGES, table.lx.tolist(), table.nLx.tolist()
    assert "far below" not in explained("LT_HEALTHY", *columns, shares)
    shares[9] /= 10
    assert "healthy at age 40-44 is far below" in explained("LT_HEALTHY", *columns, shares)


def by_year(name, values, keys):
    frames = (pd.DataFrame({"area": a, "year": y, "age": AGES, name: values}) for a, y in keys)
    pd.concat(frames).to_csv(f"{name}.csv", index=False)
    return f"{name}.csv"


def test_what_is_said_of_years_is_true():
    every = [("North", 2015), ("North", 2016), ("South", 2015), ("South", 2016)]
    files = (
        by_year("deaths", DEATHS, every),
        "--population",
        by_year("population", PEOPLE, every[:3]),
    )
    said = run("table", *files, "--year", "2015-2017").stderr
    assert "for some areas or sexes, but not all: 2016" in said
    assert "nothing for 2017" in said


def test_a_summary_takes_the_headings_that_read_takes():
    frame = pd.DataFrame({"Věk": AGES, "Zemřelí": DEATHS, "Population": PEOPLE, "year": 2020})
    assert lt.summary(frame).e0[0] == lt.life_table(*town()).ex[0]


def test_check_fails_when_one_warning_replaces_another():
    old = "WARNING: The population is only 320. At 5,000 or fewer, ex is unreliable."
    new = "WARNING: Age heaping in the deaths: ages ending in 0 or 5 hold clearly more."
    assert not _is_same_status(old, new, [new])
    assert _is_same_status(old.replace("is only", "is just"), old, [old])
