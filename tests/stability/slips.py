"""Each sound call with one slip, whose size or place can be varied."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from tests.stability.calls import CALLS
from tests.support import attempt, explained
from xl_lifetable.xlsx.values import CellError

FACTORS = np.geomspace(1 / 1500, 1500, 13).tolist()
MODERATE_FACTORS = FACTORS[4:-4]
# Far from any real counts, a fit is slow, and the processor's rounding decides what is said.
FITS = ("czso", "hmd", "kannisto", "topals", "ungrouped")
PARTS = {
    "all": slice(None),
    "the first row": slice(1),
    "row 12": slice(11, 12),
    "the last rows": slice(-4, None),
    "the last row": slice(-1, None),
    "every fifth row": slice(0, None, 5),
}


class Slip(NamedTuple):
    """`call` takes one of `values`, which are rows if they are whole, and factors if not."""

    call: Callable
    values: Sequence

    def said(self, value):
        return explained(*self.call(value))

    def kind(self, value):
        """The messages without their figures."""
        return re.sub(r"-?\d[\d.,e+-]*", "", self.said(value))

    def total(self, value):
        """A sum that any cell of the result moves."""
        rows = attempt(*self.call(value))
        cells = [] if isinstance(rows, CellError) else [cell for row in rows for cell in row]
        numbers = np.array([cell for cell in cells if isinstance(cell, float)])
        return float(np.log1p(1000 * np.abs(numbers)).sum())


def _times(call, places, rows, factor):
    changed = list(call)
    for place in places:
        changed[place] = list(call[place])
        changed[place][rows] = ["" if factor is None else v * factor for v in call[place][rows]]
    return changed


def _in_row(call, place, factor, row):
    return _times(call, [place], slice(row, row + 1), factor)


def _only(call, rows):
    is_by_age = (isinstance(part, list) and len(part) == len(call[1]) for part in call)
    return [part[rows] if cut else part for part, cut in zip(call, is_by_age, strict=True)]


def slips_of(name):
    call = CALLS[name]
    places = [
        place
        for place, part in enumerate(call[2:], 2)
        if isinstance(part, list) and not isinstance(part[0], list)
    ]
    rows, factors = range(len(call[1])), MODERATE_FACTORS if name in FITS else FACTORS
    slips = {
        "without the oldest": Slip(lambda row: _only(call, slice(row + 1)), rows),
        "without the youngest": Slip(lambda row: _only(call, slice(row, None)), rows),
        "another size": Slip(partial(_times, call, places, slice(None)), factors),
    }
    for place in places[-2:]:
        for words, part in PARTS.items():
            slips[f"{place}: {words}"] = Slip(partial(_times, call, [place], part), factors)
        for factor in (7.3, 0, None):
            each_row = range(len(call[place]))
            slips[f"{place}: one row times {factor}"] = Slip(
                partial(_in_row, call, place, factor), each_row
            )
    return slips
