"""Putting calculated results into a workbook, or comparing them with what it holds."""

import math
from collections.abc import Iterable, Iterator

from xl_lifetable.inputs.values import CellError
from xl_lifetable.workbooks.areas import Position, cell_name
from xl_lifetable.workbooks.calculate import Result
from xl_lifetable.workbooks.sheet import Value, storable
from xl_lifetable.workbooks.workbook import Workbook

# Programs store 15 to 17 digits, and processors round the fits differently.
RELATIVE_TOLERANCE = 1e-9
ABSOLUTE_TOLERANCE = 1e-12


def store(book: Workbook, results: list[Result], *, as_values: bool = False) -> None:
    """`as_values` also removes the formulas, except those that could not be calculated."""
    # A spill may grow into cells that another has just left, so clear first.
    for result in results:
        sheet, formula = book.sheets[result.formula.sheet], result.formula
        for position in _vacated(result):
            sheet.write(position, None)
        if result.values and result.area != formula.area:
            sheet.resize_spill(formula.position, result.area)
        if not result.values and sheet.values.get(formula.position) is None:
            sheet.write(formula.position, CellError("#NAME?"), as_result=True)
    for result in results:
        sheet = book.sheets[result.formula.sheet]
        for position, value in result.values.items():
            stored = sheet.values.get(position)
            if as_values or (type(stored), stored) != (type(value), value):
                sheet.write(position, value, as_result=not as_values)
    if as_values:
        book.forget_calculation_chain()


def differences(book: Workbook, results: Iterable[Result]) -> Iterator[tuple[str, Value, Value]]:
    """The place, stored value and calculated value of each cell in which they differ."""
    for result in results:
        sheet = book.sheets[result.formula.sheet]
        for position, value in (dict.fromkeys(_vacated(result)) | result.values).items():
            stored = sheet.values.get(position)
            if not _same(storable(stored), storable(value)):
                yield f"{sheet.name}!{cell_name(position)}", stored, value


def _vacated(result: Result) -> list[Position]:
    old = result.formula.area
    return [] if old == result.area else [at for at in old if at not in result.area]


def _same(stored: Value, value: Value) -> bool:
    if isinstance(stored, float) and isinstance(value, float):
        return math.isclose(stored, value, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return stored == value or {stored, value} == {None, ""}
