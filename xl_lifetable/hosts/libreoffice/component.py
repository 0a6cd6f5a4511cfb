"""The Calc add-in. It runs in LibreOffice's own Python, so it uses the standard library only."""

from __future__ import annotations

import math
import struct
from typing import Any

import unohelper
from org.xllifetable import XBridge, XFunctions
from xl_lifetable_afterwards import Afterwards, watch_exports
from xl_lifetable_link import SETTINGS, Part, Worker, books
from xl_lifetable_menu import Menu
from xl_lifetable_zeros import is_meant

FUNCTIONS = SETTINGS["functions"]
SERVICE = "org.xllifetable.Functions"
# Calc keeps an error as a NaN that carries its code, and accepts one as a result.
ERRORS = {
    name: struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | code))[0]
    for name, code in (("#VALUE!", 519), ("#NUM!", 503))
}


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
AFTERWARDS = Afterwards()


def call(document: Any, name: str, arguments: Any) -> Any:
    """The result for Calc. `document` is None from Basic, which does not know it."""
    watch_exports()
    values = _plain(arguments)
    AFTERWARDS.quiet_from = math.inf
    reply = WORKER.ask(name, values)
    if "doubts" in reply:
        calling = books(document)
        reply = WORKER.ask(name, values, {i: is_meant(calling, name, i) for i in reply["doubts"]})
    AFTERWARDS.record(document, reply.get("cause", ""))
    if name in SETTINGS["give_text"]:  # Not as an array, whose text equals no other in Calc 25.2.
        return reply["rows"][0][0] if "rows" in reply else f"ERROR: {reply['cause']}"
    return ((ERRORS[reply["error"]],),) if "error" in reply else tuple(map(tuple, reply["rows"]))


class Bridge(Part, XBridge):  # type: ignore[misc]
    """For the Basic wrappers, through which LibreOffice 7 finds the names in an .xlsx."""

    def run(self, name: str, arguments: Any) -> Any:
        return call(None, name, arguments)


class Functions(Part, XFunctions):  # type: ignore[misc]
    def __getattr__(self, name: str) -> Any:
        if name not in FUNCTIONS:
            raise AttributeError(name)
        return lambda document, *arguments: call(document, name, arguments)


SERVICES = {SERVICE: Functions, "org.xllifetable.Bridge": Bridge, "org.xllifetable.Menu": Menu}
g_ImplementationHelper = unohelper.ImplementationHelper()
for _name, _kind in SERVICES.items():
    g_ImplementationHelper.addImplementation(_kind, _name, (_name,))
