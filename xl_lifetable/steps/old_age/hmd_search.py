"""The Human Mortality Database's fit of Kannisto's model, μ = a e^(bt) / (1 + a e^(bt)).

Its search stops before it converges, so the start, the scale and the stopping rule all decide the
published digits. So can the last bit of a sum, where a trial lands on a = 0 or just beside it.
"""

import math
from typing import Any

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats, cached
from xl_lifetable.core.errors import NoSolutionError

FIRST_GRID = 0.001 + 0.1 * np.arange(8)
SPACINGS = (0.1, 0.05, 0.02, 0.005, 0.001, 0.0002, 0.00005)
SCALES = (1e6, 100)
BOUNDS = ((0, 5), (0, 5))
STOPPING: dict[str, Any] = {"m": 20, "factr": 1e7, "pgtol": 0, "maxiter": 100}


class _DeadEndError(Exception):
    """The search tried a point at which the likelihood is zero."""


@cached
def hmd_rates(deaths: Floats, population: Floats) -> Floats:
    """The model's rates at the ages given, which run from 80 in single years."""
    t = np.arange(len(deaths)) + 0.5

    def odds_and_misfit(a: Floats, b: Floats) -> tuple[Floats, Floats]:
        odds = a * np.exp(b * t)
        rates = odds / (1 + odds)
        return odds, _sum_of_numbers(population * rates - deaths * np.log(rates))

    def objective(point: Floats, scale: float) -> tuple[float, Floats]:
        odds, misfit = odds_and_misfit(*point)
        if not math.isfinite(misfit):
            raise _DeadEndError
        excess = (population * (odds / (1 + odds)) - deaths) / (1 + odds)
        gradient = [_sum_of_numbers(excess / point[0]), _sum_of_numbers(excess * t)]
        return float(misfit) / scale, np.array(gradient) / scale

    levels = slopes = FIRST_GRID
    with np.errstate(all="ignore"):
        for spacing, finer in zip(SPACINGS, (*SPACINGS[1:], math.inf), strict=True):
            misfits = odds_and_misfit(levels[:, None], slopes[:, None, None])[1]
            row, column = divmod(int(misfits.argmin()), len(levels))
            start = np.array([levels[column], slopes[row]])
            for scale in SCALES:
                try:
                    found, *_ = scipy.optimize.fmin_l_bfgs_b(
                        objective, start, args=(scale,), bounds=BOUNDS, **STOPPING
                    )
                except _DeadEndError:
                    continue
                odds = odds_and_misfit(*found)[0]
                return odds / (1 + odds)
            levels, slopes = [
                np.arange(max(x - 2 * spacing, 0), x + 2 * spacing + 1e-12, finer) for x in start
            ]
    raise NoSolutionError("The old-age model cannot be fitted. Check the counts from age 80.")


def _sum_of_numbers(terms: Floats) -> Floats:
    total: Floats
    if terms.ndim > 1 or math.isnan(total := np.add.reduce(terms)):
        total = np.where(terms == terms, terms, 0).sum(axis=-1)
    return total
