"""Putting calculated results into a workbook, or comparing them with what it holds."""

import math
import re
from collections.abc import Iterable, Iterator

from xl_lifetable import __version__
from xl_lifetable.inputs.values import CellError
from xl_lifetable.workbooks.areas import Position, cell_name
from xl_lifetable.workbooks.calculate import Result
from xl_lifetable.workbooks.chart_points import refresh_charts
from xl_lifetable.workbooks.sheet import Value, is_same
from xl_lifetable.workbooks.values_only import mark_as_values
from xl_lifetable.workbooks.workbook import Workbook

# The fits' last digits depend on the processor, and the smallest rates' most. A death more or less
# moves a table by more than this.
FIT_TOLERANCE, SMALLEST_RATE_GAP = 2e-8, 1e-10
FLAT_KNOT = 0.01  # years. Where the RSS is flat, a knot can lie anywhere so near.
_FITTED = re.compile("czso|cso|hmd|kannisto|_smooth|freeknot|topals|ungroup|lt_in_", re.IGNORECASE)
_STATUS = re.compile(r"(.*?)\b(OK|WARNING|ERROR)\b:? ?(.*)", re.DOTALL)


def store(book: Workbook, results: list[Result], *, as_values: bool = False) -> None:
    """`as_values` also removes the formulas, except those that could not be calculated."""
    # A spill may grow into cells that another has just left, so clear first.
    for result in results:
        sheet, formula = book.sheets[result.formula.sheet], result.formula
        for position in _vacated(result):
            sheet.write(position, None)
        if formula.kind == "spill" and result.area != formula.area:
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
        mark_as_values(book)
    refresh_charts(book)


def differences(book: Workbook, results: Iterable[Result]) -> Iterator[tuple[str, Value, Value]]:
    """The place, stored value and calculated value of each cell in which they differ."""
    is_fitted = any(_FITTED.search(formula.text) for formula in book.formulas)
    for result in results:
        sheet = book.sheets[result.formula.sheet]
        for position, value in (dict.fromkeys(_vacated(result)) | result.values).items():
            stored = sheet.values.get(position)
            if not is_same(stored, value) and not _is_as_good(stored, value, result, is_fitted):
                yield f"{sheet.name}!{cell_name(position)}", stored, value


def _vacated(result: Result) -> list[Position]:
    old = result.formula.area
    return (
        []
        if result.formula.kind != "spill"
        else [at for at in old.cells() if not result.area.holds(at)]
    )


def _is_as_good(stored: Value, value: Value, result: Result, is_fitted: bool) -> bool:
    """Another processor, a later version, or a note in other words is no difference."""
    if type(stored) is float and type(value) is float:
        return is_fitted and math.isclose(
            stored, value, rel_tol=FIT_TOLERANCE, abs_tol=SMALLEST_RATE_GAP
        )
    if isinstance(value, bool) and type(stored) is float:
        return stored == value  # LibreOffice saves a logical as a number.
    if not isinstance(stored, str) or not isinstance(value, str):
        return False
    if "FREEKNOT_KNOTS" in result.formula.text.upper() and _are_same_knots(stored, value):
        return True
    if __version__ in result.statuses and __version__ in value:
        return re.sub(r"\d+\.\d+\.\d+", __version__, stored) == value
    old, new = _STATUS.fullmatch(stored), _STATUS.fullmatch(value)
    if (
        not old
        or not new
        or not any(
            status.startswith(new[2] + new.string[new.end(2) :][:20]) for status in result.statuses
        )
    ):
        return False
    sentences = [set(match[3].rstrip(".").split(". ")) for match in (old, new)]
    has_new_warning = new[2] == "WARNING" and sentences[0] < sentences[1]
    return old.group(1, 2) == new.group(1, 2) and not has_new_warning


def _are_same_knots(stored: str, value: str) -> bool:
    try:
        pairs = zip(stored.split(), value.split(), strict=True)
        return all(abs(float(old) - float(new)) < FLAT_KNOT for old, new in pairs)
    except ValueError:
        return False
