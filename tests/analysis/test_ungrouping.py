import numpy as np
import pytest

import xl_lifetable as lt
from tests.support import TOWN_LABELS, call, close, failure, frame_of, hmd_counts, synthetic, town

GROUPS = [0, 1, *range(5, 86, 5)]


def test_real_tables_grouped_at_85(outside):
    errors = []
    for country in ("AUT", "CZE", "EST", "HUN", "IRL", "ISL", "LUX"):
        for year in range(1960, 2018, 9):
            for sex in ("Male", "Female"):
                ages, *counts = hmd_counts(country, year, year, sex)
                grouped = [np.add.reduceat(values[:, 0], GROUPS) for values in counts]
                single = frame_of(call("LT_UNGROUP", GROUPS, *grouped))
                close(
                    np.add.reduceat(single[["deaths", "population"]].to_numpy(), GROUPS).T,
                    grouped,
                    relative=1e-12,
                )
                ours = lt.life_table(single.age, single.deaths, single.population)
                errors.append(abs(ours.ex[0] - lt.life_table(ages, *counts).ex[0]))
    print(f"{len(errors)} tables, mean error in e0 {np.mean(errors):.3f}")
    assert np.mean(errors) <= 0.05


@pytest.mark.parametrize(
    "groups", [range(0, 86, 5), range(20, 91, 10), [0, 1, 5, *range(15, 96, 10)], range(106)]
)
def test_other_groups(groups):
    _, deaths, population = synthetic()
    grouped = [np.add.reduceat(values, groups) for values in (deaths, population)]
    single = lt.ungroup(groups, *grouped)
    assert single.age.tolist() == list(range(groups[0], 111))
    close(
        np.add.reduceat(single.deaths.to_numpy(), np.subtract(groups, groups[0])),
        grouped[0],
        relative=1e-12,
    )
    ours = lt.life_table(single.age, single.deaths, single.population)
    close(ours.ex[0], lt.life_table(*synthetic()).ex[groups[0]], 0.1)


def test_groups_without_people_or_deaths():
    _, deaths, people = town()
    single = lt.ungroup(
        [*TOWN_LABELS[:-1], "85-109", "110+"], [30, 0, *deaths[2:], 0], [*people, 0]
    )
    assert single.deaths[1:5].sum() == single.population[110] == 0
    assert np.isfinite(single.mx[:110]).all()


@pytest.mark.parametrize("method", ["czso", "hmd"])
def test_single_age_methods_point_here_and_take_the_result(method):
    assert "LT_UNGROUP" in failure("LT_TABLE", *town(), method)
    single = lt.ungroup(GROUPS, *(np.add.reduceat(v, GROUPS) for v in synthetic()[1:]))
    assert not lt.life_table(single.age, single.deaths, single.population, method, "male").warnings
