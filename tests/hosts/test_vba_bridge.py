"""A cell's call, through the wrappers, against a fake Excel."""

import pytest
from pyopenvba.interpreter import (
    EMPTY,
    Interpreter,
    VBAErrorValue,
)

from tests.hosts.fake_excel import Cell, Excel
from tests.hosts.vba import loaded
from xl_lifetable.functions import FUNCTIONS


def test_each_wrapper_passes_its_arguments_and_leaves_skipped_ones_empty(modules):
    vba = loaded(modules, excel := Excel())
    for name, function in FUNCTIONS.items():
        given = [
            float(i) for i, parameter in enumerate(function.parameters) if not parameter.optional
        ]
        assert vba.run(name, given) == 1.5
        skipped = [EMPTY] * (len(function.parameters) - len(given))
        assert excel.calls[-1] == ("xl_lifetable.udfs", name, given + skipped)


@pytest.mark.parametrize(
    ("answer", "code"), [("#VALUE! The cause.", 2015), ("#NUM! The cause.", 2036)]
)
def test_a_failure_is_a_real_error_with_its_cause_in_the_status_bar(modules, answer, code):
    vba = loaded(modules, excel := Excel(answer))
    assert vba.run("LT_QX", [1.0]) == VBAErrorValue(code)
    vba.run("ShowFailure")
    assert excel.status.strip() == "The cause."
    excel.answer = 1.5
    vba.run("LT_QX", [1.0])
    vba.run("ShowFailure")
    assert excel.status is False


def test_a_python_that_does_not_start_gives_an_error_and_is_tried_once(modules):
    vba = Interpreter(excel := Excel())
    for name in ("Bridge", "LifeTables"):
        vba.add_module(modules[name], name=name)
    broken = 'Function XLPy()\nApplication.CallUDF "", "", Array()\nErr.Raise 1000, , "No DLL"'
    vba.add_module(f"{broken}\nEnd Function", name="Broken")
    assert [vba.run("LT_VERSION") for _ in range(3)] == [VBAErrorValue(2015)] * 3
    assert len(excel.calls) == 1
    vba.run("ShowFailure")
    assert "doctor. No DLL" in excel.status


def test_ranges_become_values_and_a_whole_column_is_cut(application):
    probe = """
Function Probe()
    Range("A1").Value = 0
    Range("A3").Formula = "=1/0"
    v = ValuesOf(Range("A:A"))
    Probe = TypeName(v(1, 1)) & TypeName(v(2, 1)) & TypeName(v(3, 1))
    Range("A1500").Value = 1
    Probe = Probe & UBound(ValuesOf(Range("A:A")), 1) & TypeName(ValuesOf(Range("A2")))
End Function
"""
    application.add_module(probe, name="Probes")
    assert application.run("Probe") == "DoubleEmptyError1500Empty"


def test_the_status_bar_follows_the_cells_that_still_fail(modules):
    vba, first, second = loaded(modules, excel := Excel()), Cell("A1"), Cell("A2")

    def shown_after(*calls):
        for excel.cell, excel.answer in calls:
            excel.cell.held = vba.run("LT_QX", [1.0])
        vba.run("ShowFailure")
        return excel.status

    assert shown_after((first, "#NUM! Early."), (first, "#NUM! One.")) == "S!A1 One."
    assert shown_after((second, "#NUM! Two.")) == "S!A2 Two."
    assert shown_after((second, 1.5)) == "S!A1 One."
    first.held = 5.0
    assert shown_after() is False
