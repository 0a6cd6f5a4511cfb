"""Any user's workbook, calculated without a spreadsheet program."""

import gc
import io
import weakref
import zipfile
from itertools import pairwise
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table
from PIL import Image as Picture

from tests.support import run
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.xlsx.package import Package
from xl_lifetable.xlsx.workbook import Workbook

PATH = Path("book.xlsx")
Q = [m / (1 + m / 2) for m in (0.1, 0.2, 0.4)]
NAMES = {
    "rates": "Data!$B$2:$B$4",
    "half": "1/2",
    "doubled": "rates*2",
    "spilled": "_xlfn.ANCHORARRAY(Data!$H$1)",
    "to_the_left": "Data!XFD1",
    "loop": "loop+1",
}


def make(cells, spills=(), stored=None, patch=lambda sheet: None):
    """A table of rates in A1:B4, then `cells`. An address with a colon is an array formula."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Data"
    for row in (["age", "mx"], [0, 0.1], [1, 0.2], [2, 0.4]):
        sheet.append(row)
    sheet.add_table(Table(displayName="Rates_", ref="A1:B4"))
    other = book.create_sheet("Jan's list")
    other["B2"] = 5
    other.defined_names["half"] = DefinedName("half", attr_text="0.25")
    for name, text in NAMES.items():
        book.defined_names[name] = DefinedName(name, attr_text=text)
    for address, value in cells.items():
        target, address = (other, address[1:]) if address[0] == "!" else (sheet, address)
        target[address.partition(":")[0]] = (
            ArrayFormula(address, value) if ":" in address else value
        )
    patch(sheet)
    book.save(PATH)

    package = Package(PATH.read_bytes(), "book")
    root = package.xml("xl/worksheets/sheet1.xml")
    for cell in root.iter("{*}c"):
        if cell.get("r") in spills:
            cell.set("cm", "1")
        if cell.get("r") in (stored or {}):
            cell.find("{*}v").text = str(stored[cell.get("r")])
    package.store("xl/worksheets/sheet1.xml", root)
    PATH.write_bytes(package.to_bytes())


def values(address, sheet="Data", formulas=False):
    cells = openpyxl.load_workbook(PATH, data_only=not formulas)[sheet][address]
    return [cell.value for row in cells for cell in row] if ":" in address else cells.value


PLAIN = {
    "LT_QX(B2)": Q[0],
    "[1]!LT_QX(B2)": Q[0],
    r"'C:\Users\a b\xl-lifetable.xlam'!LT_QX(B2)": Q[0],
    "_xludf.lt_qx(B2)+_xll.LT_QX(B2)": 2 * Q[0],
    "ORG.XLLIFETABLE.FUNCTIONS.LT_QX(B2)": Q[0],
    "LT_QX(B2,,5)": 0.4,
    "LT_QX(B2,Z9,)": Q[0],
    "LT_QX(rates)": Q[0],
    "SUM(LT_QX(Rates_[mx],half))": sum(Q),
    "SUM(LT_QX(B:B))": sum(Q),
    "Rates_[[#This Row],[mx]]+ROWS(Rates_[#All])+ROWS(Rates_)": 7.2,
    "rates*10": 2,
    "_xlfn.SINGLE(B2:B4)": 0.2,
    "ROUND(B2:B4,1)": 0.2,
    "SUM(B2:B4*2)": 0.4,
    "SUM(doubled)": 1.4,
    "SUMPRODUCT(--ISNUMBER(A1:B4))": 6,
    "SUMPRODUCT(ABS(rates-0.2))": 0.3,
    "SUMPRODUCT(ROW(rates))": 9,
    "SUM(COUNTIF(A2:A4,{0,2,7}))": 2,
    "SUM(B2:INDEX(rates,MATCH(1,A2:A4,0)))": 0.3,
    "SUM(OFFSET(B2,1,0,2,1))+VLOOKUP(2,A2:B4,2,FALSE)": 1,
    "SUM('Data:Jan''s list'!B2)": 5.1,
    'SUM(INDIRECT("rates"))': 0.7,
    '"[1]!LT_QX("&B2+B3&Z9&" half"': "[1]!LT_QX(0.3 half",
    "_xlfn.LET(_xlpm.x,B2,_xlpm.x*2)": 0.2,
    'IFERROR(LT_QX(-1),"caught")': "caught",
    "B2<B3": True,
    "to_the_left+1": 1,
    "YEAR(DATE(2020,2,1))+DATE(2020,1,1)": 45851,
}


@pytest.mark.parametrize(("formula", "expected"), PLAIN.items())
def test_plain_formulas(formula, expected):
    make({"E3": f"={formula}"})
    run("recalc", PATH)
    assert values("E3:E4") == [pytest.approx(expected), None]
    assert values("E3", formulas=True) == f"={formula}"
    run("recalc", PATH, "--check")


def test_a_name_of_a_sheet_hides_that_of_the_workbook():
    make({"D1": "=half", "!D1": "=half", "D2": "='Jan''s list'!half"})
    run("recalc", PATH)
    assert (values("D1:D2"), values("D1", "Jan's list")) == ([0.5, 0.25], 0.25)


def test_fixed_size_arrays_are_cropped_padded_and_repeated():
    make(
        {
            "D1:D2": "=LT_QX(rates)",
            "E1:F4": "=LT_QX(rates)",
            "G1:G2": "=LT_QX(B2)",
            "H1": "=SUM(D1:D4)",
            "D2": 99,
        }
    )
    run("recalc", PATH)
    assert values("D1:D3") == [*map(pytest.approx, Q[:2]), None]
    assert values("F1:F4") == [*map(pytest.approx, Q), "#N/A"]
    assert values("G1:H2") == pytest.approx([Q[0], Q[0] + Q[1], Q[0], None])


def test_spills_grow_shrink_and_feed_other_formulas():
    cells = {
        "D1": "=SUM(spilled)",
        "H1:H5": "=LT_QX(rates)",
        "H5": 99,
        "I1:I1": "=LT_LX(_xlfn.ANCHORARRAY(H1),1)",
        "D2": "=I3",
    }
    make(cells, spills=("H1", "I1"))
    assert "Data!H5: stored 99" in run("recalc", PATH, "--check", status=1).stdout
    run("recalc", PATH)
    assert values("D1:D2") == pytest.approx([sum(Q), (1 - Q[0]) * (1 - Q[1])])
    assert values("H1:H5") == pytest.approx([*Q, None, None])
    assert [values(cell, formulas=True).ref for cell in ("H1", "I1")] == ["H1:H3", "I1:I3"]
    run("recalc", PATH, "--check")


def test_a_long_chain_of_arrays_in_the_worst_order():
    letters = "DEFGHIJKLMNOPQRSTUVWXYZ"
    cells = {f"{a}1:{a}3": f"=LT_TX({b}3)+1" for a, b in pairwise(letters)}
    make(cells | {"Z1:Z3": "=rates*0"})
    run("recalc", PATH)
    assert values("D3") == len(letters) - 1


def test_a_blocked_spill_overwrites_nothing():
    make({"H1:H1": "=LT_QX(rates)", "H2": "mine"}, spills=("H1",))
    assert "Data!H1: #SPILL!" in run("recalc", PATH, status=1).stderr
    assert values("H1:H2") == ["#VALUE!", "mine"]


def test_shared_formulas():
    make({"D2": "=LT_QX(B2)+$A$4", "D3": "=0", "D4": "=0"})
    package = Package(PATH.read_bytes(), "book")
    part = "xl/worksheets/sheet1.xml"
    package.parts[part] = (
        package.parts[part]
        .replace(b"<f>0</f>", b'<f t="shared" si="0"/>')
        .replace(b"<f>LT", b'<f t="shared" si="0" ref="D2:D4">LT')
    )
    PATH.write_bytes(package.to_bytes())
    run("recalc", PATH)
    assert values("D2:D4") == pytest.approx([q + 2 for q in Q])


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("IFERROR(OTHER_ADDIN(1),0)", "OTHER_ADDIN is not known"),
        ("[2]Sheet1!A1", "never followed"),
        ('_xlfn.WEBSERVICE("x")', "WEBSERVICE is not known"),
        ("IFERROR(SUM((B2,B4)),0)", "unions"),
        ("IFERROR(SUM(B2:B3 B3:B4),0)", "intersections"),
        ("D1+1", "circular"),
        ("loop", "refers to itself"),
        ("1+", "cannot be read"),
    ],
)
def test_what_cannot_be_calculated_is_named_and_keeps_its_value(formula, cause):
    make({"D1": f"={formula}", "D2": "=D1*2"}, stored={"D1": 21})
    said = run("recalc", PATH, status=1).stderr
    assert "Data!D1: not calculated" in said
    assert cause in said
    assert values("D1:D2") == [21, 42]


def test_bad_input_gives_an_error_value_with_its_place_and_cause():
    make({"B3": ":", "D1:D3": "=LT_QX(rates)", "E1": "=1/0", "F1": "=NA()"})
    said = run("recalc", PATH, status=1).stderr
    assert "Data!D1: #VALUE! LT_QX: mx in row 2 is ':'" in said
    assert "Data!E1: #DIV/0!" in said
    assert "F1" not in said
    assert values("D1:D3") == ["#VALUE!"] * 3
    before = PATH.read_bytes()
    run("recalc", PATH, "--values", status=1)
    assert PATH.read_bytes() == before


def test_every_other_part_stays_byte_for_byte():
    def decorate(sheet):
        chart, picture = BarChart(), io.BytesIO()
        chart.add_data(Reference(sheet, 2, 2, 2, 4))
        sheet.add_chart(chart, "J1")
        Picture.new("RGB", (4, 4)).save(picture, "png")
        sheet.add_image(Image(picture), "J20")
        sheet["B2"].comment = Comment("Checked", "someone")

    make({"D1:D3": "=LT_QX(rates)"}, patch=decorate)
    run("recalc", PATH, "-o", "out.xlsx")
    before, after = (
        {n: z.read(n) for n in z.namelist()} for z in map(zipfile.ZipFile, (PATH, "out.xlsx"))
    )
    assert [name for name in before if before[name] != after[name]] == ["xl/worksheets/sheet1.xml"]
    assert all(any(word in name for name in after) for word in ("chart", "media", "comment"))
    assert all(
        tag in after["xl/worksheets/sheet1.xml"]
        for tag in (b"<drawing", b"legacyDrawing", b"<tablePart ")
    )


def test_values_replace_formulas_and_text_stays_text():
    make({"D1:D3": "=LT_QX(rates)", "E1": '="=1+1"', "E2": '=" a "&CHAR(1)'})
    run("recalc", PATH, "--values")
    sheet = openpyxl.load_workbook(PATH)["Data"]
    assert values("D1:D3", formulas=True) == pytest.approx(Q)
    assert (sheet["E1"].value, sheet["E1"].data_type, sheet["E2"].value) == (
        "=1+1",
        "s",
        " a _x0001_",
    )


@pytest.mark.parametrize("sign", ["+", "&"])
def test_a_sum_of_many_terms(sign):
    book = openpyxl.Workbook()
    book.active.append([1, "=" + sign.join(["A1"] * 400)])
    book.save("long.xlsx")
    run("recalc", "long.xlsx")
    found = openpyxl.load_workbook("long.xlsx", data_only=True).active["B1"].value
    assert found == (400 if sign == "+" else "1" * 400)


def test_a_calculated_workbook_is_freed():
    book = openpyxl.Workbook()
    book.active["A1"] = "=1+1"
    book.save(PATH)
    opened = Workbook(PATH.read_bytes(), PATH.name)
    assert calculate(opened)[0].values == {(1, 1): 2}
    alive = weakref.ref(opened)
    del opened
    gc.collect()
    assert alive() is None
