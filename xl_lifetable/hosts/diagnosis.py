"""The checks behind `doctor`. What they test is imported late, since it may be broken."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

from xl_lifetable import __version__
from xl_lifetable.hosts import manual
from xl_lifetable.hosts.excel.policies import WAY_ROUND, blocking_policies

LIBRARIES = (
    "numpy",
    "scipy.optimize",
    "pandas",
    "openpyxl",
    "lxml.etree",
    "formualizer",
    "joblib",
    "pyarrow",
    "python_calamine",
)
REINSTALL = "Close Excel and LibreOffice, and run install_addin.py again."
PATIENCE = 120  # seconds


class Finding(NamedTuple):
    state: Literal["ok", "FAIL", "-"]
    text: str


def examine(home: Path = manual.HOME, *, from_inside: bool = False) -> Iterator[Finding]:
    """`from_inside` a spreadsheet program, that program is running, and is not started again."""
    yield Finding(
        "ok", f"xl-lifetable {__version__} on Python {sys.version.split()[0]} ({sys.executable})"
    )
    yield _check("The libraries load", _libraries)
    yield _check("The self-test passes without a spreadsheet program", _self_test)
    yield _check("The worker for LibreOffice answers", _worker)
    if not (home / "installed.json").exists():
        yield Finding(
            "-",
            "No add-in calls this copy. For Excel or LibreOffice, run install_addin.py, and "
            "then the doctor that it names.",
        )
        return
    record = json.loads((home / "installed.json").read_text(encoding="utf-8"))
    yield _check("The manual is in place", lambda: _exists(home / "addins" / manual.FILE_NAME))
    if "excel" in record:
        yield _check(
            "The Excel add-in is in place and current", lambda: _xlam(Path(record["excel"]))
        )
        yield _check("xlwings has its DLLs", _xlwings)
        yield _check(
            "The add-in's Python answers through the DLL", lambda: _excel(Path(record["excel"]))
        )
        for policy in blocking_policies():
            yield Finding("FAIL", f"{policy}. {WAY_ROUND}")
        yield Finding("-", "If Excel still shows #NAME?, allow add-ins in its Trust Center.")
    else:
        yield Finding("-", "Excel for Windows was not found at install time.")
    if "libreoffice" in record:
        soffice, profile = (Path(record["libreoffice"][key]) for key in ("soffice", "profile"))
        yield _check("LibreOffice has the Life tables menu", lambda: _menu(profile))
        yield _check("LibreOffice has the Basic wrappers", lambda: _wrappers(profile))
        if not from_inside:
            yield _check("LibreOffice has the extension", lambda: _extension(soffice, profile))
            yield _check("LibreOffice calculates LT_VERSION", lambda: _calc(soffice, profile))
    else:
        yield Finding("-", "LibreOffice was not found, or refused the add-in, at install time.")


def _check(claim: str, test: Callable[[], str | None]) -> Finding:
    """A test gives its fault, or None."""
    try:
        fault = test()
    except Exception as error:
        fault = f"{error}."
    return Finding("FAIL", f"{claim}? No: {fault} {REINSTALL}") if fault else Finding("ok", claim)


def _exists(path: Path) -> str | None:
    return None if path.exists() else f"{path} is missing."


def _menu(profile: Path) -> str | None:
    from xl_lifetable.hosts.libreoffice.addons import addons_configuration

    unpacked = (profile / "user" / "uno_packages").rglob("Addons.xcu")
    is_there = any(path.read_text(encoding="utf-8") == addons_configuration() for path in unpacked)
    return None if is_there else "it is missing, or is that of another version."


def _libraries() -> None:
    for name in LIBRARIES:
        import_module(name)


def _self_test() -> str | None:
    from xl_lifetable.templates.built_in import template_path
    from xl_lifetable.templates.calculating import calculate
    from xl_lifetable.xlsx.workbook import Workbook

    book = Workbook.open(Path(str(template_path("selftest"))))
    verdict = str(calculate(book)[0].values[1, 1])
    return None if verdict.startswith("PASS") else f"{verdict}."


def _worker() -> str | None:
    from xl_lifetable.hosts.libreoffice.oxt import worker_command

    return _unless_our_version(worker_command(sys.executable), '["LT_VERSION", []]\n')


def _xlam(path: Path) -> str | None:
    from pyopenvba import ExcelFile

    from xl_lifetable.functions import FUNCTIONS
    from xl_lifetable.hosts.excel.ribbon import CALLBACK, RIBBON_PART, ribbon
    from xl_lifetable.xlsx.package import Package

    if not path.exists():
        return f"{path} is missing."
    with ExcelFile(path) as addin:
        source = "".join(map(addin.get_module, addin.module_names()))
    wanted = [f"xlwings64-{version('xlwings')}.dll", *FUNCTIONS, CALLBACK]
    if Package(path.read_bytes(), path.name).parts.get(RIBBON_PART) != ribbon():
        return "its ribbon tab is missing, or is that of another version."
    return None if all(word in source for word in wanted) else "it was built for another version."


def _xlwings() -> str | None:
    for bits in (32, 64):
        if not (dll := Path(sys.prefix, f"xlwings{bits}-{version('xlwings')}.dll")).exists():
            return f"{dll} is missing; antivirus software may have removed it."
    return None


def _excel(addin: Path) -> str | None:
    from xl_lifetable.hosts.excel.xlam import own_interpreter

    if not Path(interpreter := own_interpreter(addin)).exists():
        return f"the add-in starts {interpreter}, which is missing."
    probe = "xl_lifetable.hosts.excel.probe"
    return _unless_our_version([sys.executable, "-I", "-m", probe, interpreter])


def _calc(soffice: Path, profile: Path) -> str | None:
    """A new workbook has no stored result, so what Calc exports is its own."""
    from openpyxl import Workbook

    with tempfile.TemporaryDirectory() as folder:
        book = Workbook()
        path = Path(folder, "probe.xlsx")
        book.worksheets[0]["A1"] = "=LT_VERSION()"
        book.save(path)
        own_profile = f"-env:UserInstallation={profile.as_uri()}"
        _output([str(soffice), own_profile, "--convert-to", "csv", "--outdir", folder, str(path)])
        shown = next((found.read_text().strip() for found in Path(folder).glob("*.csv")), "nothing")
    return None if shown == __version__ else f"it shows {shown}."


def _extension(soffice: Path, profile: Path) -> str | None:
    from xl_lifetable.hosts.libreoffice.oxt import IDENTIFIER

    unopkg = soffice.with_name(f"unopkg{soffice.suffix}")
    listed = _output([str(unopkg), "list", IDENTIFIER, f"-env:UserInstallation={profile.as_uri()}"])
    if f"Version: {__version__}" not in listed:
        return "this version is not installed."
    if "is registered: no" in listed:
        return "it is disabled, or LibreOffice lacks Python (on Debian, install python3-uno)."
    return None


def _wrappers(profile: Path) -> str | None:
    library = profile / "user" / "basic" / "Standard"
    listed = "XlLifeTable" in (library / "script.xlb").read_text(encoding="utf-8")
    if listed and (library / "XlLifeTable.xba").exists():
        return None
    return "without them, LibreOffice 7 shows #NAME? in an .xlsx."


def _unless_our_version(command: list[str], given: str = "") -> str | None:
    reply = _output(command, given)
    return None if __version__ in reply else f"it said: {reply[-300:]}"


def _output(command: list[str], given: str = "") -> str:
    """Through a file, since a helper that outlives the command would hold a pipe open."""
    with tempfile.TemporaryFile() as file:
        subprocess.run(command, input=given.encode(), stdout=file, stderr=file, timeout=PATIENCE)
        file.seek(0)
        return file.read().decode(errors="replace")
