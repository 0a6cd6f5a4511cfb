"""Runs calls through xlwings' Windows code, with only pywin32 replaced, in its own process."""

# Whatever looks at the platform must load before it changes.
import asyncio  # noqa: F401
import ctypes
import io
import json
import shutil  # noqa: F401
import sys
import sysconfig
from types import SimpleNamespace
from unittest.mock import MagicMock

sysconfig.get_config_vars()
RANGE_IID = "{00020846-0000-0000-C000-000000000046}"


class ComRange:
    """What pywin32 hands over for a reference to cells."""

    def __init__(self, rows):
        self.Value = rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
        self.Row = self.Column = 1
        self.Rows, self.Columns = (
            SimpleNamespace(Count=len(rows)),
            SimpleNamespace(Count=len(rows[0])),
        )
        self.Worksheet = self._oleobj_ = MagicMock()
        self._oleobj_.GetTypeInfo().GetTypeAttr().iid = RANGE_IID


def replace_pywin32():
    names = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone"
    for name in [*names.split(), "win32com"]:
        sys.modules[name] = MagicMock()
    for name in ("client", "server", "server.util", "server.dispatcher", "server.policy"):
        module = sys.modules["win32com"]
        for part in name.split("."):
            module = getattr(module, part)
        sys.modules[f"win32com.{name}"] = module
    client, types = sys.modules["win32com.client"], sys.modules["pywintypes"]
    for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass"):
        setattr(client, name, type(name, (), {}))
    types.TimeType, types.com_error, types.IID = (
        type("Time", (), {}),
        type("Error", (Exception,), {}),
        str,
    )
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    ctypes.oledll = ctypes.windll = ctypes.PyDLL = MagicMock()
    sys.platform = "win32"


def as_com(value, by_reference):
    if not isinstance(value, list):
        return value
    rows = tuple(as_com(item, False) for item in value)
    return ComRange(rows) if by_reference and isinstance(rows[0], tuple) else rows


if __name__ == "__main__":
    replace_pywin32()
    from xlwings import com_server, udfs

    import xl_lifetable.udfs

    server, imported = com_server.XLPython(), io.StringIO()
    udfs.generate_vba_wrapper(
        "xl_lifetable.udfs", xl_lifetable.udfs, imported, SimpleNamespace(Name="a.xlsm")
    )
    results = [
        server.CallUDF("xl_lifetable.udfs", name, [as_com(a, by_reference) for a in arguments])
        for name, arguments, by_reference in json.load(sys.stdin)
    ]
    help_texts = {
        n: f.__xlfunc__ for n, f in vars(xl_lifetable.udfs).items() if hasattr(f, "__xlfunc__")
    }
    json.dump({"results": results, "vba": imported.getvalue(), "help": help_texts}, sys.stdout)
