"""Sums, counts and means of the cells that meet criteria."""

import math
import operator
import re
from collections.abc import Callable

from xl_lifetable.calc.overrides.registry import override
from xl_lifetable.calc.overrides.values import (
    Cell,
    ExcelError,
    Matrix,
    UnprovedError,
    compare,
    flat,
    folded,
    is_number,
    number,
    number_in,
    numbers_in,
    wildcards,
)

_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}

override("COUNTIF", "rv -> n")(lambda *pair: sum(_met(*pair)))
override("COUNTIFS", "(rv)* -> n")(lambda *pairs: sum(_met(*pairs)))
override("COUNTBLANK", "r -> n")(lambda cells: sum(_met(cells, "")))
override("SUMIF", "rv[r] -> n")(lambda *given: math.fsum(_one_criterion(*given)))
override("AVERAGEIF", "rv[r] -> n")(lambda *given: _mean(_one_criterion(*given)))
override("SUMIFS", "r(rv)* -> n")(lambda *given: math.fsum(_chosen(*given)))
override("AVERAGEIFS", "r(rv)* -> n")(lambda *given: _mean(_chosen(*given)))
override("MAXIFS", "r(rv)* -> n")(lambda *given: max(_chosen(*given), default=0))
override("MINIFS", "r(rv)* -> n")(lambda *given: min(_chosen(*given), default=0))


def _mean(numbers: list[float]) -> float:
    return math.fsum(numbers) / len(numbers)


def _shape(cells: Matrix) -> tuple[int, int]:
    return len(cells), len(cells[0])


def _one_criterion(cells: Matrix, criterion: Cell, values: Matrix | None = None) -> list[float]:
    if values is not None and _shape(values) != _shape(cells):
        raise UnprovedError("its two ranges differ in size")
    return _chosen(values or cells, cells, criterion)


def _chosen(values: Matrix, *pairs: Cell) -> list[float]:
    if _shape(values) != _shape(pairs[0]):
        raise ExcelError("Value")
    return numbers_in([[cell for cell, met in zip(flat(values), _met(*pairs), strict=True) if met]])


def _met(*pairs: Cell) -> list[bool]:
    if len({_shape(cells) for cells in pairs[::2]}) > 1:
        raise ExcelError("Value")
    criteria = zip(pairs[::2], pairs[1::2], strict=True)
    tests = (map(_test(criterion), flat(cells)) for cells, criterion in criteria)
    return list(map(all, zip(*tests, strict=True)))


def _test(criterion: Cell) -> Callable[[Cell], bool]:
    sign = ""
    wanted = 0.0 if criterion is None else criterion
    if isinstance(criterion, dict) or str(criterion).lstrip("<>=").startswith("#"):
        raise UnprovedError("an error is given as a criterion")
    if isinstance(criterion, str):
        text = re.sub("^(<>|[<>]=?|=)", "", criterion)
        sign = criterion.removesuffix(text)
        wanted = _value_of(text, sign in _ORDERS)
    if sign in _ORDERS:
        like = is_number if is_number(wanted) else lambda cell: type(cell) is type(wanted)
        return lambda cell: wanted != "" and like(cell) and _ORDERS[sign](compare(cell, wanted), 0)
    if wanted == "" and sign == "<>":
        return lambda cell: cell is not None
    if wanted == "":
        return lambda cell: cell is None or (cell == "" and not sign)
    equals = _equality(wanted, sign != "<>")
    return (lambda cell: not equals(cell)) if sign == "<>" else equals


def _value_of(text: str, is_ordered: bool) -> Cell:
    if text.upper() in ("TRUE", "FALSE"):
        return text.upper() == "TRUE"
    # A label such as 1-4 equals itself whether or not Excel takes it for a date.
    if not is_ordered and re.fullmatch(r"\d{1,3} ?- ?\d{1,3}", text):
        return text
    try:
        return number(text)
    except ExcelError:
        return text


def _equality(wanted: Cell, reads_text: bool) -> Callable[[Cell], bool]:
    if isinstance(wanted, str):
        fits = wildcards(wanted).fullmatch
        return lambda cell: isinstance(cell, str) and fits(folded(cell)) is not None
    if isinstance(wanted, bool):
        return lambda cell: cell is wanted

    def equals(cell: Cell) -> bool:
        value = number_in(cell) if reads_text and isinstance(cell, str) else cell
        return is_number(value) and compare(value, wanted) == 0

    return equals
