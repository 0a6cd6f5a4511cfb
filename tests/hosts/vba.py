"""The built add-in's VBA, in pyOpenVBA's interpreter."""

import re

from pyopenvba.interpreter import (
    Interpreter,
)

PYTHON = r"C:\Users\Jiří Novák\env\Scripts\pythonw.exe"


def loaded(modules, host):
    vba = Interpreter(host)
    for name in ("Bridge", "Opening", "LifeTables", "Wizard"):
        vba.add_module(modules[name], name=name)
    return vba


def handlers(modules):
    """The event handlers, as a module that a test can call."""
    code = re.sub(r"(?m)^Attribute .*|WithEvents ", "", modules["ThisWorkbook"])
    return code.replace("Private Sub", "Public Sub")
