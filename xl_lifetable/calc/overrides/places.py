"""Rows, columns and addresses, checked before the engine makes a reference of them."""

import re

from xl_lifetable.calc.overrides.registry import helper, override, within_the_limit
from xl_lifetable.calc.overrides.values import ExcelError, UnprovedError
from xl_lifetable.xlsx.areas import LAST_COLUMN, LAST_ROW, column_letters, qualified


@helper("WITHIN", "nn -> n")
def _within(place: float, size: float) -> float:
    """The range may stand for a whole column, so a place beyond it is not sure to be #REF!."""
    if place > size:
        raise UnprovedError("INDEX points beyond a range that is worked out")
    return place


@helper("ALONG", "bnnn -> n")
def _along(is_row: bool, place: float, height: float, width: float) -> float:
    """The row or the column, for INDEX with one place."""
    if min(height, width) > 1:
        raise UnprovedError("INDEX into a block needs both a row and a column")
    return place if is_row == (width == 1) else 1


@helper("HEIGHT", "nn -> n")
def _height(height: float, width: float) -> float:
    within_the_limit(abs(height), abs(width))
    return abs(height)


@override("ADDRESS", "nn[NBT] -> t")
def _address(
    row: float,
    column: float,
    kind: float | None = 1,
    is_a1: bool | None = True,
    sheet: str | None = None,
) -> str:
    row = int(row)
    column = int(column)
    kind = 1 if kind is None else int(kind)
    if is_a1 is False or sheet == "" or not 1 <= kind <= 4:
        raise UnprovedError("this form of ADDRESS is not supported")
    if not (1 <= row <= LAST_ROW and 1 <= column <= LAST_COLUMN):
        raise ExcelError("Value")
    column_mark = "$" if kind in (1, 3) else ""
    row_mark = "$" if kind < 3 else ""
    address = f"{column_mark}{column_letters(column)}{row_mark}{row}"
    if sheet is None:
        return address
    if (
        re.search(r"\d", sheet)
        and re.fullmatch(r"[\w.]+", sheet)
        and not sheet[0].isdecimal()
        and len(sheet.rstrip("0123456789")) < 4
    ):
        raise UnprovedError("ADDRESS is given a sheet whose name looks like a cell")
    return (
        f"{sheet}!{address}" if re.fullmatch(r"[^\W\d][\w.]*", sheet) else qualified(sheet, address)
    )
