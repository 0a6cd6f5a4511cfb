"""What changed between two editions, and why."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reports.areas import counts
from tests.support import assert_valid, close, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_compare_gives_each_change_and_its_cause():
    lt.publish(counts(), "old.xlsx", ax="midpoint")  # A graduated ax would follow its neighbours.
    frame = pd.read_csv("synthetic.csv").query("not (area == 'South' and year == 2022)")
    north = (frame.area == "North") & (frame.sex == "male")
    frame.loc[north & (frame.year > 2022) & (frame.age >= 40), "population"] += 500
    frame.loc[north & (frame.year != 2023) & (frame.age == 70), "deaths"] += 9
    frame.to_csv("revised.csv", index=False)
    lt.publish("revised.csv", "new.csv", ax="midpoint")
    found = pd.read_csv(io.StringIO(run("compare", "old.xlsx", "new.csv", status=1).stdout))
    assert len(found) == 12 and found.e0_new.isna().sum() == 2
    changed = found.dropna(subset="cause")
    assert changed[["year", "first_age", "cause"]].values.tolist() == [
        [2022, 70, "deaths"],
        [2023, 40, "population"],
        [2024, 40, "deaths and population"],
    ]
    close(changed.e0_change, changed.e0_new - changed.e0_old, 1e-9)
    lt.publish("synthetic.csv", "other.xlsx")
    assert set(lt.compare("old.xlsx", "other.xlsx", "revisions.xlsx").cause) == {"method"}
    assert_valid(Path("revisions.xlsx"))
    run("compare", "old.xlsx", "old.xlsx")


def test_compare_on_iceland_with_a_revised_population(outside):
    deaths, people = (
        outside / "downloads" / f"iceland_{name}.csv" for name in ("deaths", "mean_population")
    )
    frame = lt.read(deaths, population=people, year="2018-2022")
    frame.to_csv("old.csv", index=False)
    frame.assign(
        population=frame.population * np.where(frame.year.astype(int) > 2019, 0.97, 1)
    ).to_csv("new.csv", index=False)
    for name in ("old", "new"):
        lt.publish(f"{name}.csv", f"{name}.xlsx")
    found = lt.compare("old.xlsx", "new.xlsx")
    assert found.cause.tolist() == ["population" if int(year) > 2019 else "" for year in found.year]
    assert (found.e0_change[found.cause != ""] < -0.2).all()


def test_compare_takes_an_offices_own_workbooks(outside):
    original = outside / "published" / "statbel_1994_2021.xlsx"
    book = openpyxl.load_workbook(original)
    del book["2021"]
    book.save("earlier.xlsx")
    found = lt.compare("earlier.xlsx", original)
    assert set(found.year[found.e0_old.isna()]) == {"2021"}
    assert (found.e0_change.dropna() == 0).all() and found.first_age.isna().all()


def test_the_count_of_tables_and_the_workbook_of_revisions():
    lt.publish(counts(areas=["A synthetic area", "South", "West"], years=[2024]), "old.csv")
    lt.publish(counts(areas=["A synthetic area", "West"], years=[2024]), "new.csv")
    said = run("compare", "old.csv", "new.csv", "-o", "revisions.xlsx", status=1).stderr
    assert "2 of 4 table(s) differ beyond rounding. 2 more are in one file only." in said
    assert (
        "0 of 6 table(s) differ beyond rounding.\n" in run("compare", "old.csv", "old.csv").stderr
    )
    sheet = openpyxl.load_workbook("revisions.xlsx").active
    pd.testing.assert_frame_equal(
        pd.read_excel("revisions.xlsx").iloc[:, 3:10],
        lt.compare("old.csv", "new.csv").iloc[:, 3:10],
    )
    assert [cell.number_format[0] for cell in sheet[2]] == list("GGG00+00+GG")
    assert [cell.alignment.horizontal for cell in sheet[1]] == ["left"] * 3 + ["right"] * 8
    assert sheet.column_dimensions["C"].width == len("A synthetic area") + 2
    assert (sheet.oddHeader.left.text, sheet.freeze_panes) == ("From old.csv to new.csv", "A2")


@pytest.mark.parametrize(("output", "said"), [("x.pdf", "must end in"), ("t.csv", "would replace")])
def test_an_output_that_cannot_work(output, said):
    lt.publish(counts(), "t.csv")
    assert said in run("compare", "t.csv", "t.csv", "-o", output, status=2).stderr


def test_a_figure_that_one_edition_lacks_is_blank():
    lt.publish(counts(["North"], [2023], ["male"]), "old.csv")
    lt.publish(counts(["North"], [2024], ["male"]), "new.csv")
    cells = run("compare", "old.csv", "new.csv", status=1).stdout.splitlines()[1].split(",")
    assert [bool(cell) for cell in cells[3:]] == [False, True, False] * 2 + [False] * 2
