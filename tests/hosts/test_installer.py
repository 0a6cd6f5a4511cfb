"""The installer's Windows steps, against a temporary profile. Only the subprocesses are faked."""

import ast
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import install_addin
from install_addin import Installer, Machine
from tests.support import run
from xl_lifetable.hosts.build import build
from xl_lifetable.hosts.diagnosis import examine
from xl_lifetable.hosts.libreoffice.oxt import IDENTIFIER


@pytest.fixture
def windows(tmp_path, monkeypatch):
    profile = tmp_path / "Jiří Novák"
    folders = {
        "APPDATA": profile / "Roaming",
        "LOCALAPPDATA": profile / "Local",
        "PROGRAMFILES": profile / "Programs",
    }
    for folder in folders.values():
        folder.mkdir(parents=True)
    machine = Machine("win32", {name: str(folder) for name, folder in folders.items()})

    def fake_run(*command):
        if "venv" in command:
            machine.python.parent.mkdir(parents=True)
            machine.python.touch()
        elif not machine.python.exists():
            raise install_addin.InstallError("no environment")
        elif "xl_lifetable.hosts.build" in command:
            build(command[-1])
        return ""

    monkeypatch.setattr(install_addin, "run", fake_run)
    return machine


def with_excel(machine):
    program = Path(
        machine.environ["PROGRAMFILES"], "Microsoft Office", "root", "Office16", "EXCEL.EXE"
    )
    program.parent.mkdir(parents=True)
    program.touch()
    return machine.settings / "Microsoft" / "Excel" / "XLSTART"


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.parametrize("has_own_addin", [False, True])
def test_install_upgrade_and_uninstall(windows, has_own_addin):
    startup = with_excel(windows)
    if has_own_addin:
        startup.mkdir(parents=True)
        (startup / "PERSONAL.XLSB").write_text("mine")
    before = snapshot()
    assert Installer(windows, dry_run=True).install()
    assert snapshot() == before

    for _ in range(2):
        assert Installer(windows).install()
        assert (startup / "xl-lifetable.xlam").read_bytes().startswith(b"PK")
    installed = snapshot()
    Installer(windows, dry_run=True).uninstall()
    assert snapshot() == installed
    Installer(windows).uninstall()
    assert snapshot() == before


def test_without_a_host_the_command_is_still_named(windows, capsys):
    assert Installer(windows).install()
    said = capsys.readouterr().out
    assert str(windows.command) in said
    assert "Neither Excel" in said


def test_an_open_excel_is_named(windows, monkeypatch, capsys):
    def locked(*_):
        raise PermissionError

    with_excel(windows)
    monkeypatch.setattr(shutil, "copyfile", locked)
    assert not Installer(windows).install()
    assert "Close Excel" in capsys.readouterr().err


def test_someone_elses_folder_is_left_alone(windows):
    windows.environment.mkdir(parents=True)
    with pytest.raises(install_addin.InstallError, match="not made by this installer"):
        Installer(windows).install()


def test_doctor_finds_a_missing_addin(windows):
    assert "FAIL" not in run("doctor").stdout
    startup = with_excel(windows)
    Installer(windows).install()

    def about_the_addin():
        return next(finding for finding in examine(windows.home) if "Excel add-in" in finding.text)

    assert about_the_addin().state == "ok"
    (startup / "xl-lifetable.xlam").unlink()
    assert about_the_addin().state == "FAIL"
    assert "install_addin.py" in about_the_addin().text


def test_build_only():
    subprocess.run(
        [sys.executable, install_addin.__file__, "--build-only", "výstup a b"], check=True
    )
    assert {path.suffix for path in Path("výstup a b").iterdir()} == {
        ".xlam",
        ".oxt",
        ".xba",
        ".html",
    }


def test_it_needs_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(install_addin.__file__).read_text(encoding="utf-8"))))
    names = [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    names += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    assert {name.partition(".")[0] for name in names} <= sys.stdlib_module_names
    assert install_addin.EXTENSION == IDENTIFIER


@pytest.mark.parametrize(
    ("platform", "prefix", "word"),
    [
        ("win32", r"C:\Python311-32", "32-bit"),
        ("win-arm64", r"C:\Python311", "ARM64"),
        ("win-amd64", r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python", "Store"),
    ],
)
def test_a_python_that_cannot_serve_excel_is_refused(platform, prefix, word):
    assert word in install_addin.unfit_python(platform, prefix)
    assert install_addin.unfit_python("win-amd64", r"C:\Python311") is None
