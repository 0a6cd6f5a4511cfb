"""The link from LibreOffice's Python to Calc, and to our own Python."""

from __future__ import annotations

import json
import os
import subprocess
import threading
from pathlib import Path
from typing import Any

import unohelper

SETTINGS = json.loads((Path(__file__).parents[1] / "settings.json").read_text(encoding="utf-8"))
NO_PYTHON = "The Python of xl-lifetable did not start, so run install_addin.py again."
NO_WORKER = {"error": "#VALUE!", "cause": NO_PYTHON}


class Part(unohelper.Base):  # type: ignore[misc]
    calc: Any = None  # Calc's own context, even where this runs in a process of its own.

    def __init__(self, context: Any) -> None:
        Part.calc = context


def service(name: str, *arguments: Any) -> Any:
    manager = Part.calc.ServiceManager
    full = f"com.sun.star.{name}"
    return (
        manager.createInstanceWithArguments(full, arguments)
        if arguments
        else manager.createInstance(full)
    )


def books(document: Any) -> list[Any]:
    """The calling workbook. Basic does not say which that is, so then all the open ones."""
    everything = [document] if document else service("frame.Desktop").Components
    return [book for book in everything if hasattr(book, "Sheets")]


class Worker:
    """Our environment's Python, started on the first call and again if it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()

    def ask(self, *request: Any) -> Any:
        line = json.dumps(request).encode() + b"\n"
        with self._lock:
            return self._exchange(line) or self._exchange(line) or NO_WORKER

    def _exchange(self, request: bytes) -> Any:
        try:
            process = self._process = self._process or _start()
            assert process.stdin and process.stdout
            process.stdin.write(request)
            process.stdin.flush()
            return json.loads(process.stdout.readline())
        except (OSError, ValueError):
            if self._process:
                self._process.kill()
                self._process.wait()
            self._process = None
            return None


def _start() -> subprocess.Popen[bytes]:
    # LibreOffice points these at its own Python and libraries.
    theirs = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")
    return subprocess.Popen(
        SETTINGS["worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={name: value for name, value in os.environ.items() if name not in theirs},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
