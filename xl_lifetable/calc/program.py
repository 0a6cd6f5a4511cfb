"""Every formula of a workbook as the engine will get it, and what each depends on."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Protocol

from xl_lifetable.calc.formulas.reference_forms import has_subtotal
from xl_lifetable.calc.formulas.references import Reference, Shapes, in_line
from xl_lifetable.calc.formulas.special_forms import SPECIAL_FORMS
from xl_lifetable.calc.formulas.template import Form, Template
from xl_lifetable.calc.formulas.translate import Translator
from xl_lifetable.calc.overrides.values import UnprovedError
from xl_lifetable.core.limits import MAX_CELLS, MAX_ROWS
from xl_lifetable.xlsx.areas import WHOLE_SHEET, Area, Position, cell_name, qualified
from xl_lifetable.xlsx.sheet import Formula
from xl_lifetable.xlsx.workbook import Workbook

HANDLE = "\x05"  # Starts the text that stands for a large range of constants.
SMALLEST_HANDLED = 30
WIDEST_SPILL = 50
_MEASURES = {"ROW": "top", "COLUMN": "left", "ROWS": "height", "COLUMNS": "width"}


class AddInFunction(Protocol):
    """It takes rows of cells, and gives rows or an error."""

    @property
    def gives_text(self) -> bool: ...
    def __call__(self, *arguments: object) -> Any: ...


AddIn = Mapping[str, AddInFunction]
_ByCell = dict[tuple[str, Position], list[int]]
_ByRange = dict[tuple[str, int], dict[Area, list[int]]]


class Program:
    """Formulas are known by their number. Those in `refused` have no text."""

    def __init__(self, book: Workbook, add_in: AddIn, *, stored_spills: bool = False) -> None:
        self.add_in = add_in
        self.book = book
        self._stored_spills = stored_spills
        self.texts: dict[int, str] = {}
        self.templates: dict[int, Template] = {}
        self.refused: dict[int, str] = {}
        self.handles: list[tuple[str, Area]] = []
        self._handled: dict[tuple[str, Area], str] = {}
        self._shapes = Shapes()
        self._known: dict[object, Template | UnprovedError] = {}
        self._numeric = {
            name: {at for at, value in sheet.values.items() if type(value) is float}
            for name, sheet in book.sheets.items()
        }
        for number, formula in enumerate(book.formulas):
            self._translate(number, formula)
        for number, template in self.templates.items():
            formula = book.formulas[number]
            try:
                gaps = [self._written(*gap, formula, number) for gap in template.gaps]
                self.texts[number] = template.text.format(number, *gaps)
            except UnprovedError as reason:
                self.refused[number] = str(reason)

    def _translate(self, number: int, formula: Formula) -> None:
        numeric = self._numeric[formula.sheet]
        try:
            template = self.templates[number] = self._template(formula)
        except UnprovedError as reason:
            self.refused[number] = str(reason)
            return
        if formula.kind == "spill":  # It may come to cover any cell, or leave it.
            numeric.clear()
        elif formula.kind == "plain" and template.gives_number:
            numeric.add(formula.position)
        else:
            numeric.difference_update(formula.area.cells())

    def readers_of(self, sheet: str, area: Area) -> set[int]:
        cells, ranges = self._readers
        found = [own for (name, at), own in cells.items() if name == sheet and area.holds(at)]
        for (name, _), areas in ranges.items():
            if name == sheet:
                found += [own for other, own in areas.items() if other.overlaps(area)]
        return {number for own in found for number in own}

    def dependents(self, sources: Iterable[int]) -> dict[int, int]:
        """Each formula that rests on one of these, however indirectly, and on which."""
        cells, ranges = self._readers
        unmet = {key: dict(areas) for key, areas in ranges.items()}
        roots = {source: source for source in sources}
        found: dict[int, int] = {}
        queue = list(roots)
        for number in queue:
            formula = self.book.formulas[number]
            readers = list[int]()
            is_huge = formula.area.size > MAX_CELLS
            area = Area(*formula.position, *formula.position) if is_huge else formula.area
            for position in area.cells():
                readers += cells.get((formula.sheet, position), ())
            for column in (0, *range(area.left, area.right + 1)):
                for met in list(filter(area.overlaps, unmet.get((formula.sheet, column), ()))):
                    readers += unmet[formula.sheet, column].pop(met)
            for reader in readers:
                if reader != number:
                    found.setdefault(reader, roots[number])
                if reader not in roots:
                    roots[reader] = roots[number]
                    queue.append(reader)
        return found

    @cached_property
    def _readers(self) -> tuple[_ByCell, _ByRange]:
        """Who reads each cell, and each range. A range is filed by its one column, or under 0."""
        cells: _ByCell = defaultdict(list)
        ranges: _ByRange = defaultdict(lambda: defaultdict(list))
        for number in self.texts:
            template = self.templates[number]
            position = self.book.formulas[number].position
            read = [(sheet, WHOLE_SHEET) for sheet in template.dynamic_sheets]
            for reference, form in template.gaps:
                area = reference.at(position)
                used = in_line(area, position) if form == "in line" else area
                if used and form not in _MEASURES:
                    read.append((reference.sheet, used))
            for sheet, area in read:
                if area.size == 1:
                    cells[sheet, (area.top, area.left)].append(number)
                else:
                    ranges[sheet, area.left * (area.width == 1)][area].append(number)
        return cells, ranges

    def _template(self, formula: Formula) -> Template:
        kind = formula.kind
        area = formula.area
        if kind == "data table" or (kind != "plain" and area.size > MAX_CELLS):
            raise UnprovedError("what-if data tables and huge arrays are not supported")
        size = (area.height, area.width) if kind == "array" else None
        key = formula.sheet, kind, size, self._shapes.of(formula.text, formula.origin)
        if (template := self._known.get(key)) is None:
            ours = self.add_in.keys()
            translator = Translator(self.book, formula, ours, SPECIAL_FORMS, self._stored_spills)
            try:
                template = translator.translated()
            except UnprovedError as reason:
                template = reason
            self._known[key] = template
        if isinstance(template, UnprovedError):
            raise UnprovedError(str(template))
        return template

    def _written_cell(self, reference: Reference, form: Form, formula: Formula, number: int) -> str:
        """Where a number is wanted, a cell that may hold something else is converted."""
        at = reference.cell_at(formula.position)
        text = cell_name(at)
        text = text if reference.sheet == formula.sheet else qualified(reference.sheet, text)
        is_ready = form == "whole" or at in self._numeric[reference.sheet]
        return text if is_ready else f"XL_NUMBER({number},{text})"

    def _written(self, reference: Reference, form: Form, formula: Formula, number: int) -> object:
        if form in ("whole", "number") and reference.is_cell:
            return self._written_cell(reference, form, formula, number)
        sheet = reference.sheet
        area = reference.at(formula.position)
        if form in _MEASURES:
            return getattr(area, _MEASURES[form])
        if form == "in line":
            if (cell := in_line(area, formula.position)) is None:
                return "#VALUE!"
            area = cell
        elif form == "corner":
            area = Area(area.top, area.left, area.top, area.left)
        elif form == "spill":
            area = self._spills.get((sheet, (area.top, area.left)), area)
        elif form == "subtotal" and any(map(has_subtotal, self._formulas_in(sheet, area))):
            raise UnprovedError("SUBTOTAL over other subtotals is not supported")
        elif form in ("cut", "table"):
            area = self.cut(sheet, area) if reference.is_whole_line else area
            if area.size > MAX_CELLS:
                raise UnprovedError("a range is too large")
            is_large_table = form == "table" and area.size >= SMALLEST_HANDLED
            if is_large_table and (handle := self._handle(sheet, area)):
                return handle
        return str(area) if sheet == formula.sheet else qualified(sheet, area)

    def cut(self, sheet: str, area: Area) -> Area:
        """A whole column or row, as far as any sheet is used, and one blank line more."""
        rows, columns = self._extent
        bottom = min(area.bottom, max(rows, area.top))
        return area._replace(bottom=bottom, right=min(area.right, max(columns, area.left)))

    def _handle(self, sheet: str, area: Area) -> str:
        """Passing a whole table to each of many lookups would take far longer than they do."""
        if (sheet, area) not in self._handled:
            may_change = sheet in self._spilling_sheets or any(self._formulas_in(sheet, area))
            self._handled[sheet, area] = "" if may_change else f'"{HANDLE}{len(self.handles)}"'
            if not may_change:
                self.handles.append((sheet, area))
        return self._handled[sheet, area]

    def _formulas_in(self, sheet: str, area: Area) -> Iterable[Formula]:
        for column in range(area.left, min(area.right, self._extent[1]) + 1):
            formulas = self._by_column.get((sheet, column), [])
            first = bisect_left(formulas, area.top, key=lambda formula: formula.area.bottom)
            for at in range(first, len(formulas)):
                if formulas[at].area.top > area.bottom:
                    break
                yield formulas[at]

    @cached_property
    def _by_column(self) -> dict[tuple[str, int], list[Formula]]:
        """Each column's formulas, from the top down."""
        columns = defaultdict(list)
        for formula in sorted(self.book.formulas, key=lambda formula: formula.area.bottom):
            for column in range(formula.area.left, formula.area.right + 1):
                columns[formula.sheet, column].append(formula)
        return columns

    @cached_property
    def _spills(self) -> dict[tuple[str, Position], Area]:
        return {(f.sheet, f.position): f.area for f in self.book.formulas if f.kind == "spill"}

    @cached_property
    def _spilling_sheets(self) -> set[str]:
        return {sheet for sheet, _ in self._spills}

    @cached_property
    def _extent(self) -> Position:
        places = [at for sheet in self.book.sheets.values() for at in sheet.values]
        places += [f.area[2:] for f in self.book.formulas if f.area.size <= MAX_CELLS]
        rows, columns = (max(numbers) for numbers in zip((1, 1), *places, strict=True))
        if self._spills:  # They may grow.
            rows, columns = rows + MAX_ROWS, columns + WIDEST_SPILL
        return max(rows + 1, MAX_ROWS), columns + 1
