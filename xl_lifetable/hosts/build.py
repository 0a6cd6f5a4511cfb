"""Write the add-ins into a folder: `python -m xl_lifetable.hosts.build FOLDER`."""

import sys
from pathlib import Path

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.files.disk import write_bytes
from xl_lifetable.hosts import manual
from xl_lifetable.hosts.excel.xlam import build_xlam, windows_interpreter
from xl_lifetable.hosts.libreoffice.oxt import build_basic_module, build_oxt


def build(folder: Path) -> None:
    """They will call the Python that builds them."""
    folder.mkdir(parents=True, exist_ok=True)
    write_bytes(folder / "xl-lifetable.xlam", build_xlam(windows_interpreter()))
    write_bytes(folder / "xl-lifetable.oxt", build_oxt(sys.executable))
    write_bytes(folder / "XlLifeTable.xba", build_basic_module())
    write_bytes(folder / manual.FILE_NAME, manual.manual())


if __name__ == "__main__":
    try:
        build(Path(sys.argv[1]))
    except LifeTableError as error:
        sys.exit(str(error))
