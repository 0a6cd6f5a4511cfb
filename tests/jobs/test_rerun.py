"""A workbook is made again from its record."""

import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reports.areas import counts, own_words
from tests.support import ROOT, run

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EXAMPLES = ROOT / "examples"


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


def test_without_a_check_it_writes_a_copy_and_warns_of_a_changed_input():
    lt.publish(counts(), "t.xlsx")
    counts(years=[2024])
    done = lt.rerun("t.xlsx")
    assert (done.ok, done.files) == (True, [Path("t rerun.xlsx")])
    assert done.warnings[0] == "The input synthetic.csv has changed since the workbook was made."
    assert len(pd.read_excel("t rerun.xlsx")) == 4
    assert "lacks the sheet" not in " ".join(lt.rerun("t.xlsx", check=True).differences)


def test_figures_for_each_table_are_recorded():
    run("adopt", EXAMPLES / "synthetic_series.xlsx", "-o", "template.xlsx")
    pd.read_csv(EXAMPLES / "synthetic_rates.csv").drop(columns="a0").to_csv("q.csv", index=False)
    lt.fill("template.xlsx", "q.csv", "new.xlsx", figures={"a0 male": 0.3, "a0 female": 0.2})
    lt.rerun("new.xlsx", output="again.xlsx")
    assert Path("again.xlsx").read_bytes() == Path("new.xlsx").read_bytes()
