"""A stored number stands for an interval, by the digits that it has."""

from typing import NamedTuple

import numpy as np

from xl_lifetable.core.arrays import Floats, Ints

MOST_DIGITS = 15
UNROUNDED = 1e-9  # Two programs agree no further than this.


class Rounding(NamedTuple):
    """`shift` is how far the truth lies above the figure, on average, in half units.

    `formula` takes the value and the decimals.
    """

    shift: float
    formula: str


TWICE = "is rounded twice, as 84.048 gives 84.05 and then 84.1"
CUT_OFF = "is cut off and not rounded, as 3266.9 gives 3266"
ROUNDINGS = {
    "": Rounding(0, "ROUND({0},{1})"),
    TWICE: Rounding(-0.1, "ROUND(ROUND({0},{1}+1),{1})"),
    CUT_OFF: Rounding(1, "ROUNDDOWN({0},{1})"),
}


def decimals_of(values: Floats) -> Ints:
    """Of each number, as if it were written with 15 significant digits."""
    decimals = np.full(values.shape, 2 * MOST_DIGITS)
    sizes = np.nan_to_num(np.abs(values))
    for count in range(2 * MOST_DIGITS - 8, -1, -1):
        scaled = sizes * 10.0**count
        decimals[np.abs(scaled - scaled.round()) <= 2e-15 * scaled] = count
    return decimals


def half_units(values: Floats) -> Floats:
    """How far the truth may lie from each number, in columns that run down the first axis.

    A column keeps either its decimals or its significant digits. Most of its cells decide, so that
    one mistyped cell does not.
    """
    decimals = decimals_of(values)
    is_used = np.nan_to_num(values) != 0
    magnitude = np.floor(np.log10(np.where(is_used, np.abs(values), 1))) + 1
    usual = []
    keeping = []
    for counts in (decimals, decimals + magnitude):
        ranked = np.sort(np.where(is_used, counts, -99), axis=0)
        rank = len(values) - 1 - np.maximum(is_used.sum(axis=0) // 10, is_used.sum(axis=0) > 4)
        usual.append(np.take_along_axis(ranked, np.array(rank)[None], axis=0)[0])
        keeping.append(((counts == usual[-1]) & is_used).sum(axis=0))
    keeps_digits = (keeping[1] > keeping[0] + 1) & (usual[1] > 2)
    places = np.where(keeps_digits, usual[1] - magnitude, np.maximum(usual[0], 0))
    return np.asarray(10.0**-places / 2)


def rounded(values: Floats, decimals: Floats | Ints | int) -> Floats:
    """Halves go up, as offices print them."""
    scale = 10.0**decimals
    return np.asarray(np.floor(values * scale * (1 + 4e-15) + 0.5) / scale)
