"""Lookups. Blanks, errors and values of another kind than the key are passed over."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from xl_lifetable.calc.overrides.registry import helper, override
from xl_lifetable.calc.overrides.values import (
    Cell,
    ExcelError,
    Matrix,
    UnprovedError,
    checked,
    compare,
    folded,
    wildcards,
)


class Line:
    """A row or a column to search."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.cells = cells

    @cached_property
    def _first_places(self) -> dict[object, int]:
        found = reversed(list(enumerate(self.cells)))
        return {_key(cell): at for at, cell in found if not isinstance(cell, dict)}

    @cached_property
    def _numbers(self) -> tuple[list[int], list[float], bool]:
        places = [at for at, cell in enumerate(self.cells) if _kind(cell) is float]
        numbers = [self.cells[at] for at in places]
        return places, numbers, numbers == sorted(numbers)

    def exact(self, key: Cell, *, patterns: bool = True) -> int:
        if patterns and isinstance(key, str) and set(key) & set("*?~"):
            fits = wildcards(key).fullmatch
            place = next((at for at in self._like(key) if fits(folded(self.cells[at]))), None)
        else:
            place = None if checked(key) is None else self._first_places.get(_key(key))
        return _found(place)

    def sorted(self, key: Cell, way: int = 1) -> int:
        """The last that is not beyond the key. Out of order, Excel's answer depends on its path."""
        if _kind(checked(key)) is float and way > 0 and self._numbers[2]:
            places, numbers, _ = self._numbers
            count = bisect_right(numbers, key)
            return _found(places[count - 1] if count else None)
        places = self._like(key)
        sides = [way * compare(self.cells[at], key) for at in places]
        passed = [side <= 0 for side in sides]
        # Excel's search may also land on text of an order that we cannot tell.
        is_doubtful = isinstance(key, str) and any(self.cells[at][:1] == " " for at in places)
        is_doubtful |= 0 in sides and sides[sum(passed) - 1] != 0
        if is_doubtful or any(later > earlier for earlier, later in pairwise(passed)):
            raise UnprovedError("an approximate lookup is made in values that are not sorted")
        return _found(places[sum(passed) - 1] if any(passed) else None)

    def nearest(self, key: Cell, way: int) -> int:
        """In any order: the nearest at or below the key (-1), or at or above it (1)."""
        best = None
        for at in self._like(checked(key)):
            is_beyond = way * compare(self.cells[at], key) >= 0
            if is_beyond and (best is None or way * compare(self.cells[at], self.cells[best]) < 0):
                best = at
        others = {_kind(cell) for cell in self.cells} - {_kind(key), dict, type(None)}
        if best is None and (others or key is None or (way > 0 and None in self.cells)):
            raise UnprovedError("the nearest value is of another kind than the key")
        return _found(best)

    def _like(self, key: Cell) -> list[int]:
        if key is None:
            raise UnprovedError("an approximate lookup has a blank key")
        return [at for at, cell in enumerate(self.cells) if _kind(cell) is _kind(key)]


class Table(list[list[Cell]]):
    """A range of constants that many formulas search, so its first lines are indexed once."""

    @cached_property
    def down(self) -> Line:
        return Line([row[0] for row in self])

    @cached_property
    def across(self) -> Line:
        return Line(self[0])


@override("MATCH", "va[n] -> n")
def _match(key: Cell, cells: Matrix, way: float = 1) -> int:
    line = _line(cells, "Na")
    return 1 + (line.sorted(key, 1 if way > 0 else -1) if way else line.exact(key))


@override("VLOOKUP", "van[b] -> v")
def _vlookup(key: Cell, table: Matrix, column: float, is_sorted: bool = True) -> Cell:
    line = _table(table).down
    return _nth(table[line.sorted(key) if is_sorted else line.exact(key)], column)


@override("HLOOKUP", "van[b] -> v")
def _hlookup(key: Cell, table: Matrix, row: float, is_sorted: bool = True) -> Cell:
    line = _table(table).across
    at = line.sorted(key) if is_sorted else line.exact(key)
    return _nth(table, row)[at]


