"""What the add-in does as a workbook opens and prints."""

import re

import pytest

from tests.hosts.fake_excel import ADDIN, Excel, Protected
from tests.hosts.vba import handlers, loaded
from xl_lifetable.functions import FUNCTIONS


def test_the_wizard_gets_every_text(modules):
    loaded(modules, excel := Excel()).run("DescribeFunctions")
    assert excel.described == {
        f"'xl-lifetable.xlam'!{name}": (f.summary, "Life tables", [p.help for p in f.parameters])
        for name, f in FUNCTIONS.items()
    }


def test_only_links_to_another_copy_are_repointed(modules):
    loaded(modules, excel := Excel()).run("RepointLinks", [excel])
    assert excel.relinked == [(r"D:\theirs\XL-LifeTable.xlam", ADDIN)]


def test_what_failed_on_opening_is_tried_again_once_it_can_work(modules):
    vba = loaded(modules, excel := Protected())
    vba.add_module(handlers(modules), name="Handlers")
    vba.run("Host_WorkbookOpen", [excel])
    vba.run("Host_WorkbookActivate", [excel])
    assert (excel.relinked, excel.described) == ([], {})
    excel.refuses = False
    for _ in range(2):
        vba.run("Host_WorkbookActivate", [excel])
    assert (len(excel.relinked), len(excel.described), excel.is_addin) == (1, len(FUNCTIONS), True)


@pytest.mark.parametrize(
    ("before", "rows", "after"),
    [
        ("$A$1:$C$33", 10, "$A$1:$C$13"),
        ("$A$1:$C$13", 11, "$A$1:$C$23"),
        ("$A$1:$C$13", 21, "$A$1:$C$33"),
        ("$A$1:$C$13", 0, "$A$1:$C$33"),
        *((own, 5, own) for own in ("$A$1:$C$30", "$A$11:$C$33", "$A$1:$C$33,$E$1:$F$9", "")),
    ],
)
def test_only_the_pages_in_use_are_printed(modules, application, before, rows, after):
    """The table has rows 4 to 33, ten on a page. The model has no pages, so those are stand-ins."""
    probe = f"""
Public printArea As String
Function BreakAbove(row)
    If row = 14 Or row = 24 Then BreakAbove = xlPageBreakManual
End Function
Function Probe()
    ActiveWorkbook.Names.Add "lt_method", "=1"
    ActiveWorkbook.Names.Add "table_ex", "=Sheet1!$C$4:$C$33"
    For i = 1 To 30
        Cells(3 + i, 3).Formula = IIf(i <= {rows}, "=1.5", "=LEFT(1,0)")
    Next
    printArea = "{before}"
    Host_WorkbookBeforePrint ActiveWorkbook, False
    Probe = printArea
End Function
"""
    printing = modules["Printing"].replace("page.PageSetup.PrintArea", "printArea")
    printing = re.sub(r"page\.Rows(\(.*?\))\.PageBreak", r"BreakAbove\1", printing)
    for name, code in {
        "Printing": printing,
        "Handlers": handlers(modules),
        "Probes": probe,
    }.items():
        application.add_module(code, name=name)
    assert application.run("Probe") == after
