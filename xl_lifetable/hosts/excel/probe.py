"""Calling our functions as the add-in does, through xlwings' DLL and COM. Windows only.

`python -m xl_lifetable.hosts.excel.probe INTERPRETER` prints what LT_VERSION gives.
"""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any

_START = 1
_STOP = -1
_DISPATCH = 9  # A VARIANT's type when it holds an object.


class _Variant(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("rest", ctypes.c_void_p),
    )


@contextmanager
def started(interpreter: str) -> Iterator[Any]:
    """The object on which the add-in's VBA calls CallUDF."""
    pythoncom, dynamic = import_module("pythoncom"), import_module("win32com.client.dynamic")
    library = Path(interpreter).parents[1] / f"xlwings64-{version('xlwings')}.dll"
    command = f'''"{interpreter}" -I -B -c "import xlwings; xlwings.serve('$(CLSID)')"'''
    found = _Variant()
    activate = ctypes.CDLL(str(library)).XLPyDLLActivateAuto
    if activate(ctypes.byref(found), command.encode("mbcs"), _START) or found.kind != _DISPATCH:
        raise OSError(ctypes.wstring_at(found.pointer) if found.pointer else "It did not start.")
    try:
        yield dynamic.Dispatch(pythoncom.ObjectFromAddress(found.pointer, pythoncom.IID_IDispatch))
    finally:
        activate(ctypes.byref(_Variant()), command.encode("mbcs"), _STOP)


def call(python: Any, name: str, *arguments: object) -> Any:
    return python.CallUDF("xl_lifetable.udfs", name, arguments)


if __name__ == "__main__":
    with started(sys.argv[1]) as server:
        print(call(server, "LT_VERSION"))
