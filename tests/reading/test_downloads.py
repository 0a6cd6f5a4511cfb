"""Offices' files, as they stand."""

import csv
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.support import close, figures, hmd, run, table


@pytest.fixture
def there(outside, monkeypatch):
    monkeypatch.chdir(outside)


def test_the_czech_offices_own_sheet(there):
    ours = table("czso/UT_Kannisto_2019M.xlsx", "--method", "czso", "--sex", "male", "--a0", "0.17")
    theirs = pd.read_csv("czso/UT_Kannisto_2019M.csv")
    close(ours[["mx", "qx", "ex"]], theirs[["mx", "qx", "ex"]], 1e-8)


def test_every_czech_year_and_sex(there, tmp_path):
    words = "hmd/CZE.Deaths_1x1.txt", "--method", "czso", "--population"
    run("table", *words, "hmd/CZE.Exposures_1x1.txt", "-o", tmp_path / "all.xlsx")
    summary = pd.read_excel(tmp_path / "all.xlsx", "Summary")
    assert len(summary) == 70 * 3
    assert (
        openpyxl.load_workbook(tmp_path / "all.xlsx", read_only=True).sheetnames[2:]
        == summary.sheet.tolist()
    )
    january = table(
        *words, "hmd/CZE.Population.txt", "--population-on", "1-january", "--year", "2018"
    )
    close(january[january.age == 0].ex, summary[summary.year == 2018].e0, 0.05)
    assert "Warning" in run("table", *words, "hmd/CZE.Population.txt", "--year", "2018").stderr


def test_australia_against_hmds_own_tables(there):
    ours = table(
        "hmd/AUS.Deaths_5x1.txt", "--population", "hmd/AUS.Exposures_5x1.txt", "--sex", "female"
    )
    theirs = hmd("AUS.fltper_5x1").query("Age == '0' and Year >= 1950")
    close(ours.query("age == 0 and year >= 1950").ex, theirs.ex, 0.1)


def test_iceland(there):
    ours = table(
        "downloads/iceland_deaths.csv",
        "--population",
        "downloads/iceland_mean_population.csv",
        "--pool",
        "5",
    )
    assert ours.year.unique().tolist() == [f"{year}-{year + 4}" for year in range(1998, 2019)]
    raw = pd.read_csv("downloads/iceland_deaths.csv", sep=";", skiprows=2)
    assert (
        ours.query("year == '2014-2018' and sex == 'female'").deaths.sum()
        == raw[raw.Year.between(2014, 2018)].Females.sum()
    )
    assert ours[ours.age == 0].ex.between(77, 85).all()


@pytest.mark.parametrize("sex", ["Female", "Male"])
@pytest.mark.parametrize("year", range(2014, 2018))
def test_hungarys_lexis_triangles(there, year, sex):
    births = hmd("HUN.Population").query("Year == @year + 1 and Age == '0'")[sex].item()
    births += hmd("HUN.Deaths_lexis").query("Year == @year and Cohort == @year")[sex].item()
    ours = table(
        *("hmd/HUN.Deaths_lexis.txt", "--population", "hmd/HUN.Population.txt"),
        *("--method", "period-cohort", "--year", year, "--sex", sex, "--births", births),
    )
    published = figures("period_cohort_e0").query("country == 'HU' and year == @year")
    close(ours.ex[0], published[published.sex == sex.lower()].e0.item(), 0.1)


def test_lexis_triangles_add_up_to_completed_ages(there):
    words = "--population", "hmd/HUN.Exposures_1x1.txt", "--year", "2010", "--open-age", "100"
    close(
        table("hmd/HUN.Deaths_lexis.txt", *words).deaths,
        table("hmd/HUN.Deaths_1x1.txt", *words).deaths,
        0.05,
    )


def test_destatis_adds_up_to_its_printed_totals(there, tmp_path):
    pd.DataFrame({"age": range(101), "population": 1e6}).to_csv(
        tmp_path / "people.csv", index=False
    )
    with Path("downloads/destatis_deaths.csv").open(encoding="utf-8") as file:
        rows = [
            row
            for row in csv.reader(file, delimiter=";")
            if row[1:2] in (["Insgesamt"], ["Alter unbekannt"])
        ]
    # The total for both sexes also counts deaths of undetermined sex, which have no rows.
    for sex, unknown, total in zip(("male", "female"), rows[0:4:2], rows[1:4:2], strict=True):
        ours = table(
            "downloads/destatis_deaths.csv", "--population", tmp_path / "people.csv", "--sex", sex
        )
        known = [
            int(t) - int(u.replace("-", "0")) for t, u in zip(total[2:], unknown[2:], strict=True)
        ]
        assert ours.groupby("year").deaths.sum().tolist() == known


def test_eurostats_explorer(there, tmp_path):
    pd.DataFrame({"age": range(101), "deaths": 20}).to_csv(tmp_path / "deaths.csv", index=False)
    people = "downloads/eurostat_explorer_population_nl.csv"
    ours = table(
        tmp_path / "deaths.csv", "--population", people, "--sex", "female", "--year", "2010"
    )
    raw = pd.read_csv(people, thousands=",").query("TIME == 2010 and SEX == 'Females'")
    assert ours.population.tolist() == raw.Value.tolist()


def test_a_file_of_totals_has_no_ages(there):
    assert "no ages" in run("table", "downloads/eurostat_totals_only.tsv", status=2).stderr
