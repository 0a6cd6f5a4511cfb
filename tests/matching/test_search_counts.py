"""Which counts a published table rests on."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.matching.made_up import figures, grouped, published, single
from tests.matching.searches import counts_of
from tests.support import close, synthetic, town
from xl_lifetable.jobs.match import selected_tables
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import MatchRequest
from xl_lifetable.matching.search import bases


def deaths_off_by(table, deviations):
    """Counts whose deaths lie so many standard deviations from the table's."""
    expected = table.mx * table.population
    return counts_of(table.age, expected + deviations * np.sqrt(expected), table.population)


@pytest.mark.parametrize("keys", ["mx qx", "qx"])
@pytest.mark.parametrize(
    ("table", "fitting", "other"),
    [(grouped(), 0.7, 0.78), (single(), 0.68, 0.76), (single(smoothing="whittaker"), 0.3, 0.35)],
    ids=["groups", "raw", "smooth"],
)
def test_counts_fit_a_table_within_less_than_their_own_noise(table, keys, fitting, other):

    table = lt.life_table(
        table.age[:86],
        *(c[:86] for c in (table.mx * table.population, table.population)),
        ax="midpoint",
    )
    printed = published(table, keys, mx=9, qx=9)
    for sign in (1, -1):
        assert bases.counts_fit(printed, deaths_off_by(table, sign * fitting))
        assert not bases.counts_fit(printed, deaths_off_by(table, sign * other))


def test_only_the_adults_deaths_are_compared():
    table = published(grouped(), "mx", mx=12)
    ages, deaths, people = town()
    changed = [
        0 if age < 10 or age >= 85 else count for age, count in zip(ages, deaths, strict=True)
    ]
    close(bases.misfit(table, counts_of(ages, changed, people)), 0, 1e-12)
    changed[3] += 12
    changed[17] -= 100
    chi_square = 12**2 / (deaths[3] + 1) + 100**2 / (deaths[17] + 1)
    close(
        bases.misfit(table, counts_of(ages, changed, people)), chi_square / (sum(changed) + 1), 1e-9
    )
    for size, fits in ((11, True), (12, False)):  # Seven groups tell nothing.
        assert bases.counts_fit(table, counts_of(ages[:size], [900] * size, people[:size])) == fits


@pytest.mark.parametrize(
    ("title", "years", "flags", "found"),
    [
        ("2018", [2018], {}, {"year": "2018"}),
        ("2018", [2017, 2018, 2019], {}, {"year": "2017-2019", "pool": "3"}),
        ("2018", [2018, 2019], {}, {"year": "2018-2019", "pool": "2"}),
        ("2018", [2014, 2015, 2016, 2017, 2018], {}, {"year": "2014-2018", "pool": "5"}),
        ("2018", [2015, 2016, 2017, 2018], {"pool": 4}, {"year": "2015-2018", "pool": "4"}),
        ("2016-2018", [2016, 2017, 2018], {}, {"year": "2016-2018", "pool": "3"}),
        ("2016-2018", [2016], {}, {"year": "2016"}),
        ("", [2015, 2016, 2017], {}, {"year": "2015-2017", "pool": "3"}),
        ("1990", [2017], {}, {"year": "2017"}),
    ],
)
def test_the_years_that_a_table_rests_on(title, years, flags, found):
    ages, deaths, people = town()
    random = np.random.RandomState(1)
    frames = {
        year: pd.DataFrame({"year": year, "age": ages, "deaths": random.poisson(deaths)})
        for year in range(2013, 2021)
    }
    pd.concat(frames.values()).assign(population=people * 8).to_csv("counts.csv", index=False)
    table = lt.life_table(ages, sum(frames[year].deaths for year in years) / len(years), people)
    with Path("table.csv").open("w") as file:
        print(f"Life table {title},,,", file=file)
        pd.DataFrame({"age": ages} | figures(table, "qx lx ex")).to_csv(file, index=False)
    match = lt.match("table.csv", "counts.csv", **flags)
    assert match.exact
    assert match.flags == found | {"sex": "total"}


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ({"year": 2018}, ["2018 male Vale"]),
        ({"year": "2017-2019", "where": "area=Vale"}, ["2017-2019 male Vale"]),
        ({"year": "2018-2019", "sex": "male"}, ["2018 male Vale", "2019 male Vale"]),
        ({"sex": "female"}, ["2019 female Vale"]),
        ({"where": "area=Hill"}, ["2017-2019 male Hill"]),
    ],
)
def test_the_published_tables_that_the_flags_select(flags, names):
    labels = ["2018 male Vale", "2019 male Vale", "2019 female Vale"]
    labels += ["2017-2019 male Vale", "2017-2019 male Hill"]
    columns = {"age": grouped().age, **figures(grouped(), "deaths population qx lx")}
    frames = [dict(zip(("year", "sex", "area"), one.split(), strict=True)) for one in labels]
    pd.concat(pd.DataFrame(own | columns) for own in frames).to_csv("t.csv", index=False)
    found = selected_tables(MatchRequest.of(published="t.csv", **flags), Outcome())
    assert [table.name for table in found] == names
    if len(names) > 1:
        with pytest.raises(lt.LifeTableError, match="has 2 tables"):
            lt.match("t.csv", **flags)


def test_in_a_large_population_the_offices_formulas_may_differ_a_little():
    ages, deaths, people = (np.array(values)[:86] for values in synthetic())
    table = published(lt.life_table(ages, deaths * 1e4, people * 1e4), "mx", mx=12)
    for factor, fits in ((1.002, True), (1.02, False)):
        counts = counts_of(ages, deaths * 1e4 * factor, people * 1e4)
        assert bases.counts_fit(table, counts) == fits
