"""When the proof refuses what fill would write."""

from contextlib import nullcontext

import openpyxl
import pytest

import xl_lifetable as lt
from tests.jobs.publications import adopt, change, fill, own_workbook
from tests.support import TOWN_LABELS

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(
    ("cells", "place"),
    [
        ({"I9": 61.5}, "I9"),
        ({"I9": "see note 2"}, "I9"),
        ({"I9": None}, "I9"),
        ({"F9": "=E9-E10+0.00001"}, "F9"),
        ({"I9": "=ROUND(H9/E9,2)+0.1"}, "I9"),
    ],
)
def test_the_proof_names_a_cell_that_was_typed_over(cells, place):
    adopt()
    change(cells)
    with pytest.raises(lt.LifeTableError, match=f"Table!{place} would show .* Nothing was written"):
        fill()


@pytest.mark.parametrize(
    "cells",
    [
        {"F9": "=E9-E10"},
        {"I9": "=ROUND(H9/E9,1)"},
        {"I9": "=ROUNDDOWN(H9/E9,1)"},
        {"H4": "=SUM(G4:G22)"},
    ],
    ids=str,
)
def test_an_offices_own_formula_may_work_from_rounded_cells(cells):
    adopt()
    change(cells)
    assert fill()[1].ok


def test_a_copy_that_would_get_the_new_results_is_refused():
    adopt()
    book = openpyxl.load_workbook("template.xlsx")
    book.copy_worksheet(book["Table"])
    book.save("template.xlsx")
    with pytest.raises(lt.LifeTableError, match="would both get the new results"):
        fill()


@pytest.mark.parametrize(("title", "is_refused"), [("Table 2019", True), ("For the press", False)])
def test_a_sheet_that_shows_the_table_again_must_not_name_another_period(title, is_refused):
    adopt()
    book = openpyxl.load_workbook("template.xlsx")
    again = book.create_sheet("Again")
    again.append([title])
    for row in range(4, 23):
        again.append([TOWN_LABELS[row - 4], *(f"=Table!{letter}{row}" for letter in "DEFI")])
    book.save("template.xlsx")
    if is_refused:
        with pytest.raises(lt.LifeTableError, match=r"Again!B2 would change"):
            fill(None)
    else:
        assert fill()[1].ok


@pytest.mark.parametrize("pasted", [["H12"], [f"H{row}" for row in range(1, 20)]])
def test_in_an_offices_own_workbook_a_pasted_figure_is_refused(pasted):
    own_workbook(pasted)
    with pytest.raises(lt.LifeTableError, match=f"Table!{pasted[0]} would show the old figure"):
        fill(template="own.xlsx")


def test_a_count_that_was_typed_as_a_sum_is_replaced_and_a_formula_is_tested():
    adopt()
    change({"B9": "=10+6", "C9": "=C8"})
    book, done = fill()
    assert "The new figure replaces =10+6 at Table!B9." in done.notes
    assert book["Table"]["B9"].value == 0.95 * 16
    assert openpyxl.load_workbook("new.xlsx")["Table"]["C9"].value == "=C8"
    change({"C9": "=C4"})
    with pytest.raises(
        lt.LifeTableError, match="C9 would show 10000, but the new data gives 50000"
    ):
        fill()


@pytest.mark.parametrize(
    ("formula", "is_refused"),
    [
        ("=ROUND(K1+0.08,1)", False),
        ("=ROUND(K1+0.22,1)", True),
        ("=ROUNDDOWN(K1-0.18,1)", False),
        ("=ROUNDDOWN(K1-0.42,1)", True),
        ("=K1+0.0000009", False),
        ("=K1+0.0000021", True),
    ],
)
def test_an_offices_formula_may_miss_by_three_times_its_rounding(formula, is_refused):
    adopt()
    change({"K1": "=H9/E9", "I9": formula})
    with pytest.raises(lt.LifeTableError, match="I9 would show") if is_refused else nullcontext():
        assert fill()[1].ok


@pytest.mark.parametrize(("by", "is_refused"), [(0.2, False), (0.3, True)])
def test_and_its_total_by_thirty_times(by, is_refused):
    adopt()
    change({"H4": f"=SUM(G4:G22)+{by}"})
    with pytest.raises(lt.LifeTableError, match="H4 would show") if is_refused else nullcontext():
        assert fill()[1].ok


def test_a_table_whose_ages_were_damaged_is_refused():
    adopt()
    change({"A20": "see note", "A21": "see note"})
    with pytest.raises(lt.LifeTableError, match=r"broken at D2\d|would no longer|No table shows"):
        fill()


@pytest.mark.parametrize("rows", [[2], [1, 2], [25]])
def test_one_figure_may_be_shown_again_above_its_table(rows):
    adopt()
    link = openpyxl.load_workbook("template.xlsx")["Table"]["I4"].value
    change({f"I{row}": link for row in rows})
    with nullcontext() if rows == [2] else pytest.raises(lt.LifeTableError, match="broken at I"):
        assert fill()[0]["Table"]["I2"].value > 81
