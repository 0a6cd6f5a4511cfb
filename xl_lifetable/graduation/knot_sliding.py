"""Improving a set of knots by sliding all at once, each between the two ages around it."""

from functools import partial

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats
from xl_lifetable.graduation.knot_space import DECIMALS, SMALLEST_STEP, KnotSpace

MOST_NEWTON_STEPS = 8
NUDGE = 1e-5  # years


def refine(space: KnotSpace, knots: Floats) -> tuple[float, Floats]:
    """The lowest RSS near these knots, and where it is."""
    found = scipy.optimize.minimize(
        partial(_rss_and_slope, space),
        knots,
        jac=True,
        method="L-BFGS-B",
        bounds=scipy.optimize.Bounds(*space.slot_bounds(space.slots(knots))),
        options={"ftol": 1e-13, "gtol": 1e-10, "maxiter": 150},
    )
    return float(found.fun), found.x


def settle(space: KnotSpace, knots: Floats) -> Floats:
    """Newton's method on the slope. Where the RSS is flat, it alone fixes every decimal."""
    low, high = space.slot_bounds(space.slots(knots))
    for _ in range(MOST_NEWTON_STEPS):
        rss, slope = _rss_and_slope(space, knots)
        free = np.where(slope > 0, knots > low, knots < high)
        if not free.any():
            break
        nudged = knots + NUDGE * np.eye(len(knots))[free]
        bend = np.array([_rss_and_slope(space, other)[1] - slope for other in nudged])[:, free]
        curvatures, axes = np.linalg.eigh((bend + bend.T) / (2 * NUDGE))
        trial = knots.copy()
        trial[free] -= axes @ (slope[free] @ axes / np.maximum(np.abs(curvatures), 1e-12))
        trial = trial.clip(low, high)
        if _rss_and_slope(space, trial)[0] > rss * (1 + 1e-11):
            break
        knots, step = trial, np.abs(trial - knots).max()
        if step < SMALLEST_STEP / 100:
            break
    return knots.round(DECIMALS)


def _rss_and_slope(space: KnotSpace, knots: Floats) -> tuple[float, Floats]:
    lapack = scipy.linalg.lapack
    packed, reflectors, *_ = lapack.dgeqrf(space.columns(knots))
    axes = lapack.dorgqr(packed, reflectors)[0]
    along = space.values @ axes
    residual = space.values - axes @ along
    coefficients = lapack.dtrtrs(packed[: len(knots)], along)[0]
    return float(residual @ residual), 6 * coefficients * (residual @ space.truncated(knots, 2))
