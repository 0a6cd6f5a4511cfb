"""Comparisons, coercions, and choices over arrays."""

import operator
from collections.abc import Callable
from functools import partial

from xl_lifetable.calc.overrides.registry import helper, override
from xl_lifetable.calc.overrides.values import (
    Cell,
    ExcelError,
    Matrix,
    UnprovedError,
    checked,
    compare,
    flat,
    is_number,
    logical,
    number,
)

_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def _comparison(test: Callable[[int, int], bool], left: Cell, right: Cell) -> bool:
    return test(compare(left, right, ordered=test not in (operator.eq, operator.ne)), 0)


for _name, _test in {
    "IS_EQUAL": operator.eq,
    "IS_UNEQUAL": operator.ne,
    "IS_LESS": operator.lt,
    "IS_MORE": operator.gt,
    "IS_AT_MOST": operator.le,
    "IS_AT_LEAST": operator.ge,
}.items():
    helper(_name, "vv -> b")(partial(_comparison, _test))

helper("NUMBER", "n -> n")(float)
helper("TEXT_OF", "t -> t")(str)
helper("LOGICAL", "b -> b")(bool)
override("ISBLANK", "v -> b")(lambda cell: cell is None)
override("ISNUMBER", "v -> b")(is_number)
override("ISTEXT", "v -> b")(lambda cell: isinstance(cell, str))
override("ISNONTEXT", "v -> b")(lambda cell: not isinstance(cell, str))
override("ISLOGICAL", "v -> b")(lambda cell: isinstance(cell, bool))
override("ISERROR", "v -> b")(lambda cell: isinstance(cell, dict))
override("ISNA", "v -> b")(lambda cell: _is_na(cell))
override("ISERR", "v -> b")(lambda cell: isinstance(cell, dict) and not _is_na(cell))
override("IFERROR", "vv -> v")(lambda cell, other: other if isinstance(cell, dict) else cell)
override("IFNA", "vv -> v")(lambda cell, other: other if _is_na(cell) else cell)
override("N", "r -> n")(
    lambda cells: 0 if isinstance(checked(cells[0][0]), str) else cells[0][0] or 0
)
override("AND", "k* -> b")(lambda *values: all(_logicals(*values)))
override("OR", "k* -> b")(lambda *values: any(_logicals(*values)))
override("XOR", "k* -> b")(lambda *values: sum(_logicals(*values)) % 2 == 1)


@helper("LOGICAL_ONLY", "v -> b")
def _logical_only(cell: Cell) -> bool:
    if isinstance(cell, str):
        raise UnprovedError("text is given where a logical is wanted")
    return logical(cell)


@helper("COUNTED", "v -> v")
def _counted(cell: Cell) -> Cell:
    """A value written in COUNT counts if it can be made a number."""
    try:
        return number(cell)
    except ExcelError:
        return "no number"


@helper("IF", "bv[v] -> v")
def _if(test: bool, then: Cell, otherwise: Cell = False) -> Cell:
    return then if test else otherwise


@helper("CHOOSE", "nv* -> v")
def _choose(place: float, *values: Cell) -> Cell:
    if not 1 <= place < len(values) + 1:
        raise ExcelError("Value")
    return values[int(place) - 1]


@override("IFS", "(vv)* -> v")
def _ifs(*pairs: Cell) -> Cell:
    for test, value in zip(pairs[::2], pairs[1::2], strict=True):
        if logical(test):
            return value
    raise ExcelError("Na")


@override("SWITCH", "vvv* -> v")
def _switch(key: Cell, *rest: Cell) -> Cell:
    for candidate, value in zip(rest[::2], rest[1::2], strict=False):
        if None in (key, candidate) or isinstance(candidate, dict):
            raise UnprovedError("SWITCH is given a blank or an error to compare")
        if compare(key, candidate, ordered=False) == 0:
            return value
    if len(rest) % 2 == 0:
        raise ExcelError("Na")
    return rest[-1]


def _is_na(cell: Cell) -> bool:
    return isinstance(cell, dict) and cell["kind"] == "Na"


def _logicals(*values: Matrix) -> list[bool]:
    cells = [cell for cell in map(checked, flat(*values)) if isinstance(cell, int | float)]
    if not cells:
        raise ExcelError("Value")
    return list(map(bool, cells))


@helper("CHAIN", "tn* -> n")
def _chain(signs: str, result: float, *numbers: float) -> float:
    """A long run of arithmetic, which the engine could not nest so deeply."""
    for sign, other in zip(signs, numbers, strict=True):
        result = _ARITHMETIC[sign](result, other)
    return result
