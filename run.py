"""Run xl-lifetable from this folder, with nothing to install or activate first.

    python3 run.py table counts.csv    any command of xl-lifetable
    python3 run.py test                the tests
    python3 run.py test --quick        those that take under two minutes

The first run makes the environment .venv, and downloads the libraries into it.
"""

import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ENVIRONMENT = HERE / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
NO_ENVIRONMENT = "Cannot make .venv. On Debian or Ubuntu, run: sudo apt-get install python3-venv"


def set_up(extra: str) -> None:
    """Once for each extra, and again whenever pyproject.toml has changed."""
    wanted = (HERE / "pyproject.toml").read_bytes()
    stamp = ENVIRONMENT / f"installed{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two.", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", ENVIRONMENT], stdout=sys.stderr):
        sys.exit(NO_ENVIRONMENT)
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".{extra}"]
    if subprocess.call(install, cwd=HERE, stdout=sys.stderr):
        sys.exit("The libraries could not be installed. Check the connection, and run this again.")
    stamp.write_bytes(wanted)


def main(words: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("xl-lifetable needs Python 3.11 or later, from https://www.python.org/downloads/")
    if words[:1] == ["test"]:
        set_up("[dev]")
        return subprocess.call([PYTHON, "-m", "pytest", *words[1:]], cwd=HERE)
    set_up("")
    return subprocess.call([PYTHON, "-m", "xl_lifetable", *words])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
