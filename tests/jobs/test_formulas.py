"""--formulas, calculated by a LibreOffice that has no add-in, before and after a count changes."""

import shutil
import subprocess
import warnings

import numpy as np
import openpyxl
import pytest

import xl_lifetable as lt
from tests.conftest import require
from tests.support import austria, close, edit, run, synthetic, town, write_counts
from xl_lifetable.core.options import split_options
from xl_lifetable.templates.formulas.grid import Grid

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
        assert_is_pythons_table(rows, (ages, deaths, people), text)


def assert_is_pythons_table(rows, counts, text):
    table = lt.life_table(*counts, sex="male", **dict(split_options(text)))
    for ours, theirs in zip(table.rows(), rows[3 : 3 + len(table)], strict=True):
        for key, own, cell in zip(table.shown, ours, theirs[: len(ours)], strict=True):
            if isinstance(own, float):
                close(cell, own, relative=1e-10, within=1e-14)
            elif key != "age":  # A merged row keeps its age in Python alone.
                assert (cell or "") == own, (key, ours[0])


def short():
    """Single ages to 25+."""
    ages, deaths, people = (column[:26] for column in synthetic())
    return ages, np.append(deaths[:-1], 900), people


def with_other_deaths(counts, text, changes):
    """The rows of the workbook, by our own calculator."""
    lt.publish(
        write_counts("c.csv", *counts),
        "t.xlsx",
        formulas=True,
        sex="male",
        **dict(split_options(text)),
    )
    edit("t.xlsx", "lt_in_deaths", changes)
    lt.recalc("t.xlsx")
    return list(openpyxl.load_workbook("t.xlsx", data_only=True)["male"].values)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("data", "text"),
    [
        *((town, text) for text in _EITHER.split()),
        (town, "completeness=0.8"),
        (town, "confidence=0.9;closing=5"),
        (town, "closing=truncated"),
        (town, "qx=exponential;open_width=5"),
        *((short, text) for text in ("smoothing=moving-7", "abridged=true;confidence=0.95")),
        (short, "abridged=true;closing=truncated"),
        (short, "smoothing=moving-7;columns=age mx_observed mx_smoothed mx qx"),
        (town, "closing=5;columns=age mx ax ex"),
        (synthetic, "method=ons"),
    ],
)
def test_the_formulas_follow_counts_that_take_other_branches(data, text):
    """No deaths in one row, and in another so many that its q would pass 1."""
    ages, deaths, people = data()
    changes = {0: 45.0, 6: 0.0, 12: 0.9 * people[12], len(ages) - 2: 0.3 * people[-2]}
    rows = with_other_deaths((ages, deaths, people), text, changes)
    changed = [changes.get(row, count) for row, count in enumerate(deaths)]
    assert_is_pythons_table(rows, (ages, changed, people), text)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("text", "by", "status"),
    [
        ("closing=kannisto", 0, "Plain"),
        ("closing=kannisto", 0.01, "WARNING"),
        ("method=king", -1, "WARNING"),
        ("method=hmd", 1, "WARNING"),
        ("q5=0.006", 0, "Plain"),
        ("radix=1", -1e6, "ERROR"),
    ],
)
def test_the_status_says_when_fitted_rates_are_out_of_date(text, by, status):
    rows = with_other_deaths(synthetic(), text, {30: float(synthetic()[1][30] + by)})
    assert [cell for cell in rows[0] if cell][-1].startswith(status)


@pytest.mark.parametrize(
    ("build", "text"),
    [
        (lambda a, b: (a + b) * (a - b) / (a * b), "(A1+B1)*(A1-B1)/(A1*B1)"),
        (lambda a, b: a - (b - 1) - a * b**2, "A1-(B1-1)-A1*B1^2"),
        (lambda a, b: -(a**2) + -b * -2.5e-12, "-(A1^2)+(-B1)*(-2.5E-12)"),
        (lambda a, b: 1 * a / 1 + 0 * b - 0 + 1 / b, "A1+1/B1"),
        (lambda a, b: 0 - a + -1, "0-A1+(-1)"),
        (lambda a, b: np.expm1(a) * np.log1p(np.square(b)), "(EXP(A1)-1)*LN(1+B1^2)"),
        (lambda a, b: np.where((a < 1) & True | False, a, 'x"'), 'IF(A1<1,A1,"x""")'),
        (lambda a, b: np.where((a < 1) & False, a, b), "B1"),
        (lambda a, b: np.minimum(a, np.inf), "MIN(A1,1E+99)"),
    ],
)
def test_a_formula_is_written_with_the_brackets_that_it_needs(build, text):
    grid = Grid(1)
    assert build(grid.at("a", 0), grid.at("b", 0)).text == text


def test_a_title_and_a_source_stay_text():
    data = write_counts("data.csv", *austria())
    run("table", data, "--title", "=R&D", "--source", "=Our office", "-o", "out.xlsx")
    summary, _, sheet = openpyxl.load_workbook("out.xlsx")
    assert [(cell.value, cell.data_type) for cell in (summary["A1"], sheet["A23"])] == [
        ("=R&D", "s"),
        ("=Our office", "s"),
    ]
    assert sheet.oddHeader.left.text == "=R&&D"
