import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.conftest import require
from tests.hosts.desktop import SYSTEM_PYTHON, User


@pytest.fixture(scope="module")
def user():
    """Someone who has just installed the add-in."""
    ready = shutil.which("soffice") and Path(SYSTEM_PYTHON).exists()
    ready = ready and not subprocess.run([SYSTEM_PYTHON, "-c", "import uno, ensurepip"]).returncode
    require(ready, "needs Debian's libreoffice-calc, python3-uno and python3-venv")
    with tempfile.TemporaryDirectory(prefix="Jiří Novák ") as home:
        user = User(Path(home))
        installed = user.install()
        assert installed.returncode == 0, installed.stdout + installed.stderr
        yield user
