"""The ribbon tab. Its callback runs in pyOpenVBA's model of Excel, against the real commands."""

import re
import shutil
from importlib import import_module
from pathlib import Path

import openpyxl
from lxml import etree
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter import EMPTY, VBAArray, VBAObject, method

from tests.support import ROOT, synthetic, town, write_counts
from xl_lifetable.hosts.excel.ribbon import RIBBON_PART
from xl_lifetable.hosts.excel.xlam import build_xlam
from xl_lifetable.hosts.menu.commands import COMMANDS
from xl_lifetable.xlsx.package import Package

PUBLISHED = ROOT / "examples" / "synthetic_publication.xlsx"


def test_ids_are_unique_and_each_callback_exists(modules):
    root = etree.fromstring(Package(build_xlam(None), "built").parts[RIBBON_PART])
    ids = [element.get("id") for element in root.iter() if element.get("id")]
    assert len(set(ids)) == len(ids)
    buttons = list(root.iter("{*}button"))
    assert [button.get("tag") for button in buttons] == list(COMMANDS)
    for button in buttons:
        assert f"Public Sub {button.get('onAction')}(control As" in modules["Ribbon"]
        assert button.get("imageMso") and button.get("supertip")
    assert "Option Private Module" not in modules["Ribbon"]


class Outside(VBAObject):
    """xlwings' bridge to the real commands, and those members of Excel that the model lacks."""

    def __init__(self, app, answers):
        self.app, self.answers, self.opened, self.charts = app, answers, [], []

    @method(name="CallUDF")
    def call(self, module, name, arguments):
        words = [float(word) if isinstance(word, int) else word for word in arguments.items]
        return as_variant(getattr(import_module(module), name)(*words))

    @method(name="SaveCopy")
    def save_copy(self, path):
        self.app.save(path)

    @method(name="Picked")
    def picked(self):
        return str(self.answers.pop(0)) if self.answers else False

    @method(name="Opens")
    def opens(self, path):
        self.opened.append(Path(path.removeprefix("file://")).read_bytes()[:2])

    @method(name="AddsChart")
    def adds_chart(self, source):
        self.charts.append(source)


def as_variant(value):
    """As xlwings hands it over. A result of one row comes back flat."""
    if not isinstance(value, list):
        return EMPTY if value is None else value
    rows = value if isinstance(value[0], list) else [value]
    if len(rows) == 1:
        return VBAArray([(0, len(rows[0]) - 1)], items=list(map(as_variant, rows[0])))
    bounds = [(0, len(rows) - 1), (0, len(rows[0]) - 1)]
    return VBAArray(
        bounds, items=[as_variant(cell) for column in zip(*rows, strict=True) for cell in column]
    )


STAND_INS = {
    r"book\.SaveCopyAs": "XLPy.SaveCopy",
    r"Application\.Get\w+Filename\(.*": "XLPy.Picked()",
    r"Workbooks\.Add|ThisWorkbook\.FollowHyperlink": "XLPy.Opens",
    r"(?s)With target\.Worksheet\.ChartObjects.*?End With": "XLPy.AddsChart reply(5)",
    r"DoEvents": "",
    r"control\.Tag": "control",
    r"control As Object": "control",
}


def click(modules, key, book=None, *, files=(), typed=(), select="A1"):
    if book:  # The model needs this prefix to be declared where Excel declares it.
        package = Package(Path(book).read_bytes(), "book")
        root = package.xml("xl/workbook.xml")
        etree.cleanup_namespaces(root, top_nsmap={"r": RELATIONSHIPS})
        package.store("xl/workbook.xml", root)
        (book := Path("open.xlsx")).write_bytes(package.to_bytes())
    app = ExcelApplication.open(book) if book else ExcelApplication()
    outside, bridge = Outside(app, list(files)), app.interpreter.host
    inside = bridge.global_object
    bridge.global_object = lambda name: outside if name.lower() == "xlpy" else inside(name)
    code = modules["Ribbon"]
    for pattern, stand_in in STAND_INS.items():
        code = re.sub(pattern, stand_in, code)
    app.add_module(code, name="Ribbon")
    selecting = f'Range("{select}").Select' if book else ""
    app.add_module(f'Sub Probe()\n{selecting}\nLifeTablesClick "{key}"\nEnd Sub', name="Probes")
    app.answer_dialogs(*typed)
    app.run("Probe")
    shown = " ".join(map(str, app.dialogs))
    assert "refused" not in shown and "did not start" not in shown, shown
    if book:
        app.save("after.xlsx")
    return outside, shown


