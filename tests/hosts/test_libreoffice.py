"""A real LibreOffice, with the add-in as install_addin.py installs it."""

import os
import re
import signal
from pathlib import Path

import openpyxl
import pytest
from pyopenvba import ExcelFile

from tests.calc import test_calculation as headless
from tests.support import TEMPLATES, close, down, run, soon, synthetic, write_counts
from workbook_templates import BUILDERS
from xl_lifetable import __version__
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.hosts.excel.xlam import build_xlam
from xl_lifetable.hosts.libreoffice.oxt import summary_of


def command(user):
    return user.home / ".local" / "share" / "xl-lifetable" / "env" / "bin" / "xl-lifetable"


def handed_over(user, path):
    """A copy without stored results, so that all that Calc shows is its own work."""
    openpyxl.load_workbook(path).save(copy := user.home / f"bare {Path(path).name}")
    copy.chmod(0o644)
    return copy


def about(value):
    return value if isinstance(value, str) else pytest.approx(value, rel=1e-9, abs=1e-12)


def assert_agrees(shown, path):
    for sheet in openpyxl.load_workbook(path, data_only=True):
        live = {
            (r, c): v
            for r, row in enumerate(shown[sheet.title], 1)
            for c, v in enumerate(row, 1)
            if v != ""
        }
        stored = {
            (cell.row, cell.column): cell.value
            for row in sheet.rows
            for cell in row
            if cell.value is not None
        }
        assert live.keys() == stored.keys(), sheet.title
        for at, value in stored.items():
            assert live[at] == value or live[at] == about(value), (sheet.title, at)


def write_xlam():
    (path := Path("built.xlam")).write_bytes(build_xlam(None))
    return path


class TestInOneCalc:
    @pytest.fixture(scope="class")
    @staticmethod
    def calc(user):
        with user.calc() as ask:
            yield ask

    @pytest.mark.parametrize("name", BUILDERS)
    def test_each_template_agrees_and_survives_saving(self, user, calc, name):
        template, saved = TEMPLATES / f"{name}.xlsx", user.home / f"saved {name}.xlsx"
        calc("open", handed_over(user, template))
        assert_agrees(calc("values"), template)
        calc("save", saved)
        calc("open", handed_over(user, saved))
        assert_agrees(calc("values"), template)
        run("recalc", saved, "--check")

    def test_one_sex_left_empty(self, user, calc):
        run(
            "fill",
            "czso",
            write_counts("data.csv", *synthetic()),
            "--sex",
            "female",
            "-o",
            "women.xlsx",
        )
        calc("open", handed_over(user, "women.xlsx"))
        assert_agrees(calc("values"), "women.xlsx")

    def test_typed_formulas_keep_blank_zero_and_error_apart(self, user, calc):
        calc("open", "")
        cells = {"A1": "0", "A2": "1", "B1": "0", "B2": "5", "C1": "10", "C2": "10", "D2": "5"}
        formulas = {
            'INDEX(LT_TABLE(A1:A2;B1:B2;C1:C2;;Z9;"columns=ex");2;1)': 3,
            "INDEX(LT_TABLE(A:A;B:B;C:C);2;13)": 3,
            "LT_TABLE(A1:A2;D1:D2;C1:C2)": "#VALUE!",
            "LT_QX(0.1;;5)": 0.4,
            "LT_QX(0.6;;5)": "#NUM!",
            "ISERROR(LT_QX(1/0))*1": 1,
            f'(LT_VERSION()="{__version__}")*1': 1,
        }
        cells |= {f"F{row}": f"={formula}" for row, formula in enumerate(formulas, 1)}
        for address, text in cells.items():
            calc("type", "Sheet1", address, text)
        assert [row[5] for row in calc("values")["Sheet1"]] == [*map(about, formulas.values())]
        calc("save", user.home / "typed.xlsx")
        assert not run("recalc", user.home / "typed.xlsx", "--check", status=1).stdout

    @pytest.mark.parametrize(
        ("formulas", "expected"),
        [
            (["LT_QX(0.1;0)", "LT_QX(0.1;A1)", "LT_QX(0.1;1-1;Z9)"], [1 / 11] * 3),
            (["LT_QX(0.4;Z9)", "LT_QX(0.4;;1)", "LT_QX(0.4;0.5)"], [1 / 3] * 3),
            (['LT_QX(0.4;"0")', "LT_QX(0.4;Z9)"], [2 / 7, 1 / 3]),
        ],
    )
    def test_zero_is_not_blank_whether_typed_or_read_from_a_file(
        self, user, calc, formulas, expected
    ):
        calc("open", "")
        for row, text in enumerate(["0", *(f"={formula}" for formula in formulas)], 1):
            calc("type", "Sheet1", f"A{row}", text)
        close(calc("values")["Sheet1"][1:], down(expected), 1e-12)
        book = openpyxl.Workbook()
        for text in [0, *(f"={formula}".replace(";", ",") for formula in formulas)]:
            book.active.append([text])
        book.save("zeros.xlsx")
        calc("open", handed_over(user, "zeros.xlsx"))
        close(calc("values")["Sheet"][1:], down(expected), 1e-12)

    def test_a_zero_that_may_be_a_blank_is_an_error_and_a_cause_is_shown(self, calc):
        calc("shows_a_cause")  # Let an earlier test's pass.
        calc("open", "")
        calc("type", "Sheet1", "A1", "=LT_QX(0.4;Z9)")
        assert not calc("shows_a_cause")
        calc("type", "Sheet1", "A2", "=LT_QX(0.4;0)")
        assert calc("values")["Sheet1"][1] == ["#VALUE!"]
        assert calc("shows_a_cause")
        calc("type", "Sheet1", "A2", '=LT_QX(0.4;"0")')
        assert not calc("shows_a_cause")

    def test_our_vba_compiles(self, calc):
        calc("open", "")
        with ExcelFile(write_xlam()) as addin:
            sources = {name: addin.get_module(name) for name in addin.module_names()}
        assert len(sources) >= 6
        for name, source in sources.items():
            assert calc("compiles", re.sub(r"(?m)^Attribute .*", "", source)), name
        assert not calc("compiles", sources["Bridge"].replace("End If", "", 1))

    def test_the_wizard_has_every_function(self, calc):
        for name, function in FUNCTIONS.items():
            assert calc("wizard", name) == [
                summary_of(function),
                [[p.name, p.optional] for p in function.parameters],
            ]

    def test_calc_reads_ordinary_formulas_as_the_headless_tests_expect(self, user, calc):
        # What remains is syntax that Calc 7.4 lacks, or reads its own way.
        foreign = ("!LT_", "_xl", "Rates_", "doubled", "to_the_left", '"rates"', "B:B", "Data:Jan")
        for formula, expected in headless.PLAIN.items():
            if not any(word in formula for word in foreign):
                headless.make({"E3": f"={formula}"})
                calc("open", handed_over(user, headless.PATH))
                assert calc("values")["Data"][2][4] == about(expected * 1), formula

    def test_a_dead_worker_is_restarted(self, user, calc):
        calc("open", "")
        calc("type", "Sheet1", "A1", "=LT_QX(2/3)")
        (worker,) = user.workers()
        os.kill(worker, signal.SIGKILL)
        calc("type", "Sheet1", "A2", "=LT_QX(2/3)")
        assert calc("values")["Sheet1"] == [[0.5], [0.5]]


