"""Building the .xlam from the installed xlwings, whose DLL's name it must match."""

import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from pyopenvba import ExcelFile

from xl_lifetable.files.package import Package
from xl_lifetable.hosts.excel.vba_modules import vba_modules

UNUSED_MODULES = ("Module1", "Dictionary")


def build_xlam(interpreter: str | None) -> bytes:
    template = Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))
    with tempfile.TemporaryDirectory() as folder, ExcelFile(template) as addin:
        project, present = addin.vba_project(), addin.module_names()
        for name, source in vba_modules(addin.get_module("xlwings"), interpreter).items():
            if name in present:
                addin.set_module(name, source.replace("\n", "\r\n"))
            else:
                project.add_module(name, source.replace("\n", "\r\n"))
        for name in UNUSED_MODULES:
            project.delete_module(name)
        built = Path(folder, "built.xlam")
        addin.save(built)
        package = Package(built.read_bytes(), built.name)
    # With its window hidden as well, the add-in could not set its wizard text.
    root = package.xml("xl/workbook.xml")
    for view in root.iterfind("{*}bookViews/{*}workbookView"):
        view.attrib.pop("visibility", None)
    package.store("xl/workbook.xml", root)
    return package.to_bytes()


def windows_interpreter() -> str | None:
    """This environment's windowless Python, or None off Windows."""
    if sys.platform != "win32":
        return None
    else:
        import ctypes

        path = str(Path(sys.executable).with_name("pythonw.exe"))
        if path.encode("mbcs", "replace").decode("mbcs") == path:
            return path
        # xlwings' DLL takes the path in the system's code page, so fall back on its 8.3 name.
        short = ctypes.create_unicode_buffer(1024)
        ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short))
        return short.value or path
