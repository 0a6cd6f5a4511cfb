"""Building the extension, and the Basic wrappers that LibreOffice 7 needs beside it."""

import json
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path
from xml.sax.saxutils import escape

from xl_lifetable import __version__
from xl_lifetable.core.limits import MAX_ROWS
from xl_lifetable.functions import FUNCTIONS, WorksheetFunction
from xl_lifetable.functions.cells import Grid
from xl_lifetable.hosts.libreoffice.addons import MENU_SERVICE, addons_configuration
from xl_lifetable.xlsx.package import zip_parts

SYSTEM_PYTHON = "/usr/bin/python3"
IDENTIFIER = "org.xllifetable.addin"
SERVICE = "org.xllifetable.Functions"
BRIDGE = "org.xllifetable.Bridge"
_ROWS = "sequence< sequence< any > >"
_DOCUMENT = "com::sun::star::beans::XPropertySet"  # Calc fills it in, and hides it from the user.
_MODULES = ("afterwards", "dialogs", "link", "menu", "printing", "writing", "zeros")
_MEDIA_TYPES = {
    "functions.idl": "uno-typelibrary;type=RDB",
    "functions.components": "uno-components",
    "CalcAddIns.xcu": "configuration-data",
    "Addons.xcu": "configuration-data",
    "Events.xcu": "configuration-data",
    "XlLifeTableStart/": "basic-library",
}
_LIBRARY = """<?xml version="1.0" encoding="UTF-8"?>
<library:library xmlns:library="http://openoffice.org/2000/library" library:name="XlLifeTableStart"
 library:readonly="false" library:passwordprotected="false">{}</library:library>
"""
_EVENTS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:component-data oor:name="Events" oor:package="org.openoffice.Office"
 xmlns:oor="http://openoffice.org/2001/registry">
 <node oor:name="ApplicationEvents"><node oor:name="Bindings">
  <node oor:name="OnStartApp" oor:op="replace"><prop oor:name="BindingURL"><value>\
vnd.sun.star.script:XlLifeTableStart.Start.OnStart?language=Basic&amp;location=application\
</value></prop></node>
 </node></node>
</oor:component-data>
"""
# Calc starts every com.sun.star.sheet.AddIn when it opens a file, and stops if one fails. So ours
# is not listed as one: the configuration describes it, and Calc starts it only for a call.
_COMPONENTS = f"""<?xml version="1.0" encoding="UTF-8"?>
<components xmlns="http://openoffice.org/2010/uno-components">
 <component loader="com.sun.star.loader.Python" uri="xl_lifetable_component.py">
  <implementation name="{SERVICE}"><service name="{SERVICE}"/></implementation>
  <implementation name="{BRIDGE}"><service name="{BRIDGE}"/></implementation>
  <implementation name="{MENU_SERVICE}"><service name="{MENU_SERVICE}"/></implementation>
 </component>
</components>
"""
_DESCRIPTION = f"""<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006">
 <identifier value="{IDENTIFIER}"/>
 <version value="{__version__}"/>
 <display-name><name lang="en">xl-lifetable</name></display-name>
</description>
"""
_BASIC_BRIDGE = """' Written by xl-lifetable's installer, which replaces it on every upgrade.
' Each function forbids Basic to pause. In a pause Calc repaints, meets the cell that is being
' calculated, and takes it for a circular reference: Err:522.
Option Explicit

Private Function XlLifeTableCall(functionName As String, arguments As Variant) As Variant
    Dim rows As Variant, row As Variant, i As Long, j As Long
    rows = createUnoService("org.xllifetable.Bridge").run(functionName, arguments)
    If Not IsArray(rows) Then
        XlLifeTableCall = rows
        Exit Function
    End If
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
    settings = {
        "worker": worker_command(interpreter),
        "max_rows": MAX_ROWS,
        "functions": [*FUNCTIONS],
        "give_text": [name for name, function in FUNCTIONS.items() if function.gives_text],
    }
    parts = {
        "description.xml": _DESCRIPTION,
        "functions.idl": _idl(),
        "functions.components": _COMPONENTS,
        "CalcAddIns.xcu": _configuration(),
        "settings.json": json.dumps(settings, indent=1),
        "xl_lifetable_component.py": _source("component.py"),
        "Addons.xcu": addons_configuration(),
        **{f"pythonpath/xl_lifetable_{name}.py": _source(f"{name}.py") for name in _MODULES},
    }
    if _system_python_has_uno():
        parts |= {
            "outside.py": _source("outside.py"),
            "Events.xcu": _EVENTS,
            "XlLifeTableStart/script.xlb": _LIBRARY.format(
                '<library:element library:name="Start"/>'
            ),
            "XlLifeTableStart/dialog.xlb": _LIBRARY.format(""),
            "XlLifeTableStart/Start.xba": _basic_module("Start", _source("Start.bas")),
        }
    parts["META-INF/manifest.xml"] = _manifest(parts)
    return zip_parts({name: text.encode() for name, text in parts.items()})


