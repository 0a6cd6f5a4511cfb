"""Figures that pass from one job to the next, where a slip would look right."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import close, run, synthetic, town, write_counts
from xl_lifetable.matching.published import Printed

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("factor", [0.2, 5])
def test_audit_gives_the_e0_that_the_table_would_have(factor):
    right = lt.life_table(*synthetic())
    nLx = right.nLx + np.where(np.arange(len(right)) == 40, (factor - 1) * right.nLx, 0)
    Tx = nLx[::-1].cumsum()[::-1]
    wrong = right.to_frame()[["age", "qx", "lx", "dx"]].assign(nLx=nLx, Tx=Tx, ex=Tx / right.lx)
    (fault,) = lt.audit(wrong).faults
    assert (fault.column, fault.age) == ("nLx", 40)
    close(fault.e0, right.ex[0], 0.01)


def test_births_of_pooled_years_survive_adopt_and_fill():
    ages, deaths, people = synthetic()
    years = [
        pd.DataFrame(
            {
                "year": 2020 + n,
                "age": ages,
                "deaths": deaths + n,
                "population": people,
                "births": 55_000 + 900 * n,
            }
        )
        for n in range(3)
    ]
    pd.concat(years).to_csv("counts.csv", index=False)
    flags = "--pool", 3, "--method", "statistik-austria"
    run("table", "counts.csv", *flags, "-o", "published.xlsx")
    run("adopt", "published.xlsx", "counts.csv", *flags, "-o", "template.xlsx")
    sheet = openpyxl.load_workbook("template.xlsx", data_only=True)["xl-lifetable"]
    assert {row[0]: row[1] for row in sheet.values}["births"] == 167_700
    table = openpyxl.load_workbook("template.xlsx", data_only=True).worksheets[2]
    close(table["B4"].value, (3 * deaths[0] + 3) / 167_700, 1e-12)


def test_a_column_per_thousand_is_rounded_as_it_is_printed():
    table = lt.life_table(*synthetic()).to_frame()
    printed = table[["age", "lx", "dx", "ex"]].round(2).assign(qx=(1000 * table.qx).round(2))
    assert lt.audit(printed).sound
    printed.loc[50, "qx"] += 0.03
    assert [(fault.column, fault.age) for fault in lt.audit(printed).faults] == [("qx", 50)]
    assert Printed(np.zeros(1), np.array([0.005 / 1000]), 1000).text(0.0123456, 0) == "12.35"


def test_the_summary_has_the_tables_own_e65():
    lt.publish(write_counts("town.csv", *town()), "t.xlsx", confidence=0.95)
    table = lt.life_table(*town(), confidence=0.95)
    row = pd.read_excel("t.xlsx").iloc[0]
    for age in (0, 65):
        printed = [row[f"e{age}"], row[f"e{age} lower"], row[f"e{age} upper"]]
        close(printed, [table[key][age] for key in ("ex", "ex_lower", "ex_upper")], 1e-12)


@pytest.mark.parametrize("years", [[2020], [2019, 2020, 2021]])
def test_deaths_of_a_period_meet_as_many_years_of_people(years):
    ages, deaths, people = town()
    pd.DataFrame({"year": "2019-2021", "age": ages, "deaths": deaths}).to_csv("d.csv", index=False)
    frames = (pd.DataFrame({"year": year, "age": ages, "population": people}) for year in years)
    pd.concat(frames).to_csv("p.csv", index=False)
    found = lt.life_tables(lt.read("d.csv", population="p.csv"))
    close(found.mx, np.divide(deaths, people) / 3, relative=1e-12)
