"""A sheet of cells. Each distinct value is held, and looked at, once."""

import datetime as dt
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from xl_lifetable.core.arrays import Ints, Mask
from xl_lifetable.core.limits import MAX_SHEET_CELLS
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.words import LABELS, words_of
from xl_lifetable.xlsx.values import as_text

Values = NDArray[Any]  # of text, or of a workbook's numbers
PLAIN_NUMBER = r"\d{1,15}(\.\d+)?"


@dataclass(frozen=True)
class Grid:
    """`values[codes]` are the cells, and code 0 is a blank. `separator` is empty for a workbook."""

    codes: Ints
    values: Values
    name: str = ""
    separator: str = ""
    damaged_lines: Sequence[int] = field(default_factory=list)
    cover: Sequence[str] = ()  # The first lines of a workbook's title sheet.

    @classmethod
    def of(cls, rows: Iterable[Sequence[object]], name: str = "") -> "Grid":
        index: dict[object, int] = defaultdict(count().__next__)
        flat, sizes = array("i"), array("i")
        for row in rows:
            flat.extend(map(index.__getitem__, row))
            sizes.append(len(row))
            refuse_size(len(flat) + len(sizes))
        return cls(*laid_out(np.array(flat, np.int32), np.array(sizes), list(index)), name)

    @cached_property
    def _is_number(self) -> Mask:
        return number_flags(self.values)

    @cached_property
    def numbers(self) -> Mask:
        return np.asarray(self._is_number[self.codes.T].T)

    @cached_property
    def withheld(self) -> Mask:
        """The cells that hold a mark in the place of a number, such as `:` or `Suppressed`."""
        flags = np.zeros(len(self.values), dtype=bool)
        for code in np.flatnonzero(~self._is_number)[1:].tolist():
            text = str(self.values[code])
            is_short = len(text) < 20 and not text[-1].isdecimal()
            flags[code] = text[0] in ":#" or (
                is_short and (not words_of(text) or LABELS.meaning(text) == "withheld")
            )
        return np.asarray(flags[self.codes.T].T)

    @cached_property
    def filled(self) -> Mask:
        return np.asarray(self.codes != 0)

    def tally(self, cells: Mask, rows: Ints) -> Ints:
        """For each column, how many of these rows' cells are flagged."""
        wanted = np.zeros(len(cells), dtype=bool)
        wanted[rows] = True
        return np.array([np.count_nonzero(column & wanted) for column in cells.T])

    def text(self, row: int, column: int) -> str:
        return as_text(self.values[self.codes[row, column]])

    def texts(self, row: int) -> dict[int, str]:
        """The row's cells that are not blank, by column."""
        return {c: self.text(row, c) for c in self.codes[row].nonzero()[0].tolist()}

    def distinct(self, rows: Ints, column: int, most: int = 400) -> list[str]:
        """The first few different texts in part of a column."""
        return [as_text(self.values[c]) for c in pd.unique(self.codes[rows, column])[:most] if c]


def laid_out(flat: Ints, lengths: Ints, distinct: Sequence[object]) -> tuple[Ints, Values]:
    """A grid's codes and values, from its rows end to end, as places in `distinct`."""
    width = int(lengths.max(initial=1))
    refuse_size(len(lengths) * width)
    merged, values = pd.factorize(np.array(["", *map(_cleaned, distinct)], dtype=object))
    codes = np.zeros((len(lengths), width), dtype=np.int32)
    codes[np.arange(width) < lengths[:, None]] = merged[1:].astype(np.int32)[flat]
    return np.asfortranarray(codes), values  # Nearly all the work goes down the columns.


def number_flags(values: Values) -> Mask:
    """Whole columns for the plain ones, which are nearly all."""
    flags = np.array([not isinstance(value, str) for value in values.tolist()], dtype=bool)
    texts = pd.Series(values[~flags], dtype="string[pyarrow]")
    is_plain = texts.str.fullmatch(PLAIN_NUMBER).to_numpy(bool, copy=True)
    doubtful = texts.str.contains("[0-9\uff10-\uff19]").to_numpy(bool) & ~is_plain
    is_plain[doubtful] = [is_number(text) for text in values[~flags][doubtful]]
    flags[~flags] = is_plain
    return flags


def refuse_size(cells: int) -> None:
    if cells > MAX_SHEET_CELLS:
        raise FileError(f"a sheet spans more than {MAX_SHEET_CELLS:,} cells. Split it.")


def _cleaned(value: object) -> object:
    if isinstance(value, str):
        text = value.strip()
        # Exports write ="1-4" to stop a spreadsheet from making a date of it.
        return text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if value != value:  # NaN would get no code of its own, and so take another cell's value.
        return "NaN"
    return value if isinstance(value, int | float) else "" if value is None else str(value)
