"""Slips of level, and false alarms, in two centuries of real counts. Run with -s for the figures.

Only Denmark, Japan and Portugal were looked at while the limits were set. The docs give the figures
for the other countries.
"""

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import TOWN_LABELS, close, hmd, run, stationary, town

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SET_ON = ["DNK", "JPN", "PRT"]
ABRIDGED = [0, 1, *range(5, 86, 5)]
WARS = [*range(1914, 1920), *range(1939, 1948)]


@pytest.fixture(scope="module")
def series(outside):
    parts = [pd.read_csv(outside / "hmd" / "long_series_abridged.csv")]
    for country in ("AUT", "CZE", "EST", "HUN", "IRL", "ISL", "LUX"):
        counts = hmd(f"{country}.Deaths_1x1"), hmd(f"{country}.Exposures_1x1")
        for year in counts[0].Year.unique():
            for sex in ("Female", "Male"):
                deaths, people = (
                    np.add.reduceat(c[c.Year == year][sex].to_numpy(), ABRIDGED) for c in counts
                )
                keys = {
                    "country": country,
                    "year": year,
                    "sex": sex.lower(),
                    "age": parts[0].age[:19],
                }
                parts.append(pd.DataFrame(keys | {"deaths": deaths, "population": people}))
    return pd.concat(parts, ignore_index=True).query("year >= 1850")


def warned(frame):
    """The tables that fail or draw a warning."""
    tables = lt.life_tables(frame, ["country", "year", "sex"], errors="skip")
    return {*tables.attrs["warnings"], *tables.attrs["errors"]}


def test_sound_peacetime_tables_seldom_draw_a_warning(series):
    flagged = warned(series)
    keys = set(series[~series.year.isin(WARS)].groupby(["country", "year", "sex"]).groups)
    for name, held_out in (("set on", False), ("held out", True)):
        own = [key in flagged for key in keys if (key[0] not in SET_ON) == held_out]
        print(f"{name}: {np.mean(own):.1%} of {len(own)}")
        assert np.mean(own) <= 0.03
    assert not [key for key in flagged if key[1] in (2020, 2021)]


def scaled(column, factor):
    return lambda own, other: own.assign(**{column: own[column] * factor})


SLIPS = {
    "half the deaths": scaled("deaths", 0.5),
    "70% of the deaths": scaled("deaths", 0.7),
    "three years' deaths": scaled("deaths", 3),
    "both sexes' population": lambda own, other: own.assign(
        population=own.population + other.population.to_numpy()
    ),
    "the other sex's population": lambda own, other: own.assign(
        population=other.population.to_numpy()
    ),
    "the sexes swapped": lambda own, other: other.assign(sex=own.sex.to_numpy()),
}


@pytest.mark.parametrize("with_other_sex", [True, False])
@pytest.mark.parametrize("kind", SLIPS)
def test_a_slip_in_one_year_of_five_draws_a_warning(series, kind, with_other_sex):
    rng, held_out = np.random.default_rng(len(kind)), series[~series.country.isin(SET_ON)]
    tables = dict(list(held_out.groupby(["country", "year", "sex"])))
    keys, parts, slipped = list(tables), [], []
    while len(slipped) < 200:
        country, year, sex = keys[rng.integers(len(keys))]
        other, first = {"male": "female", "female": "male"}[sex], year - rng.integers(5)
        if all((country, y, sex) in tables and y not in WARS for y in range(first, first + 5)):
            slipped.append((name := len(slipped), year, sex))
            for y in range(first, first + 5):
                pair = tables[country, y, sex], tables[country, y, other]
                is_swap = y == year and kind == "the sexes swapped"
                parts.append((SLIPS[kind](*pair) if y == year else pair[0]).assign(country=name))
                if with_other_sex:
                    parts.append(
                        (SLIPS[kind](*pair[::-1]) if is_swap else pair[1]).assign(country=name)
                    )
    flagged = warned(pd.concat(parts))
    share = np.mean([key in flagged for key in slipped])
    print(f"{kind}, {'both sexes' if with_other_sex else 'one sex'}: {share:.1%}")
    assert share >= 0.95


def test_the_sexes_are_compared_in_hmd_table():
    ages, deaths, people = stationary()
    women, men = (deaths, people), (1.6 * deaths, 0.98 * people)
    assert not lt.hmd_table(ages, *women, *men, "male").warnings
    assert "not swapped" in lt.hmd_table(ages, *men, *women, "male").warnings[0]
    assert "same for both" in lt.hmd_table(ages, *women, *women, "male").warnings[0]


