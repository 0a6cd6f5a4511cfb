"""Life tables are found by their identities, and a slip is named by its cell."""

import random
import re

import numpy as np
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
    assert found.verdict.startswith("OK") or all(
        "age" in w for t in found.tables for w in t.warnings
    )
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
