"""The Life tables menu in a real LibreOffice: headless, and in a window."""

import os
import shutil
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import pytest

import xl_lifetable as lt
from tests.hosts.window import screen
from tests.jobs.test_editions import counts_of, tables
from tests.support import ROOT, close, soon, synthetic, table, town, write_counts

PUBLISHED = ROOT / "examples" / "synthetic_publication.xlsx"
WITHOUT_A_VENV = {"PATH": "/usr/bin:/bin"}
WHOLE_WINDOW = os.environ.get("XL_LIFETABLE_WHOLE_WINDOW")


def handed(user, path):
    shutil.copy(path, copy := user.home / path.name)
    copy.chmod(0o666)  # Or Calc opens it read-only.
    return copy


@pytest.fixture(scope="class", params=[{}, WITHOUT_A_VENV], ids=["in a venv", "without one"])
def calc(user, request):
    with user.calc(**request.param) as ask:
        yield ask


class TestHeadless:
    def test_no_python_runs_until_a_command_needs_it(self, user, calc):
        calc("open", "")
        assert not user.workers()
        calc("close_all")
        assert "Open a workbook first" in calc("menu", "audit")[0]

    def test_a_template_takes_counts_and_one_undo_takes_them_back(self, user, calc):
        calc("menu", "new", "standard")
        before, data = calc("values"), handed(user, ROOT / "examples" / "synthetic.csv")
        for answers in ([], [data], [data, "male"]):
            calc("menu", "import", *answers)
            assert calc("values") == before
        calc("menu", "import", data, "male", "yes")
        close(calc("read", "table_ex")[0], lt.life_table(*synthetic(), sex="male").ex[0], 1e-9)
        assert calc("undo") == ["Life tables"]

        assert calc("values") == before
        calc("menu", "values", user.home / "readers.xlsx")
        assert "Values only" in str(
            list(openpyxl.load_workbook(user.home / "readers.xlsx")["Input"].values)
        )

    def test_the_registration_template_follows_its_inputs(self, user, calc):
        calc("close_all")
        calc("menu", "new", "registration")
        columns = list(zip(*calc("values")["Example"][-19:], strict=True))
        for letter, column in zip("ABCD", columns, strict=False):
            for row, value in enumerate(column, 9):
                calc(
                    "type", "Input", f"{letter}{row}", f"'{value}" if letter == "A" else str(value)
                )
        calc("type", "Input", "J3", "9")
        calc("type", "Settings", "B4", "ggb")
        ages, first, second, deaths = columns[:4]
        share = lt.completeness(ages, first, second, deaths, 9).completeness[0]
        people = [(a * b) ** 0.5 for a, b in zip(first, second, strict=True)]
        close(calc("read", "chosen_completeness")[0], share, 1e-9)
        close(
            calc("read", "table_ex_corrected")[0],
            lt.life_table(ages, deaths, people, completeness=share).ex[0],
            1e-9,
        )
        calc("save", user.home / "registration.pdf", "calc_pdf_Export")

    def test_a_selection_becomes_a_live_table(self, user, calc):
        calc("close_all")
        calc("open", "")
        data = write_counts(user.home / "town.csv", *town(), area="=1+1", band="1-4")
        calc("menu", "import", data, "yes")
        assert calc("values")["Counts"][1][:2] == ["=1+1", "1-4"]
        assert "Select one block" in calc("menu", "table")[0]
        calc("select", "Counts", "C1:F20")
        calc("menu", "table", "standard", "male")
        close(calc("values")["Life table"][6][12], lt.life_table(*town(), sex="male").ex[0], 1e-9)
        assert calc("charts", "Life table") == 1
        calc("undo")
        assert list(calc("values")) == ["Sheet1", "Counts"]
        calc("select", "Counts", "C1:F20")
        calc("menu", "table", "standard", "male")
        calc("type", "Counts", "E2", "60")
        assert calc("values")["Life table"][6][2] == 60

    def test_a_slip_that_was_not_saved_is_found(self, user, calc):
        calc("close_all")
        calc("open", handed(user, PUBLISHED))
        calc("click", "match")
        assert soon(lambda: "Method" in calc("sheets"), 30)
        assert calc("values")["Method"][0][1].startswith("Every printed digit")
        calc("type", "Hombres", "E30", "12345")
        calc("click", "audit")
        assert soon(lambda: "Check" in calc("sheets"), 30)
        assert "Hombres!E30" in str(calc("values")["Check"])
        calc("undo")
        calc("protect")
        assert "protected" in calc("menu", "audit")[0]
        assert list(calc("values")) == ["Hombres", "Method"]

    def test_the_next_edition_opens_as_a_new_workbook(self, user, calc):
        calc("close_all")
        calc("open", handed(user, PUBLISHED))
        data = write_counts(user.home / "new.csv", *synthetic(), year=2026, sex="male")
        assert "e0 was 77.50" in calc("menu", "edition", data, "0.2")[-1]
        assert calc("values")["Hombres"][1][0] == 2026
        assert (user.home / PUBLISHED.name).read_bytes() == PUBLISHED.read_bytes()

    def test_a_release_opens_and_is_compared_with_its_own_tables(self, user, calc):
        calc("close_all")
        data = handed(user, ROOT / "examples" / "synthetic.csv")
        assert "This is the release" in calc("menu", "release", data, "standard", "en", "no")[-1]
        assert calc("sheets")[:2] == ["Headline", "Method"]
        lt.publish(data, "tables.csv")
        assert "0 of 2" in calc("menu", "compare", handed(user, Path("tables.csv")))[-1]
        assert calc("values")["Revisions"][1][5] == 0

    def test_the_installation_is_checked(self, calc):
        said = calc("menu", "doctor")[0]
        assert "ok  LibreOffice has the Life tables menu" in said
        assert "FAIL" not in said
        assert not calc("menu", "help")


