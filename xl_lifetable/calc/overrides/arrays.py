"""Matrices, and picking from arrays."""

import math
from collections.abc import Sequence
from functools import cmp_to_key, partial

import numpy as np

from xl_lifetable.calc.overrides.registry import helper, override, within_the_limit
from xl_lifetable.calc.overrides.values import (
    Cell,
    ExcelError,
    Matrix,
    UnprovedError,
    checked,
    compare,
    error,
    flat,
    folded,
    is_number,
    logical,
    number,
    to_15_digits,
)
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.limits import MAX_CELLS

WORST_CONDITION = 1e12  # Beyond it, rounding decides the result.
# These hand on cells as they are, so a blank stays a blank.
PICKING = {"CHOOSECOLS", "CHOOSEROWS", "DROP", "FILTER", "INDEX", "TAKE", "XLOOKUP"}
PICKING |= {"HSTACK", "SORT", "TRANSPOSE", "UNIQUE", "VSTACK"}

helper("FIRST", "a -> v")(lambda cells: cells[0][0])
helper("ROWS", "a -> n")(lambda cells: len(_sound(cells)))
helper("COLUMNS", "a -> n")(lambda cells: len(_sound(cells)[0]))
override("MDETERM", "a -> n")(lambda cells: np.linalg.det(_square(cells)))
override("VSTACK", "a* -> a")(lambda *blocks: _stacked(blocks))
override("HSTACK", "a* -> a")(lambda *blocks: transposed(_stacked([transposed(b) for b in blocks])))
override("CHOOSEROWS", "aa* -> a")(lambda cells, *places: _picked(cells, places))
override("CHOOSECOLS", "aa* -> a")(lambda cells, *at: transposed(_picked(transposed(cells), at)))


def transposed(cells: Matrix) -> Matrix:
    return [list(column) for column in zip(*cells, strict=True)]


override("TRANSPOSE", "r -> a")(transposed)


def all_numbers(cells: Matrix) -> Floats:
    if not all(is_number(checked(cell)) for cell in flat(cells)):
        raise ExcelError("Value")
    return np.array(cells, dtype=float)


@helper("ONLY", "a -> v")
def _only(cells: Matrix) -> Cell:
    if len(cells) > 1 or len(cells[0]) > 1:
        raise UnprovedError("a range that is worked out is used where one value is wanted")
    return cells[0][0]


@override("SUMPRODUCT", "a* -> n")
def _sumproduct(*blocks: Matrix) -> float:
    if len({(len(block), len(block[0])) for block in map(_sound, blocks)}) > 1:
        raise ExcelError("Value")
    if any(len(flat(block)) == 1 and not is_number(block[0][0]) for block in blocks):
        raise UnprovedError("SUMPRODUCT is given a single cell that is not a number")
    factors = ([cell if is_number(checked(cell)) else 0 for cell in flat(b)] for b in blocks)
    return math.fsum(map(math.prod, zip(*factors, strict=True)))


@override("MMULT", "aa -> a")
def _mmult(left: Matrix, right: Matrix) -> Matrix:
    first, second = all_numbers(left), all_numbers(right)
    if first.shape[1] != len(second):
        raise ExcelError("Value")
    within_the_limit(len(first), second.shape[1])
    return list((first @ second).tolist())


@override("MINVERSE", "a -> a")
def _minverse(cells: Matrix) -> Matrix:
    if np.linalg.cond(square := _square(cells)) > WORST_CONDITION:
        raise UnprovedError("the matrix is too nearly singular for two programs to agree")
    return list(np.linalg.inv(square).tolist())


@override("SEQUENCE", "N[NNN] -> a")
def _sequence(*given: float | None) -> Matrix:
    rows, columns, start, step = (1 if value is None else value for value in (*given, 1, 1, 1)[:4])
    if min(rows, columns) < 1 or rows * columns > MAX_CELLS:
        raise UnprovedError("SEQUENCE of that size is not supported")
    numbers = start + step * np.arange(int(rows) * int(columns), dtype=float)
    return list(numbers.reshape(int(rows), -1).tolist())


@override("FILTER", "aa[V] -> a")
def _filter(cells: Matrix, keep: Matrix, if_none: Cell = None) -> Matrix:
    is_down = len(keep[0]) == 1 and len(keep) == len(cells)
    lines = cells if is_down else transposed(cells)
    if len(tests := flat(keep)) != len(lines):
        raise ExcelError("Value")
    if not (kept := [line for line, test in zip(lines, tests, strict=True) if logical(test)]):
        return [[error("Calc") if if_none is None else if_none]]
    return kept if is_down else transposed(kept)


@override("SORT", "a[ANB] -> a")
def _sort(
    cells: Matrix, by: Matrix | None = None, order: float | None = None, across: bool | None = None
) -> Matrix:
    lines = transposed(cells) if across else _sound(cells)
    if by is not None and len(flat(by)) > 1:
        raise UnprovedError("SORT is supported by one column")
    at = int(number(by[0][0])) - 1 if by else 0
    if not 0 <= at < len(lines[0]) or order not in (None, 1, -1):
        raise ExcelError("Value")
    if any(isinstance(line[at], dict) for line in lines):
        raise UnprovedError("SORT is given an error to sort by")
    in_order = cmp_to_key(compare)
    filled = [line for line in lines if line[at] is not None]
    filled.sort(key=lambda line: in_order(line[at]), reverse=order == -1)
    lines = filled + [line for line in lines if line[at] is None]
    return transposed(lines) if across else lines


@override("UNIQUE", "a[BB] -> a")
def _unique(cells: Matrix, across: bool | None = None, only_once: bool | None = None) -> Matrix:
    alike: dict[object, Matrix] = {}
    for line in transposed(cells) if across else cells:
        alike.setdefault(tuple(map(_as_compared, line)), []).append(line)
    if not (kept := [lines[0] for lines in alike.values() if not only_once or len(lines) == 1]):
        raise ExcelError("Calc")
    return transposed(kept) if across else kept


def _as_compared(cell: Cell) -> object:
    if is_number(cell):
        return to_15_digits(cell)
    return type(cell), folded(cell) if isinstance(cell, str) else str(cell)


def _part(takes: bool, cells: Matrix, rows: float | None, columns: float | None = None) -> Matrix:
    for count in (rows, columns):
        if count is not None:
            size = int(count)
            before, after = cells[:size], cells[size:]
            cells = before if takes == (size >= 0) else after
        if not cells:
            raise ExcelError("Calc")
        cells = transposed(cells)
    return cells


override("TAKE", "aN[N] -> a")(partial(_part, True))
override("DROP", "aN[N] -> a")(partial(_part, False))


def _picked(lines: Matrix, places: Sequence[Matrix]) -> Matrix:
    numbers = [int(place) for block in places for place in all_numbers(block).ravel()]
    if not all(1 <= abs(number) <= len(_sound(lines)) for number in numbers):
        raise ExcelError("Value")
    return [lines[number - (number > 0)] for number in numbers]


def _stacked(blocks: Sequence[Matrix]) -> Matrix:
    width = max(len(block[0]) for block in blocks)
    return [row + [error("Na")] * (width - len(row)) for block in blocks for row in block]


def _square(cells: Matrix) -> Floats:
    if len(numbers := all_numbers(cells)) != len(cells[0]):
        raise ExcelError("Value")
    return numbers


def _sound(cells: Matrix) -> Matrix:
    """An error in the place of a whole array goes through."""
    if len(cells) == len(cells[0]) == 1:
        checked(cells[0][0])
    return cells
