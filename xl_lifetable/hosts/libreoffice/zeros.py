"""Whether a 0 that Calc passed was meant. It also passes 0 for a blank cell or a skipped argument.

Calc does not say which cell is calling, so every formula with that function is read. This file
runs in LibreOffice's own Python, like the component.
"""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

SLOW_SEARCH = 0.05  # Seconds. The answer of a slower search is kept until the calls pause.
PAUSE = 0.5  # seconds
_known: dict[tuple[str, str, int], tuple[bool | None, float]] = {}


def is_meant(documents: list[Any], name: str, index: int) -> bool | None:
    """None if the formulas do not tell. A slow search stands until the calls pause."""
    key = (" ".join(d.RuntimeUID for d in documents), name, index)
    start = time.monotonic()
    answer, until = _known.pop(key, (None, 0))
    if start > until:
        answers = {found for d in documents for found in _readings(d, name, index)} - {None}
        answer = answers.pop() if len(answers) == 1 else None
    if start <= until or time.monotonic() - start > SLOW_SEARCH:
        _known[key] = answer, time.monotonic() + PAUSE
    return answer


def arguments_of(formula: str, name: str) -> Iterator[list[str]]:
    """Of each call of that function, as they are written."""
    masked = re.sub(r'"[^"]*"|\'[^\']*\'|\{[^}]*\}', lambda text: "_" * len(text[0]), formula)
    for call in re.finditer(rf"(?i)\b{name}\(", masked):
        depth = 0
        start = call.end()
        found = []
        for at in range(start, len(masked)):
            depth += {"(": 1, ")": -1}.get(masked[at], 0)
            if depth < 0 or (depth == 0 and masked[at] == ";"):
                found.append(formula[start:at].strip())
                start = at + 1
            if depth < 0:
                break
        yield found


def _readings(document: Any, name: str, index: int) -> Iterator[bool | None]:
    for sheet in document.Sheets:
        search = sheet.createSearchDescriptor()
        search.SearchString = name
        search.SearchType = 0
        search.SearchWords = False
        ranges = sheet.findAll(search)
        for cell in ranges.Cells if ranges else ():
            for arguments in arguments_of(cell.Formula, name):
                if index < len(arguments):
                    yield _reading(document, sheet, arguments[index])


def _reading(document: Any, sheet: Any, argument: str) -> bool | None:
    """None for an argument that cannot have arrived as 0."""
    if not argument or argument[0] in '"{':
        return None if argument else False
    with suppress(ValueError):
        return float(argument) == 0 or None
    cells = _referred(document, sheet, argument)
    if cells is None:
        return True  # It is worked out.
    if cells.Rows.Count * cells.Columns.Count > 1:
        return None
    cell = cells.getCellByPosition(0, 0)
    return {"EMPTY": False, "FORMULA": True}.get(cell.Type.value, cell.Formula == "0" or None)


def _referred(document: Any, sheet: Any, text: str) -> Any:
    with suppress(Exception):  # It is no reference.
        if document.NamedRanges.hasByName(text):
            return document.NamedRanges.getByName(text).ReferredCells
        if "." in text:
            return document.Sheets.getCellRangesByName(text)[0]
        return sheet.getCellRangeByName(text)
    return None
