"""The placements of knots that are allowed, how well each fits, and two ways to improve one."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats, Ints

AGES_PER_STRETCH = 2
# Knots are rounded so that the printed positions give the same fit, on any processor.
DECIMALS = 4
SMALLEST_STEP = 10.0**-DECIMALS
CANDIDATE_SHARES = np.array([0.0, 1 / 3, 2 / 3, 1.0])
WORTHWHILE_GAIN = 5e-4


class KnotSpace:
    """Cubic splines of `values` on rising `ages`, as a cubic plus one truncated cubic per knot."""

    def __init__(self, ages: Floats, values: Floats) -> None:
        self.ages = ages
        self._cubics = np.linalg.qr(np.vander((ages - ages.mean()) / np.ptp(ages), 4)).Q
        self._values = self._beyond_cubic(values)
        slots = np.arange(AGES_PER_STRETCH, len(ages) - AGES_PER_STRETCH)
        low, high = self._slot_bounds(slots)
        self.candidates: Floats = (low[:, None] + np.outer(high - low, CANDIDATE_SHARES)).ravel()
        distances = np.abs(np.arange(len(ages))[:, None] - self.slots(self.candidates))
        self._clashes = (distances < AGES_PER_STRETCH).astype(np.int8)
        self._descents: dict[bytes, tuple[float, Floats]] = {}
        columns = self._beyond_cubic(self._truncated(self.candidates, 3))
        self._candidate_columns = columns / np.linalg.norm(columns, axis=0)

    def slots(self, knots: Floats) -> Ints:
        """How many ages lie below each knot."""
        return self.ages.searchsorted(knots)

    def allows(self, knots: Sequence[float]) -> bool:
        """Whether every stretch holds enough ages, its left end counted and its right end not."""
        edges = [0, *self.ages.searchsorted(knots).tolist(), len(self.ages) - 1]
        return all(end - start >= AGES_PER_STRETCH for start, end in pairwise(edges))

    def room_beside(self, knots: Floats) -> Floats:
        """The candidate positions at which one more knot is allowed."""
        return self.candidates.compress(~self._clashes[self.slots(knots)].any(axis=0))

    def descend(self, knots: Floats) -> tuple[float, Floats]:
        """Move whichever knot gains most to its best candidate position, until none gains."""
        trail, best = [], (np.inf, knots)
        while (key := knots.tobytes()) not in self._descents:
            trail.append(key)
            rss, moved = self._best_move(knots)
            if rss >= best[0]:
                break
            best = rss, knots
            if moved is None:
                break
            knots = moved
        else:
            best = min(best, self._descents[key], key=lambda found: found[0])
        self._descents.update(dict.fromkeys(trail, best))
        return best

    def _best_move(self, knots: Floats) -> tuple[float, Floats | None]:
        """The RSS of these knots, and better ones if moving a single knot is worth it.

        One projection gives the RSS of every move of every knot.
        """
        axes, inverse, residual = self._project(knots)
        rss = float(residual @ residual)
        # Row i of `own` is the direction that only knot i spans, so removing it frees that.
        own = inverse / np.sqrt((inverse * inverse).sum(axis=1))[:, None]
        inside = axes.T @ self._candidate_columns
        freed, lost = own @ inside, (own @ (self._values @ axes))[:, None]
        outside = np.maximum(1 - np.einsum("ij,ij->j", inside, inside), 1e-13)
        fit = residual @ self._candidate_columns + lost * freed
        gains = fit * fit / (outside + freed * freed) - lost * lost
        clashes = self._clashes[self.slots(knots)]
        gains *= clashes.sum(axis=0, dtype=np.int8) == clashes
        knot, place = divmod(int(gains.argmax()), len(self.candidates))
        if gains[knot, place] <= WORTHWHILE_GAIN * rss + 1e-20:
            return rss, None
        moved = knots.copy()
        moved[knot] = self.candidates[place]
        moved.sort()
        return rss, moved

    def refine(self, knots: Floats) -> tuple[float, Floats]:
        """Slide all knots at once, each between the two ages that it lies between."""
        bounds = scipy.optimize.Bounds(*self._slot_bounds(self.slots(knots)))
        found = scipy.optimize.minimize(
            self._rss_and_slope,
            knots,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options={"ftol": 1e-15, "gtol": 1e-10, "maxiter": 150},
        )
        knots = found.x.round(DECIMALS)
        return self._rss_and_slope(knots)[0], knots

    def _rss_and_slope(self, knots: Floats) -> tuple[float, Floats]:
        axes, inverse, residual = self._project(knots)
        coefficients = inverse @ (self._values @ axes)
        return float(residual @ residual), 6 * coefficients * (residual @ self._truncated(knots, 2))

    def _project(self, knots: Floats) -> tuple[Floats, Floats, Floats]:
        """Q and the inverse of R for the knots' columns, and the residuals of the fit."""
        lapack = scipy.linalg.lapack
        packed, reflectors, *_ = lapack.dgeqrf(self._beyond_cubic(self._truncated(knots, 3)))
        inverse = lapack.dtrtri(packed[: len(knots)])[0] * _upper_triangle(len(knots))
        axes = lapack.dorgqr(packed, reflectors)[0]
        return axes, inverse, self._values - axes @ (self._values @ axes)

    def _truncated(self, knots: Floats, power: int) -> Floats:
        # Either side spans the same splines; the shorter side loses fewer digits.
        offsets = self.ages[:, None] - knots
        offsets *= (offsets > 0) == (2 * knots > self.ages[0] + self.ages[-1])
        return np.asarray(offsets * offsets * (offsets if power == 3 else 1))

    def _beyond_cubic(self, columns: Floats) -> Floats:
        return np.asarray(columns - self._cubics @ (self._cubics.T @ columns))

    def _slot_bounds(self, slots: Ints) -> tuple[Floats, Floats]:
        return self.ages[slots - 1] + SMALLEST_STEP, self.ages[slots]


@cache
def _upper_triangle(size: int) -> Floats:
    return np.tri(size).T
