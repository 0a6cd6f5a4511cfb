"""One pass of formualizer over a workbook, with some formulas held at their stored values."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeVar

from xl_lifetable.calc.engine_values import CODES, from_engine, new_engine, to_engine
from xl_lifetable.calc.indirect import range_in
from xl_lifetable.calc.overrides import OVERRIDES
from xl_lifetable.calc.overrides.arrays import PICKING
from xl_lifetable.calc.overrides.lookups import Table
from xl_lifetable.calc.overrides.registry import (
    AS_LIST,
    BLANK,
    BLANKS_KEPT,
    Override,
    fitted,
    within_the_limit,
)
from xl_lifetable.calc.overrides.values import UnprovedError, as_matrix, error, flat
from xl_lifetable.calc.program import HANDLE, Program
from xl_lifetable.core.limits import MAX_CELLS
from xl_lifetable.files.disk import FileError
from xl_lifetable.xlsx.areas import Area, Position, cell_name, qualified, split_reference
from xl_lifetable.xlsx.sheet import Formula, Value
from xl_lifetable.xlsx.values import CellError

_CIRCULAR = "it is part of a circular reference, or depends on one"
_UNREADABLE = "the formula cannot be read"
_UNSUPPORTED = "it uses a feature that is not supported"
_T = TypeVar("_T")
_COUNTING = ("COUNTIF", "COUNTIFS", "COUNTBLANK", "SUMPRODUCT")
MOST_ROUNDS = 10


class Pass:
    """`unproved` has why each formula that could not be calculated was not, by its number."""

    def __init__(self, program: Program, held: Mapping[int, str]) -> None:
        self.program = program
        self.book = program.book
        self.engine = new_engine(self.book.dates_from_1904)
        self.unproved: dict[int, str] = {}
        self.causes: dict[int, dict[str, str]] = {}
        # The size of each result that may have left #N/A around it.
        self.padded: dict[int, tuple[int, int]] = {}
        self.statuses: set[str] = set()
        self._tables: dict[str, Table] = {}
        try:
            self._register()
            self._load(held)
            numbers = [n for n in range(len(self.book.formulas)) if n not in held]
            self.results = self._evaluate(numbers)
        finally:
            # It holds our callbacks where Python's collector cannot see, so neither would be freed.
            del self.engine

    def _register(self) -> None:
        callbacks: dict[str, Any] = {n: partial(self._ours, n) for n in self.program.add_in}
        for name, override in OVERRIDES.items():
            for suffix in ("", BLANKS_KEPT, AS_LIST)[: 3 if name in PICKING else 2]:
                callbacks[f"XL_{name}{suffix}"] = partial(self._override, override, suffix)
        callbacks |= {"XL_FIT": self._fit, "XL_EACH": self._each, "XL_ADDRESS_IN": self._address}
        # By far the commonest call, and nearly always on a number.
        coerce = callbacks["XL_NUMBER"]
        callbacks["XL_NUMBER"] = lambda n, cell: cell if type(cell) is float else coerce(n, cell)
        for name, callback in callbacks.items():
            self.engine.register_function(name, callback)

    def _load(self, held: Mapping[int, str]) -> None:
        """A formula's stored cells are results, and would block it or go stale as constants."""
        values = {name: dict(sheet.values) for name, sheet in self.book.sheets.items()}
        numbers: dict[str, dict[Position, int]] = {name: {} for name in values}
        for number, formula in enumerate(self.book.formulas):
            stored = values[formula.sheet]
            if number in held:
                stored.setdefault(formula.position, CellError("#NAME?"))
            else:
                numbers[formula.sheet][formula.position] = number
                for position in formula.area.cells():
                    stored.pop(position, None)
        for name in values:
            self.engine.add_sheet(name)
        for name, stored in values.items():
            for (top, column), run in _runs({at: v for at, v in stored.items() if v is not None}):
                self.engine.set_values_batch(name, top, column, [[to_engine(v)] for v in run])
        for name, placed in numbers.items():
            for (top, column), stretch in _runs(placed):
                self._set_formulas(name, top, column, stretch)

    def _set_formulas(self, sheet: str, top: int, column: int, numbers: list[int]) -> None:
        """If the engine refuses a run, each formula is tried alone."""
        if len(numbers) > 1:
            with suppress(RuntimeError):
                texts = [[self.program.texts[number]] for number in numbers]
                self.engine.set_formulas_batch(sheet, top, column, texts)
                return
        for row, number in enumerate(numbers, top):
            try:
                self.engine.set_formula(sheet, row, column, self.program.texts[number])
            except RuntimeError as fault:
                self.unproved[number] = _CIRCULAR if "#CIRC" in str(fault) else _UNREADABLE

    def _evaluate(self, numbers: list[int]) -> dict[int, dict[Position, Value]]:
        """OFFSET and INDIRECT may read an array before it is filled, so go on until all rests."""
        refused = dict(self.unproved)
        results = None
        for _ in range(MOST_ROUNDS):
            try:
                self.engine.evaluate_all()
            except Exception as fault:
                raise FileError(f"{self.book.name} cannot be calculated here: {fault}") from None
            previous = results
            results = {n: self._values(n) for n in numbers if n not in refused}
            dynamic = [n for n in results if self.program.templates[n].dynamic_sheets]
            moved = [n for n in dynamic if not previous or previous[n] != results[n]]
            if not moved:
                return results
            if previous and any(self.program.templates[n].is_volatile for n in results):
                return results  # It would never rest.
        self.unproved |= dict.fromkeys(moved, "its value changes at each round of the calculation")
        return results or {}

    def _values(self, number: int) -> dict[Position, Value]:
        formula = self.book.formulas[number]
        get = self.engine.get_value
        # As for most formulas, one ordinary number.
        if formula.kind == "plain" and _is_finite(value := get(formula.sheet, *formula.position)):
            return {formula.position: value}
        area = self._spill(formula) if formula.kind == "spill" else formula.area
        values = {at: get(formula.sheet, *at) for at in area.cells()}
        for at, value in values.items():
            if not _is_finite(value):
                self._report_engine_error(number, value)
                values[at] = 0.0 if value is None else from_engine(value)
        return values

    def _spill(self, formula: Formula) -> Area:
        anchor = cell_name(formula.position)
        spill = self.engine.inspect_cell(qualified(formula.sheet, anchor)).cell.spill
        return Area.parse(split_reference(spill.extent)[1] if spill and spill.extent else anchor)

    def _report_engine_error(self, number: int, value: Any) -> None:
        """An error of the engine's own is not Excel's, and no IFERROR may take it for one."""
        if type(value) is dict and value.get("kind") not in CODES:
            reason = _CIRCULAR if value.get("kind") == "Circ" else _UNSUPPORTED
            self.unproved.setdefault(number, reason)

    def _override(self, override: Override, suffix: str, number: float, *given: Any) -> Any:
        arguments = [v if type(v) is float else self._argument(int(number), v) for v in given]
        try:
            result = override(arguments)
            if override.name in _COUNTING and self.program.templates[int(number)].has_cut_range:
                self._refuse_blank_counts(override, arguments)
        except UnprovedError as reason:
            self.unproved.setdefault(int(number), str(reason))
            return error("Na")
        if suffix == AS_LIST:
            return list(as_matrix(result)) if type(result) is not dict else result
        keeps_blanks = bool(suffix)
        if type(result) is list and len(result) == len(result[0]) == 1:
            result = result[0][0]
        if isinstance(result, list):
            return list(map(list, result)) if keeps_blanks else _with_zeros(result)
        return result if result is not None else BLANK if keeps_blanks else 0.0

    def _argument(self, number: int, value: Any) -> Any:
        if type(value) is str and value.startswith(HANDLE):
            if value not in self._tables:
                sheet, area = self.program.handles[int(value[1:])]
                rows = self.book.sheets[sheet].block(area)
                self._tables[value] = Table(list(map(to_engine, row)) for row in rows)
            return self._tables[value]
        for cell in flat(value) if type(value) is list else [value]:
            if type(cell) is dict:
                self._report_engine_error(number, cell)
        return value

    @staticmethod
    def _refuse_blank_counts(override: Override, arguments: list[Any]) -> None:
        """A whole column is cut after a blank row. If that row counts, so would a million more."""
        ends = [[v[-1][-1:]] if isinstance(v, list) and len(v) > 1 else v for v in arguments]
        if any(cell != 0 for cell in flat(override(ends))):
            raise UnprovedError("it counts the blanks of a whole column or row")

    def _ours(self, name: str, number: float, *arguments: Any) -> object:
        function = self.program.add_in[name]
        blocks = (as_matrix(self._argument(int(number), value)) for value in arguments)
        result = function(*([list(map(from_engine, row)) for row in block] for block in blocks))
        # The engine may call before an input has spilled, and again after.
        causes = self.causes.setdefault(int(number), {})
        if isinstance(result, CellError):
            causes[name] = result.cause
            return to_engine(result)
        causes.pop(name, None)
        if function.gives_text:
            self.statuses.add(str(result[0][0]))
        return result if len(result) > 1 or len(result[0]) > 1 else result[0][0]

    def _fit(self, number: float, value: Any, height: float, width: float) -> Any:
        cells = as_matrix(value)
        rows = int(height) if len(cells) == 1 else len(cells)
        columns = int(width) if len(cells[0]) == 1 else len(cells[0])
        self.padded[int(number)] = rows, columns
        return _with_zeros(fitted(cells, int(height), int(width)))

    def _each(self, number: float, name: str, *arguments: Any) -> Any:
        """One of the engine's functions cell by cell, which it cannot do itself."""
        blocks = [as_matrix(argument) for argument in arguments]
        height = max(map(len, blocks))
        width = max(len(block[0]) for block in blocks)
        if height * width > MAX_CELLS:
            self.unproved.setdefault(int(number), "it makes too large an array")
            return error("Na")
        scratch = new_engine()
        scratch.add_sheet("S")
        cells = zip(*(flat(fitted(block, height, width)) for block in blocks), strict=True)
        scratch.set_values_batch("S", 1, 2, list(map(list, cells)))
        rows = range(1, height * width + 1)
        calls = (",".join(cell_name((row, 2 + i)) for i in range(len(blocks))) for row in rows)
        scratch.set_formulas_batch("S", 1, 1, [[f"={name}({call})"] for call in calls])
        scratch.evaluate_all()
        results = [scratch.get_value("S", row, 1) for row in rows]
        return [results[start : start + width] for start in range(0, len(results), width)]

    def _address(self, number: float, text: Any, is_a1: Any, only: str) -> Any:
        """What INDIRECT is given, as a plain address."""
        if failed := next((one for one in (text, is_a1) if isinstance(one, dict)), None):
            return failed
        template = self.program.templates[int(number)]
        formula = self.book.formulas[int(number)]
        try:
            found = range_in(str(text or "?"), bool(is_a1), self.book, formula)
            if found is None:
                return error("Ref")
            sheet, whole = found
            if only == "ROWS":
                whole = whole._replace(right=whole.left)
            elif only == "COLUMNS":
                whole = whole._replace(bottom=whole.top)
            area = self.program.cut(sheet, whole) if whole.is_whole_line else whole
            lost = {"ROWS": area.height < whole.height, "COLUMNS": area.width < whole.width}
            if any(lost[way] for way in template.measures):
                raise UnprovedError("it depends on the size of a whole column or row")
            within_the_limit(area.height, area.width)
        except UnprovedError as reason:
            self.unproved.setdefault(int(number), str(reason))
            return error("Ref")
        template.has_cut_range |= area != whole
        return qualified(sheet, area)


def _with_zeros(rows: list[list[Any]]) -> list[list[Any]]:
    return [[0.0 if cell is None else cell for cell in row] for row in rows]


def _is_finite(value: object) -> bool:
    return type(value) is float and math.isfinite(value)


def _runs(cells: Mapping[Position, _T]) -> Iterator[tuple[Position, list[_T]]]:
    """Each unbroken stretch of a column, and its first cell. The engine takes those faster."""
    down = sorted(cells, key=itemgetter(1, 0))
    for _, run in groupby(enumerate(down), lambda item: (item[1][1], item[1][0] - item[0])):
        positions = [position for _, position in run]
        yield positions[0], [cells[position] for position in positions]
