"""Brass's relational model: the logits of a table's lx lie on a line against a standard's."""

import numpy as np
import scipy

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note, warning

SLOPES = 1e-6, 1e3  # searched
USUAL_SLOPES = 0.5, 1.6


def brass_qx(
    ages: AgeGroups, standard: Floats, q5: float, q45_15: float | None, notes: list[Note]
) -> Floats:
    """For the rows that someone reaches. The last is 1."""
    for name, value in (("q5", q5), ("q45_15", q45_15)):
        if value is not None and not 0 < value < 1:
            raise LifeTableError(
                f"{name} is {value:g}. Give a probability between 0 and 1, not per 1,000."
            )
    _require_survivors(ages, standard, (0, 5) if q45_15 is None else (0, 5, 15, 60))
    if not standard.all():
        notes.append(Note(f"Nobody reaches {ages.named(standard == 0)}: left out."))
    logits = scipy.special.logit(standard[standard > 0] / standard[0])
    beyond_5 = logits - logits[ages.starts.index(5)]

    def survivors(slope: float) -> Floats:
        return np.asarray(scipy.special.expit(scipy.special.logit(1 - q5) + slope * beyond_5))

    def miss(slope: float) -> float:
        at_15, at_60 = survivors(slope)[[ages.starts.index(15), ages.starts.index(60)]]
        return float(1 - (at_60 / at_15 if at_15 else 0) - (q45_15 or 0))

    if q45_15 is not None and miss(SLOPES[0]) * miss(SLOPES[1]) > 0:
        raise NoSolutionError("No slope meets both q5 and q45_15. Check them, and the standard.")
    slope = 1.0 if q45_15 is None else scipy.optimize.brentq(miss, *SLOPES, xtol=1e-15)
    alpha = (slope * logits[ages.starts.index(5)] - scipy.special.logit(1 - q5)) / 2
    notes.append(Note(f"Brass's α is {alpha:.4f} and β is {slope:.4f}."))
    if not USUAL_SLOPES[0] <= slope <= USUAL_SLOPES[1]:
        notes.append(
            warning(f"A β of {slope:.2f} is far from 1. Choose a standard that fits better.")
        )
    lx = survivors(slope)
    qx = np.append(1 - lx[1:] / lx[:-1], 1)
    return qx[: int(np.argmax(qx >= 1)) + 1]


def _require_survivors(ages: AgeGroups, lx: Floats, needed: tuple[int, ...]) -> None:
    if (rises := np.append(False, np.diff(lx) > 0)).any():
        raise LifeTableError(f"standard_lx rises at {ages.named(rises)}. Give survivors, lx.")
    for age in needed:
        if age not in ages.starts or not lx[ages.starts.index(age)]:
            raise LifeTableError(f"The standard has no survivors at exact age {age}. Add that row.")
    if lx[ages.starts.index(5)] == lx[0]:
        raise LifeTableError("Nobody dies before age 5 in standard_lx. Give it with more digits.")
