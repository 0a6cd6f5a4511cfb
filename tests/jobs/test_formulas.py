"""--formulas, calculated by a LibreOffice that has no add-in, before and after a count changes."""

import shutil
import subprocess
import warnings

import openpyxl
import pytest

import xl_lifetable as lt
from tests.conftest import require
from tests.support import austria, close, run, synthetic, write_counts
from xl_lifetable.core.options import split_options

_EITHER = """ax=graduated ax=midpoint ax=constant-force qx=exponential a0=0.1 a0=coale-demeny-q0
    a0=constant-force a0=andreev-kingkade q0=0.004 q0=births;births=50000 closing=half closing=2.5
    open_width=5 open_age=80 min_exposure=0.1 confidence=0.95 abridged=true radix=1 a1=0.4
    infant_sex=female"""
_SINGLE = """qx=rate smoothing=moving-7 method=eurostat method=statbel method=ons
    method=statistik-austria;births=50000"""
CLOSED_FORMS = [(data, text) for data in (austria, synthetic) for text in _EITHER.split()]
CLOSED_FORMS += [(synthetic, text) for text in _SINGLE.split()]
FITTED = [
    "method=czso",
    "method=czso-king-hardy",
    "method=king",
    "closing=kannisto",
    "method=cso;knots=3 12 22",
]
CASES = [*CLOSED_FORMS, *((synthetic, text) for text in FITTED)]
CHANGED_ROW, CHANGED_TO = 12, 777


@pytest.fixture(scope="module")
def calculated(tmp_path_factory):
    """openpyxl drops the stored results, so all that comes back is LibreOffice's own."""
    require(shutil.which("soffice"), "needs LibreOffice")
    folder = tmp_path_factory.mktemp("formulas")
    for number, (data, text) in enumerate(CASES):
        counts, path = write_counts(folder / "data.csv", *data()), folder / f"{number}.xlsx"
        with warnings.catch_warnings(action="ignore"):
            lt.publish(counts, path, formulas=True, sex="male", **dict(split_options(text)))
        book = openpyxl.load_workbook(path)
        assert "LT_" not in str([row for sheet in book for row in sheet.values])
        book.save(path)
        title, address = next(book.defined_names["lt_in_deaths"].destinations)
        book[title][address][CHANGED_ROW][0].value = CHANGED_TO
        book.save(folder / f"{number} changed.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["soffice", profile, "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*convert, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return folder / "out"


@pytest.mark.parametrize("number", range(len(CASES)), ids=[f"{d.__name__} {t}" for d, t in CASES])
def test_libreoffice_gives_pythons_table(calculated, number):
    data, text = CASES[number]
    ages, deaths, people = data()
    for suffix in ("", " changed"):
        rows = list(
            openpyxl.load_workbook(calculated / f"{number}{suffix}.xlsx", data_only=True)[
                "male"
            ].values
        )
        assert ("WARNING" in rows[0]) == bool(suffix and text in FITTED)
        if suffix and text in FITTED:
            continue
        deaths = [
            CHANGED_TO if suffix and row == CHANGED_ROW else d for row, d in enumerate(deaths)
        ]
        table = lt.life_table(ages, deaths, people, sex="male", **dict(split_options(text)))
        for ours, theirs in zip(table.rows(), rows[3:], strict=False):
            pairs = [(a, b) for a, b in zip(ours, theirs, strict=False) if isinstance(a, float)]
            close(*zip(*pairs, strict=True), relative=1e-10, within=1e-14)


def test_a_title_and_a_source_stay_text():
    data = write_counts("data.csv", *austria())
    run("table", data, "--title", "=R&D", "--source", "=Our office", "-o", "out.xlsx")
    summary, _, sheet = openpyxl.load_workbook("out.xlsx")
    assert [(cell.value, cell.data_type) for cell in (summary["A1"], sheet["A23"])] == [
        ("=R&D", "s"),
        ("=Our office", "s"),
    ]
    assert sheet.oddHeader.left.text == "=R&&D"
