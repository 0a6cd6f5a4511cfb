"""The add-in's VBA, as text."""

import os
import re
from itertools import groupby
from pathlib import Path

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.limits import MAX_ROWS
from xl_lifetable.functions import FUNCTIONS, WorksheetFunction
from xl_lifetable.functions.registry import CATEGORY

# All that the add-in needs of xlwings' module. The rest could start programs from any cell.
BORROWED_PROCEDURES = ("XLPy", "XLPyLoadDLL", "ParentFolder")
_INSTEAD_OF_KEYWORDS = {"name": "function_name"}
USUAL_INTERPRETER = r'Environ("LOCALAPPDATA") & "\xl-lifetable\env\Scripts\pythonw.exe"'


def vba_modules(stock: str, interpreter: str | None) -> dict[str, str]:
    """By name. `stock` is xlwings' module; without `interpreter`, the installer's is assumed."""
    path = vba_string(interpreter) if interpreter else USUAL_INTERPRETER
    described = "".join(map(_description, FUNCTIONS.values()))
    return {
        "xlwings": _trimmed(stock) + _source("Settings.bas").format(interpreter=path),
        "Bridge": _source("Bridge.bas").format(max_rows=MAX_ROWS),
        "Opening": _source("Opening.bas").format(category=CATEGORY),
        "Printing": _source("Printing.bas"),
        "Ribbon": _source("Ribbon.bas"),
        "LifeTables": "Option Explicit\n" + "".join(map(_wrapper, FUNCTIONS.values())),
        "Wizard": "Option Explicit\nOption Private Module\n\n"
        f"Public Sub DescribeFunctions()\n{described}End Sub\n\n"
        "Public Function FunctionNames() As Variant\n"
        f'    FunctionNames = Split("{" ".join(FUNCTIONS)}")\nEnd Function\n',
        "ThisWorkbook": _source("ThisWorkbook.cls"),
    }


def vba_string(text: str) -> str:
    """An expression in plain ASCII, since VBA source is stored in a code page."""
    parts = []
    for is_ascii, group in groupby(text, str.isascii):
        run = "".join(group)
        if is_ascii:
            parts.append('"' + run.replace('"', '""') + '"')
        else:
            parts += [f"ChrW({unit})" for unit in memoryview(run.encode("utf-16-le")).cast("H")]
    return " & ".join(parts)


def interpreter_in(module: str) -> str:
    """The path in our xlwings module: the reverse of `vba_string`."""
    expression = module.partition('"INTERPRETER_WIN" Then GetConfig = ')[2].partition("\n")[0]
    parts = re.findall(r'Environ\("(\w+)"\)|ChrW\((\d+)\)|"([^"]*)"', expression)
    text = "".join(
        os.environ.get(variable, "") if variable else chr(int(unit)) if unit else plain
        for variable, unit, plain in parts
    )
    return text.encode("utf-16", "surrogatepass").decode("utf-16")


def _wrapper(function: WorksheetFunction) -> str:
    names = [_INSTEAD_OF_KEYWORDS.get(p.name, p.name) for p in function.parameters]
    declared = ", ".join(
        "Optional " * parameter.optional + f"{name} As Variant"
        for name, parameter in zip(names, function.parameters, strict=True)
    )
    values = ", ".join(f"ValuesOf({name})" for name in names)
    return (
        f"\nPublic Function {function.name}({declared}) As Variant\n"
        f'    {function.name} = CallPython("{function.name}", Array({values}))\n'
        "End Function\n"
    )


def _description(function: WorksheetFunction) -> str:
    helps = ", _\n        ".join(vba_string(parameter.help) for parameter in function.parameters)
    arguments = f", Array( _\n        {helps})" if helps else ""
    return f'    Describe "{function.name}", {vba_string(function.summary)}{arguments}\n'


def _trimmed(stock: str) -> str:
    """xlwings' licence, its DLL's declarations made private, and the procedures that load it."""
    stock = stock.replace("\r\n", "\n")
    head = re.search(
        r"\A(?:Attribute .*\n|#Const App .*\n)*((?s:.*?))^Public Const XLWINGS_VERSION",
        stock,
        re.MULTILINE,
    )
    found = [
        re.search(rf"^(?:Private )?(Function|Sub) {name}\((?s:.*?)^End \1\n", stock, re.MULTILINE)
        for name in BORROWED_PROCEDURES
    ]
    procedures = [match[0] for match in found if match]
    if not head or len(procedures) < len(found):
        raise LifeTableError(
            "This version of xlwings has unfamiliar VBA. Run install_addin.py again."
        )
    declarations = re.sub(r"^(\s*)Declare ", r"\1Private Declare ", head[1], flags=re.MULTILINE)
    return "\n".join(["Option Private Module", declarations, *procedures, ""])


def _source(name: str) -> str:
    return (Path(__file__).parent / "vba" / name).read_text(encoding="ascii")
