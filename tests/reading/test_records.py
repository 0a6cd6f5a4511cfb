"""A row for each death, all made up."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reading.exports import refused, save
from tests.support import close, run, stationary, table

SECRET = "Zelená"
AGES, DEATHS, PEOPLE = stationary(4000)


@pytest.fixture(scope="module")
def deaths():
    rng = np.random.default_rng(0)
    years = rng.choice(104, 4000, p=DEATHS[:104] / DEATHS[:104].sum())
    died = pd.Timestamp("2021-01-01") + pd.to_timedelta(rng.integers(365, size=4000), "D")
    born = died - pd.to_timedelta(((years + rng.random(4000)) * 365.25).astype(int), "D")
    return pd.DataFrame(
        {
            "surname": SECRET,
            "id": range(7_000_000, 7_004_000),
            "Date of birth": born,
            "Date of death": died,
            "district": rng.choice(["North", "South"], 4000),
        }
    )


def population():
    labels = [*map(str, range(105)), "105+"]
    return save([["age", "population"], *zip(labels, PEOPLE, strict=True)], "people.csv"), labels


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d", "%d-%b-%Y", "xlsx"])
def test_records_give_the_tables_of_their_own_totals(deaths, form):
    name = "deaths.xlsx" if form == "xlsx" else "deaths.csv"
    deaths.to_excel(name, index=False) if form == "xlsx" else deaths.to_csv(
        name, index=False, date_format=form
    )
    born, died = deaths["Date of birth"], deaths["Date of death"]
    reached = died.dt.year - born.dt.year
    completed = reached - (died.dt.strftime("%m%d") < born.dt.strftime("%m%d"))
    people, labels = population()
    words = name, "--records", "--population", people

    a0 = (died - born).dt.days[completed == 0].mean() / 365
    by_age = np.bincount(completed, minlength=106)
    close(
        table(*words, "--method", "czso").ex,
        lt.life_table(labels, by_age, PEOPLE, "czso", a0=a0).ex,
        1e-12,
    )
    close(table(*words).ex, lt.life_table(labels, by_age, PEOPLE).ex, 1e-12)
    expected = lt.life_table(
        labels, np.bincount(reached, minlength=106), PEOPLE, "period-cohort", births=4000
    )
    close(table(*words, "--method", "period-cohort", "--births", 4000).ex, expected.ex, 1e-12)


def test_other_columns_are_never_shown(deaths):
    deaths.to_csv("deaths.csv", index=False, encoding="cp1250")
    done = run("read", "deaths.csv", "--records", "--by", "district")
    assert "North" in done.stdout
    frame = lt.read("deaths.csv", records=True, by="district")
    assert (
        frame.groupby("district").deaths.sum().to_dict() == deaths.district.value_counts().to_dict()
    )
    deaths.to_csv("bare.csv", index=False, header=False)
    deaths.assign(**{"Date of death": SECRET}).to_csv("wrong.csv", index=False)
    said = [done.output, run("read", "wrong.csv", "--records", status=2).output]
    said += [run("read", "bare.csv", "--records", "--by", "x", status=2).output]
    assert not [text for text in said if "Zelen" in text or "70000" in text]


def ages_of(*pairs, **flags):
    frame = lt.read(save([["born", "died"], *pairs]), records=True, **flags)
    return frame.age.repeat(frame.deaths.astype(int)).tolist()


def test_a_birthday_on_29_february():
    born = dt.date(1940, 2, 29)
    days = [(2021, 2, 28), (2021, 3, 1), (2024, 2, 28), (2024, 2, 29)]
    assert ages_of(*((born, dt.date(*day)) for day in days)) == [80, 81, 83, 84]


def test_day_and_month_in_either_order():
    assert ages_of(("03/04/1950", "04/03/2020"), ("25/12/1930", "01/01/2020")) == [69, 89]
    assert ages_of(("03/04/1950", "04/03/2020"), ("12/25/1930", "01/01/2020")) == [70, 89]
    with pytest.raises(lt.LifeTableError, match="could have the day or the month first"):
        ages_of(("03/04/1950", "04/03/2020"))
    assert ages_of(("03/04/1950", "04/03/2020"), date_order="month-day") == [70]


def test_a_death_before_the_birth():
    with pytest.raises(lt.LifeTableError, match="in line 3, the death is before the birth"):
        ages_of(("1950-01-01", "2020-01-01"), ("2020-05-02", "2020-05-01"))


def test_half_a_year_warns_and_the_refusal_names_the_flag(deaths):
    deaths[deaths["Date of death"].dt.month < 7].to_csv("deaths.csv", index=False)
    assert "cover only about 6 months" in run("read", "deaths.csv", "--records").stderr
    save([["year", "sex", "age"], *[[2019, "male", age] for age in (70, 84, 3, 84)]])
    assert "--records" in refused("data.csv", "--population", population()[0])
