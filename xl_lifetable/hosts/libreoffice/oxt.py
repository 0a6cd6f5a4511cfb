"""Building the extension, and the Basic wrappers that LibreOffice 7 needs beside it."""

import json
from dataclasses import asdict
from pathlib import Path
from xml.sax.saxutils import escape

from xl_lifetable import __version__
from xl_lifetable.core.limits import MAX_ROWS
from xl_lifetable.files.package import zip_parts
from xl_lifetable.functions import FUNCTIONS, WorksheetFunction
from xl_lifetable.functions.cells import Grid

IDENTIFIER = "org.xllifetable.addin"
_ROWS = "sequence< sequence< any > >"
_DOCUMENT = "com::sun::star::beans::XPropertySet"  # Calc fills it in, and hides it from the user.
_MANIFEST = """<?xml version="1.0" encoding="UTF-8"?>
<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">
 <manifest:file-entry manifest:full-path="functions.idl"
  manifest:media-type="application/vnd.sun.star.uno-typelibrary;type=RDB"/>
 <manifest:file-entry manifest:full-path="xl_lifetable_component.py"
  manifest:media-type="application/vnd.sun.star.uno-component;type=Python"/>
</manifest:manifest>
"""
_DESCRIPTION = f"""<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006">
 <identifier value="{IDENTIFIER}"/>
 <version value="{__version__}"/>
 <display-name><name lang="en">xl-lifetable</name></display-name>
</description>
"""
_BASIC_BRIDGE = """' Written by xl-lifetable's installer, which replaces it on every upgrade.
Option Explicit

Private Function XlLifeTableCall(functionName As String, arguments As Variant) As Variant
    Dim rows As Variant, row As Variant, i As Long, j As Long
    rows = createUnoService("org.xllifetable.Bridge").run(functionName, arguments)
    Dim result(UBound(rows), UBound(rows(0))) As Variant
    For i = 0 To UBound(rows)
        row = rows(i)
        For j = 0 To UBound(row)
            result(i, j) = row(j)
        Next j
    Next i
    XlLifeTableCall = result
End Function
"""


def worker_command(interpreter: str) -> list[str]:
    return [interpreter, "-I", "-m", "xl_lifetable.hosts.libreoffice.worker"]


def summary_of(function: WorksheetFunction) -> str:
    """Calc shows only an array's first cell, unless it is entered as one."""
    gives_array = function.body.__annotations__["return"] is Grid
    return function.summary + " Finish with Ctrl+Shift+Enter." * gives_array


def build_oxt(interpreter: str) -> bytes:
    functions = {
        name: {"summary": summary_of(f), "parameters": [asdict(p) for p in f.parameters]}
        for name, f in FUNCTIONS.items()
    }
    settings = {"worker": worker_command(interpreter), "max_rows": MAX_ROWS, "functions": functions}
    parts = {
        "META-INF/manifest.xml": _MANIFEST,
        "description.xml": _DESCRIPTION,
        "functions.idl": _idl(),
        "settings.json": json.dumps(settings, indent=1),
        "xl_lifetable_component.py": Path(__file__).with_name("component.py").read_text("utf-8"),
        "pythonpath/xl_lifetable_zeros.py": Path(__file__).with_name("zeros.py").read_text("utf-8"),
    }
    return zip_parts({name: text.encode() for name, text in parts.items()})


def build_basic_module() -> bytes:
    source = _BASIC_BRIDGE + "".join(map(_basic_wrapper, FUNCTIONS.values()))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<script:module '
        'xmlns:script="http://openoffice.org/2000/script" script:name="XlLifeTable" '
        f'script:language="StarBasic">{escape(source)}</script:module>\n'
    ).encode()


def _idl() -> str:
    """Calc takes a parameter of type `any` to be optional."""

    def declared(function: WorksheetFunction) -> str:
        kinds = [_DOCUMENT, *("any" if p.optional else _ROWS for p in function.parameters)]
        return ", ".join(f"[in] {kind} a{index}" for index, kind in enumerate(kinds))

    methods = [f"  {_ROWS} {name}({declared(f)});" for name, f in FUNCTIONS.items()]
    return "\n".join(
        [
            "module com { module sun { module star { module beans { interface XPropertySet; }; }; "
            "}; };",
            "module org { module xllifetable {",
            f" interface XBridge {{ {_ROWS} run([in] string name, [in] any arguments); }};",
            " interface XFunctions {",
            *methods,
            " };\n}; };\n",
        ]
    )


def _basic_wrapper(function: WorksheetFunction) -> str:
    # Numbered, because some parameters' names mean something else in Basic.
    names = [f"a{index}" for index in range(len(function.parameters))]
    defaults = "".join(f'    If IsMissing({name}) Then {name} = ""\n' for name in names)
    return (
        f"\nFunction {function.name}({', '.join(f'Optional {name}' for name in names)})\n{defaults}"
        f'    {function.name} = XlLifeTableCall("{function.name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )
