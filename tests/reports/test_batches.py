import hashlib
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import austria, close, run, synthetic, table


def districts(counts=None, years=range(2014, 2019), **more):
    ages, deaths, population = map(pd.Series, counts or austria())
    frames = [
        pd.DataFrame(
            {
                "district": name,
                "sex": sex,
                "year": year,
                "age": ages,
                "deaths": deaths + year % 10 * size,
                "population": population * (1 + year % 10 / 100),
                **{k: f(year) for k, f in more.items()},
            }
        )
        for size, name in enumerate(("North", "South"), 1)
        for sex in ("M", "F")
        for year in years
    ]
    frame = pd.concat(frames, ignore_index=True)
    frame.to_csv("data.csv", index=False)
    return frame


def test_a_table_for_each_year_sex_and_area():
    data = districts()
    result = table("data.csv")
    assert list(result)[:4] == ["year", "sex", "district", "age"]
    assert (result.age == 0).sum() == 20
    one = data.query("district == 'South' and sex == 'F' and year == 2016")
    narrowed = table("data.csv", "--year", "2016", "--sex", "women", "--where", "District=south")
    close(narrowed.ex, lt.life_table(one.age, one.deaths, one.population, sex="F").ex)


def test_rolling_periods_and_added_sexes():
    data = districts()
    result = table("data.csv", "--pool", "4", "--sex", "total", "--where", "district=North")
    assert result.year.unique().tolist() == ["2014-2017", "2015-2018"]
    sums = (
        data.query("district == 'North' and year > 2014")
        .groupby("age")[["deaths", "population"]]
        .sum()
    )
    close(result[result.year == "2015-2018"][["deaths", "population"]], sums, relative=1e-14)


@pytest.mark.parametrize(
    ("on", "years"), [("1-january", [2016, 2017]), ("31-december", [2015, 2016])]
)
def test_populations_at_the_turn_of_the_year_are_averaged(on, years):
    data = districts().query("district == 'North' and sex == 'M' and year in @years")
    result = table(
        "data.csv",
        "--population-on",
        on,
        "--year",
        "2016",
        "--sex",
        "M",
        "--where",
        "district=North",
    )
    close(result.population, data.groupby("age").population.mean(), relative=1e-14)


def test_one_census_stands_for_each_year():
    data = districts().query("district == 'North' and sex == 'M'")
    data.drop(columns="population").to_csv("deaths.csv", index=False)
    data.query("year == 2016").drop(columns="deaths").to_csv("census.csv", index=False)
    words = "deaths.csv", "--population", "census.csv", "--year", "2015-2017", "--pool", "3"
    close(table(*words).population, 3 * data.query("year == 2016").population, relative=1e-14)
    assert "is used for each" in run("table", *words).stderr


def test_a0_and_births_may_come_from_columns():
    districts(
        synthetic(),
        [2014, 2015],
        a0=lambda year: (year - 2013) / 10,
        births=lambda year: 50_000 + year,
    )
    result = table("data.csv", "--method", "period-cohort").query("age == 0")
    close(result.ax, (result.year - 2013) / 10)
    close(result.births, 50_000 + result.year)
    assert (
        "--births is one number"
        in run("table", "data.csv", "--method", "cso", "--births", "9", status=2).stderr
    )


def test_one_bad_area_does_not_stop_the_rest():
    data = districts()
    data.drop(
        data.query("district == 'South' and sex == 'F' and year == 2015 and age == 40").index
    ).to_csv("data.csv", index=False)
    said = run("table", "data.csv", "-o", "out.xlsx", status=1).stderr
    assert "2015 female South: Error: Age 40-44 is missing" in said
    summary = pd.read_excel("out.xlsx", "Summary")
    assert summary.e0.notna().sum() == 19
    assert summary[summary.e0.isna()].notes.item().startswith("ERROR: Age 40-44")


def test_a_publication():
    districts(years=[2018])
    words = "data.csv", "--confidence", "0.95", "--a0", "0.1"
    run("table", *words, "-o", "first.xlsx")
    time.sleep(2)  # A zip's clock ticks every two seconds.
    run("table", *words, "-o", "second.xlsx")
    assert Path("first.xlsx").read_bytes() == Path("second.xlsx").read_bytes()

    tables, summary = table(*words), pd.read_excel("first.xlsx", "Summary")
    for age in (0, 65):
        close(
            summary[[f"e{age}", f"e{age} lower", f"e{age} upper"]],
            tables[tables.age == age][["ex", "ex_lower", "ex_upper"]],
            relative=1e-14,
        )
    book = openpyxl.load_workbook("first.xlsx")
    assert book["Summary"]["J2"].hyperlink.location == "'2018 male North'!A1"
    close([cell.value for cell in book["2018 male North"]["M"][3:]], tables.ex[:19], relative=1e-14)
    about = dict(book["About"].values)
    assert about["SHA-256"] == hashlib.sha256(Path("data.csv").read_bytes()).hexdigest()
    assert (about["Method"], about["Options"]) == ("standard", "a0=0.1; confidence=0.95")
    assert lt.__version__ in about["Made by"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar_and_rounded_tables():
    districts(years=[2018])
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "xl_lifetable", "table", "data.csv"]
    with subprocess.Popen(
        command, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # Linux reports the end as an error.
            while chunk := os.read(ours, 65536):
                shown += chunk
    assert all(
        text in shown.decode()
        for text in ("Tables", "2018 male North (standard)", "85+  open", " 1.000000 ")
    )


def test_help_imports_nothing_heavy():
    code = "import sys, xl_lifetable.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout
    assert not {"numpy", "openpyxl", "pandas"} & set(loaded.split())
