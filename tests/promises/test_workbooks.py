"""Workbooks as each release wrote them open whole in this release."""

import shutil
from pathlib import Path

import pytest

from tests.support import ROOT, close, named, run, synthetic, table, write_counts
from xl_lifetable.xlsx.workbook import Workbook

HERE = Path(__file__).parent
BOOKS = [path.relative_to(HERE).as_posix() for path in sorted(HERE.glob("*/*.xlsx"))]


def opened(path):
    return Workbook(Path(path).read_bytes(), "book")


def is_corrected(book, sheet, column):
    """cso's first bands were too wide."""
    return (book, sheet) == ("version_1/cso.xlsx", "Working") and (column - 1) % 8 >= 3


@pytest.mark.parametrize("name", BOOKS)
def test_it_recalculates_to_the_same_numbers(name):
    run("recalc", HERE / name, "-o", "new.xlsx")
    before, after = opened(HERE / name), opened("new.xlsx")
    assert (after.formulas, after.names) == (before.formulas, before.names)
    for title, sheet in before.sheets.items():
        for (row, column), stored in sheet.values.items():
            value = after.sheets[title].values.get((row, column))
            if isinstance(stored, float) and not is_corrected(name, title, column):
                assert value == pytest.approx(stored, rel=1e-5, abs=1e-7), (title, row, column)
    if "selftest" in name:
        assert named("new.xlsx", "verdict")[0].startswith("PASS")
    if name != "version_1/cso.xlsx":
        run("recalc", HERE / name, "--check")


REFILLS = {
    "czso": (["--a0", "0.12"], "table_ex_female"),
    "cso": (["--knots", "3 12 22"], "table_ex_female"),
    "period-cohort": (["--births", "55000"], "table_ex"),
    "standard": (["--open-age", "95"], "table_ex"),
    "hmd": (["--model-from", "90"], "table_ex_female"),
    "ons": (["--q0", "0.002"], "table_ex_female"),
}


@pytest.mark.parametrize("book", [book for book in BOOKS if Path(book).stem in REFILLS])
def test_it_can_be_filled_again(book):
    name = Path(book).stem
    flags, column = REFILLS[name]
    shutil.copy(HERE / book, "old.xlsx")
    data = write_counts("data.csv", *synthetic("female"), sex="female")
    if name == "hmd":  # It needs both sexes.
        data = ROOT / "examples" / "synthetic.csv"
    run("fill", "old.xlsx", data, *flags, "-o", "new.xlsx")
    expected = table(data, "--method", name, "--sex", "female", *flags).ex
    close(named("new.xlsx", column)[: len(expected)], expected, 1e-9)
    run("recalc", "new.xlsx", "--check")


@pytest.mark.parametrize("name", ["adopted", "adopted_filled", "adopted_formulas"])
def test_an_adopted_workbook_fills_as_before(name):
    data = write_counts("data.csv", *synthetic("female"), sex="male", year=2026)
    book = HERE / "version_3" / f"{name}.xlsx"
    assert "own a0" in run("fill", book, data, "-o", "new.xlsx", status=2).stderr
    run("fill", book, data, "--a0", "0.2", "-o", "new.xlsx")
    flags = ("--qx", "exponential", "--ax", "midpoint", "--a0", "0.2", "--open-age", "100")
    printed = opened("new.xlsx").sheets["Hombres"].values
    close([printed[row, 9] for row in range(5, 106)], table(data, *flags).ex, 1e-9)
    assert printed[2, 1] == 2026
    run("recalc", "new.xlsx", "--check")


def test_a_workbook_of_plain_formulas_fills_as_before():
    data = write_counts("data.csv", *synthetic("female"), sex="male")
    run("fill", HERE / "version_3" / "formulas.xlsx", data, "-o", "new.xlsx")
    close(
        opened("new.xlsx").sheets["2025 male Synthetic data"].values[4, 13], table(data).ex[0], 1e-9
    )


@pytest.mark.parametrize(("sex", "is_listed"), [("male", False), ("female", True)])
def test_an_adopted_workbook_lists_its_heading_only_for_another_sex(sex, is_listed):
    data = write_counts("data.csv", *synthetic(sex), sex=sex, year=2026)
    said = run("fill", HERE / "version_3" / "adopted.xlsx", data, "--a0", "0.2", "-o", "new.xlsx")
    assert ("Update these by hand: the sex" in said.stderr) == is_listed
