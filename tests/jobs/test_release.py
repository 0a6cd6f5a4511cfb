"""The annual release, its languages, `compare` and `rerun`."""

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
from tests.support import ROOT, assert_valid, call, close, down, run, synthetic, town
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reports.languages import LANGUAGES, words_file

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXAMPLES = ROOT / "examples"
FRONT = ["Headline", "Charts", "Why it changed", "Method"]


def counts(
    areas=("North", "South"),
    years=(2022, 2023, 2024),
    sexes=("male", "female"),
    name="synthetic.csv",
):
    random, (ages, deaths, people) = np.random.RandomState(4), town()
    frames = [
        pd.DataFrame(
            {"area": area, "year": year, "sex": sex, "age": ages, "population": people}
        ).assign(
            deaths=random.poisson(
                np.multiply(
                    deaths,
                    (1.3 if sex == "male" else 1)
                    * (0.85 if (area, year) == ("North", 2024) else 1),
                )
            )
        )
        for area in areas
        for year in years
        for sex in sexes
    ]
    pd.concat(frames).to_csv(name, index=False)
    return name


def rows(book, sheet):
    return [[c for c in row if c is not None] for row in openpyxl.load_workbook(book)[sheet].values]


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


def own_words(old, new):
    run("new", "words", "-o", "words.toml")
    Path("words.toml").write_text(Path("words.toml").read_text("utf-8").replace(old, new), "utf-8")
    return "--language", "words.toml"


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


@pytest.fixture(params=["table", "release", "adopt", "fill", "fill each", "fill adopted"])
def moved(request):
    """An output and one of its inputs, in another folder than they were made in."""
    data, job = counts(), request.param
    shutil.copy(EXAMPLES / "synthetic_series.xlsx", "series.xlsx")
    if job in ("table", "release"):
        run(
            job,
            data,
            "--pool",
            2,
            "--where",
            "area=North",
            "--a0",
            0.12,
            "--abridged",
            *own_words("Males", "Men"),
            "--author",
            "Synthetic office",
            "-o",
            "out.xlsx",
        )
    elif job == "fill":
        lt.fill(
            "standard",
            data,
            "out.xlsx",
            where={"area": "North"},
            year=(2022, 2024),
            sex="male",
            values=True,
        )
    elif job == "fill each":
        run("fill", "standard", data, "--year", 2024, "--sex", "male", "-o", "{area}.xlsx")
        Path("South.xlsx").rename("out.xlsx")
    elif job == "adopt":
        run("adopt", data := "series.xlsx", "-o", "out.xlsx")
    else:
        run("adopt", "series.xlsx", "-o", "template.xlsx")
        run(
            "fill",
            "template.xlsx",
            data := shutil.copy(EXAMPLES / "synthetic_rates.csv", "rates.csv"),
            "-o",
            "out.xlsx",
        )
    files = list(Path().glob("*.*"))
    Path("moved").mkdir()
    for file in files:
        file.rename("moved" / file)
    return Path("moved/out.xlsx"), "moved" / Path(data)


def test_rerun_gives_the_same_bytes_and_names_a_changed_input(moved):
    book, data = moved
    run("rerun", book, "--check", "-o", "again.xlsx")
    assert Path("again.xlsx").read_bytes() == book.read_bytes()
    assert "is not in" in run("rerun", "again.xlsx", "--check", status=2).stderr
    run("rerun", "again.xlsx", "--check", "--data", "moved")
    data.write_bytes(data.read_bytes() + b"\n")
    assert f"{data.name} has changed" in run("rerun", book, "--check", status=1).stderr


def test_rerun_names_a_changed_figure():
    lt.publish(counts(), "t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    book.worksheets[2]["M4"] = 80
    book.save("t.xlsx")
    (said,) = lt.rerun("t.xlsx", check=True).differences
    assert said.startswith(f"{book.sheetnames[2]}!M4 holds 80, but")


@pytest.mark.parametrize(
    ("label", "text", "said"),
    [
        *(
            ("File: data", path, "names the path")
            for path in ("../a.csv", "/etc/passwd", "..\\a.csv", "C:a.csv", "..")
        ),
        *(
            (f"Setting: {key}", "../a.csv", "cannot give")
            for key in ("output", "population", "language", "standard", "command")
        ),
        ("File: output", "a.xlsx", "does not read"),
        ("Job", "recalc", "none of the jobs"),
        ("Setting: pool", "many", "'many' as pool"),
    ],
)
def test_an_edited_record_is_refused(label, text, said):
    lt.publish(counts(), "t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    *_, (key, value) = book["About"].rows
    key.value, value.value = label, text
    book.save("t.xlsx")
    assert said in run("rerun", "t.xlsx", status=2).stderr


def test_a_workbook_without_a_record_is_refused():
    assert "has no record" in run("rerun", EXAMPLES / "synthetic_series.xlsx", status=2).stderr
