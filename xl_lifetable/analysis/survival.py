"""Probabilities and ratios between two ages of a finished table."""

import math

import numpy as np

from xl_lifetable.analysis.abridging import survivors_of
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, padded, ratio
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.errors import LifeTableError, NoSolutionError

LEAST_SHARE_LIVED = 0.6  # of the first row, by a whole cohort


def probability_of_dying(ages: AgeGroups, lx: Floats, from_age: float, to_age: float) -> float:
    """The probability of dying between two exact ages."""
    start, end = _rows(ages, from_age, to_age)
    return 1 - _share(lx[end], lx[start], from_age)


def survivorship(
    ages: AgeGroups, nLx: Floats, from_age: float, to_age: float, width: float | None
) -> float:
    """The person-years of the older group over those of the younger.

    Into the open group it is T over T, since those already in that group survive into it too.
    """
    start, end = _rows(ages, from_age, to_age)
    own_width = _width(ages, start, width)
    if start == end:
        return _share(nLx[start], nLx[start], from_age)
    if not ages.is_closed and to_age + own_width > ages.starts[-1]:
        if from_age + own_width != to_age:
            raise LifeTableError(
                f"The group from {to_age:g} reaches the open row, so only the group just below "
                f"it has a survivorship ratio into it. Give a from_age of {to_age - own_width:g}, "
                f"or a group_width of {to_age - from_age:g}."
            )
        return _share(nLx[end:].sum(), nLx[start:].sum(), from_age)
    if _width(ages, end, width) != own_width:
        raise LifeTableError(
            f"The groups {ages.labels[start]} and {ages.labels[end]} differ in width. Give "
            "group_width, or birth as from_age."
        )
    later, earlier = (_person_years(ages, nLx, row, own_width) for row in (end, start))
    return _share(later, earlier, from_age)


def survivorship_from_birth(
    ages: AgeGroups, nLx: Floats, to_age: float, width: float | None, radix: float
) -> float:
    """The share of the births of `width` years who are alive in the group from `to_age`."""
    if ages.starts[0] != 0:
        raise LifeTableError("Survivorship from birth needs a table from age 0.")
    if not LEAST_SHARE_LIVED < nLx[0] / ages.closed_widths[0] / radix <= 1:
        raise LifeTableError(f"The table's radix cannot be {radix:,.10g}. Give its l0 as radix.")
    row = ages.row_of(to_age, "to_age")
    width = _width(ages, row, width)
    if not ages.is_closed and to_age + width > ages.starts[-1]:
        raise LifeTableError("Survivorship from birth needs a closed group. Lower to_age.")
    return _person_years(ages, nLx, row, width) / (width * radix)


def likely_radix(ages: AgeGroups, nLx: Floats) -> float:
    """The power of ten just above the first row's person-years."""
    return float(10.0 ** math.ceil(math.log10(max(nLx[0] / ages.closed_widths[0], 1e-9)) - 1e-12))


def survivorship_column(table: Columns) -> Floats:
    """Sx: the share of each group that survives into the next. Blank in the last row.

    In an abridged table, row 0 has that from birth to 0-4, and row 1-4 that from 0-4 to 5-9.
    """
    whole = survivors_of(table)
    n = whole.n
    nLx = whole.nLx
    shares = np.where(n[1:] == n[:-1], ratio(nLx[1:], nLx[:-1]), np.nan)
    if whole.ages.starts[:4] == (0, 1, 5, 10):
        shares[:2] = nLx[:2].sum() / (5 * whole.lx[0]), nLx[2] / nLx[:2].sum()
    if len(whole) > 1 and np.isinf(n[-1]):
        shares[-1:] = ratio(nLx[-1:], nLx[-2:].sum(keepdims=True))
    return padded(shares, len(table["age"]))


def _width(ages: AgeGroups, row: int, width: float | None) -> float:
    if width == 0:
        raise LifeTableError("The groups' width is 0. Give whole years, or leave it out.")
    return width or float(ages.closed_widths[row])


def _person_years(ages: AgeGroups, nLx: Floats, row: int, width: float) -> float:
    end = ages.x[row] + width
    stop = len(ages) if end == ages.end else ages.row_of(end, "The end of a group")
    return float(nLx[row:stop].sum())


def _rows(ages: AgeGroups, from_age: float, to_age: float) -> tuple[int, int]:
    if to_age < from_age:
        raise LifeTableError(f"to_age, {to_age:g}, is below from_age, {from_age:g}. Swap them.")
    return ages.row_of(from_age, "from_age"), ages.row_of(to_age, "to_age")


def _share(later: float, earlier: float, from_age: float) -> float:
    if earlier == 0:
        raise NoSolutionError(f"Nobody is alive at age {from_age:g}. Use a lower from_age.")
    return float(later / earlier)
