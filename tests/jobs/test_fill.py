from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.support import austria, close, named, run, synthetic, table, write_counts


def own_workbook(rows=25, **cells):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in range(1, rows + 1):
        sheet.append([row, 999, 999, "mine"])
    sheet["F1"], sheet["F2"], sheet["F3"] = "Old town", 0.3, 1900
    sheet["G1"] = (
        '=LT_TABLE(lt_in_ages,lt_in_deaths,lt_in_population,,"male",'
        '"columns=ex; header=no; a0="&lt_in_a0)'
    )
    for address, value in cells.items():
        sheet[address] = value
    places = {"ages": "A", "deaths": "B", "population": "C"}
    names = {key: f"${c}$1:${c}${rows}" for key, c in places.items()} | {
        "area": "$F$1",
        "a0": "$F$2",
        "year": "$F$3",
    }
    for key, address in names.items():
        book.defined_names[f"LT_IN_{key}"] = DefinedName(
            f"LT_IN_{key}", attr_text=f"Sheet!{address}"
        )
    book.save("own.xlsx")


def test_an_offices_own_workbook():
    own_workbook()
    data = write_counts("data.csv", *austria(), year=1992, region="=1+1")
    before = Path("own.xlsx").read_bytes()
    assert "own settings apply: a0=0.3" in run("fill", "own.xlsx", data, "-o", "out.xlsx").stderr
    sheet = openpyxl.load_workbook("out.xlsx", data_only=True).active
    assert [cell.value for cell in sheet["B"]] == [*austria()[1], *[None] * 6]
    assert [cell.value for cell in sheet["D"]] == ["mine"] * 25
    assert (sheet["F1"].value, sheet["F1"].data_type, sheet["F3"].value) == ("=1+1", "s", 1992)
    close(sheet["G1"].value, table(data, "--sex", "m", "--a0", "0.3").ex[0])
    assert Path("own.xlsx").read_bytes() == before


@pytest.mark.parametrize(
    ("workbook", "flags", "message"),
    [
        ({"rows": 10}, [], "does not fit lt_in_"),
        ({"B7": "=1+1"}, [], "formula at Sheet!B7"),
        ({}, ["--radix", "1"], "no cell named lt_in_radix"),
        ({}, ["--a0", "7"], "a0 is '7'"),
    ],
)
def test_what_does_not_fit_is_an_error(workbook, flags, message):
    own_workbook(**workbook)
    said = run(
        "fill", "own.xlsx", write_counts("data.csv", *austria()), *flags, "-o", "out.xlsx", status=2
    )
    assert message in said.stderr
    assert not Path("out.xlsx").exists()


def several_years():
    frames = []
    for year in range(2010, 2016):
        for sex in ("male", "female"):
            ages, deaths, population = synthetic(sex)
            columns = {
                "age": ages,
                "deaths": deaths + year % 3,
                "population": population + year % 2,
            }
            frames.append(
                pd.DataFrame({"year": year, "sex": sex, "a0": 0.1 + year % 2 / 10, **columns})
            )
    pd.concat(frames).to_csv("data.csv", index=False)
    return "data.csv"


def test_both_sexes_and_years_to_pool():
    data = several_years()
    run("fill", "czso", data, "--year", "2011-2015", "--values", "-o", "out.xlsx")
    tables = table(data, "--year", "2011-2015", "--pool", "5", "--method", "czso")
    for sex in ("male", "female"):
        close(named("out.xlsx", f"table_ex_{sex}"), tables[tables.sex == sex].ex, 1e-9)
    assert named("out.xlsx", "lt_in_year") == ["2011-2015"]
    assert not any(
        c.data_type == "f" for s in openpyxl.load_workbook("out.xlsx") for r in s.rows for c in r
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["czso"], "Choose with --year"),
        (["czso", "--year", "2010-2015"], "6 year(s)"),
        (["standard", "--year", "2010"], "--sex"),
        (["czso", "--year", "2010", "--method", "cso"], "is a czso template"),
    ],
)
def test_a_workbook_takes_one_period(words, message):
    assert (
        message
        in run("fill", words[0], several_years(), *words[1:], "-o", "out.xlsx", status=2).stderr
    )


def test_the_samples_births_do_not_outlive_its_data():
    data = write_counts("data.csv", *synthetic())
    assert (
        "needs the year's live births"
        in run("fill", "period-cohort", data, "-o", "out.xlsx", status=1).stderr
    )
    run("fill", "period-cohort", data, "--births", "55000", "-o", "out.xlsx")
    close(
        named("out.xlsx", "table_ex")[:101],
        table(data, "--method", "period-cohort", "--births", "55000").ex,
    )
    assert named("out.xlsx", "lt_in_area") == [None]


def test_the_other_templates_take_other_ages_and_options():
    data = write_counts("data.csv", *synthetic())
    run("fill", "standard", data, "--open-age", "90", "--closing", "kannisto", "-o", "out.xlsx")
    close(
        named("out.xlsx", "table_ex")[:91],
        table(data, "--open-age", "90", "--closing", "kannisto").ex,
    )
    flags = ["--sex", "female", "--knots", "3 12 22"]
    run("fill", "cso", data, *flags, "-o", "out.xlsx")
    close(named("out.xlsx", "table_ex_female"), table(data, "--method", "cso", *flags).ex)
