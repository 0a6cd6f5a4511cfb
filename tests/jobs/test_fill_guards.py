"""fill writes where it is asked to, and only where the counts are read."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.support import named, run, town, write_counts


def own_workbook(*titles, rate="=B{0}/C{0}"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title in titles:
        sheet = book.create_sheet(title)
        for row, cells in enumerate(zip(*town(), strict=True), 1):
            sheet.append([*cells, rate.format(row), f"=EXP(-D{row})"])
        for key, letter in zip(("ages", "deaths", "population"), "ABC", strict=True):
            text = f"'{title}'!${letter}$1:${letter}${row}"
            sheet.defined_names[f"lt_in_{key}"] = DefinedName(f"lt_in_{key}", attr_text=text)
    book.save("own.xlsx")
    ages, deaths, people = town()
    return (
        "fill",
        "own.xlsx",
        write_counts("new.csv", ages, [d + 1 for d in deaths], people),
        "-o",
        "out.xlsx",
    )


def test_counts_that_nothing_reads_are_refused():
    assert "No formula reads lt_in_deaths" in run(*own_workbook("A", rate="=0.01"), status=2).stderr


def test_only_one_of_the_copied_sheets_is_filled():
    words = own_workbook("2010", "2019")
    assert "--template-sheet" in run(*words, status=2).stderr
    for flags in (("--template-sheet", "2019"), ("--year", "2019")):
        run(*words, *flags)
        assert [
            sheet["B1"].value - town()[1][0]
            for sheet in openpyxl.load_workbook("out.xlsx").worksheets[:2]
        ] == [0, 1]


def test_each_area_gets_a_file_of_its_own_inside_the_folder():
    areas = ["../x", "A/B", "A_B", "CON", "Town", "TOWN", "Broken"]
    frames = [pd.read_csv(write_counts("one.csv", *town(), area=area, year=2020)) for area in areas]
    frames[-1].loc[3, "population"] = -1
    pd.concat(frames).to_csv("all.csv", index=False)
    said = run("fill", "standard", "all.csv", "-o", "tables/{area} {year}.xlsx", status=1).stderr
    assert "Broken: Error" in said
    files = list(Path().rglob("*.xlsx"))
    assert {path.parent.name for path in files} == {"tables"}
    assert len({path.name.casefold() for path in files}) == 6
    assert sorted(named(path, "lt_in_area")[0] for path in files) == sorted(areas[:-1])


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("{region}.xlsx", "no such key"),
        ("{year}.xlsx", "same name"),
        ("notes.csv", "ends in .xlsx"),
    ],
)
def test_a_name_that_cannot_work(name, said):
    frames = [pd.read_csv(write_counts("one.csv", *town(), area=area, year=2020)) for area in "AB"]
    pd.concat(frames).to_csv("all.csv", index=False)
    assert said in run("fill", "standard", "all.csv", "-o", name, status=2).stderr


def test_a_name_that_would_serve_several_workbooks_says_what_differs():
    frames = [
        pd.read_csv(write_counts("one.csv", *town(), area=area, year=year, sex="male"))
        for area in ("Hill", "Vale")
        for year in (2020, 2021)
    ]
    pd.concat(frames).to_csv("all.csv", index=False)
    said = run("fill", "standard", "all.csv", "-o", "{area}.xlsx", status=2).stderr
    assert said.rstrip().endswith("Put each of these in braces: area, year.")


@pytest.mark.parametrize(("flags", "warns"), [((), False), (("--area", "Vale"), True)])
def test_an_area_that_has_no_cell_is_to_be_written_by_hand(flags, warns):
    assert ("no cell for the area" in run(*own_workbook("A"), *flags).stderr) == warns
    said = run("fill", "standard", "new.csv", *flags, "-o", "out.xlsx").stderr
    assert "no cell for the area" not in said


def test_an_error_names_the_sex_only_where_there_are_two():
    frames = {
        sex: pd.read_csv(write_counts("one.csv", *town(), sex=sex)) for sex in ("male", "female")
    }
    for sexes, opening in ((["male"], "Error: The"), (["male", "female"], "male: The")):
        pd.concat(map(frames.get, sexes)).to_csv("c.csv", index=False)
        said = run("fill", "standard", "c.csv", "--knots", "5", "-o", "x.xlsx", status=2).stderr
        assert f"{opening} workbook has no cell named lt_in_knots" in said
