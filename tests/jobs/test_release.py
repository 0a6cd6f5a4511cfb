"""The annual release, and its languages."""

import io
import shutil
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reports.areas import counts, own_words, rows
from tests.support import ROOT, assert_valid, call, close, down, run, synthetic, town
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reports.languages import LANGUAGES, words_file

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXAMPLES = ROOT / "examples"
FRONT = ["Headline", "Charts", "Why it changed", "Method"]


def test_every_figure_is_the_tables_own():
    run("release", counts(), "--confidence", 0.95, "-o", "r.xlsx")
    assert_valid(Path("r.xlsx"))
    summary = (
        lt.summary(pd.read_csv("synthetic.csv"), confidence=0.95)
        .set_index(["area", "sex", "year"])
        .sort_index()
    )
    book = openpyxl.load_workbook("r.xlsx")
    assert book.sheetnames[:6] == [*FRONT, "Summary", "About"]
    for age, top in ((0, 4), (65, 15)):
        printed = list(book["Headline"].values)[top : top + 6]
        for area, (men, women, gap) in (("North", printed[:3]), ("South", printed[3:])):
            for sex, row in (("male", men), ("female", women)):
                own = summary.loc[area, sex]
                e = own[f"e{age}"].tolist()
                close(
                    row[2:8],
                    [*e, own[f"e{age}_lower"][2024], own[f"e{age}_upper"][2024], e[2] - e[1]],
                    1e-12,
                )
                assert (row[8] == "*") == (area == "North")
            close(gap[2:5], np.subtract(women[2:5], men[2:5]), 1e-12)
    why = rows("r.xlsx", "Why it changed")
    assert why[1][2:] == ["0", "1-14", "15-44", "45-64", "65-84", "85+", "Change"]
    frame = pd.read_csv("synthetic.csv").query("area == 'North' and sex == 'male'")
    old, new = (
        lt.life_table(f.age, f.deaths, f.population, sex="male")
        for _, f in frame[frame.year > 2022].groupby("year")
    )
    close(
        why[2][2:8],
        np.add.reduceat(lt.decompose(old, new).contribution.to_numpy(), [0, 1, 4, 10, 14, 18]),
        1e-12,
    )
    for row in why[2:6]:
        close(sum(row[2:8]), row[8], 1e-12)
    first, second = book["Charts"]._charts
    assert (first.y_axis.scaling.min, len(first.series)) == (second.y_axis.scaling.min, 6)

    close(
        [row[4] for row in list(book["Charts"].values)[2:5]], summary.loc["North", "male"].e0, 1e-12
    )


@pytest.mark.parametrize(
    ("data", "sheets", "charts"),
    [
        ({"years": [2024]}, ["Headline", "Charts", "Method"], 1),
        ({"years": [2024], "areas": ["North"]}, ["Headline", "Method"], 0),
        ({"sexes": ["male"], "areas": ["North"]}, FRONT, 1),
        ({"areas": [f"District {letter}" for letter in "ABCDEFGHIJKLM"]}, FRONT, 1),
    ],
)
def test_what_does_not_apply_is_left_out(data, sheets, charts):
    assert lt.release(counts(**data), "r.xlsx").ok
    book, headline = openpyxl.load_workbook("r.xlsx"), str(rows("r.xlsx", "Headline"))
    assert book.sheetnames[: len(sheets) + 1] == [*sheets, "Summary"]
    assert ("Change" in headline) == ("years" not in data)
    assert ("Females less males" in headline) == ("sexes" not in data)
    assert "chance" not in headline
    assert len(book["Charts"]._charts if charts else []) == charts


@pytest.mark.parametrize(
    "method", [name for name in METHODS if name not in ("period-cohort", "topals")]
)
def test_each_method_has_its_sentences_and_no_english_in_czech(method):
    lt.release(EXAMPLES / "synthetic.csv", "r.xlsx", method=method, language="cs")
    book, english = (
        openpyxl.load_workbook("r.xlsx"),
        tomllib.loads(words_file("en").read_text("utf-8")),
    )
    assert len(rows("r.xlsx", "Metodika")) > 7
    printed = [s for s in book if "AZ" not in (s.print_area or "")]
    texts = {str(c) for s in printed for row in s.values for c in row} | {s.title for s in printed}
    assert not {
        t
        for t in texts
        for word in (*english.values(), "Age")
        if len(word) > 2 and word in t.split("  ")
    }
    assert lt.audit("r.xlsx").sound


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_is_whole_and_can_be_read_back(language):
    lt.publish(counts(), "en.xlsx")
    lt.release("synthetic.csv", "r.xlsx", language=language, confidence=0.95)
    assert not lt.compare("en.xlsx", "r.xlsx").attrs["differs"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('gap = "', 'gapp = "', "unknown key gapp"),
        ('gap = "', '#gap = "', "lacks the key gap"),
        ("{old}", "{older}", "parts cannot hold {older}"),
        ('gap = "', "gap = ", "line"),
    ],
)
def test_a_fault_in_the_words_is_named(old, new, said):
    assert said in run("release", counts(), *own_words(old, new), "-o", "r.xlsx", status=2).stderr
    assert not Path("r.xlsx").exists()


def test_an_offices_words_stay_text():
    words = own_words('= "', '= "=1+1 &P _x *')
    run("release", counts(areas=["=1+1", "&P"]), *words, "-o", "r.xlsx")
    assert_valid(Path("r.xlsx"))
    book = openpyxl.load_workbook("r.xlsx")
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]
    assert book.worksheets[-1]["A3"].value == "=1+1 &P _x *Age x"
    with zipfile.ZipFile("r.xlsx") as parts:
        assert b"=1+1 &amp;&amp;P _x *Life tables" in parts.read("xl/worksheets/sheet1.xml")
        assert b"<v>=1+1 &amp;P _x *Males</v>" in parts.read("xl/charts/chart1.xml")


def test_european_csv_has_the_same_figures():
    usual, european = (
        run("table", counts(), *more).stdout for more in ((), ("--csv-style", "european"))
    )
    pd.testing.assert_frame_equal(
        pd.read_csv(io.StringIO(usual)), pd.read_csv(io.StringIO(european), sep=";", decimal=",")
    )


def test_pdf_needs_libreoffice(monkeypatch):
    if shutil.which("soffice"):
        run("release", counts(), "-o", "r.pdf")
        assert Path("r.pdf").read_bytes().startswith(b"%PDF")
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("xl_lifetable.files.converting._ELSEWHERE", ())
    assert "LibreOffice is not installed" in run("table", counts(), "-o", "t.pdf", status=2).stderr


def test_a_decomposition_can_be_abridged():
    men, women = (lt.life_table(*synthetic(sex)) for sex in ("male", "female"))
    found = call(
        "LT_DECOMPOSE",
        down(men["age"]),
        *(down(t[key]) for t in (men, women) for key in ("lx", "nLx")),
        "abridged=true",
    )
    assert [row[0] for row in found[1:4]] == [0, 1, 5]
    close(sum(row[1] for row in found[1:]), women.ex[0] - men.ex[0], 1e-10)


def test_no_limit_is_below_zero():
    ages, deaths, people = town()
    assert (
        lt.life_table(ages, [*deaths[:-1], 1], [*people[:-1], 6], confidence=0.95)["ex_lower"].min()
        == 0
    )