@override("LOOKUP", "va[a] -> v")
def _lookup(key: Cell, keys: Matrix, results: Matrix | None = None) -> Cell:
    is_wide = len(keys[0]) > len(keys)
    at = (_table(keys).across if is_wide else _table(keys).down).sorted(key)
    if results is None:
        return keys[-1][at] if is_wide else keys[at][-1]
    if at >= len(cells := _line(results, "Na").cells):
        raise UnprovedError("LOOKUP's results are fewer than its keys")
    return cells[at]


@override("XMATCH", "va[NN] -> n")
def _xmatch(
    key: Cell, cells: Matrix, mode: float | None = None, search: float | None = None
) -> int:
    line = _line(cells, "Value")
    if mode not in (None, 0, -1, 1, 2) or search not in (None, 1, -1) or checked(key) is None:
        raise UnprovedError("this form of XLOOKUP or XMATCH is not supported")
    searched = Line(line.cells[::-1]) if search == -1 else line
    if mode in (-1, 1):
        at = searched.nearest(key, int(mode))
    else:
        at = searched.exact(key, patterns=mode == 2)
    return len(line.cells) - at if search == -1 else at + 1


@override("XLOOKUP", "vaa[VNN] -> a")
def _xlookup(key: Cell, keys: Matrix, results: Matrix, *more: Cell) -> Cell | Matrix:
    is_down = len(keys[0]) == 1
    if (len(results) != len(keys)) if is_down else (len(results[0]) != len(keys[0])):
        raise ExcelError("Value")
    try:
        at = _xmatch(key, keys, *more[1:]) - 1
    except ExcelError as failure:
        if failure.args == ("Na",) and not isinstance(key, dict) and more and more[0] is not None:
            return more[0]
        raise
    return [results[at]] if is_down else [[row[at]] for row in results]


@helper("IS_MISSING", "va[NN] -> b")
def _is_missing(key: Cell, keys: Matrix, *modes: float | None) -> bool:
    try:
        _xmatch(key, keys, *modes)
    except ExcelError as failure:
        return failure.args == ("Na",) and not isinstance(key, dict)
    return False


@helper("FOUND_AT", "bvaa[NN] -> n")
def _found_at(is_row: bool, key: Cell, keys: Matrix, results: Matrix, *modes: float | None) -> int:
    """XLOOKUP's row or column for INDEX. The other is 0, for all."""
    is_down = len(keys[0]) == 1
    if (len(results) != len(keys)) if is_down else (len(results[0]) != len(keys[0])):
        raise ExcelError("Value")
    return _xmatch(key, keys, *modes) if is_row == is_down else 0


@helper("INDEX", "an[n] -> a")
@helper("INDEX_OF_MANY", "an[n] -> v")
def _index(cells: Matrix, row: float, column: float | None = None) -> Matrix:
    if column is None:
        row, column = (1, row) if len(cells) == 1 else (row, 0)
    row, column = _place_or_all(row), _place_or_all(column)
    rows = [_nth(cells, row)] if row else cells
    return [[_nth(line, column)] if column else line for line in rows]


@helper("PLACE", "n -> n")
def _place(place: float) -> float:
    if 0 <= place < 1:
        raise UnprovedError("INDEX is given a place of 0 where one value is wanted")
    return _place_or_all(place)


@helper("PLACE_OR_ALL", "n -> n")
def _place_or_all(place: float) -> float:
    if place < 0:
        raise ExcelError("Value")
    return int(place)


def _nth(items: Sequence[Cell], place: float) -> Cell:
    if not 1 <= place < len(items) + 1:
        raise ExcelError("Value" if place < 1 else "Ref")
    return items[int(place) - 1]


def _table(cells: Matrix) -> Table:
    return cells if isinstance(cells, Table) else Table(cells)


def _line(cells: Matrix, failure: str) -> Line:
    if len(cells) > 1 and len(cells[0]) > 1:
        raise ExcelError(failure)
    if len(cells) == len(cells[0]) == 1:
        checked(cells[0][0])
    return _table(cells).across if len(cells) == 1 else _table(cells).down


def _kind(cell: Cell) -> type:
    return float if type(cell) is int else type(cell)


def _key(cell: Cell) -> object:
    return _kind(cell), folded(cell) if isinstance(cell, str) else cell


def _found(place: int | None) -> int:
    if place is None:
        raise ExcelError("Na")
    return place
