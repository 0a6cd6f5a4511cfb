"""What a command asks a host to do: ask, write, open or tell. A host only carries these out."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from xl_lifetable.xlsx.areas import Area

Question = Literal["file", "save", "choice", "text", "yes", "select"]
Writing = Literal["sheet", "cells", "array", "link", "format", "bold", "width", "chart"]


class Reply(NamedTuple):
    """`sheet` is empty for the one that the command has added. For each action, `content` is:

    a question   its prompt, and `more` its choices or the name that it suggests
    sheet        a name for it
    cells        rows of numbers and text. Text stays text, and "" empties a cell
    link         its text, and `more` the sheet and the address that it leads to
    chart        its title, and `more` the addresses of x and y
    open         a workbook, to open as a new one; browse: a page, to show in the browser
    """

    action: Question | Writing | Literal["open", "browse", "tell"]
    content: Any = ""
    sheet: str = ""
    address: str = ""
    more: Sequence[str] = ()


def tell(*lines: str) -> Reply:
    return Reply("tell", "\n\n".join(filter(None, lines)))


def cells(rows: Sequence[Sequence[object]], top: int = 1, left: int = 1, sheet: str = "") -> Reply:
    width = max(map(len, rows))
    block = [[_plain(cell) for cell in (*row, *[""] * (width - len(row)))] for row in rows]
    return Reply("cells", block, sheet, str(Area(top, left, top + len(rows) - 1, left + width - 1)))


def new_sheet(name: str, rows: Sequence[Sequence[object]], widths: Sequence[float]) -> list[Reply]:
    """Its first row is bold."""
    sized = [Reply("width", w, "", str(Area(1, c, 1, c))) for c, w in enumerate(widths, 1)]
    heading = Reply("bold", address=str(Area(1, 1, 1, len(rows[0]))))
    return [Reply("sheet", name), cells(rows), heading, *sized]


def _plain(cell: object) -> float | str:
    if isinstance(cell, int | float) and abs(cell) < float("inf"):
        return float(cell)
    return "" if cell is None or cell != cell else str(cell)