@pytest.mark.parametrize("crash", [False, True])
def test_no_worker_outlives_calc(user, crash):
    with user.calc() as calc:
        calc("open", "")
        calc("type", "Sheet1", "A1", "=LT_VERSION()")
        assert calc("values")["Sheet1"] == [[__version__]]
        assert user.workers()
        if crash:
            assert calc("crash") == 1
    assert soon(lambda: not user.workers(), seconds=10)
    (user.home / ".config" / "libreoffice" / "4" / ".lock").unlink(missing_ok=True)


def test_closing_workbooks_on_a_busy_machine_does_not_freeze_calc(user):
    openpyxl.Workbook().save("plain.xlsx")
    plain = handed_over(user, "plain.xlsx")
    with user.calc() as calc:
        calc("open", "")
        calc("type", "Sheet1", "A1", "=LT_VERSION()")
        assert calc("values")["Sheet1"] == [[__version__]]
        assert calc("delay", "Writer") >= 2  # One sends to the test, and one to the add-in.
        for _ in range(20):
            calc("open", plain)
            assert list(calc("values")) == ["Sheet"]


def test_a_conversion_to_pdf_has_no_page_of_headings_alone(user):
    series = user.checkout / "workbook_templates" / "series.xlsx"
    user.run("soffice", "--headless", "--convert-to", "pdf", series)
    text = user.run("pdftotext", "series.pdf", "-").stdout
    assert (text.count("\f"), text.count("e65")) == (3, 1)


def test_without_a_virtual_environment_and_without_our_own(user):
    """The first is an ordinary desktop session. In the second, only our cells fail."""
    environment = command(user).parents[1]
    for settings, is_broken in (({"PATH": "/usr/bin:/bin"}, False), ({}, True)):
        if is_broken:
            environment.rename(environment.with_name("gone"))
        with user.calc(**settings) as calc:
            calc("open", user.checkout / "workbook_templates" / "standard.xlsx")
            assert ("install_addin.py" in calc("read", "status")[0]) == is_broken
    environment.with_name("gone").rename(environment)


def test_upgrade_doctor_and_uninstall(user):
    assert user.install().returncode == 0
    report = user.run(command(user), "doctor")
    assert report.returncode == 0, report.stdout
    assert "ok   LibreOffice calculates" in report.stdout
    python = command(user).with_name("python")
    python.rename(moved := python.with_name("moved"))
    report = user.run(moved, "-m", "xl_lifetable", "doctor")
    assert (report.returncode, report.stdout.count("FAIL LibreOffice calculates")) == (1, 1)
    moved.rename(python)

    assert user.install("--uninstall").returncode == 0
    assert not (user.home / ".local" / "share" / "xl-lifetable").exists()
    assert (
        "XlLifeTable"
        not in (user.home / ".config/libreoffice/4/user/basic/Standard/script.xlb").read_text()
    )
    with user.calc() as calc:
        calc("open", "")
        calc("type", "Sheet1", "A1", "=LT_VERSION()")
        assert calc("values")["Sheet1"] == [["#NAME?"]]
        for name, cell in (("czso", "status_male"), ("selftest", "verdict")):
            calc("open", user.checkout / "workbook_templates" / f"{name}.xlsx", False)
            assert "add-in is missing" in calc("read", cell)[0]
