"""Last year's publication, adopted and filled, gives another published table."""

import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import ROOT, austria, close, run, write_counts
from workbook_templates import example_publication
from xl_lifetable.matching.finding import tables_in_file
from xl_lifetable.reading.request import Request

STATBEL = "published/statbel_1994_2021.xlsx"
PUBLICATIONS = {
    "czso/UT_Kannisto_2019M.xlsx": None,
    "published/czso_2011_men.xlsx": None,
    "published/ibge_para_2010.xlsx": None,
    STATBEL: "2019",
}


def tables(path, sheet=None):
    return tables_in_file(Path(path), Request(sheet=sheet))


def assert_same_digits(ours, theirs):
    assert len(ours) == len(theirs)
    for own, published in zip(ours, theirs, strict=True):
        for key, column in published.as_shown().results.items():
            assert (
                np.abs(own.columns[key].values - column.values) <= 1.001 * column.margin
            ).all(), key


def counts_of(table, **more):
    counts = table.counts()
    columns = {"age": counts.ages.labels, "deaths": counts.deaths, "population": counts.population}
    return pd.DataFrame({"sex": table.sex, **more, **columns})


@pytest.mark.parametrize("flags", [(), ("--formulas",)])
@pytest.mark.parametrize("name", PUBLICATIONS)
def test_every_digit_and_every_other_part_stays(outside, name, flags):
    sheet = PUBLICATIONS[name]
    chosen = ("--published-sheet", sheet) if sheet else ()
    run("adopt", outside / name, *chosen, *flags, "-o", "adopted.xlsx")
    run("recalc", "adopted.xlsx", "--check")
    theirs = tables(outside / name, sheet)
    assert_same_digits(tables("adopted.xlsx", theirs[0].sheet.name), theirs)
    with zipfile.ZipFile(outside / name) as before, zipfile.ZipFile("adopted.xlsx") as after:
        changed = [
            part
            for part in before.namelist()
            if "calcChain" not in part and before.read(part) != after.read(part)
        ]
        has_ours = any(b"LT_" in after.read(part) for part in after.namelist() if "sheets/" in part)
    assert len(changed) == 4  # The sheet, and the three lists that name the new one.
    assert has_ours == (not flags)


def test_the_mens_sheet_gives_the_womens_table(outside):
    women = outside / "published/czso_2011_women.xls"
    found = lt.match(women).options
    counts_of(tables(women)[0]).to_csv("women.csv", index=False)
    run("adopt", outside / "published/czso_2011_men.xlsx", "-o", "men.xlsx")
    fill, births = (
        ("fill", "men.xlsx", "women.csv", "-o", "women.xlsx"),
        ("--births", found["births"]),
    )
    assert "own a0, q0 or births" in run(*fill, status=2).stderr
    assert "own a0." in run(*fill, *births, status=2).stderr
    assert not Path("women.xlsx").exists()
    said = run(*fill, *births, "--a0", found["a0"]).stderr
    assert "Update these by hand: the sex" in said
    assert_same_digits(tables("women.xlsx", "List1"), tables(women))


@pytest.mark.parametrize("flags", [(), ("--formulas",)])
def test_one_belgian_year_gives_another(outside, flags):
    later = tables(outside / STATBEL, "2021")
    frames = [counts_of(table, year=2021, q0=table.at("qx", 0)) for table in later]
    pd.concat(frames).to_csv("2021.csv", index=False)
    run("adopt", outside / STATBEL, "--published-sheet", "2019", *flags, "-o", "2019.xlsx")
    said = run("fill", "2019.xlsx", "2021.csv", "-o", "2021.xlsx").stderr
    assert f"male: e0 was 79.59, and is now {later[0].at('ex', 0):.2f}" in said
    assert_same_digits(tables("2021.xlsx", "2019"), later)
    assert openpyxl.load_workbook("2021.xlsx")["2019"]["B1"].value == 2021


def publish(**changes):
    frame = lt.life_table(*austria(), sex="male").to_frame().drop(columns=["n", "ax"]).round(6)
    book = openpyxl.Workbook()
    book.active.append(["Austrian men, 1992"])
    for row in [list(frame), *frame.to_numpy().tolist()]:
        book.active.append(row)
    for address, value in changes.items():
        book.active[address] = value
    book.save("published.xlsx")
    return "adopt", "published.xlsx", "-o", "adopted.xlsx"


def test_a_slip_is_named_and_not_repeated():
    said = run(*publish(G9=90_000)).stderr
    assert "Sheet!G9: Warning: lx at age 25-29 is 90000" in said
    mended = openpyxl.load_workbook("adopted.xlsx", data_only=True).active["G9"].value
    close(mended, lt.life_table(*austria(), sex="male").lx[6], relative=1e-6)


def test_counts_that_give_another_table_lead_to_own_rates():
    said = run(*publish(B9=900)).stderr
    assert "No method gives every digit: at best 85 of 152" in said
    assert "Way: own rates" in said


def test_finer_ages_are_added_up_and_half_the_deaths_are_noticed():
    assert "Way: matched" in run(*publish()).stderr
    ages, deaths, people = map(np.array, austria())
    split = [np.append(c[:-1], [0.6 * c[-1], 0.4 * c[-1]]) for c in (deaths / 2, people)]
    write_counts("new.csv", [*ages, 90], *split, sex="male")
    done = lt_fill("adopted.xlsx", "new.csv", "filled.xlsx")
    assert any("added up to the workbook's" in note for note in done.notes)
    assert any("nearby years would give" in note for note in done.warnings)
    expected = lt.life_table(ages, deaths / 2, people, sex="male").ex
    close(tables("filled.xlsx", "Sheet")[0].columns["ex"].values, expected, 1e-6)
    write_counts("coarse.csv", ages[:-1], deaths[:-1], people[:-1], sex="male")
    assert (
        "written for the ages"
        in run("fill", "adopted.xlsx", "coarse.csv", "-o", "x.xlsx", status=2).stderr
    )


def lt_fill(*paths):
    with pytest.warns(UserWarning):
        return lt.fill(*paths)


def test_the_offices_formulas_stay_and_a_pasted_number_is_reported():
    words = publish(M3=lt.life_table(*austria(), sex="male").Tx[0], K3="=M3/G3")
    run("recalc", "published.xlsx")
    assert "Sheet!K3 does not follow new counts" in run(*words).stderr
    assert openpyxl.load_workbook("adopted.xlsx").active["K3"].value == "=M3/G3"


def test_the_example_is_current_and_a_new_year_draws_no_warning():
    published = ROOT / "examples" / "synthetic_publication.xlsx"
    assert_same_digits(tables(published), tables(write_example()))
    run("adopt", published, "-o", "template.xlsx")
    counts = ROOT / "examples" / "synthetic.csv"
    assert not lt.fill("template.xlsx", counts, "new.xlsx", sex="male", a0=0.14).warnings


def write_example():
    (path := Path("built.xlsx")).write_bytes(example_publication.build())
    return path
