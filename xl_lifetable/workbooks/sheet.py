"""One worksheet's XML: reading its cells, and changing them without touching anything else."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from lxml import etree
from openpyxl.utils.datetime import from_ISO8601, to_excel

from xl_lifetable.files.package import escape_text, unescape_text
from xl_lifetable.inputs.values import CellError
from xl_lifetable.workbooks.areas import Area, Position, cell_name

Value = float | str | bool | CellError | None
# The file format knows only these; Excel itself stores the newer ones as #VALUE!.
CLASSIC_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}


@dataclass(frozen=True)
class Formula:
    """`offset` moves the relative references of a formula that was copied from another cell."""

    sheet: str
    position: Position
    text: str
    kind: Literal["plain", "array", "spill", "data table"]
    area: Area
    offset: Position = (0, 0)

    @property
    def place(self) -> str:
        return f"{self.sheet}!{cell_name(self.position)}"


class Sheet:
    def __init__(self, name: str, root: etree._Element, strings: Sequence[str]) -> None:
        self.name, self.root, self._strings = name, root, strings
        self.changed = False
        self._namespace = root.tag[: root.tag.index("}") + 1]
        self._data = root.find("{*}sheetData")
        self._rows: dict[int, etree._Element] = {}
        self.cells: dict[Position, etree._Element] = {}
        self._grown: set[int] = set()
        number = 0
        for row in self._data.iterfind("{*}row"):
            number, column = int(row.get("r", number + 1)), 0
            row.set("r", str(number))
            self._rows[number] = row
            for cell in row.iterfind("{*}c"):
                column = Area.parse(cell.get("r")).left if cell.get("r") else column + 1
                cell.set("r", cell_name((number, column)))
                self.cells[number, column] = cell
        # Constants and stored results alike.
        self.values: dict[Position, Value] = {
            at: v for at, c in self.cells.items() if (v := self._read(c)) is not None
        }

    @property
    def last_row(self) -> int:
        return max(self._rows, default=1)

    @property
    def has_hidden_rows(self) -> bool:
        return any(row.get("hidden") in ("1", "true") for row in self._rows.values())

    def _read(self, cell: etree._Element) -> Value:
        if not len(cell):
            return None
        kind, text = cell.get("t", "n"), cell.findtext("{*}v")
        if kind == "inlineStr":
            return rich_text(cell.find("{*}is"))
        if kind == "str":
            return unescape_text(text or "")
        if not text:
            return None
        if kind == "s":
            return self._strings[int(text)]
        if kind == "d":
            moment: dt.datetime = from_ISO8601(text)
            return float(to_excel(moment))  # type: ignore[no-untyped-call]
        return (
            CellError(text)
            if kind == "e"
            else text in ("1", "true")
            if kind == "b"
            else float(text)
        )

    def formulas(self) -> list[Formula]:
        found = [(at, f) for at, cell in self.cells.items() if (f := cell.find("{*}f")) is not None]
        masters = {
            f.get("si"): (at, f.text) for at, f in found if f.get("t") == "shared" and f.text
        }
        formulas = []
        for at, element in found:
            text, kind, here = element.text, element.get("t"), Area(*at, *at)
            area = Area.parse(element.get("ref", str(here)))
            if kind == "array":
                spills = self.cells[at].get("cm") is not None
                formulas.append(
                    Formula(self.name, at, text or "", "spill" if spills else "array", area)
                )
            elif kind == "dataTable":
                formulas.append(Formula(self.name, at, "", "data table", area))
            elif kind == "shared" and not text:
                origin, text = masters[element.get("si")]
                offset = at[0] - origin[0], at[1] - origin[1]
                formulas.append(Formula(self.name, at, text, "plain", here, offset))
            elif text:
                formulas.append(Formula(self.name, at, text, "plain", here))
        return formulas

    def write(self, position: Position, value: Value, *, as_result: bool = False) -> None:
        """Store a formula's result, or else a constant, which replaces any formula."""
        value = None if value == "" and not as_result else value
        if value is None and position not in self.cells:
            return
        self.changed = True
        self.values[position] = value
        cell = self._cell(position)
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

    def resize_spill(self, position: Position, area: Area) -> None:
        self.cells[position].find("{*}f").set("ref", str(area))
        self.changed = True

    def finish(self) -> etree._Element:
        """The XML, with new rows and cells in the order that Excel insists on."""
        if self._grown:
            for number in self._grown:
                row = self._rows[number]
                row[:] = sorted(row, key=lambda cell: Area.parse(cell.get("r", "XFD1")).left)
                row.attrib.pop("spans", None)
            self._data[:] = [self._rows[number] for number in sorted(self._rows)]
            if (dimension := self.root.find("{*}dimension")) is not None:
                rows, columns = zip(*self.cells, strict=True)
                dimension.set("ref", str(Area(min(rows), min(columns), max(rows), max(columns))))
        return self.root

    def _cell(self, position: Position) -> etree._Element:
        if position not in self.cells:
            number, column = position
            if number not in self._rows:
                self._rows[number] = self._add(self._data, "row", {"r": str(number)})
            row = self._rows[number]
            cell = self.cells[position] = self._add(row, "c", {"r": cell_name(position)})
            # A cell that did not exist showed its row's format, or its column's.
            styles = [row.get("s")] + [
                span.get("style")
                for span in self.root.iterfind("{*}cols/{*}col")
                if int(span.get("min")) <= column <= int(span.get("max"))
            ]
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


def _encoded(value: float | str | bool | CellError) -> tuple[str, str]:
    if isinstance(value, CellError):
        return "e", str(storable(value))
    if isinstance(value, bool):
        return "b", str(int(value))
    if isinstance(value, str):
        return "str", escape_text(value)
    return "", repr(float(value)).removesuffix(".0")
