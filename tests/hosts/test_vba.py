"""The built .xlam, read back by olevba and run in pyOpenVBA's interpreter against a fake Excel."""

import re
from pathlib import Path

import pytest
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.interpreter import (
    EMPTY,
    Interpreter,
    VBAErrorValue,
    parse_module,
)

from tests.hosts.fake_excel import ADDIN, Cell, Excel, Protected
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.hosts.excel.policies import blocking_policies
from xl_lifetable.hosts.excel.xlam import build_xlam, own_interpreter

PYTHON = r"C:\Users\Jiří Novák\env\Scripts\pythonw.exe"
# Reserved identifiers in [MS-VBAL] 3.3.5.2, and the statement words that only act reserved.
KEYWORDS = """
abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte
ccur cdate cdbl cdec cdecl cint circle clng close const csng cstr currency cvar cverr date debug
decimal declare dim do doevents double each else elseif empty end endif enum eqv erase error event
exit false fix for friend function get global gosub goto if imp implements in input inputb int
integer is lbound len lenb let like line local lock long longlong longptr loop lset me mod name new
next not nothing null object on open option optional or paramarray preserve print private property
pset public put raiseevent redim rem resume return rset scale seek select set sgn shared single spc
static step stop string sub tab then time to true type typeof ubound unlock until variant wend while
width with withevents write xor"""


@pytest.fixture(scope="module")
def modules():
    parser = VBA_Parser("built.xlam", data=build_xlam(PYTHON))
    return {name.partition(".")[0]: code for *_, name, code in parser.extract_macros()}


def code_of(modules):
    return re.sub(r"(?m)^\s*'.*", "", "\n".join(modules.values()))


def test_olevba_reads_a_wrapper_for_every_function(modules):
    assert re.findall(r"Public Function (\w+)\(", modules["LifeTables"]) == list(FUNCTIONS)


def test_every_module_parses_and_keeps_within_vbas_limits(modules):
    for name, code in modules.items():
        parse_module(code.replace("WithEvents ", ""), name=name)  # The parser lacks that word.
        assert code.isascii()
        assert max(map(len, code.splitlines())) < 1024
        assert not re.search(r"(.* _\r?\n){24}", code)
    for function in FUNCTIONS.values():
        assert all(
            0 < len(text) <= 255
            for text in (function.summary, *(p.help for p in function.parameters))
        )


def test_no_argument_is_named_like_a_vba_keyword_or_twice(modules):
    for declaration in re.findall(r"Public Function \w+\((.*)\)", modules["LifeTables"]):
        names = re.findall(r"(\w+) as variant", declaration.lower())
        assert not set(names) & set(KEYWORDS.split())
        assert len(set(names)) == len(names)


def test_nothing_can_read_a_workbooks_settings_or_start_its_programs(modules):
    code = code_of(modules)
    assert not re.search(
        r"ActiveWorkbook|\.conf|Sheets\(|RunPython|RunFrozen|Shell|prepare_sys_path", code
    )
    assert not re.search(r"(?m)^\s*(Public )?Declare ", code)
    assert "BSD 3-clause" in modules["xlwings"]


def loaded(modules, host):
    vba = Interpreter(host)
    for name in ("Bridge", "Opening", "LifeTables", "Wizard"):
        vba.add_module(modules[name], name=name)
    return vba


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


def test_the_wizard_gets_every_text(modules):
    loaded(modules, excel := Excel()).run("DescribeFunctions")
    assert excel.described == {
        f"'xl-lifetable.xlam'!{name}": (f.summary, "Life tables", [p.help for p in f.parameters])
        for name, f in FUNCTIONS.items()
    }


def test_only_links_to_another_copy_are_repointed(modules):
    loaded(modules, excel := Excel()).run("RepointLinks", [excel])
    assert excel.relinked == [(r"D:\theirs\XL-LifeTable.xlam", ADDIN)]


@pytest.fixture
def application(modules):
    """pyOpenVBA's model of Excel, with a workbook that asks for another interpreter."""
    from pyopenvba.apps.excel import ExcelApplication

    app = ExcelApplication()
    app.add_workbook()
    for name in ("Bridge", "Opening", "Wizard"):
        app.add_module(modules[name], name=name)
    return app


def test_a_conf_sheet_is_not_consulted(modules, application):
    probe = """
Function Probe()
    For Each title In Array("xlwings.conf", "myaddin.conf", "xl-lifetable.conf")
        With ActiveWorkbook.Worksheets.Add
            .Name = title
            .Range("A1").Value = "INTERPRETER_WIN"
            .Range("B1").Value = "theirs.exe"
        End With
    Next
    Probe = XLPyCommand()
End Function
"""
    application.add_module(modules["xlwings"] + probe, name="xlwings")
    assert (
        application.run("Probe")
        == f'''"{PYTHON}" -I -B -c "import xlwings; xlwings.serve('$(CLSID)')"'''
    )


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


def test_the_project_has_its_own_name_and_knows_its_interpreter():
    (path := Path("built.xlam")).write_bytes(build_xlam(PYTHON))
    with ExcelFile(path) as addin:
        assert addin.vba_project().name == "XlLifeTable"
        assert b"MyAddin" not in addin.vba_project_bytes()
    assert own_interpreter(path) == PYTHON


def test_only_a_formula_that_shows_an_unknown_name_is_entered_again(modules):
    from pyopenvba.apps.excel import ExcelApplication

    (app := ExcelApplication()).add_workbook()
    probe = """
Public entered As String
Function Probe()
    Range("A1").Value = "'=LT_QX(1)"
    Range("A2").Formula = "=LT_QX(1)"
    Range("A3").Formula2 = "=IFERROR(SUM(B1:B5*LT_QX(B1:B5)),0)"
    Range("A4").Formula = "=OTHER(1)"
    Range("A5").Formula2 = "=SUM(B1:B5*LT_QX(B1:B5))"
    EnterAgain ActiveWorkbook
    Probe = entered & Range("A1").HasFormula & Range("A5").Formula2
End Function
"""
    entering = "    cell.Formula2 = cell.Formula2"
    watched = modules["Opening"].replace(entering, f"entered = entered & cell.Address\n{entering}")
    for name, code in {"Opening": watched, "Wizard": modules["Wizard"], "Probes": probe}.items():
        app.add_module(code, name=name)
    assert app.run("Probe") == "$A$2$A$5False=SUM(B1:B5*LT_QX(B1:B5))"


def handlers(modules):
    """The event handlers, as a module that a test can call."""
    code = re.sub(r"(?m)^Attribute .*|WithEvents ", "", modules["ThisWorkbook"])
    return code.replace("Private Sub", "Public Sub")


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


def test_a_policy_that_stops_the_add_in_is_named():
    values = {
        "RequireAddinSig": 1,
        "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "1",
        "DisableAllAddins": 0,
    }
    found = list(blocking_policies(lambda hive, key, name: values.get(name)))
    assert ["signed" in found[0], "Defender" in found[1], len(found)] == [True, True, 2]
    assert not list(blocking_policies(lambda *_: None))
