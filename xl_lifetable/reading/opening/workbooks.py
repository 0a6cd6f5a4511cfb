""".xlsx, .xls, .xlsb and .ods, through calamine."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.opening.sheet_sizes import refuse_huge_sheets
from xl_lifetable.xlsx.package import Package, unescape_text, zip_parts

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
COVER_ROWS = 12
COVER_LINES = 3
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^<>]*\bt=)"e"')
_RUN = re.compile(rb"<((?:\w+:)?r)>(?:(?!</\1>).){0,2000}</\1>", re.DOTALL)
_DAMAGED = "it is a damaged workbook, or has a password. Open it, and save it again as .xlsx."


def is_workbook(data: bytes) -> bool:
    """As opposed to a zip of data files."""
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except zipfile.BadZipFile:
        return True
    return "[Content_Types].xml" in names or "content.xml" in names


def sheets(data: bytes, wanted: str | None, notes: list[Note]) -> list[Grid]:
    """The sheet that is wanted, or else every visible one."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if not data.startswith(OLD_EXCEL):
        package = Package(data, "it")
        refuse_huge_sheets(package)
        data = _as_seen(package) or data
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
        hidden = [
            unescape_text(tab.name) for tab in tabs if tab.visible != SheetVisibleEnum.Visible
        ]
        grids = []
        cover = []
        load = partial(book.get_sheet_by_name, load_merged_cells=False)
        if len(tabs) > 1:
            cover = _cover(load(tabs[0].name).to_python(nrows=COVER_ROWS))
        written = {unescape_text(tab.name): tab.name for tab in tabs}
        for name in choose_sheets(list(written), hidden, wanted, notes):
            rows = list(map(_plain, load(written[name]).to_python(skip_empty_area=False)))
            grids.append(replace(Grid.of(rows, name), cover=cover))
        return grids
    except (FileError, KeyboardInterrupt):
        raise
    except BaseException:  # A fault deep in a damaged file comes out of Rust as a panic.
        raise FileError(_DAMAGED) from None


def choose_sheets(
    names: Sequence[str], hidden: Sequence[str], wanted: str | None, notes: list[Note]
) -> list[str]:
    if not wanted:
        if hidden:
            notes.append(Note(f"Hidden sheets are not read: {listing(hidden)}."))
        return [name for name in names if name not in hidden]
    if not (chosen := [name for name in names if name.strip().lower() == wanted.strip().lower()]):
        raise FileError(
            f"it has no sheet '{wanted}'. Choose from: {listing(names, 30)}.", "sheet", names
        )
    return chosen


def _as_seen(package: Package) -> bytes | None:
    """calamine gives an error cell as a blank, and joins a raised footnote mark to its number."""
    changed: dict[str, bytes] = {}
    for name, content in package.parts.items():
        if re.search(r"(worksheets/[^/]*|sharedStrings)\.xml$", name):
            seen = _ERROR_CELL.sub(rb'\1"str"', content) if b't="e"' in content else content
            if b"superscript" in seen:
                seen = _RUN.sub(lambda run: b"" if b'"superscript"' in run[0] else run[0], seen)
            changed |= {name: seen} if seen != content else {}
    return zip_parts(package.parts | changed) if changed else None


def _cover(rows: Sequence[Sequence[object]]) -> list[str]:
    """The first lines of a sheet that has only text there."""
    lines = [cells for row in rows if (cells := [cell for cell in row if cell != ""])][:COVER_LINES]
    is_text = all(len(cells) == 1 and isinstance(cells[0], str) for cells in lines)
    return [str(cells[0]) for cells in lines] if is_text else []


def _plain(row: Sequence[object]) -> list[object]:
    """TRUE must not pass for the number 1."""
    return [str(cell) if isinstance(cell, bool) else cell for cell in row]
