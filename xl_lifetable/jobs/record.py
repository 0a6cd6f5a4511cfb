"""How a workbook was made, as rows of text that a person can read and `rerun` can act on."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from xl_lifetable import __version__
from xl_lifetable.core.options import as_written
from xl_lifetable.files.disk import read_bytes
from xl_lifetable.jobs.request import JobRequest
from xl_lifetable.reading.request import without_numpy
from xl_lifetable.reports.languages import LANGUAGES
from xl_lifetable.reports.pages import EMPTY_CELL
from xl_lifetable.templates.built_in import template_path
from xl_lifetable.templates.names import RECORD_NAME
from xl_lifetable.xlsx.adding import add_names, add_sheet
from xl_lifetable.xlsx.areas import Area, absolute
from xl_lifetable.xlsx.values import as_text
from xl_lifetable.xlsx.workbook import PRINT_AREA, Workbook

Record = list[tuple[str, str]]
JOB = "Job"
SETTING = "Setting"
FILE = "File"
CHECKSUM = "SHA-256"
FILES = "published", "template", "data", "population", "standard", "language"
REPEATED = "where", "label", "add", "by", "figures"
LIBRARIES = "numpy", "scipy", "pandas"
SHEET = "Provenance"


def record_of(request: JobRequest, **more: str) -> Record:
    """Without the time, the output or any folder, so that the same input gives the same bytes."""
    libraries = "; ".join(f"{name} {version(name)}" for name in LIBRARIES)
    rows = [
        (JOB, request.job),
        ("Version", f"xl-lifetable {__version__}"),
        ("Libraries", libraries),
    ]
    for key, value in sorted({**request.settings, **more}.items()):
        if is_file(key, value):
            rows.append((f"{FILE}: {key}", Path(value).name))
            rows.append((f"{CHECKSUM}: {key}", checksum(Path(value))))
        elif key != "output":
            rows += [(f"{SETTING}: {key}", text) for text in _texts(key, without_numpy(value))]
    return rows


def is_file(key: str, value: Any) -> bool:
    """A template or a language may be one of ours instead."""
    if key == "template":
        return template_path(str(value)) is None
    return key in FILES and not (key == "language" and str(value).lower() in LANGUAGES)


def checksum(path: Path) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()


def _texts(key: str, value: object) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield from (f"{name}={as_written(own)}" for name, own in value.items())
    elif key in REPEATED and isinstance(value, Sequence) and not isinstance(value, str):
        yield from map(str, value)
    else:
        yield as_written(value)


def read_record(book: Workbook) -> Record:
    """Empty if the workbook has none."""
    return [(as_text(label), str(text or "")) for label, text in book.listed(RECORD_NAME, 2)]


def add_record(book: Workbook, record: Record) -> None:
    """On a last sheet, which does not print. It replaces an earlier record there."""
    sheet, area = book.named(RECORD_NAME) or (None, None)
    if sheet and area and sheet.name.startswith(SHEET):
        for position in area.cells():
            sheet.write(position, None)
    else:
        name = f"{SHEET} (xl-lifetable)" if book.sheet_named(SHEET) else SHEET
        sheet = book.sheets.get(name) or add_sheet(book, name, (28, 70, 9))
        add_names(book, {PRINT_AREA: absolute(name, Area.parse(EMPTY_CELL))}, name)
    sheet.write_rows(1, record)
    add_names(book, {RECORD_NAME: absolute(sheet.name, Area(1, 1, len(record), 2))})
