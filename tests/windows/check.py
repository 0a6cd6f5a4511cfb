"""The Windows side, short of Excel. Run it with a Windows Python, on Windows or under Wine:

    python tests/windows/check.py

It installs into a temporary profile with a Czech name, and removes that afterwards.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PLACE = "Třebíč"


def run(*words, status=0, piped=True):
    """Wine's helpers for COM outlive a command, and would hold its pipe open."""
    with tempfile.TemporaryFile() as file:
        out = subprocess.PIPE if piped else file
        ended = subprocess.run(list(map(str, words)), input=b"", stdout=out, stderr=out)
        file.seek(0)
        said = (ended.stdout + ended.stderr if piped else file.read()).decode("utf-8", "replace")
    assert ended.returncode == status, f"{words} gave {ended.returncode}:\n{said}"
    return said


def self_test_through_the_dll(addin):
    """Runs in the installed environment: each of our calls goes the way that Excel's would."""
    from xl_lifetable.functions import FUNCTIONS, WorksheetFunction
    from xl_lifetable.hosts.excel import probe
    from xl_lifetable.hosts.excel.xlam import own_interpreter
    from xl_lifetable.templates.built_in import template_path
    from xl_lifetable.templates.calculating import calculate
    from xl_lifetable.xlsx.values import CellError
    from xl_lifetable.xlsx.workbook import Workbook

    called = set()

    def remote(function, *arguments):
        called.add(function.name)
        result = probe.call(python, function.name, *arguments)
        if isinstance(result, str) and result.startswith(("#VALUE! ", "#NUM! ")):
            return CellError(*result.split(" ", 1))
        return [list(row) for row in result] if isinstance(result, tuple) else [[result]]

    WorksheetFunction.__call__ = remote
    with probe.started(own_interpreter(addin)) as python:
        verdict = calculate(Workbook(template_path("selftest").read_bytes(), "test"))[0].values
        ribbon_through_the_dll(partial(probe.call, python, "life_tables_menu"))
    assert called == set(FUNCTIONS), set(FUNCTIONS) - called
    print(verdict[1, 1])


def ribbon_through_the_dll(step):
    """Check this workbook, with the calls that the ribbon's callback makes."""
    shutil.copy(
        ROOT / "examples" / "synthetic_publication.xlsx", step("begin", "audit", "a.xlsx", "", "")
    )
    step("start")
    while step("poll") < 0:
        time.sleep(0.1)
    assert tuple(step("reply", 0)[:2]) == ("sheet", "Check")
    assert "OK" in str(step("block", 1))
    step("close")


def check(profile):
    for name in ("APPDATA", "LOCALAPPDATA"):
        os.environ[name] = str(profile / name)
        (profile / name).mkdir()
    (startup := profile / "APPDATA" / "Microsoft" / "Excel" / "XLSTART").mkdir(parents=True)
    scripts = profile / "LOCALAPPDATA" / "xl-lifetable" / "env" / "Scripts"
    command, installer = scripts / "xl-lifetable.exe", (sys.executable, ROOT / "install_addin.py")

    assert "Jiří" in run(*installer)
    yield "The installer"
    assert "ok   The add-in's Python answers through the DLL" in run(command, "doctor")
    yield "doctor"
    verdict = run(
        scripts / "python.exe", __file__, startup / "xl-lifetable.xlam", piped=False
    ).strip()
    assert verdict.startswith("PASS"), verdict
    yield f"A ribbon command and the self-test, through the DLL ({verdict})"

    header, *rows = (ROOT / "examples" / "synthetic.csv").read_text(encoding="utf-8").splitlines()
    data, book = profile / f"{PLACE}.csv", profile / f"{PLACE}.xlsx"
    data.write_text("\n".join([f"okres,{header}", *(f"{PLACE},{r}" for r in rows)]), "utf-8")
    for words in (["read"], ["table", "--method", "czso"]):
        assert PLACE in run(command, *words, data)
    assert PLACE in run(command, "table", data, "-o", profile / f"{PLACE} tables.xlsx")
    assert PLACE in run(command, "fill", "czso", data, "-o", book)
    run(command, "recalc", book, "--check")
    assert PLACE in run(command, "match", data, data, status=2)
    yield "The commands, piped, with Czech names"

    (scripts / "pythonw.exe").rename(scripts / "renamed.exe")
    assert "pythonw.exe, which is missing" in run(command, "doctor", status=1).lower()
    yield "doctor, with the interpreter renamed"
    run(*installer, "--uninstall")
    assert not scripts.exists() and not any(startup.iterdir())
    yield "Uninstalling"


if __name__ == "__main__":
    if sys.argv[1:]:
        self_test_through_the_dll(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory(prefix="Jiří ", ignore_cleanup_errors=True) as folder:
            for step in check(Path(folder)):
                print("ok  ", step, flush=True)
