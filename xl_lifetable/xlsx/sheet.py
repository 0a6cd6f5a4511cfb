"""One worksheet's XML: reading its cells, and changing them without touching anything else."""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from functools import cached_property
from string import digits
from typing import Literal, NamedTuple

from lxml import etree

from xl_lifetable.xlsx.areas import LAST_COLUMN, LAST_ROW, Area, Position, cell_name, column_number
from xl_lifetable.xlsx.package import escape_text, unescape_text
from xl_lifetable.xlsx.values import CellError

Value = float | str | bool | CellError | None
Kind = Literal["plain", "array", "spill", "data table"]
# The file format knows only these; Excel itself stores the newer ones as #VALUE!.
CLASSIC_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
# Programs store 15 to 17 digits.
RELATIVE_TOLERANCE = 1e-9
ABSOLUTE_TOLERANCE = 1e-12
_EPOCH = dt.datetime(1899, 12, 30)
_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}


class Formula(NamedTuple):
    """`text` is as it is written for the cell at `origin`, from which it may have been copied."""

    sheet: str
    position: Position
    text: str
    kind: Kind
    area: Area
    origin: Position

    @property
    def is_block(self) -> bool:
        return self.kind == "array" and self.area.size > 1

    @property
    def place(self) -> str:
        return f"{self.sheet}!{cell_name(self.position)}"


