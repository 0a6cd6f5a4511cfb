"""The Calc add-in. It runs in LibreOffice's own Python, so it uses the standard library only."""

from __future__ import annotations

import json
import math
import os
import struct
import subprocess
import threading
import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.document import XDocumentEventListener
from org.xllifetable import XBridge, XFunctions
from xl_lifetable_printing import fit_print_areas
from xl_lifetable_zeros import is_meant

SETTINGS = json.loads((Path(__file__).parent / "settings.json").read_text(encoding="utf-8"))
FUNCTIONS = SETTINGS["functions"]
SERVICE = "org.xllifetable.Functions"
PAUSE = 0.3  # seconds
WARNING = 2  # the kind of bar
NO_PYTHON = "The Python of xl-lifetable did not start. Run install_addin.py again."
NO_WORKER = {"error": "#VALUE!", "cause": NO_PYTHON}
# Calc keeps an error as a NaN that carries its code, and accepts one as a result.
ERRORS = {
    name: struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | code))[0]
    for name, code in (("#VALUE!", 519), ("#NUM!", 503))
}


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


class _Part(unohelper.Base):  # type: ignore[misc]
    calc: Any = None  # Calc's own context, even where this runs in a process of its own.

    def __init__(self, context: Any) -> None:
        _Part.calc = context


def _service(name: str) -> Any:
    return _Part.calc.ServiceManager.createInstance(f"com.sun.star.{name}")


def _plain(value: Any) -> Any:
    if not isinstance(value, tuple):
        return "#VALUE!" if isinstance(value, float) and not math.isfinite(value) else value
    end = len(value)
    while (
        end > SETTINGS["max_rows"]
        and isinstance(value[end - 1], tuple)
        and set(value[end - 1]) <= {"", None}
    ):
        end -= 1  # A whole column would send a million blanks.
    return [_plain(item) for item in value[:end]]


def _books(document: Any) -> list[Any]:
    """The calling workbook. Basic does not say which that is, so then all the open ones."""
    everything = [document] if document else _service("frame.Desktop").Components
    return [book for book in everything if hasattr(book, "Sheets")]


class Afterwards(unohelper.Base, XCallback):  # type: ignore[misc]
    """What follows a calculation: its print areas, and a bar with the cause of its first failure.

    Calc itself says only "No value". Both wait for a pause in the calls: they repaint the sheet,
    which in the middle of a calculation would make a circular reference.
    """

    def __init__(self) -> None:
        self._document: Any = None
        self._cause, self._is_due, self._is_shown = "", False, False
        self.quiet_from = 0.0

    def record(self, document: Any, cause: str) -> None:
        self.quiet_from = time.monotonic() + PAUSE
        if not self._cause:
            self._document, self._cause = document, cause
        if not self._is_due:
            self._is_due = True
            self._come_back()

    def _come_back(self) -> None:
        timer = threading.Timer(PAUSE, _service("awt.AsyncCallback").addCallback, (self, None))
        timer.daemon = True
        timer.start()

    def notify(self, _data: Any) -> None:
        if time.monotonic() < self.quiet_from:
            self._come_back()
            return
        document, cause = self._document, self._cause
        self._document, self._cause, self._is_due = None, "", False
        if cause or self._is_shown:
            self._is_shown = bool(cause)
            _show_bar(document, cause)
        _fit_print_areas(document)


def _show_bar(document: Any, cause: str) -> None:
    with suppress(Exception):  # It may have been closed, or have no window.
        view = (document or _service("frame.Desktop").CurrentComponent).CurrentController
        if view.hasInfobar(SERVICE):
            view.removeInfobar(SERVICE)
        if cause and not view.Model.NamedRanges.hasByName("lt_expects_errors"):
            view.appendInfobar(SERVICE, "", cause, WARNING, (), True)


class BeforeExport(unohelper.Base, XDocumentEventListener):  # type: ignore[misc]
    """For a conversion to PDF by command, which makes no pause after the calculation."""

    def documentEventOccured(self, event: Any) -> None:
        # Any answer from Calc shows that its sending thread has let go of the event. Left holding
        # a closed workbook, that thread would wait for a lock, and Calc would freeze.
        _Part.calc.getValueByName("")
        if event.EventName == "OnCopyTo":
            _fit_print_areas(event.Source)

    def disposing(self, _event: Any) -> None:
        pass


@lru_cache(1)
def _watch_exports() -> None:
    _service("frame.GlobalEventBroadcaster").addDocumentEventListener(BeforeExport())


def _fit_print_areas(document: Any) -> None:
    with suppress(Exception):  # It may have been closed.
        for book in _books(document):
            fit_print_areas(book)


WORKER, AFTERWARDS = Worker(), Afterwards()


def call(document: Any, name: str, arguments: Any) -> Any:
    """The result for Calc. `document` is None from Basic, which does not know it."""
    _watch_exports()
    values, AFTERWARDS.quiet_from = _plain(arguments), math.inf
    reply = WORKER.ask(name, values)
    if "doubts" in reply:
        books = _books(document)
        reply = WORKER.ask(name, values, {i: is_meant(books, name, i) for i in reply["doubts"]})
    AFTERWARDS.record(document, reply.get("cause", ""))
    if name in SETTINGS["give_text"]:  # Not as an array, whose text equals no other in Calc 25.2.
        return reply["rows"][0][0] if "rows" in reply else f"ERROR: {reply['cause']}"
    return ((ERRORS[reply["error"]],),) if "error" in reply else tuple(map(tuple, reply["rows"]))


class Bridge(_Part, XBridge):  # type: ignore[misc]
    """For the Basic wrappers, through which LibreOffice 7 finds the names in an .xlsx."""

    def run(self, name: str, arguments: Any) -> Any:
        return call(None, name, arguments)


class Functions(_Part, XFunctions):  # type: ignore[misc]
    def __getattr__(self, name: str) -> Any:
        if name not in FUNCTIONS:
            raise AttributeError(name)
        return lambda document, *arguments: call(document, name, arguments)


SERVICES = {SERVICE: Functions, "org.xllifetable.Bridge": Bridge}
g_ImplementationHelper = unohelper.ImplementationHelper()
for _name, _kind in SERVICES.items():
    g_ImplementationHelper.addImplementation(_kind, _name, (_name,))
