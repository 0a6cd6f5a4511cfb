import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from oletools.olevba import VBA_Parser

from tests.conftest import require
from tests.hosts.desktop import SYSTEM_PYTHON, User
from tests.hosts.vba import PYTHON
from xl_lifetable.hosts.excel.xlam import build_xlam


@pytest.fixture(scope="module")
def user():
    """Someone who has just installed the add-in. Each file has its own, since one uninstalls it."""
    ready = shutil.which("soffice") and Path(SYSTEM_PYTHON).exists()
    ready = ready and not subprocess.run([SYSTEM_PYTHON, "-c", "import uno, ensurepip"]).returncode
    require(ready, "needs Debian's libreoffice-calc, python3-uno and python3-venv")
    with tempfile.TemporaryDirectory(prefix="Jiří Novák ") as home:
        user = User(Path(home))
        installed = user.install()
        assert installed.returncode == 0, installed.stdout + installed.stderr
        yield user


@pytest.fixture(scope="session")
def modules():
    parser = VBA_Parser("built.xlam", data=build_xlam(PYTHON))
    return {name.partition(".")[0]: code for *_, name, code in parser.extract_macros()}


@pytest.fixture
def application(modules):
    """pyOpenVBA's model of Excel, with a workbook that asks for another interpreter."""
    from pyopenvba.apps.excel import ExcelApplication

    app = ExcelApplication()
    app.add_workbook()
    for name in ("Bridge", "Opening", "Wizard"):
        app.add_module(modules[name], name=name)
    return app