def build_basic_module() -> bytes:
    source = _BASIC_BRIDGE + "".join(map(_basic_wrapper, FUNCTIONS.values()))
    return _basic_module("XlLifeTable", source).encode()


def _source(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")


def _system_python_has_uno() -> bool:
    """Only a LibreOffice that uses the system's Python can be misled by PATH."""
    if sys.platform != "linux" or not Path(SYSTEM_PYTHON).exists():
        return False
    return not subprocess.run(
        [SYSTEM_PYTHON, "-I", "-c", "import uno"], capture_output=True
    ).returncode


def _manifest(parts: Collection[str]) -> str:
    entries = "".join(
        f' <manifest:file-entry manifest:full-path="{path}"\n'
        f'  manifest:media-type="application/vnd.sun.star.{kind}"/>\n'
        for path, kind in _MEDIA_TYPES.items()
        if any(name.startswith(path) for name in parts)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<manifest:manifest '
        f'xmlns:manifest="http://openoffice.org/2001/manifest">\n{entries}</manifest:manifest>\n'
    )


def _basic_module(name: str, source: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<script:module '
        f'xmlns:script="http://openoffice.org/2000/script" script:name="{name}" '
        f'script:language="StarBasic">{escape(source)}</script:module>\n'
    )


def _configuration() -> str:
    """What Calc needs to read a formula, and to fill its wizard."""

    def node(name: str, body: str) -> str:
        return f'<node oor:name="{name}" oor:op="replace">{body}</node>\n'

    def text(name: str, value: str) -> str:
        return f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(value)}</value></prop>'

    def described(function: WorksheetFunction) -> str:
        parameters = "".join(
            node(f"a{index}", text("DisplayName", p.name) + text("Description", p.help))
            for index, p in enumerate(function.parameters, 1)
        )
        return node(
            function.name,
            text("DisplayName", function.name)
            + text("Description", summary_of(function))
            + '<prop oor:name="Category"><value>Add-In</value></prop>'
            + text("CompatibilityName", function.name)
            + f'<node oor:name="Parameters">{parameters}</node>',
        )

    functions = "".join(map(described, FUNCTIONS.values()))
    add_in = node(SERVICE, f'<node oor:name="AddInFunctions">\n{functions}</node>')
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<oor:component-data oor:name="CalcAddIns" '
        'oor:package="org.openoffice.Office" xmlns:oor="http://openoffice.org/2001/registry">\n'
        f'<node oor:name="AddInInfo">{add_in}</node></oor:component-data>\n'
    )


def _idl() -> str:
    """Calc takes a parameter of type `any` to be optional."""

    def declared(function: WorksheetFunction) -> str:
        kinds = [_DOCUMENT, *("any" if p.optional else _ROWS for p in function.parameters)]
        return ", ".join(f"[in] {kind} a{index}" for index, kind in enumerate(kinds))

    methods = [
        f"  {'any' if function.gives_text else _ROWS} {name}({declared(function)});"
        for name, function in FUNCTIONS.items()
    ]
    return "\n".join(
        [
            "module com { module sun { module star { module beans { interface XPropertySet; }; }; "
            "}; };",
            "module org { module xllifetable {",
            " interface XBridge { any run([in] string name, [in] any arguments); };",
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
        f"\nFunction {function.name}({', '.join(f'Optional {name}' for name in names)})\n"
        f"    EnableReschedule(False)\n{defaults}"
        f'    {function.name} = XlLifeTableCall("{function.name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )
