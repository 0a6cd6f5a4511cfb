"""Each function that gives a range, inside each that takes one, against a real LibreOffice.

The ranges have blanks, text, errors and a hidden row. We must give LibreOffice's result, or report
the cell. LibreOffice 7.4 lacks the newer functions, so it is given the plain range that they pick.
"""

import random
import re
import shutil
import subprocess
from functools import partial

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from tests.calc.test_differential import agree, calculated_apart, stored_name
from tests.conftest import require
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.xlsx.workbook import Workbook

# Column A has keys, B blanks, C text, and D an error. On the sheet Hid, row 2 is hidden.
ROWS = [["b", "c", "d"], [12, 3, 1], [None, "7", 2], [4, "x", "=1/0"], [8, None, 4], [16, 5, 5]]
# With @ for the sheet, # for the column's letter and ~ for its number. The second is LibreOffice's.
GIVERS = [
    "@#2:#6", "INDEX(@A2:D6,0,~)", "OFFSET(@A2,0,~-1,5,1)", "OFFSET(@A2:A6,0,~-1)",
    'INDIRECT("@#2:#6")', "IF(@A2=1,@#2:#6,@A2:A6)", "CHOOSE(2,@A2:A6,@#2:#6)",
    "INDEX(OFFSET(@A2,0,0,5,4),0,~)", 'INDEX(INDIRECT("@A2:D6"),0,~)', "@#2:INDEX(@#2:#6,5)",
    "INDEX(IF(TRUE,@A2:D6,@A2:B6),,~)", "INDEX(dynamic,0,~)", "INDEX(@A:D,0,~)", "@#:#",
    "OFFSET(@A:A,0,~-1)", 'INDIRECT("@#:#")', "IF(TRUE,@#:#,@A:A)", "INDEX(@#2:#6,2)",
    "INDEX(OFFSET(@#2,0,0,5),2):@#6", 'INDIRECT("@R2C~:R6C~",FALSE)',
    ('SWITCH(@A2,2,@A2:A6,1,@#2:#6)', "@#2:#6"), ("IFS(FALSE,@A2:A6,TRUE,@#2:#6)", "@#2:#6"),
    ("XLOOKUP(@#1,@A1:D1,@A2:D6)", "@#2:#6"), ("XLOOKUP(2,@A2:A6,@#2:#6)", "@#3"),
    ('XLOOKUP(2,@A2:A6,@#2:#6,"none")', "@#3"),
    ("XLOOKUP(1,@A:A,@#:#):XLOOKUP(5,@A:A,@#:#)", "@#2:#6"),
    ("LET(x,@#2:#6,x)", "@#2:#6"), ("TAKE(@#1:#6,-5)", "@#2:#6"), ("DROP(@#1:#6,1)", "@#2:#6"),
    ("CHOOSECOLS(@A2:D6,~)", "@#2:#6"), ("FILTER(@#2:#6,@A2:A6>0)", "@#2:#6"),
    ("FILTER(@#2:#6,@A2:A6=2)", "@#3:#3"), ("VSTACK(@#2:#3,@#4:#6)", "@#2:#6"),
]  # fmt: skip
TAKERS = [
    "SUM(?,1)", "AVERAGE(?,1)", "MIN(?,9)", "COUNT(?)", "COUNTA(?)", "MEDIAN(?,1)", "PRODUCT(?,2)",
    "STDEV(?,1,2)", "SMALL(?,1)", "PERCENTILE(?,0.5)", "GEOMEAN(?,2)", "NPV(0.1,?,1)", "ROWS(?)",
    'COUNTIF(?,">4")', "COUNTBLANK(?)", 'SUMIF(?,"<9")', 'SUMIFS(?,@A2:A6,">1")', "MAX(ROW(?))",
    'SUMIFS(?,@A:A,">1")', "SUBTOTAL(109,?)", "SUBTOTAL(2,?)", "MATCH(8,?,0)", "INDEX(?,4)",
    "SUM(OFFSET(?,1,0,2,1))", "SUM(INDEX(?,1):@B6)", "SUMPRODUCT(--ISBLANK(?))", "RANK(8,?)",
    "VLOOKUP(8,?,1,FALSE)", 'TEXTJOIN("-",TRUE,?)', "AND(?,TRUE)", "SUMPRODUCT(?,@A2:A6)",
]  # fmt: skip
# Where LibreOffice is known not to do as Excel does, with what Excel does.
NOT_AS_EXCEL = re.compile(
    r"""
    RANK\(8,.*                     # a number that is not in the list is #N/A
    """,
    re.VERBOSE,
)


