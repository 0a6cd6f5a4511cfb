"""Life tables are found by their identities, and a slip is named by its cell."""

import random
import re

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import austria, call, rounded, run, synthetic

ALL = "qx lx dx nLx Tx ex"
# The tables in each file, and the first one's columns from left to right, as their headings say.
PUBLISHED = {
    "czso_2011_men.xls": (1, f"deaths population {ALL}"),
    "czso_2011_men.xlsx": (1, f"deaths population {ALL}"),
    "czso_2011_women.xls": (1, f"deaths population {ALL}"),
    "destatis_2016_2018.xlsx": (12, "qx px lx dx nLx Tx ex"),
    "gus_1990_2019.xls": (60, "lx qx dx nLx Tx ex"),
    "ibge_para_2010.xls": (3, f"population deaths mx {ALL}"),
    "ibge_para_2010.xlsx": (3, f"population deaths mx {ALL}"),
    "korea_2021.xlsx": (3, "ex qx lx nLx Tx dx"),
    "ons_uk_1980_2019.xlsx": (76, "mx qx lx dx ex"),
    "statbel_1994_2021.xlsx": (84, "population deaths mx_observed qx lx dx ex"),
    "statistik_austria_1947_2024.ods": (179, ALL),
}
DECIMALS = {"qx": 5, "px": 5, "lx": 0, "dx": 0, "nLx": 0, "Tx": 0, "ex": 2}


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_offices_files_are_found_whole_and_pass(outside, name):
    found = lt.audit(outside / "published" / name)
    assert (len(found.tables), " ".join(found.tables[0].columns)) == PUBLISHED[name]
    assert not found.faults
    assert found.sound


def test_two_panels_are_one_table(outside):
    found = lt.audit(outside / "published/statsnz_cohorts_women.xlsx")
    assert [table.rows for table in found.tables] == [101] * 66
    # The cohorts that were still alive have projected cells, which do not add up.
    assert {fault.place[:4] for fault in found.faults} == set(map(str, range(1916, 1942)))


@pytest.mark.parametrize(
    ("name", "cell", "e0"),
    [("course_colima.xlsx", "K4", "73.40"), ("course_goias.ods", "L4", "72.10")],
)
def test_the_slips_of_two_courses(outside, name, cell, e0):
    said = run("audit", outside / "published" / name, status=1).stdout
    assert re.search(rf"!{cell}\b.*{e0}", said, re.DOTALL)


def printed_table(rng):
    data = austria() if rng.random() < 0.4 else synthetic(rng.choice(["male", "female"]))
    table = lt.life_table(*data, a0=rng.uniform(0.08, 0.3), closing=rng.choice(["rate", 3.1]))
    keys = rng.sample(list(DECIMALS), len(DECIMALS))
    cells = [table.age, *(rounded(table.columns[key], DECIMALS[key]) for key in keys)]
    return keys, np.transpose(cells)


def test_a_planted_slip_is_named_and_a_sound_table_passes():
    rng, named = random.Random(1), []
    for _ in range(120):
        keys, cells = printed_table(rng)
        assert lt.audit(cells.tolist()).sound
        row, column = rng.randrange(2, min(len(cells) - 2, 90)), rng.randrange(len(keys))
        units = rng.choice([-1, 1]) * rng.choice([9, 18, 90, 900])
        cells[row, column + 1] += units * 10.0 ** -DECIMALS[keys[column]]
        faults = lt.audit(cells.round(5).tolist()).faults
        named.append([f.place for f in faults] == [f"row {row + 1}, column {column + 2}"])
    assert np.mean(named) >= 0.95


def test_in_a_cell():
    keys, cells = printed_table(random.Random(0))
    assert call("LT_AUDIT", cells.tolist())[0][0].startswith("OK")
    column = keys.index("Tx") + 1
    right, cells[5, column] = cells[5, column], cells[5, column] + 500
    verdict, fault = call("LT_AUDIT", cells.tolist())
    assert verdict[0].startswith("ERROR")
    assert fault[:3] == [f"row 6, column {column + 1}", right + 500, pytest.approx(right, abs=2)]


