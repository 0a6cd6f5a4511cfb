"""Probabilities and ratios between two ages of a finished table."""

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError, NoSolutionError


def probability_of_dying(ages: AgeGroups, lx: Floats, from_age: float, to_age: float) -> float:
    """Between two exact ages."""
    start, end = _rows(ages, from_age, to_age)
    return 1 - _share(lx[end], lx[start], from_age)


def survivorship(
    ages: AgeGroups, nLx: Floats, from_age: float, to_age: float, width: float | None
) -> float:
    """The person-years of the older group over those of the younger."""
    if width == 0:
        raise LifeTableError("The groups' width is 0. Give whole years, or leave it out.")
    beyond = ages.x[-1] + ages.closed_widths[-1]

    def person_years(row: int) -> float:
        if width is None:
            return float(nLx[row])
        end = ages.x[row] + width
        stop = len(ages) if end == beyond else ages.row_of(end, "The end of a group")
        return float(nLx[row:stop].sum())

    start, end = _rows(ages, from_age, to_age)
    return _share(person_years(end), person_years(start), from_age)


def _rows(ages: AgeGroups, from_age: float, to_age: float) -> tuple[int, int]:
    if to_age < from_age:
        raise LifeTableError(f"to_age, {to_age:g}, is below from_age, {from_age:g}. Swap them.")
    return ages.row_of(from_age, "from_age"), ages.row_of(to_age, "to_age")


def _share(later: float, earlier: float, from_age: float) -> float:
    if earlier == 0:
        raise NoSolutionError(f"Nobody is alive at age {from_age:g}. Use a lower from_age.")
    return float(later / earlier)
