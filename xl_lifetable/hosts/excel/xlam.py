"""Building the .xlam from the installed xlwings, whose DLL's name it must match."""

import struct
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.hosts.excel.ribbon import add_ribbon
from xl_lifetable.hosts.excel.vba_modules import interpreter_in, vba_modules
from xl_lifetable.xlsx.package import Package

PROJECT_NAME = b"XlLifeTable"
_STOCK_NAME = b"MyAddin"
_NAME_RECORD = 4
_PROJECT = "xl/vbaProject.bin"
UNUSED_MODULES = ("Module1", "Dictionary")


def build_xlam(interpreter: str | None) -> bytes:
    template = Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))
    with tempfile.TemporaryDirectory() as folder, ExcelFile(template) as addin:
        project = addin.vba_project()
        present = addin.module_names()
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
    root = package.xml("xl/workbook.xml")
    root[:] = [part for part in root if not part.tag.endswith("extLst")]  # Its own is not valid.
    package.store("xl/workbook.xml", root)
    package.parts[_PROJECT] = _renamed(package.parts[_PROJECT])
    add_ribbon(package)
    return package.to_bytes()


def own_interpreter(path: Path) -> str:
    """The Python that an add-in will start."""
    with ExcelFile(path) as addin:
        return interpreter_in(addin.get_module("xlwings"))


def _renamed(project: bytes) -> bytes:
    """pyOpenVBA cannot name a project, and every add-in made from xlwings' has the same name."""

    def record(name: bytes) -> bytes:
        return struct.pack("<HI", _NAME_RECORD, len(name)) + name

    file = CFB.from_bytes(project)
    index = decompress(file.get_stream_in_storage("VBA", "dir"))
    index = index.replace(record(_STOCK_NAME), record(PROJECT_NAME))
    file.write_stream_in_storage("VBA", "dir", compress(index))
    file.write_stream("PROJECT", file.get_stream("PROJECT").replace(_STOCK_NAME, PROJECT_NAME))
    return bytes(file.to_bytes())


def windows_interpreter() -> str | None:
    """This environment's windowless Python, or None off Windows."""
    if sys.platform != "win32":
        return None
    else:
        import ctypes

        path = str(Path(sys.executable).with_name("pythonw.exe"))
        if _fits_the_code_page(path):
            return path
        # xlwings' DLL takes the path in the system's code page, so fall back on its 8.3 name.
        short = ctypes.create_unicode_buffer(1024)
        ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short))
        if short.value and _fits_the_code_page(short.value):
            return short.value
        raise LifeTableError(
            f"Excel could not start {path}: the path has letters outside this system's code page, "
            "and no short name. Install in another folder, as with --home C:\\xl-lifetable."
        )


def _fits_the_code_page(path: str) -> bool:
    return path.encode("mbcs", "replace").decode("mbcs") == path