def test_the_verdicts_on_offices_own_ways(outside):
    def audit(name):
        return lt.audit(outside / "published" / name)

    canada = audit("statcan_2016_2018.xlsx")
    assert canada.sound
    assert [note[:19] for note in canada.notes] == ["ex is rounded twice"]
    assert [table.area for table in canada.tables[:4:3]] == ["Canada", "Newfoundland and Labrador"]
    census = audit("statistik_austria_census_tables.ods")
    assert (census.tables[0].year, len(census.faults)) == ("1868-1871", 8)
    assert [fault.column for fault in census.faults if fault.age == 100] == ["Tx", "Tx"]
    korea = audit("korea_abridged_lx.xlsx").tables
    assert len({(table.year, table.sex) for table in korea}) == 132
    assert {table.rows for table in korea} > {18, 22}
    assert audit("istat_2024.csv").tables[0].area == ""
    assert audit("ibge_2017.xls").tables[0].sex == "total"


def frame(**decimals):
    columns = lt.life_table(*synthetic()).to_frame()
    return columns[["age", "deaths", "population", "mx", *DECIMALS]].round(DECIMALS | decimals)


def test_survivors_that_are_cut_off_are_a_note_and_hide_no_slip():
    table = frame(lx=9)
    table["lx"] = np.floor(table.lx)
    found = lt.audit(table)
    assert found.sound
    table.loc[40, "lx"] += 9
    assert [(fault.column, fault.age) for fault in lt.audit(table).faults] == [("lx", 40)]


@pytest.mark.parametrize("cell", ["#REF!", "1O.5", None, "see note"])
def test_a_cell_that_cannot_be_tested_is_a_fault(cell):
    table = frame().astype(object)
    table.loc[30, "ex"] = cell
    assert [(fault.column, fault.age) for fault in lt.audit(table).faults] == [("ex", 30)]
    assert not lt.match(*synthetic(), table.drop(columns=["deaths", "population"])).exact


@pytest.mark.parametrize("is_carried", [True, False])
def test_the_new_e0_is_that_of_the_mended_table(is_carried):
    right, table = lt.life_table(*synthetic()), frame()
    table.loc[60, "qx"] *= 5
    if is_carried:
        wrong = lt.life_table_from_qx(right.age, table.qx, right.ax).to_frame().round(DECIMALS)
        table[list(DECIMALS)] = wrong[list(DECIMALS)]
    (fault,) = lt.audit(table).faults
    assert (fault.column, fault.age) == ("qx", 60)
    assert fault.e0 == pytest.approx(right.ex[0], abs=0.03)


@pytest.mark.parametrize(("count", "shares_ages"), [(2, False), (30, False), (30, True)])
def test_tables_side_by_side_keep_their_own_headings(count, shares_ages):
    table, columns, names = frame().drop(columns="mx"), [], []
    for number in range(count):
        names.append((str(1990 + number // 2), ("male", "female")[number % 2]))
        keys = list(table)[shares_ages and number > 0 :]
        captions = {keys[shares_ages and number == 0]: "{1}s, {0}".format(*names[-1])}
        columns += [[None, captions.get(key), key, *table[key]] for key in keys]
    columns[0][0] = "Exported: 2020-06-13"
    found = lt.audit(list(zip(*columns, strict=True)))
    assert [(one.year, one.sex) for one in found.tables] == names
    assert {" ".join(one.columns) for one in found.tables} == {" ".join(list(table)[1:])}


def test_an_area_is_what_a_title_has_and_the_others_lack():
    areas = ["Australia", "South Australia", "Isle of Man"]
    with pd.ExcelWriter("areas.xlsx") as book:
        for number, area in enumerate(areas):
            frame().to_excel(book, sheet_name=f"T{number}", index=False, startrow=1)
            book.sheets[f"T{number}"]["A1"] = f"Table 1.{number} Life table for {area}, 2016-18"
    assert [table.area for table in lt.audit("areas.xlsx").tables] == areas


def test_the_counts_of_a_small_country_are_found():
    rng = np.random.RandomState(2)
    ages, deaths, people = synthetic()
    table = lt.life_table(ages[:100], rng.poisson(deaths / 25)[:100], (people / 25).round()[:100])
    assert {"deaths", "population"} <= lt.audit(table.to_frame()).tables[0].columns.keys()
