"""Slips in the input of an analysis, which leave every figure plausible."""

import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import TOWN_LABELS, explained, hmd_counts, town
from xl_lifetable.checks.deaths import check_level, check_shape
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts

_, DEATHS, PEOPLE = map(np.array, town())
TOWN = lt.life_table(*town())
TABLE = TOWN_LABELS, TOWN.lx, TOWN.nLx
CAUSE = DEATHS // np.linspace(2, 12, 19)
HEALTHY = np.linspace(0.98, 0.45, 19).round(3)


def by_cause(*columns):
    return np.column_stack([DEATHS // 3, DEATHS - DEATHS // 3, *columns]).tolist()


@pytest.mark.parametrize(
    ("name", "sound", "slipped", "warning"),
    [
        ("LT_HEALTHY", [HEALTHY], [HEALTHY / 100], "divided by 100"),
        ("LT_HEALTHY", [HEALTHY, 300, DEATHS], [HEALTHY, 300, PEOPLE], "like a population"),
        ("LT_DELETE_CAUSE", [DEATHS, CAUSE], [PEOPLE, CAUSE], "like a population"),
        (
            "LT_DECOMPOSE_CAUSES",
            [by_cause(), TOWN.lx, TOWN.nLx, by_cause()],
            [by_cause(PEOPLE), TOWN.lx, TOWN.nLx, by_cause(PEOPLE)],
            "like a population",
        ),
    ],
)
def test_a_slip_beside_a_table_draws_a_warning(name, sound, slipped, warning):
    assert explained(name, *TABLE, *sound).startswith("OK")
    status = explained(name, *TABLE, *slipped)
    assert status.startswith("WARNING") and warning in status


@pytest.mark.parametrize("slipped", [(DEATHS / 1000, PEOPLE), (DEATHS, PEOPLE * 100)])
def test_ungrouping_minds_the_level(slipped):
    assert explained("LT_UNGROUP", TOWN_LABELS, DEATHS, PEOPLE) == "OK"
    status = explained("LT_UNGROUP", TOWN_LABELS, *slipped)
    assert status.startswith("WARNING") and "both counts are in persons" in status


@pytest.mark.parametrize(("label", "note"), [("Total", "Total rows"), ("Unknown", "unknown age")])
def test_a_row_that_is_no_age_is_left_out_with_a_note(label, note):
    table = [*TOWN_LABELS, label], [*TOWN.lx, None], [*TOWN.nLx, None]
    status = explained("LT_DELETE_CAUSE", *table, [*DEATHS, 9], [*CAUSE, 3])
    assert status.startswith("OK") and note in status


@pytest.mark.parametrize("country", ["AUT", "CZE", "ISL", "LUX"])
def test_real_deaths_pass_and_their_populations_do_not(outside, country):
    ages = AgeGroups((0, 1, *range(5, 90, 5)))
    _, *counts = hmd_counts(country, 1990, 2015, "Female")
    for deaths, people in zip(*(np.add.reduceat(v, ages.starts).T for v in counts), strict=True):
        table = lt.life_table(ages.starts, deaths, people)
        assert not check_level(Counts(ages, deaths, people))
        assert not check_shape("deaths", deaths, table.dx, table.nLx)
        assert check_shape("deaths", people, table.dx, table.nLx)