OK = 1
RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def test_import_keeps_text_as_text_and_a_selection_becomes_a_table(modules):
    openpyxl.Workbook().save("empty.xlsx")
    data = write_counts("data.csv", *town(), area="=1+1", band="1-4")
    click(modules, "import", "empty.xlsx", files=[data], typed=[OK])
    sheet = openpyxl.load_workbook("after.xlsx")["Counts"]
    assert [(cell.value, cell.data_type) for cell in sheet[2][:2]] == [("=1+1", "s"), ("1-4", "s")]
    assert [cell.value for cell in sheet["E"][1:]] == town()[1]

    shutil.copy("after.xlsx", "counts.xlsx")
    outside, _ = click(modules, "table", "counts.xlsx", typed=["1", "Male"], select="C1:F20")
    formula = openpyxl.load_workbook("after.xlsx")["Life table"]["A6"].value
    assert formula.ref == "A6:M25"
    assert "LT_TABLE(Counts!$C$2:$C$20,Counts!$E$2:$E$20," in formula.text.replace("'", "")
    assert outside.charts == ["M7:M25"]


def test_the_checks_add_their_sheets(modules):
    book = openpyxl.load_workbook(PUBLISHED)
    book.active["E30"] = 12345
    book.save("slip.xlsx")
    click(modules, "audit", "slip.xlsx")
    assert openpyxl.load_workbook("after.xlsx")["Check"]["A4"].hyperlink.location.endswith("!E30")
    click(modules, "match", PUBLISHED)
    assert "Every printed digit" in openpyxl.load_workbook("after.xlsx")["Method"]["B1"].value


def test_the_other_commands_open_or_tell(modules):
    assert click(modules, "new", typed=["standard"])[0].opened == [b"PK"]
    assert click(modules, "help")[0].opened == [b"<!"]
    assert "The libraries load" in click(modules, "doctor")[1]
    assert "Open a workbook first" in click(modules, "audit")[1]
    data = write_counts("new.csv", *synthetic(), year=2026, sex="male")
    assert click(modules, "edition", PUBLISHED, files=[data], typed=["0.2", OK])[0].opened == [
        b"PK"
    ]
    assert click(modules, "edition", PUBLISHED, files=[data], typed=[""])[0].opened == []
    click(modules, "values", PUBLISHED, files=["readers.xlsx"])
    assert Path("readers.xlsx").exists()


def test_a_sheet_is_protected_again_as_it_was_even_after_an_error(modules):
    probe = """
Function Probe()
    ActiveWorkbook.Names.Add "lt_method", "=1"
    Range("A1").Formula = "=LT_QX(1)"
    ActiveSheet.Protect DrawingObjects:=False, Contents:=True, AllowSorting:=True
    Probe = Welcome(ActiveWorkbook)
    With ActiveSheet
        Probe = Probe & .ProtectContents & .ProtectDrawingObjects & .Protection.AllowSorting
    End With
End Function
"""
    failing = modules["Opening"].replace("    cell.Formula2 = cell.Formula2", "    Err.Raise 1004")
    (app := ExcelApplication()).add_workbook()
    for name, code in {"Opening": failing, "Wizard": modules["Wizard"], "Probes": probe}.items():
        app.add_module(
            code.replace("Not RepointLinks(book)", "True").replace("page.UsedRange.Dirty", ""),
            name=name,
        )
    assert app.run("Probe") == "FalseTrueFalseTrue"
