"""Workbooks of format version 1, as `xl-lifetable new` wrote them, open whole in this release."""

import shutil
from pathlib import Path

import pytest

from tests.support import close, named, run, synthetic, table, write_counts
from xl_lifetable.workbooks.workbook import Workbook

RELEASED = Path(__file__).parent / "version_1"


def opened(path):
    return Workbook(Path(path).read_bytes(), "book")


def is_corrected(name, sheet, column):
    """cso's bands were too wide."""
    return (name, sheet) == ("cso", "Working") and (column - 1) % 8 >= 3


@pytest.mark.parametrize("name", ["czso", "cso", "period-cohort", "standard", "selftest"])
def test_it_recalculates_to_the_same_numbers(name):
    run("recalc", RELEASED / f"{name}.xlsx", "-o", "new.xlsx")
    before, after = opened(RELEASED / f"{name}.xlsx"), opened("new.xlsx")
    assert (after.formulas, after.names) == (before.formulas, before.names)
    for title, sheet in before.sheets.items():
        for (row, column), stored in sheet.values.items():
            value = after.sheets[title].values.get((row, column))
            if isinstance(stored, float) and not is_corrected(name, title, column):
                assert value == pytest.approx(stored, rel=1e-5, abs=1e-7), (title, row, column)
    if name == "selftest":
        assert named("new.xlsx", "verdict")[0].startswith("PASS")
    if name != "cso":
        run("recalc", RELEASED / f"{name}.xlsx", "--check")


@pytest.mark.parametrize(
    ("name", "flags", "column"),
    [
        ("czso", ["--a0", "0.12"], "table_ex_female"),
        ("cso", ["--knots", "3 12 22"], "table_ex_female"),
        ("period-cohort", ["--births", "55000"], "table_ex"),
        ("standard", ["--open-age", "95"], "table_ex"),
    ],
)
def test_it_can_be_filled_again(name, flags, column):
    shutil.copy(RELEASED / f"{name}.xlsx", "old.xlsx")
    data = write_counts("data.csv", *synthetic("female"), sex="female")
    run("fill", "old.xlsx", data, *flags, "-o", "new.xlsx")
    expected = table(data, "--method", name, *flags).ex
    close(named("new.xlsx", column)[: len(expected)], expected, 1e-9)
    run("recalc", "new.xlsx", "--check")