def test_without_our_environment_the_user_gets_one_sentence(user):
    environment = user.home / ".local" / "share" / "xl-lifetable" / "env"
    away = environment.rename(environment.with_name("away"))
    try:
        with user.calc() as calc:
            calc("open", "")
            assert calc("menu", "audit") == [
                "The Python of xl-lifetable did not start, so run install_addin.py again."
            ]
    finally:
        away.rename(environment)


@pytest.fixture
def downloads():
    """A folder whose path can be typed on any keyboard."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@contextmanager
def window(user, **environment):
    with screen() as display, user.calc(DISPLAY=display.display, **environment) as calc:
        calc("without_tips")
        try:
            yield display, calc
        finally:
            display.picture("end")


@pytest.mark.parametrize("environment", [{}, WITHOUT_A_VENV], ids=["in a venv", "without one"])
def test_in_a_window(user, outside, environment, downloads):
    deaths, people = (
        shutil.copyfile(outside / "downloads" / f"iceland_{name}.csv", downloads / f"{name}.csv")
        for name in ("deaths", "mean_population")
    )
    statbel = outside / "published" / "statbel_1994_2021.xlsx"
    frames = [counts_of(one, 2022) for one in tables(statbel, "2021")]
    (data := downloads / "belgium.csv").write_text(
        "".join(f.to_csv(index=False, header=not n) for n, f in enumerate(frames))
    )
    with window(user, **environment) as (display, calc):
        calc("open", "")
        display.choose("new")
        display.answer("Life tables")
        display.wait_for("Untitled 2")
        display.choose("import")
        display.answer("file of deaths", deaths)
        display.answer("with the population", people)
        display.answer("Life tables", keys=["End"])
        display.answer("Life tables")
        display.answer("Life tables")
        assert display.answers <= 8
        calc("follow")
        e0 = table(deaths, "--population", people, "--year", "2022", "--sex", "male").ex[0]
        assert soon(lambda: calc("read", "table_ex")[0] == pytest.approx(e0, abs=1e-9), 20)
        display.picture("iceland")
        if not WHOLE_WINDOW:  # The rest takes minutes.
            return

        calc("close_all")
        calc("open", handed(user, PUBLISHED))
        calc("select", "Hombres", "A4:C105")
        display.choose("table")
        display.answer("Life tables")
        display.answer("Life tables")
        # A command turns to its sheet when it has written all. Until then, it would take the keys.
        assert soon(lambda: calc("selection").startswith("$'Life table'"), 20)
        assert calc("charts", "Life table") == 1
        display.picture("selection")
        calc("select", "Hombres", "E30")
        display.run("xdotool", "type", "12345")  # Not yet entered.
        display.choose("audit")
        assert soon(lambda: calc("selection").startswith("$Check"), 20)
        assert calc("values")["Check"][3][0] == "Hombres!E30"
        time.sleep(1)
        display.picture("check")
        display.ctrl_click(*calc("on_screen", "A4"))
        display.picture("link")
        assert soon(lambda: calc("selection") == "$Hombres.$E$30", 10), calc("selection")

        calc("close_all")
        calc("open", handed(user, statbel))
        display.choose("edition")
        display.answer("new counts or rates", data)
        display.answer("Life tables")
        calc("follow")
        assert calc("sheets")[:2] == ["2022", "2021"]
        display.picture("edition")


@pytest.mark.skipif(not WHOLE_WINDOW, reason="needs a quiet machine: set XL_LIFETABLE_WHOLE_WINDOW")
def test_in_a_window_that_is_slow_to_let_go_of_its_dialogs(user, downloads):
    data = write_counts(downloads / "synthetic.csv", *synthetic(), sex="male")
    with window(user) as (display, calc):
        calc("open", "")
        display.choose("new")
        display.answer("Life tables")
        display.wait_for("Untitled 2")
        assert calc("delay", "soffice.bin")
        display.choose("import")
        display.answer("file of deaths", data)
        display.answer("Life tables")
        calc("follow")
        e0 = lt.life_table(*synthetic(), sex="male").ex[0]
        assert soon(lambda: calc("read", "table_ex")[0] == pytest.approx(e0, abs=1e-9), 20)
