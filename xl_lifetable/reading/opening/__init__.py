"""Stage 1: bytes to grids, or straight to a cube. The content tells the format, never the name."""

import re
from dataclasses import replace

from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.cube import Cube
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.opening import archives, cubes, markup, workbooks
from xl_lifetable.reading.opening.encoding import decode
from xl_lifetable.reading.opening.text import SEPARATORS, split
from xl_lifetable.reading.request import Request

# Each part of a file, with a description of it for messages.
Parts = list[tuple[Grid | Cube, str]]


def open_file(data: bytes, request: Request, notes: list[Note]) -> Parts:
    if data.startswith(archives.GZIP):
        data = archives.gunzip(data)
    if not data.startswith(archives.ZIP) or workbooks.is_workbook(data):
        return _open(data, request, notes)
    members = archives.members(data)
    if request.sheet in members:
        members = {request.sheet: members[request.sheet]}
        request = replace(request, sheet=None)
    parts: Parts = []
    faults = [FileError("it holds no data file.")]
    for name, content in members.items():
        try:
            for part, description in _open(content, request, notes):
                named = replace(part, name=part.name or name) if isinstance(part, Grid) else part
                parts.append((named, f"{name}, {description}"))
        except FileError as fault:
            faults.append(FileError(f"in {name}, {fault}"))
            notes.append(Note(f"{name} is left out: {fault}"))
    if not parts:
        raise faults[-1]
    return parts


def _open(data: bytes, request: Request, notes: list[Note]) -> Parts:
    if not data.strip():
        raise FileError("it is empty.")
    if data.startswith((archives.ZIP, workbooks.OLD_EXCEL)):
        return _described(workbooks.sheets(data, request.sheet, notes))
    declared = re.search(
        rb"""(?i)(?:CODEPAGE=|<\?xml[^>]*encoding=|<meta[^>]*charset=)["']?([\w-]+)""", data[:4000]
    )
    text, encoding = decode(data, request.encoding, notes, declared and declared[1].decode())
    start = text[:2000].lstrip("\ufeff \t\r\n")
    if re.match(
        r"(?i)<(\?xml|!doctype|!--|html|table|workbook|head|meta|body|div|style|h\d|p>)", start
    ):
        return _described(markup.tables(text, request.sheet, notes))
    if start.startswith("{"):
        return [(cube, cube.description) for cube in cubes.json_stat(text, request.sheet)]
    if re.match(r"[A-Z-]+(\[\w+\])? ?=", start) and re.search(r"(?m)^\s*DATA\s*=", text):
        return [(cubes.pc_axis(text, request.language), "PC-Axis")]
    grid = split(text)
    return [(grid, f"{encoding} text separated by {SEPARATORS[grid.separator]}")]


def _described(sheets: list[Grid]) -> Parts:
    return [(grid, f"sheet '{grid.name}'") for grid in sheets]
