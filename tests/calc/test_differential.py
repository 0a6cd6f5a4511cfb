"""Everything that `recalc` calculates, against a real LibreOffice.

Each argument in turn is made a blank, text, an error, 0, a negative number, a fraction, skipped,
and a range. We must give LibreOffice's result, or report the cell.
"""

import math
import re
import shutil
import subprocess

import openpyxl
import pytest
from openpyxl.utils import FORMULAE
from openpyxl.worksheet.formula import ArrayFormula

from tests.calc.examples import CALLS, CELLS, EVERYDAY, NEWER, ONE_VALUE
from tests.conftest import require
from xl_lifetable.calc.proved import VOLATILE
from xl_lifetable.calc.reference import calculated_functions
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.xlsx.values import CellError
from xl_lifetable.xlsx.workbook import Workbook

RANGES = ("A1:A8", "E1:E4", "E1:E8", "C1:C8")
# Where LibreOffice is known not to do as Excel does, with what Excel does.
NOT_AS_EXCEL = re.compile(
    r"""
    E2\^E[27]                       # 0^0 is #NUM!
    | IS(EVEN|ODD)\(E2              # a blank is 0
    | HYPERLINK\(                   # an array formula shows the label, not the address
    | N\(D1:D3 | EXACT\(.*D1:D3     # N takes a range's first cell, and EXACT each
    | MROUND\(.*E8                  # the signs must agree
    | GEOMEAN\(.*(A1|E7)            # a 0 is #NUM!
    | (FIND|SEARCH)\(E2             # empty text is found at once
    | CHAR\(E[27]                   # 0 is #VALUE!
    | (YEAR|MONTH|DAYS?|EDATE|EOMONTH)\((44000,)?E8   # there are no negative dates
    | (MATCH|LOOKUP)\(7,E1:E8       # an approximate search passes over errors
    | MATCH\(7,A1:A8,(D1:D3|E4)     # 25.2 alone refuses a kind of match above 1
    | (LIN|LOG)EST\(.*,E[35]        # text and errors are no logicals
    | RANK(\.EQ)?\((E4|4,A1)        # a number that is not in the list is #N/A
    | SUMXMY2\(.*A1                 # a pair with text or a blank is dropped
    | POISSON(\.DIST)?\(3,(E2|E7|), # the mean may be 0
    """,
    re.VERBOSE,
)


def variations(name, arguments):
    """Formulas, and whether each is an array formula."""
    for at, argument in enumerate(arguments):
        is_range = ":" in argument
        others = [(other, False) for other in (RANGES if is_range else ONE_VALUE)]
        for other, is_array in others + [("D1:D3", True)] * (not is_range):
            if other or at:
                yield (
                    f"{name}({','.join([*arguments[:at], other, *arguments[at + 1 :]])})",
                    is_array,
                )


ORDINARY = [(f"{name}({','.join(own)})", name != "HYPERLINK") for name, own in CALLS.items()]
ORDINARY += [(formula, False) for formula in EVERYDAY if not NOT_AS_EXCEL.match(formula)]
ORDINARY += [(formula, True) for formula in NEWER]
ODD = [case for call in CALLS.items() for case in variations(*call)]
COMPARABLE = [case for case in ODD if not NOT_AS_EXCEL.match(case[0])]


def write(path, cases, wording):
    book = openpyxl.Workbook()
    sheet = book.active
    for column, values in CELLS.items():
        for row, value in enumerate(values, 1):
            sheet[f"{column}{row}"] = value
    for number, (formula, is_array) in enumerate(cases):
        text = "=" + re.sub(r"([A-Z][A-Z.\d]*)\(", stored_name, wording.get(formula, formula))
        row = 20 + 3 * number
        sheet[f"H{row}"] = ArrayFormula(f"H{row}:I{row + 2}", text) if is_array else text
    book.save(path)
    return Workbook(path.read_bytes(), path.name)


def stored_name(call):
    return call[0] if call[1] in FORMULAE else f"_xlfn.{call[0]}"


def agree(ours, theirs):
    """The two programs name their errors differently."""
    if isinstance(ours, CellError) or isinstance(theirs, CellError):
        return type(ours) is type(theirs)
    if isinstance(ours, str) or isinstance(theirs, str):
        return ours == (theirs or "")
    return math.isclose(ours, theirs or 0, rel_tol=1e-9, abs_tol=1e-13)


def calculated_apart(cases, book_of):
    """Each case's result. INDIRECT may read any cell, so is tried again without those reported."""

    def by_case(tried):
        results = [r for r in calculate(book_of(tried)) if r.formula.position[1] == 8]
        return dict(zip(cases, results, strict=True))

    results = by_case(cases)
    reported = {
        case
        for case, r in results.items()
        if re.match(r"not calc.*: (?!it depends on \w+!)", r.failure)
    }
    blanked = [("0", False) if case in reported else case for case in cases]
    again = by_case(blanked)
    return [results[case] if case in reported else again[case] for case in cases]


def compared(folder, cases):
    """For each case: None if we report it, or else the cells in which we differ."""
    results = calculated_apart(cases, lambda some: write(folder / "ours.xlsx", some, {}))
    write(folder / "theirs.xlsx", cases, NEWER)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = ["soffice", profile, "--convert-to", "xlsx", "--outdir", "out", "theirs.xlsx"]
    subprocess.run(convert, cwd=folder, check=True, capture_output=True, timeout=300)
    theirs = Workbook((folder / "out/theirs.xlsx").read_bytes(), "theirs").sheets["Sheet"].values
    return {
        case: None
        if result.failure.startswith("not calculated")
        else [
            (v, theirs.get(at)) for at, v in result.values.items() if not agree(v, theirs.get(at))
        ]
        for case, result in zip(cases, results, strict=True)
    }


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    require(shutil.which("soffice"), "LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("differential")
    return compared(folder, COMPARABLE) | compared(folder, ORDINARY)


def test_every_function_that_is_calculated_is_tried():
    newer = {name for formula in NEWER for name in re.findall(r"(\w+)\(", formula)}
    assert set(calculated_functions()) - VOLATILE - newer - {"ANCHORARRAY"} <= set(CALLS)


def test_ordinary_calls_are_calculated(outcomes):
    assert [formula for formula, is_array in ORDINARY if outcomes[formula, is_array] is None] == []


def test_we_give_libreoffices_result_or_report_the_cell(outcomes):
    assert {formula: cells[0] for (formula, _), cells in outcomes.items() if cells} == {}
    assert sum(cells is not None for cells in outcomes.values()) > 0.85 * len(ORDINARY + ODD)
