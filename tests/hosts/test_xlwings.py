"""Every function through xlwings' own conversions, against the headless host."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import TEMPLATES
from xl_lifetable.functions import FUNCTIONS, WorksheetFunction
from xl_lifetable.functions.cells import Cells
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.xlsx.values import CellError
from xl_lifetable.xlsx.workbook import Workbook

MISSING, NOT_AVAILABLE, SPILL = -2147352572, -2146826246, -2146826243


@pytest.fixture(scope="module")
def calls():
    """Each call that the headless host makes for the self-test, with its result."""
    made, original = [], WorksheetFunction.__call__

    def recorded(function, *arguments):
        made.append((function, arguments, original(function, *arguments)))
        return made[-1][2]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(WorksheetFunction, "__call__", recorded)
        calculate(Workbook((TEMPLATES / "selftest.xlsx").read_bytes(), "selftest"))
    assert {function.name for function, *_ in made} == set(FUNCTIONS)
    return made


def through_xlwings(requests):
    driver = [sys.executable, Path(__file__).with_name("xlwings_driver.py")]
    ended = subprocess.run(driver, input=json.dumps(requests), capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)


def as_excel_passes(function, arguments, across):
    passed = [
        MISSING
        if rows == [[""]]
        else [list(r) for r in zip(*rows, strict=True)]
        if across
        and function.name
        not in ("LT_AUDIT", "LT_MATCH", "LT_SUMMARY")  # Their headings are on top.
        else rows
        for rows in arguments
    ]
    return passed + [MISSING] * (len(function.parameters) - len(passed))


@pytest.mark.parametrize("by_reference", [True, False], ids=["ranges", "values"])
@pytest.mark.parametrize("across", [False, True], ids=["columns", "rows"])
def test_results_agree(calls, across, by_reference):
    requests = [
        (f.name, as_excel_passes(f, arguments, across), by_reference) for f, arguments, _ in calls
    ]
    for (*_, expected), result in zip(calls, through_xlwings(requests)["results"], strict=True):
        if isinstance(expected, CellError):
            assert result == f"{expected.code} {expected.cause}"
        else:
            assert Cells.of("", result, []).grid == expected


def test_an_error_cell_is_neither_blank_nor_a_number(calls):
    requests = []
    for function, arguments, _ in calls:
        for index, error in ((i, e) for i in range(len(arguments)) for e in (NOT_AVAILABLE, SPILL)):
            passed = as_excel_passes(function, arguments, False)
            if function.name not in ("LT_CHECK", "LT_EXPLAIN") and passed[index] != MISSING:
                passed[index] = [*passed[index][:-1], [error] * len(passed[index][0])]
                requests.append((function.name, passed, True))
    for request, result in zip(requests, through_xlwings(requests)["results"], strict=True):
        assert str(result).startswith(f"#VALUE! {request[0]}")


def test_blank_zero_and_skipped_stay_apart():
    requests = [("LT_QX", [0.5, ax, MISSING], True) for ax in (MISSING, [[None]], None, [[0.0]])]
    requests += [
        ("LT_QX", [[0.5, None], None, None], False),
        ("LT_QX", [[[None]], None, None], True),
    ]
    *results, blank = through_xlwings(requests)["results"]
    assert results == [0.4, 0.4, 0.4, 1 / 3, [[0.4], [""]]]
    assert blank.startswith("#VALUE!")


def test_import_functions_finds_every_function_with_its_help():
    found = through_xlwings([])
    for name, function in FUNCTIONS.items():
        arguments = ", ".join("Optional " * p.optional + p.name for p in function.parameters)
        assert f"Function {name}({arguments})" in found["vba"]
        assert found["help"][name]["category"] == "Life tables"
        assert [a["doc"] for a in found["help"][name]["args"]] == [
            p.help for p in function.parameters
        ]
