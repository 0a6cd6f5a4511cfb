"""A template prints only those pages that its table reaches, as the counts change.

The rule is that of `templates/print_areas.py`. This file runs in LibreOffice's own Python, like the
component.
"""

from __future__ import annotations

from typing import Any


def fit_print_areas(document: Any) -> None:
    names = document.NamedRanges
    if names.hasByName("lt_method"):
        for name in names.ElementNames:
            if name.startswith("table_ex") and (column := names.getByName(name).ReferredCells):
                _fit(document, column)


def _fit(document: Any, column: Any) -> None:
    """A print area that the user has changed is left alone."""
    sheet = column.Spreadsheet
    place = column.RangeAddress
    breaks = [one.Position - 1 for one in sheet.RowPageBreaks if one.ManualBreak]
    ends = [*breaks, place.EndRow]
    areas = sheet.PrintAreas
    values = enumerate(column.DataArray, place.StartRow)
    last = max((row for row, (value,) in values if isinstance(value, float)), default=place.EndRow)
    if len(areas) != 1 or areas[0].StartRow or areas[0].StartColumn or areas[0].EndRow not in ends:
        return
    if (end := min(end for end in ends if end >= last)) != areas[0].EndRow:
        areas[0].EndRow = end
        _set_unnoticed(document, sheet, areas)


def _set_unnoticed(document: Any, sheet: Any, areas: Any) -> None:
    """Undo must still take back the user's paste, and closing must not ask to save this."""
    was_modified = document.isModified()
    document.UndoManager.lock()
    try:
        sheet.setPrintAreas(areas)
    finally:
        document.UndoManager.unlock()
    document.setModified(was_modified)
