"""Every cell is either right, or keeps its stored value and is named."""

import json
import shutil
import zipfile
from functools import partial
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from tests.support import run
from xl_lifetable.jobs.differences import differences
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.xlsx.areas import Area
from xl_lifetable.xlsx.package import Package
from xl_lifetable.xlsx.workbook import Workbook

AGES = {"A1": 0, "A2": 1, "A3": 5, "A4": "10+", "B1": 80.5, "B2": 79.8, "B3": 75.9, "B4": 70.9}


def write(cells):
    book = openpyxl.Workbook()
    for address, value in cells.items():
        book.active[address.partition(":")[0]] = (
            ArrayFormula(address, value.strip("{}")) if str(value)[:2] == "{=" else value
        )
    book.save("book.xlsx")


def stored(address, path="book.xlsx"):
    return openpyxl.load_workbook(path, data_only=True).active[address].value


def opened(path):
    return Workbook(Path(path).read_bytes(), "book")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"C1:C2": "{=B1:B2*2}", "D2": '=INDIRECT("C2")'}, 159.6),
        ({"C1:C3": "{=LT_QX(A1:A3/10)}", "D2": "=OFFSET(C1,2,0)"}, 0.4),
        ({"D2": "=LOOKUP(5,A1:A40,B1:B40)"}, 75.9),
        ({"D2": "=IFERROR(VLOOKUP(C1,A1:B4,2,FALSE),-1)"}, -1),
        ({"D2": "=IF(ISNUMBER(C1:C3),1,0)"}, 0),
        ({"C2": "=NA()", "D2": '=IFNA(SUMIFS(C1:C3,A1:A3,"<3"),-1)'}, -1),
        ({"D2": "=ROW(D2)+SUM(B2:B1)"}, 162.3),
        ({"D2": "=SUM(MMULT({1,2},B1:B2))"}, 240.1),
        ({"D2": "=INDEX(LT_TABLE(A1:A4,{9;2;3;900},{9000;30000;40000;50000}),2,1)"}, 0),
    ],
)
def test_everyday_formulas_are_right(cells, expected):
    write(AGES | cells)
    run("recalc", "book.xlsx")
    assert stored("D2") == pytest.approx(expected)


def test_a_cell_that_newly_turns_to_na_is_named_unless_it_asks_for_it():
    write(AGES | {"D1": "=MATCH(7,A1:A4,0)", "D2": "=IF(A1=0,NA(),1)"})
    said = run("recalc", "book.xlsx", status=1).stderr
    assert "D1: #N/A" in said
    assert "D2" not in said


def test_an_unsorted_lookup_is_reported_where_excels_path_matters():
    write({"A1": 1, "A2": 3, "A3": 2, "D1": "=MATCH(3,A1:A3)"})
    assert "not sorted" in run("recalc", "book.xlsx", status=1).stderr


def test_an_ods_is_told_to_be_saved_as_xlsx():
    with zipfile.ZipFile("book.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", "<a/>")
    said = run("recalc", "book.ods", status=2).stderr
    assert ".xlsx" in said
    assert "damaged" not in said


def test_the_known_cases_are_right_or_reported(outside):
    cases = json.loads((outside.parents[1] / "cases" / "formulas.json").read_text())
    right = 0
    for case in cases:
        write(case["cells"])
        target = Area.parse(case["target"])
        result = next(r for r in calculate(opened("book.xlsx")) if r.area.overlaps(target))
        if not result.failure.startswith("not calculated"):
            value = result.values[target.top, target.left]
            assert getattr(value, "code", value) == pytest.approx(case["excel"]), case["kind"]
            right += 1
    assert right >= 0.9 * len(cases)


def test_no_value_changes_in_a_workbook_that_excel_saved(outside):
    paths = sorted((outside / "workbooks").glob("*.xls[xm]"))
    assert len(paths) > 10
    for path in paths:
        book = opened(path)
        results = calculate(book)
        assert list(differences(book, results)) == [], path.name
        if path.name.startswith(("demografia", "mortalitytables", "lifelib", "dalys")):
            assert sum(bool(r.values) for r in results) >= 0.99 * len(results), path.name


@pytest.fixture
def from_excel(outside):
    """Its sheet Estados has K7 = B7 * F7."""
    return Path(shutil.copy(outside / "workbooks" / "demografia2_t1.xlsx", "book.xlsx"))


def by_a_script(path):
    book = opened(path)
    book.sheets["Estados"].write((7, 2), 2 * book.sheets["Estados"].values[7, 2])
    path.write_bytes(book.to_bytes())


def by_excel(path, setting=b""):
    """The same change in a file that has the marks of one that Excel saved."""
    by_a_script(path)
    parts = Package(path.read_bytes(), "book").parts
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"<calcPr", b"<calcPr" + setting)
    with zipfile.ZipFile(path, "w") as archive:
        for name in sorted(parts, key=lambda name: name != "[Content_Types].xml"):
            entry = zipfile.ZipInfo(name)
            entry.extra = b"\x20\xa2\0\0"
            archive.writestr(entry, parts[name])
            entry.flag_bits = 6


@pytest.mark.parametrize("change", [by_a_script, partial(by_excel, setting=b' calcMode="manual"')])
def test_a_stale_workbook_is_named_and_brought_up_to_date(from_excel, change):
    before = opened(from_excel).sheets["Estados"].values[7, 11]
    change(from_excel)
    assert "Estados!K7" in run("recalc", "--check", from_excel, status=1).output
    run("recalc", from_excel)
    now = opened(from_excel).sheets["Estados"].values
    assert before != now[7, 11] == pytest.approx(now[7, 2] * now[7, 6])
    run("recalc", "--check", from_excel)


def test_a_formula_that_does_not_give_excels_value_keeps_it(from_excel):
    before = opened(from_excel).sheets["Estados"].values[7, 11]
    by_excel(from_excel)
    said = run("recalc", from_excel, status=1).stderr
    assert "Estados!K7: not calculated: we do not get the value that Excel stored" in said
    assert opened(from_excel).sheets["Estados"].values[7, 11] == before
