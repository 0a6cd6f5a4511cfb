"""The Calc add-in. It runs in LibreOffice's own Python, so it uses the standard library only."""

from __future__ import annotations

import json
import math
import os
import struct
import subprocess
import threading
from pathlib import Path
from typing import Any

import unohelper
from com.sun.star.lang import Locale, XServiceName
from com.sun.star.sheet import LocalizedName, XAddIn, XCompatibilityNames
from org.xllifetable import XBridge, XFunctions

SETTINGS = json.loads((Path(__file__).parent / "settings.json").read_text(encoding="utf-8"))
FUNCTIONS = SETTINGS["functions"]
SERVICE = "org.xllifetable.Functions"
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

    def call(self, name: str, arguments: Any) -> tuple[tuple[Any, ...], ...]:
        request = json.dumps([name, _plain(arguments)]).encode() + b"\n"
        with self._lock:
            reply = self._exchange(request) or self._exchange(request) or {"error": "#VALUE!"}
        if "error" in reply:
            return ((ERRORS[reply["error"]],),)
        return tuple(map(tuple, reply["rows"]))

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


WORKER = Worker()


class Bridge(unohelper.Base, XBridge):  # type: ignore[misc]
    """For the Basic wrappers, through which LibreOffice 7 finds the names in an .xlsx."""

    def __init__(self, _context: Any) -> None:
        pass

    def run(self, name: str, arguments: Any) -> Any:
        return WORKER.call(name, arguments)


class Functions(unohelper.Base, XFunctions, XAddIn, XCompatibilityNames, XServiceName):  # type: ignore[misc]
    def __init__(self, _context: Any) -> None:
        self._locale = Locale("en", "US", "")

    def __getattr__(self, name: str) -> Any:
        if name not in FUNCTIONS:
            raise AttributeError(name)
        return lambda *arguments: WORKER.call(name, arguments)

    def getServiceName(self) -> str:
        return SERVICE

    def setLocale(self, locale: Any) -> None:
        self._locale = locale

    def getLocale(self) -> Any:
        return self._locale

    def getProgrammaticFuntionName(self, name: str) -> str:  # UNO's own spelling
        return name

    def getDisplayFunctionName(self, name: str) -> str:
        return name

    def getFunctionDescription(self, name: str) -> Any:
        return FUNCTIONS[name]["summary"] if name in FUNCTIONS else ""

    def getDisplayArgumentName(self, name: str, index: int) -> Any:
        return FUNCTIONS[name]["parameters"][index]["name"]

    def getArgumentDescription(self, name: str, index: int) -> Any:
        return FUNCTIONS[name]["parameters"][index]["help"]

    def getProgrammaticCategoryName(self, _name: str) -> str:
        return "Add-In"

    def getDisplayCategoryName(self, _name: str) -> str:
        return "Add-In"

    def getCompatibilityNames(self, name: str) -> Any:
        return (LocalizedName(Locale("en", "US", ""), name),)


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Functions, SERVICE, ("com.sun.star.sheet.AddIn", SERVICE))
g_ImplementationHelper.addImplementation(
    Bridge, "org.xllifetable.Bridge", ("org.xllifetable.Bridge",)
)
