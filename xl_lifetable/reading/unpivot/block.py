"""The block of numbers in a grid: its rows, its columns, and the columns that label it."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xl_lifetable.core.arrays import Ints, Mask
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.labels import (
    is_label,
    roles_in,
)
from xl_lifetable.reading.request import RECORDS_HINT, Request
from xl_lifetable.reading.unpivot.columns import value_columns
from xl_lifetable.reading.unpivot.rows import (
    LONGEST_LABEL,
    data_rows,
    header_above,
    is_numbering,
    rows_with_numbers,
)


class NoDataError(FileError):
    """Nothing here looks like counts by age. Of several, the one that got furthest says most."""

    def __init__(self, message: str, stage: int = 0) -> None:
        super().__init__(message)
        self.stage = stage


@dataclass(frozen=True)
class Block:
    """`headers` has the header rows above each data row that has any. All count from 0."""

    grid: Grid
    rows: Ints
    values: list[int]
    stubs: list[int]
    headings: dict[int, str]
    headers: dict[int, list[int]]
    numeric: list[int]
    empty: list[int]


def find_block(grid: Grid, request: Request) -> Block:
    rows = rows_with_numbers(grid)
    if not len(rows):
        raise NoDataError(f"it has no rows of data, so no ages. {RECORDS_HINT}")
    columns = np.arange(grid.codes.shape[1])
    used = np.flatnonzero(grid.tally(grid.filled, rows))
    header = header_above(grid, rows[0], -1, (columns > used[0]) & (columns <= used[-1]))
    if not header:
        raise NoDataError(
            f"it has no header row: line {rows[0] + 1}, its first with numbers, is taken as data. "
            "If that line is the header, correct its numbers; if not, add one, such as age, "
            "deaths, population.",
            1,
        )
    _refuse_extra_fields(grid, rows, header)
    headings = _headings(grid, header, rows[0])
    values = value_columns(grid, rows, header, headings, request)
    stubs = [c for c in used.tolist() if c not in values]
    under = np.isin(columns, values)
    rows = data_rows(grid, rows, under, stubs)
    if not len(rows):
        raise NoDataError(f"it has no column of counts beside its labels. {RECORDS_HINT}", 2)
    if damaged := [line for line in grid.damaged_lines if line in rows]:
        raise FileError(
            f"the quotation marks in line {damaged[0] + 1} do not pair up. Correct them."
        )
    numbers, filled = grid.tally(grid.numbers, rows), grid.tally(grid.filled, rows)
    numeric = np.flatnonzero((numbers > 0) & (2 * numbers >= filled)).tolist()
    beside = (c for c in columns.tolist() if c >= values[0] - 1 and headings[c] and not filled[c])
    empty = [c for c in beside if c not in values and not roles_in(headings[c])]
    return Block(grid, rows, values, stubs, headings, _headers(grid, rows, under), numeric, empty)


def side_by_side(block: Block) -> list[Grid]:
    """Tables beside each other, each with its own column of ages, as a grid each."""
    ages = [c for c in block.stubs if roles_in(block.headings[c]) == {"age"}]
    again = [c for c in ages if block.headings[c] == block.headings[ages[0]]]
    edges = [0, *again[1:], block.grid.codes.shape[1]]
    if not all(any(a < column < b for column in block.values) for a, b in pairwise(edges)):
        return []
    return [replace(block.grid, codes=block.grid.codes[:, a:b]) for a, b in pairwise(edges)]


def _headings(grid: Grid, header: list[int], first: int) -> dict[int, str]:
    """The lowest text above each column. Eurostat's `geo\\time` also names the years across."""
    headings = dict.fromkeys(range(grid.codes.shape[1]), "")
    for row in header:
        texts = grid.texts(row)
        is_units = all(text.startswith("(") for text in texts.values())
        if row == header[0] or not (is_units or is_numbering(texts.values())):
            headings |= {column: text.partition("\\")[0] for column, text in texts.items()}
    # The names of the columns of labels may have a row of their own.
    for row in range(header[-1] + 1, first):
        texts = {
            c: text
            for c, text in grid.texts(row).items()
            if len(text) < LONGEST_LABEL and ":" not in text[:-1]
        }
        headings |= {c: text for c, text in texts.items() if roles_in(text) and not is_label(text)}
    return headings


def _refuse_extra_fields(grid: Grid, rows: Ints, header: list[int]) -> None:
    width = np.flatnonzero(grid.filled[header].any(axis=0))[-1] + 1
    beyond = grid.numbers[rows, width:].any(axis=1)
    if grid.separator and beyond.any():
        raise FileError(
            f"line {rows[beyond.argmax()] + 1} has more fields than the header. Put quotation "
            "marks around any number or name that holds the separator."
        )


def _headers(grid: Grid, rows: Ints, under: Mask) -> dict[int, list[int]]:
    """Among many columns, a row with one cell at their start heads them all, as a subheading."""
    headers = {}
    for at in np.flatnonzero(np.diff(rows, prepend=-2) > 1).tolist():
        first = int(rows[at])
        stop = int(rows[at - 1]) if at else -1
        header = header_above(grid, first, stop, under)
        if under.sum() > 1:
            start = int(under.argmax())
            header = [
                row
                for row in header
                if grid.filled[row, start:].sum() > 1
                or not (at or grid.filled[row, : start + 1].any())
            ]
        if header:
            headers[first] = header
    return headers
