"""The menu's writes, which one Undo takes back. This file runs in LibreOffice's own Python."""

from __future__ import annotations

import itertools
import re
from typing import Any

import uno
from com.sun.star.awt import Rectangle
from com.sun.star.lang import Locale

LETTER_WIDTH = 205  # hundredths of a millimetre
BOLD = 150.0
_EXCELS = re.compile(r"""("(?:[^"]|"")*")|('(?:[^']|'')*')!|,""")


def write(book: Any, replies: list[Any]) -> None:
    if not replies:
        return
    if replies[0][0] == "sheet" and book.isProtected():
        raise PermissionError  # Calc would let a program add the sheet.
    undo = book.UndoManager
    sheet = None
    undo.enterUndoContext("Life tables")
    try:
        for action, content, name, address, more in replies:
            if action == "sheet":
                sheet = _add_sheet(book, content)
            else:
                sheet = book.Sheets[name] if name else sheet
                writer = _overwrite if action == "cells" and name else WRITERS[action]
                writer(book, sheet[address], content, more)  # type: ignore[index]
    except Exception:
        undo.leaveUndoContext()
        if undo.isUndoPossible() and undo.CurrentUndoActionTitle == "Life tables" and sheet:
            undo.undo()
        raise
    undo.leaveUndoContext()
    book.CurrentController.setActiveSheet(sheet)


def _add_sheet(book: Any, wish: str) -> Any:
    names = itertools.chain([wish], (f"{wish} {number}" for number in itertools.count(2)))
    name = next(name for name in names if not book.Sheets.hasByName(name))
    book.Sheets.insertNewByName(name, book.Sheets.Count)
    return book.Sheets[name]


def _cells(_book: Any, cells: Any, rows: list[list[Any]], _more: Any) -> None:
    cells.setDataArray(tuple(map(tuple, rows)))


def _overwrite(book: Any, cells: Any, rows: list[list[Any]], _more: Any) -> None:
    """Cell by cell, because Calc's Undo does not empty what a whole block has filled."""
    book.addActionLock()
    try:
        for row, (held, wanted) in enumerate(zip(cells.FormulaArray, rows)):  # noqa: B905
            for column, value in enumerate(wanted):
                if value != "" or held[column] != "":
                    cell = cells.getCellByPosition(column, row)
                    cell.setString(value) if isinstance(value, str) else cell.setValue(value)
    finally:
        book.removeActionLock()


def _array(_book: Any, cells: Any, formula: str, _more: Any) -> None:
    """Calc's interface parts arguments by semicolons, and a sheet from its cells by a point."""
    cells.setArrayFormula(_EXCELS.sub(lambda m: m[1] or (f"${m[2]}." if m[2] else ";"), formula))


def _link(book: Any, cell: Any, text: str, target: list[str]) -> None:
    field = book.createInstance("com.sun.star.text.TextField.URL")
    field.URL = "#'{}'.{}".format(target[0].replace("'", "''"), target[1])
    field.Representation = text
    cell.String = ""
    cell.insertTextContent(cell.createTextCursor(), field, False)


def _format(book: Any, cells: Any, code: str, _more: Any) -> None:
    formats = book.NumberFormats
    english = Locale("en", "US", "")
    known = formats.queryKey(code, english, False)
    cells.NumberFormat = formats.addNew(code, english) if known < 0 else known


def _bold(_book: Any, cells: Any, side: str, _more: Any) -> None:
    cells.CharWeight = BOLD
    if side:
        cells.HoriJustify = uno.Enum("com.sun.star.table.CellHoriJustify", side.upper())


def _width(_book: Any, cells: Any, letters: float, _more: Any) -> None:
    cells.Columns.Width = int(letters * LETTER_WIDTH)


def _chart(_book: Any, cells: Any, title: str, series: list[str]) -> None:
    sheet = cells.Spreadsheet
    place = Rectangle(cells.Position.X, cells.Position.Y, cells.Size.Width, cells.Size.Height)
    ranges = tuple(sheet[address].RangeAddress for address in series)
    sheet.Charts.addNewByName(sheet.Name, place, ranges, False, False)
    chart = sheet.Charts[0].EmbeddedObject
    chart.setDiagram(chart.createInstance("com.sun.star.chart.XYDiagram"))
    chart.Diagram.SymbolType = -3  # none
    chart.HasLegend = False
    chart.HasMainTitle = True
    chart.Title.String = title


WRITERS: dict[str, Any] = {
    "sheet": _add_sheet,
    "cells": _cells,
    "array": _array,
    "link": _link,
    "format": _format,
    "bold": _bold,
    "width": _width,
    "chart": _chart,
}
