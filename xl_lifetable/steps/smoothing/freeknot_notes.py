"""The free-knot spline as a step, with what must be said about the ages that it cannot use."""

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options
from xl_lifetable.steps.smoothing.freeknot import fit_free_knots

MANY_WITHOUT_DEATHS = 5
FURTHEST_SAFE_EXTENSION = 10
LARGEST_BIAS = 1.0  # in years of e0


def graduate_by_free_knots(crude: Floats, options: Options, notes: list[Note]) -> Floats:
    """`crude` counts from age 0, and may end in blanks."""
    ages = AgeGroups(tuple(range(len(crude))))
    fit = fit_free_knots(ages.x, crude, options)
    last = int(ages.x[crude > 0][-1])
    if (unused := ~(crude > 0) & ((ages.x < last) | (crude == 0))).any():
        notes.append(
            Note(f"No deaths or no population at {ages.named(unused)}: left out of the fit.")
        )
    _refuse_bias(fit.rates, crude == 0)
    if unused[:last].sum() >= MANY_WITHOUT_DEATHS:
        notes.append(
            warning(
                "With so many ages without deaths, this method overstates mortality. "
                "Use czso, which counts the zeros."
            )
        )
    if fit.restrained.any():
        held = "the curve is held within a factor of 2 of its neighbours"
        notes.append(Note(f"With no data at {ages.named(fit.restrained)}, {held}."))
    if last < ages.starts[-1]:
        kind = warning if ages.starts[-1] - last > FURTHEST_SAFE_EXTENSION else Note
        notes.append(kind(f"Above age {last} the log rates go on in a straight line."))
    return fit.rates


def _refuse_bias(rates: Floats, without_deaths: Mask) -> None:
    """A fit that sees only the ages with deaths puts deaths at all the others too."""
    fitted, counted = (
        np.exp(-np.cumsum(mx[2:])).sum() for mx in (rates, np.where(without_deaths, 0, rates))
    )
    if counted - fitted > LARGEST_BIAS:
        raise NoSolutionError(
            f"There are no deaths at {without_deaths.sum()} ages. The free-knot spline leaves them "
            f"out of its fit, which would put e0 about {counted - fitted:.1f} years too low. Pool "
            "more years, or use czso or TOPALS_TABLE, which count the zeros."
        )