def test_the_command_names_the_part_year():
    _, deaths, people = town()
    pd.concat(
        pd.DataFrame(
            {
                "year": year,
                "age": TOWN_LABELS,
                "deaths": np.multiply(deaths, part),
                "population": people,
            }
        )
        for year, part in ((2021, 1), (2022, 1.1), (2023, 1), (2024, 0.5))
    ).to_csv("data.csv", index=False)
    warnings = [line for line in run("table", "data.csv").stderr.splitlines() if "Warning" in line]
    assert [line[:33] for line in warnings] == ["2024: Warning: There are 4,834 de"]


@pytest.mark.parametrize(("open_age", "is_warned"), [(65, True), (70, True), (85, False)])
def test_a_low_open_age(open_age, is_warned):
    assert (
        "closing=makeham" in " ".join(lt.life_table(*town(), open_age=open_age).warnings)
    ) == is_warned


def test_an_e0_beyond_any_record():
    ages, deaths, people = stationary(200_000)
    assert "any known population" in " ".join(lt.life_table(ages, deaths, 3 * people).warnings)


def test_qx_given_as_mx():
    table = lt.life_table(*town())
    assert "LT_FROM_QX" in lt.life_table_from_mx(TOWN_LABELS, table.qx).warnings[0]


def test_ungrouping_a_first_group_of_any_level(series):
    """Against the same counts with age 0 apart."""
    errors = []
    for _, rows in series[series.year % 20 == 0].groupby(["country", "year", "sex"]):
        merged = [
            np.add.reduceat(rows[key].to_numpy(), [0, *range(2, 19)])
            for key in ("deaths", "population")
        ]
        guessed, known = (
            lt.ungroup(range(0, 90, 5), *merged),
            lt.ungroup(rows.age, rows.deaths, rows.population),
        )
        e0 = [lt.life_table(one.age, one.deaths, one.population).ex[0] for one in (guessed, known)]
        if "this assumption matters" not in " ".join(guessed.attrs["notes"]):
            errors.append(e0[0] - e0[1])
    print(
        f"ungrouping 0-4: {np.abs(errors).mean():.3f} on average, {np.abs(errors).max():.2f} at "
        "worst"
    )
    assert len(errors) > 80
    close(errors, 0, 0.4)


class TestAnalyses:
    table = lt.life_table(*town())
    deaths = np.array(town()[1], dtype=float)

    def test_causes_that_are_not_the_tables_deaths(self):
        part = {"a": 0.2 * self.deaths, "b": np.linspace(0.1, 0.5, 19) * self.deaths}
        with pytest.warns(UserWarning, match="not the deaths that the table was made from"):
            lt.decompose_causes(self.table, part, self.table, part)

    def test_causes_swapped_between_the_tables(self):
        later = np.random.default_rng(0).poisson(0.8 * self.deaths)
        second = lt.life_table(town()[0], later, town()[2])
        causes = [{"a": 0.25 * d, "b": 0.75 * d} for d in (self.deaths, later)]
        assert not lt.decompose_causes(self.table, causes[0], second, causes[1]).attrs["notes"]
        notes = lt.decompose_causes(self.table, causes[1], second, causes[0]).attrs["notes"]
        assert "not swapped" in " ".join(notes)

    def test_a_total_with_a_code_is_no_cause(self):
        causes = {"Heart": 0.25 * self.deaths, "All causes (A00-Y89)": self.deaths}
        found = lt.decompose_causes(self.table, causes, self.table, causes)
        assert list(found) == ["age", "Heart", "all other causes", "total"]

    def test_a_cause_as_rates_and_one_of_the_oldest(self):
        rates = (self.deaths / 40 / town()[2] * 1e5).round(1)
        large = lt.life_table(town()[0], self.deaths * 30, np.multiply(town()[2], 30))
        assert "per 100,000" in large.without_cause(self.deaths * 30, rates).warnings[0]
        old = (self.deaths * np.linspace(0, 0.7, 19) ** 2).round()
        assert "ignores ageing" in self.table.without_cause(self.deaths, old).warnings[0]

    def test_ages_that_a_survey_left_out(self):
        with pytest.warns(UserWarning, match="healthy is 0 at ages 0, 1-4, 5-9, 10-14"):
            self.table.healthy([0] * 4 + list(np.linspace(0.95, 0.4, 15)))
