"""The text that INDIRECT is given, as a sheet and a range."""

import re

from xl_lifetable.calc.formulas.references import Reference
from xl_lifetable.calc.formulas.structured import table_area
from xl_lifetable.calc.overrides.values import UnprovedError
from xl_lifetable.xlsx.areas import ADDRESS, Area, is_address, split_reference
from xl_lifetable.xlsx.sheet import Formula
from xl_lifetable.xlsx.workbook import Workbook

_PART = r"(\d+|\[-?\d+\])?"
_R1C1 = re.compile(rf"R{_PART}C{_PART}", re.IGNORECASE)
_UNSUPPORTED = "INDIRECT is supported for addresses, tables, and the names of ranges"


def range_in(text: str, is_a1: bool, book: Workbook, formula: Formula) -> tuple[str, Area] | None:
    """None where Excel is sure to give #REF!."""
    written, rest = split_reference(text)
    if re.search(r"[\[\]:]", written or "") or (written and " " in written and text[0] != "'"):
        raise UnprovedError(_UNSUPPORTED)
    if (sheet := book.sheet_named(written or formula.sheet)) is None:
        return None
    if (definition := book.definition(rest, sheet)) is not None:
        return _named_range(definition, book, formula)
    name, bracket, specifier = rest.partition("[")
    if table := book.tables.get(name.lower()):
        area, is_this_row = table_area(table, bracket + specifier)
        if not is_this_row:
            return table.sheet, area
    if is_a1 and is_address(rest):
        return sheet, Area.parse(rest)
    if not is_a1:
        return sheet, _r1c1_area(rest, formula)
    if re.search(r"[\s:,;\[#(]", rest) and not ADDRESS.fullmatch(rest):
        raise UnprovedError(_UNSUPPORTED)
    return None


def _named_range(definition: str, book: Workbook, formula: Formula) -> tuple[str, Area]:
    owner, address = split_reference(definition)
    if not (sheet := book.sheet_named(owner or "")) or not is_address(address):
        raise UnprovedError(_UNSUPPORTED)
    return sheet, Reference.parse(sheet, address, (1, 1)).at(formula.position)


def _r1c1_area(text: str, formula: Formula) -> Area:
    corners = [_R1C1.fullmatch(part) for part in text.split(":")]
    if len(corners) <= 2 and all(corners):
        rows = [_line(corner[1], formula.position[0]) for corner in filter(None, corners)]
        columns = [_line(corner[2], formula.position[1]) for corner in filter(None, corners)]
        if (area := Area.spanning(rows, columns)).is_on_a_sheet:
            return area
    raise UnprovedError(_UNSUPPORTED)


def _line(part: str | None, own: int) -> int:
    return int(part) if part and part.isdecimal() else own + int((part or "0").strip("[]"))