class Sheet:
    def __init__(
        self,
        name: str,
        root: etree._Element,
        texts: Sequence[str] = (),
        strings: Sequence[etree._Element] = (),
    ) -> None:
        """`strings` are the workbook's shared strings, and `texts` what they say."""
        self.name = name
        self.root = root
        self._texts = texts
        self._strings = strings
        self.changed = False
        self._namespace = root.tag[: root.tag.index("}") + 1]
        self._data = root.find("{*}sheetData")
        self._rows: dict[int, etree._Element] = {}
        self.cells: dict[Position, etree._Element] = {}
        self._grown: set[int] = set()
        self.values: dict[Position, Value] = {}  # Constants and stored results alike.
        self._formulas: list[tuple[Position, etree._Element]] = []
        number = 0
        cell_tag = f"{self._namespace}c"
        for row in self._data.iterchildren(f"{self._namespace}row"):
            number = int(row.get("r", number + 1))
            column = 0
            row.set("r", str(number))
            self._rows[number] = row
            for cell in row.iterchildren(cell_tag):
                if address := cell.get("r"):
                    column = column_number(address.rstrip(digits))
                else:
                    column += 1
                    cell.set("r", cell_name((number, column)))
                if not (0 < number <= LAST_ROW and 0 < column <= LAST_COLUMN):
                    raise ValueError("a cell lies outside the sheet")
                self.cells[number, column] = cell
                if len(cell) and (value := self._read((number, column), cell)) is not None:
                    self.values[number, column] = value

    @cached_property
    def has_hidden_rows(self) -> bool:
        return any(row.get("hidden") in ("1", "true") for row in self._rows.values())

    def _read(self, position: Position, cell: etree._Element) -> Value:
        kind = cell.get("t")
        text = None
        for child in cell:
            tag = child.tag.removeprefix(self._namespace)
            if tag == "v":
                text = child.text or ""
            elif tag == "f":
                self._formulas.append((position, child))
            elif tag == "is":
                return rich_text(child)
        if kind == "str":
            return None if text is None else unescape_text(text)
        if not text:
            return None
        if kind in (None, "n"):
            return float(text)
        if kind == "s":
            return self._texts[int(text)]
        if kind == "d":
            return (dt.datetime.fromisoformat(text.rstrip("Z")) - _EPOCH) / dt.timedelta(1)
        return CellError(text) if kind == "e" else text in ("1", "true")

    def formulas(self) -> list[Formula]:
        shared = {f.get("si"): (at, f.text) for at, f in self._formulas if f.text and f.get("t")}
        formulas = []
        for at, element in self._formulas:
            text = unescape_text(element.text or "")
            kind = element.get("t")
            area = Area(*at, *at)
            if kind in ("array", "dataTable"):
                area = Area.parse(element.get("ref", str(area)))
            if kind == "array":
                way: Kind = "array" if self.cells[at].get("cm") is None else "spill"
                formulas.append(Formula(self.name, at, text, way, area, at))
            elif kind == "dataTable":
                formulas.append(Formula(self.name, at, "", "data table", area, at))
            elif text or kind == "shared":
                origin, text = (at, text) if text else shared[element.get("si")]
                formulas.append(Formula(self.name, at, text, "plain", area, origin))
        return formulas

    def block(self, area: Area) -> list[list[Value]]:
        rows = range(area.top, area.bottom + 1)
        return [[self.values.get((r, c)) for c in range(area.left, area.right + 1)] for r in rows]

    def write_rows(self, top: int, rows: Iterable[Sequence[Value]]) -> None:
        for row, values in enumerate(rows, top):
            for column, value in enumerate(values, 1):
                self.write((row, column), value)

    def write(self, position: Position, value: Value, *, as_result: bool = False) -> None:
        """Store a formula's result, or else a constant, which replaces any formula."""
        value = None if value == "" and not as_result else value
        if value is None and position not in self.cells:
            return
        self.changed = True
        self.values[position] = value
        cell = self._cell(position)
        if as_result and type(value) is float and len(cell) == 2 and cell.get("t", "n") == "n":
            cell[1].text = _encoded(value)[1]  # Only the number changes, as in most cells.
            return
        kept = [f for f in cell.iterfind("{*}f") if as_result]
        cell[:] = kept
        for attribute in ("t", "vm") if as_result else ("t", "vm", "cm"):
            cell.attrib.pop(attribute, None)
        if isinstance(value, str) and not as_result:
            cell.set("t", "inlineStr")
            self._add(self._add(cell, "is"), "t", _KEEP_SPACES).text = escape_text(value)
        elif value is not None:
            kind, text = _encoded(value)
            if kind:
                cell.set("t", kind)
            self._add(cell, "v", _KEEP_SPACES if text != text.strip() else {}).text = text

    def write_formula(self, position: Position, text: str, array: Area | None = None) -> None:
        """The cell keeps its format, and has no result until it is calculated."""
        self.write(position, 0.0)
        cell = self.cells[position]
        cell[:] = []
        self._add(cell, "f", {"t": "array", "ref": str(array)} if array else None).text = text

    def rewrite_text(self, position: Position, change: Callable[[str], str]) -> None:
        """Text in several fonts keeps them, if the change lies within one of its runs."""
        cell = self.cells[position]
        text = change(str(self.values[position]))
        is_shared = cell.get("t") == "s"
        source = self._strings[int(cell.findtext("{*}v"))] if is_shared else cell.find("{*}is")
        runs = [] if source is None else deepcopy(source.findall("{*}r"))
        self.write(position, text)
        parts = [part for run in runs for part in run.iterfind("{*}t")]
        for part in parts:
            part.text = change(part.text or "")
        if "".join(part.text for part in parts) == text:
            cell.find("{*}is")[:] = runs

    def unshare_formulas(self) -> None:
        """Copies of a formula are stored once, so overwriting the first would empty the rest."""
        from openpyxl.formula.translate import Translator

        for formula in self.formulas():
            element = self.cells[formula.position].find("{*}f")
            if element is not None and element.get("t") == "shared":
                copied = Translator(f"={formula.text}", cell_name(formula.origin))
                element.text = copied.translate_formula(cell_name(formula.position))[1:]
                element.attrib.clear()
                self.changed = True

    def resize_spill(self, position: Position, area: Area) -> None:
        self.cells[position].find("{*}f").set("ref", str(area))
        self.changed = True

    def finish(self) -> etree._Element:
        """The XML, with new rows and cells in the order that Excel insists on."""
        for row in (self._rows[number] for number in self._grown):
            row[:] = sorted(row, key=lambda cell: column_number(cell.get("r", "XFD").strip(digits)))
            row.attrib.pop("spans", None)
        if self._grown:
            self._data[:] = [self._rows[number] for number in sorted(self._rows)]
            for dimension in self.root.iterfind("{*}dimension"):
                dimension.set("ref", str(Area.spanning(*zip(*self.cells, strict=True))))
        return self.root

    def _cell(self, position: Position) -> etree._Element:
        if position not in self.cells:
            number, column = position
            if number not in self._rows:
                self._rows[number] = self._add(self._data, "row", {"r": str(number)})
            row = self._rows[number]
            cell = self.cells[position] = self._add(row, "c", {"r": cell_name(position)})
            # A cell that did not exist showed its row's format, or its column's.
            spans = self.root.iterfind("{*}cols/{*}col")
            own = (span for span in spans if int(span.get("min")) <= column <= int(span.get("max")))
            styles = row.get("s"), *(span.get("style") for span in own)
            if style := next(filter(None, styles), None):
                cell.set("s", style)
            self._grown.add(number)
        return self.cells[position]

    def _add(
        self, parent: etree._Element, tag: str, attributes: dict[str, str] | None = None
    ) -> etree._Element:
        return etree.SubElement(parent, self._namespace + tag, attributes)


def rich_text(element: etree._Element | None) -> str:
    """The text of a string and its runs, without phonetic guides."""
    parts = [] if element is None else [*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t")]
    return unescape_text("".join(part.text or "" for part in parts))


def storable(value: Value) -> Value:
    is_new_error = isinstance(value, CellError) and value.code not in CLASSIC_ERRORS
    return CellError("#VALUE!") if is_new_error else value


def is_same(stored: Value, value: Value) -> bool:
    if type(stored) is float and type(value) is float:
        return math.isclose(stored, value, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    stored, value = storable(stored), storable(value)
    return (type(stored), stored) == (type(value), value) or {stored, value} == {None, ""}


def _encoded(value: float | str | bool | CellError) -> tuple[str, str]:
    if isinstance(value, CellError):
        return "e", str(storable(value))
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return "str", escape_text(value)
    return "", repr(float(value)).removesuffix(".0")