def cases():
    """Ours, LibreOffice's, and whether it is an array formula."""
    rng = random.Random(1)
    for giver in GIVERS:
        for taker in TAKERS:
            sheet, column = rng.choice(["Data!", "Data!", "Hid!"]), rng.choice("BBCD")
            guard = rng.choice(["{}", "IFERROR({},-1)"])
            wordings = (giver, giver) if isinstance(giver, str) else giver
            texts = (guard.format(taker.replace("?", one)).replace("@", sheet) for one in wordings)
            texts = [
                t.replace("#", column).replace("~", str("ABCD".index(column) + 1)) for t in texts
            ]
            if not (NOT_AS_EXCEL.search(texts[0]) and column != "B"):
                yield *texts, "ROW(" in taker or rng.random() < 0.3


def write(path, formulas):
    book = openpyxl.Workbook()
    for title in ("Data", "Hid"):
        sheet = book.create_sheet(title)
        for number, row in enumerate(ROWS):
            sheet.append([number or "a", *row])
    sheet.row_dimensions[2].hidden = True
    book.defined_names["dynamic"] = DefinedName(
        "dynamic", attr_text="OFFSET(Data!$A$2,0,0,COUNT(Data!$A$1:$A$50),4)"
    )
    for row, (formula, is_array) in enumerate(formulas, 10):
        text = "=" + re.sub(r"([A-Z][A-Z.\d]*)\(", stored_name, formula)
        book.active[f"H{row}"] = ArrayFormula(f"H{row}", text) if is_array else text
    book.save(path)
    return Workbook(path.read_bytes(), path.name)


def test_we_give_libreoffices_result_or_report_the_cell(tmp_path):
    require(shutil.which("soffice"), "LibreOffice is not installed")
    tried = list(cases())
    results = calculated_apart(
        [case[::2] for case in tried], partial(write, tmp_path / "ours.xlsx")
    )
    write(tmp_path / "theirs.xlsx", [case[1:] for case in tried])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--convert-to", "xlsx", "--outdir", "out", "theirs.xlsx"]
    subprocess.run(convert, check=True, capture_output=True, timeout=300)
    theirs = Workbook((tmp_path / "out/theirs.xlsx").read_bytes(), "theirs").sheets["Sheet"].values
    done = [
        (case, r)
        for case, r in zip(tried, results, strict=False)
        if "not calculated" not in r.failure
    ]
    differing = {
        case[::2]: (v, theirs.get(at))
        for case, r in done
        for at, v in r.values.items()
        if not agree(v, theirs.get(at))
    }
    assert differing == {}
    assert len(done) > 0.75 * len(tried)


@pytest.mark.parametrize(
    "formula",
    [
        'MATCH("0~4",Data!A1:A6,0)',
        '"0,125"*1',
        "SUMPRODUCT(Data!B2:B20001*Data!C1:EV1)",
        "SUMPRODUCT(N(OFFSET(Data!B2,{0;2},0)))",
    ],
)
def test_no_formula_can_catch_a_failure_of_ours(tmp_path, formula):
    assert (
        "not calculated"
        in calculate(write(tmp_path / "a.xlsx", [(f"IFERROR({formula},0)", False)]))[0].failure
    )


def test_a_name_that_looks_like_a_cell():
    book = openpyxl.Workbook()
    for row, name in enumerate(("YLL2020", "YLL2021", "P0"), 1):
        book.defined_names[name] = DefinedName(name, attr_text=str(row))
        book.active.append([f"={name}"])
    book.save("names.xlsx")
    with open("names.xlsx", "rb") as file:  # noqa: PTH123
        assert [[*r.values.values()] for r in calculate(Workbook(file.read(), "names"))] == [
            [1],
            [2],
            [3],
        ]
