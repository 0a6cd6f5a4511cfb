"""recalc's check names a changed result, and passes what another version or processor changes."""

from pathlib import Path

import openpyxl
import pytest

import xl_lifetable as lt
from xl_lifetable.xlsx.workbook import Workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# The population is too small, so these warn.
WARNS = "LT_CHECK({0;1;5},{3;2;40},{100;400;900})"


def differs(formula, stored_instead):
    book = openpyxl.Workbook()
    book.active["A1"] = f"={formula}"
    book.save("book.xlsx")
    lt.recalc("book.xlsx")
    book = Workbook(Path("book.xlsx").read_bytes(), "book")
    sheet = book.sheets["Sheet"]
    stored = stored_instead(sheet.values[1, 1])
    cell = sheet.cells[1, 1]
    cell.set("t", "str" if isinstance(stored, str) else "n")
    cell.find("{*}v").text = str(stored)
    sheet.changed = True
    Path("book.xlsx").write_bytes(book.to_bytes())
    return bool(lt.recalc("book.xlsx", check=True).differences)


@pytest.mark.parametrize(
    ("formula", "stored", "is_different"),
    [
        ("1/3", lambda value: value * (1 + 1e-8), True),
        ('1/3+0*LEN("czso")', lambda value: value * (1 + 1e-8), False),
        ('1/3+0*LEN("czso")', lambda value: value * (1 + 3e-8), True),
        ('0*LEN("czso")', lambda _: 9e-11, False),
        ('0*LEN("czso")', lambda _: 2e-10, True),
        ("1=1", lambda _: 1, False),
        ("1=1", lambda _: 0, True),
        ("1=0", lambda _: 1, True),
        ('"1"', lambda _: 1, True),
        ('"OK: mine"', lambda _: "OK: other", True),
        ("LT_VERSION()", lambda _: "0.9.12", False),
        ('"Version "&LT_VERSION()', lambda _: "Release 0.9.12", True),
        ('"Version "&LT_VERSION()', lambda _: "A 0.9.12", True),
        (WARNS, lambda text: text.replace("unreliable", "not reliable"), False),
        (WARNS, lambda text: f"{text} It was once said too.", False),
        (WARNS, lambda text: text.rpartition(". ")[0] + ".", True),
        (WARNS, lambda _: "WARNING: Something else altogether.", True),
        (WARNS, lambda text: text.replace("WARNING", "OK"), True),
        (f'"Men: "&{WARNS}', lambda text: text.replace("unreliable", "not reliable"), False),
        (f'"Men: "&{WARNS}', lambda text: text.replace("Men", "Women"), True),
        ('"3 12.5"&LEFT("FREEKNOT_KNOTS",0)', lambda _: "3.009 12.491", False),
        ('"3 12.5"&LEFT("FREEKNOT_KNOTS",0)', lambda _: "3 12.489", True),
        ('"3 12.5"&LEFT("FREEKNOT_KNOTS",0)', lambda _: "3", True),
        ('"3 12.5"', lambda _: "3.009 12.5", True),
    ],
)
def test_what_counts_as_a_difference(formula, stored, is_different):
    assert differs(formula, stored) == is_different
