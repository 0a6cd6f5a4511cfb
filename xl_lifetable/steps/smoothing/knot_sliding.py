"""Improving a set of knots by sliding all at once, each between the two ages around it."""

from functools import partial

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats
from xl_lifetable.steps.smoothing.knot_space import DECIMALS, SMALLEST_STEP, KnotSpace

MOST_NEWTON_STEPS = 8
RSS_ERROR = 1e-9  # Knots in a cluster can cost the RSS this share in rounding.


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
    fit = _Fit(space, knots)
    for _ in range(MOST_NEWTON_STEPS):
        free = np.where(fit.slope > 0, knots > low, knots < high)
        if not free.any():
            break
        curvatures, axes = np.linalg.eigh(fit.hessian()[free][:, free])
        trial = knots.copy()
        trial[free] -= axes @ (fit.slope[free] @ axes / np.maximum(np.abs(curvatures), 1e-12))
        trial = trial.clip(low, high)
        before = fit.rss
        fit = _Fit(space, trial)
        if fit.rss > before * (1 + RSS_ERROR):
            break
        knots, step = trial, np.abs(trial - knots).max()
        if step < SMALLEST_STEP / 100:
            break
    return knots.round(DECIMALS)


def _rss_and_slope(space: KnotSpace, knots: Floats) -> tuple[float, Floats]:
    fit = _Fit(space, knots)
    return fit.rss, fit.slope


class _Fit:
    """Least squares on given knots, and how its RSS changes as they slide."""

    def __init__(self, space: KnotSpace, knots: Floats) -> None:
        lapack = scipy.linalg.lapack
        self._space = space
        self._offsets = space.offsets(knots)
        self._squares = self._offsets * self._offsets
        packed, reflectors, *_ = lapack.dgeqrf(space.beyond_cubic(self._squares * self._offsets))
        self._axes = lapack.dorgqr(packed, reflectors)[0]
        self._triangle = packed[: len(knots)]
        along = space.values.dot(self._axes)
        self._residual = space.values - self._axes.dot(along)
        self._coefficients = lapack.dtrtrs(self._triangle, along)[0]
        self.rss = float(self._residual.dot(self._residual))
        self.slope: Floats = 6 * self._coefficients * self._residual.dot(self._squares)

    def hessian(self) -> Floats:
        """The Hessian of the RSS, with the coefficients refitted at every position."""
        turns = self._space.beyond_cubic(-3 * self._squares)  # d column / d knot
        shifts = turns * self._coefficients
        pulls = np.diag(self._residual @ turns)
        pulled = scipy.linalg.solve_triangular(self._triangle, pulls, "T")
        refitted = self._axes.T @ shifts - pulled
        own = 6 * self._coefficients * (self._residual @ self._offsets)
        return np.asarray(2 * (shifts.T @ shifts - refitted.T @ refitted - np.diag(own)))
