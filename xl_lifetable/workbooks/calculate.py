"""Calculating every formula of a workbook with formualizer."""

from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import formualizer as fz

from xl_lifetable.files.disk import FileError
from xl_lifetable.functions import FUNCTIONS, WorksheetFunction
from xl_lifetable.inputs.values import CellError
from xl_lifetable.workbooks import helpers
from xl_lifetable.workbooks.areas import Area, Position, cell_name, qualified, split_reference
from xl_lifetable.workbooks.helpers import from_engine, to_engine
from xl_lifetable.workbooks.sheet import Formula, Value
from xl_lifetable.workbooks.syntax import UnsupportedError
from xl_lifetable.workbooks.translate import Translator
from xl_lifetable.workbooks.workbook import Workbook

_BEYOND_THE_ENGINE = {
    "#CIRC!": "it is part of a circular reference, or depends on one",
    helpers.NOT_IMPLEMENTED: "it uses a feature that is not supported here",
}
_CAUSES = {"#SPILL!": "the result needs cells that are not empty. Clear them."}


@dataclass(frozen=True)
class Result:
    """`values` covers `area`. It is empty if the formula could not be calculated."""

    formula: Formula
    area: Area
    values: dict[Position, Value]
    failure: str = ""


def calculate(book: Workbook) -> list[Result]:
    if book.rounds_as_displayed:
        raise FileError(
            f"{book.name} is set to 'precision as displayed', which is not supported. Turn that "
            "off in Excel's advanced options."
        )
    return _Calculation(book).run()


class _Calculation:
    def __init__(self, book: Workbook) -> None:
        self.book, self.engine = book, helpers.new_engine(book.dates_from_1904)
        self.causes: dict[int, dict[str, str]] = {}
        self.kept: dict[int, str] = {}
        callbacks: dict[str, Any] = {name: partial(self._call, f) for name, f in FUNCTIONS.items()}
        callbacks |= {
            "XL_FIT": helpers.fit,
            "XL_EACH": helpers.each,
            "XL_DIGITS": helpers.fifteen_digits,
            "XL_BLANK": lambda: None,
            "XL_ADDRESS": lambda text: book.definition(str(text), None) or text,
        }
        for name, callback in callbacks.items():
            self.engine.register_function(name, callback)
        for name in book.sheets:
            self.engine.add_sheet(name)

    def run(self) -> list[Result]:
        self._load_constants()
        for number, formula in enumerate(self.book.formulas):
            try:
                text = Translator(self.book, formula, number, _engine_knows).translate()
                self.engine.set_formula(formula.sheet, *formula.position, text)
            except UnsupportedError as reason:
                self._keep(number, str(reason))
            except RuntimeError as error:
                self._keep(
                    number,
                    _BEYOND_THE_ENGINE["#CIRC!"]
                    if "#CIRC" in str(error)
                    else "the formula cannot be read",
                )
        try:
            self.engine.evaluate_all()
        except Exception as error:
            raise FileError(f"{self.book.name} cannot be calculated here: {error}") from None
        return [self._result(*numbered) for numbered in enumerate(self.book.formulas)]

    def _load_constants(self) -> None:
        """An array's stored cells are results, and would block it or go stale as constants."""
        for name, sheet in self.book.sheets.items():
            values = dict(sheet.values)
            for formula in self.book.formulas:
                if formula.sheet == name:
                    for position in _stored_within(formula.area, sheet.values):
                        values.pop(position, None)
            for position, value in values.items():
                if value is not None:
                    self.engine.set_value(name, *position, to_engine(value))

    def _keep(self, number: int, reason: str) -> None:
        """Let other formulas read this one's stored result."""
        self.kept[number] = reason
        formula = self.book.formulas[number]
        stored = self.book.sheets[formula.sheet].values
        values = {formula.position: CellError("#NAME?")} | {
            position: stored[position] for position in _stored_within(formula.area, stored)
        }
        for position, value in values.items():
            self.engine.set_value(formula.sheet, *position, to_engine(value))

    def _call(self, function: WorksheetFunction, number: float, *arguments: Any) -> object:
        result = function(
            *([list(map(from_engine, row)) for row in helpers.as_matrix(a)] for a in arguments)
        )
        # The engine may call before an input has spilled, and again after.
        causes = self.causes.setdefault(int(number), {})
        if isinstance(result, CellError):
            causes[function.name] = result.cause
            return to_engine(result)
        causes.pop(function.name, None)
        return result if len(result) > 1 or len(result[0]) > 1 else result[0][0]

    def _result(self, number: int, formula: Formula) -> Result:
        area = self._spill(formula) if formula.kind == "spill" else formula.area
        values, reason = {}, self.kept.get(number)
        if reason is None:
            values = {at: from_engine(self.engine.get_value(formula.sheet, *at)) for at in area}
        errors = [value.code for value in values.values() if isinstance(value, CellError)]
        reason = reason or next(filter(None, map(_BEYOND_THE_ENGINE.get, errors)), None)
        if reason:
            return Result(
                formula, formula.area, {}, f"not calculated: {reason}. Its stored value is kept."
            )
        # #N/A is how a chart is told to leave a gap, and how an array is padded.
        cause = next(iter(self.causes.get(number, {}).values()), "")
        code = next((code for code in errors if code != "#N/A" or cause), None)
        failure = (
            f"{code} {cause or _CAUSES.get(code, 'in the formula, or in a cell that it uses.')}"
            if code
            else ""
        )
        return Result(formula, area, values, failure)

    def _spill(self, formula: Formula) -> Area:
        anchor = cell_name(formula.position)
        spill = self.engine.inspect_cell(qualified(formula.sheet, anchor)).cell.spill
        return Area.parse(split_reference(spill.extent)[1] if spill and spill.extent else anchor)


def _stored_within(area: Area, stored: dict[Position, Value]) -> list[Position]:
    if area.size < len(stored):
        return [position for position in area if position in stored]
    return [position for position in stored if position in area]


@cache
def _engine_knows(name: str) -> bool:
    probe: fz.Workbook = helpers.new_engine()
    probe.add_sheet("probe")
    try:
        probe.set_formula("probe", 1, 1, f"={name}()")
        return from_engine(probe.evaluate_cell("probe", 1, 1)) != CellError("#NAME?")
    except Exception:
        return False
