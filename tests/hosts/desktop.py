"""An unprivileged user with a fresh home, who installs the add-in and runs LibreOffice."""

import json
import os
import shutil
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.support import ROOT

SYSTEM_PYTHON = "/usr/bin/python3"
NOBODY = 65534


class User:
    def __init__(self, home):
        self.home = home
        self.checkout = home / "xl-lifetable ž"
        leave = shutil.ignore_patterns(".*", "__pycache__", "build", "dist", "venv", "node_modules")
        shutil.copytree(ROOT, self.checkout, ignore=leave)
        registry = {
            k: v for k, v in os.environ.items() if k.startswith("PIP_") or "proxy" in k.lower()
        }
        # With a virtual environment active, which misleads LibreOffice's own Python.
        subprocess.run([SYSTEM_PYTHON, "-m", "venv", "--without-pip", home / "venv"], check=True)
        path = os.pathsep.join([str(home / "venv" / "bin"), os.environ["PATH"]])
        environment = {"HOME": str(home), "PATH": path, "LANG": "C.UTF-8", **registry}
        environment["VIRTUAL_ENV"] = str(home / "venv")
        environment["PIP_COMPILE"] = "false"  # Half of an install goes on modules that never run.
        self.settings = {"env": environment, "cwd": home, "text": True}
        if os.geteuid() == 0:
            self.settings |= {"user": NOBODY, "group": NOBODY, "extra_groups": []}
            for path in (home, *home.rglob("*")):
                os.chown(path, NOBODY, NOBODY)

    def run(self, *command):
        return subprocess.run(command, capture_output=True, timeout=900, **self.settings)

    def install(self, *flags):
        return self.run("python3", self.checkout / "install_addin.py", *flags)

    @contextmanager
    def calc(self, **environment):
        settings = self.settings | {"env": self.settings["env"] | environment}
        command = [SYSTEM_PYTHON, self.checkout / "tests" / "hosts" / "calc_driver.py"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, **pipes, **settings) as driver:

            def ask(*words):
                print(json.dumps(words, default=str), file=driver.stdin, flush=True)
                reply = json.loads(driver.stdout.readline())
                assert "error" not in reply, reply
                return reply["result"]

            yield ask

    def workers(self):
        """The process ids of this user's live workers."""
        found = []
        for entry in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                words = (entry / "cmdline").read_bytes()
                if str(self.home).encode() in words and b"libreoffice.worker" in words:
                    found.append(int(entry.name))
        return found
