"""The built .xlam, as olevba reads it back."""

import re
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.interpreter import (
    parse_module,
)

from tests.hosts.vba import PYTHON
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.hosts.excel.policies import blocking_policies
from xl_lifetable.hosts.excel.xlam import build_xlam, own_interpreter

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


def test_a_policy_that_stops_the_add_in_is_named():
    values = {
        "RequireAddinSig": 1,
        "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "1",
        "DisableAllAddins": 0,
    }
    found = list(blocking_policies(lambda hive, key, name: values.get(name)))
    assert ["signed" in found[0], "Defender" in found[1], len(found)] == [True, True, 2]
    assert not list(blocking_policies(lambda *_: None))
