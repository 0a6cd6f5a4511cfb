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
MOST_NEWTON_STEPS, NUDGE = 8, 1e-5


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
        self._column = cache(lambda k: self._beyond_cubic(self._truncated(np.array([k]), 3))[:, 0])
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
        axes, inverse, along = self._project(knots)
        count, rss = len(knots), float(along[-1] ** 2)
        # Row i of `own` is the direction that only knot i spans, so removing it frees that.
        own = inverse / np.sqrt(np.einsum("ij,ij->i", inverse, inverse))[:, None]
        lost = own @ along[:-1]
        inside = axes.T @ self._candidate_columns
        outside = 1 - np.einsum("ij,ij->j", inside[:-1], inside[:-1])
        freed = own @ inside[:-1]
        # In place, since this is where the search spends its time.
        gains = freed * lost[:, None]
        gains += along[-1] * inside[-1]
        gains *= gains
        freed *= freed
        freed += np.maximum(outside, 1e-13, out=outside)
        gains /= freed
        clashes = self._clashes.take(self.slots(knots), axis=0)
        gains *= np.add.reduce(clashes, axis=0, dtype=np.int8) == clashes
        places = gains.argmax(axis=1)
        net = gains[_numbers(count), places] - lost * lost
        place = places[knot := net.argmax()]
        if net[knot] <= WORTHWHILE_GAIN * rss + 1e-20:
            return rss, None
        moved = knots.copy()
        moved[knot] = self.candidates[place]
        moved.sort()
        return rss, moved

    def refine(self, knots: Floats) -> tuple[float, Floats]:
        """Slide all knots at once, each between the two ages that it lies between."""
        low, high = self._slot_bounds(self.slots(knots))
        found = scipy.optimize.minimize(
            self._rss_and_slope,
            knots,
            jac=True,
            method="L-BFGS-B",
            bounds=scipy.optimize.Bounds(low, high),
            options={"ftol": 1e-13, "gtol": 1e-10, "maxiter": 150},
        )
        return float(found.fun), found.x

    def settle(self, knots: Floats) -> Floats:
        """Newton's method on the slope. Where the RSS is flat, it alone fixes every decimal."""
        low, high = self._slot_bounds(self.slots(knots))
        for _ in range(MOST_NEWTON_STEPS):
            rss, slope = self._rss_and_slope(knots)
            free = np.where(slope > 0, knots > low, knots < high)
            if not free.any():
                break
            nudged = knots + NUDGE * np.eye(len(knots))[free]
            bend = np.array([self._rss_and_slope(other)[1] - slope for other in nudged])[:, free]
            curvatures, axes = np.linalg.eigh((bend + bend.T) / (2 * NUDGE))
            trial = knots.copy()
            trial[free] -= axes @ (slope[free] @ axes / np.maximum(np.abs(curvatures), 1e-12))
            trial = trial.clip(low, high)
            if self._rss_and_slope(trial)[0] > rss * (1 + 1e-11):
                break
            knots, step = trial, np.abs(trial - knots).max()
            if step < SMALLEST_STEP / 100:
                break
        return knots.round(DECIMALS)

    def _rss_and_slope(self, knots: Floats) -> tuple[float, Floats]:
        axes, inverse, along = self._project(knots, self._beyond_cubic(self._truncated(knots, 3)).T)
        pull = along[-1] * axes[:, -1] @ self._truncated(knots, 2)
        return float(along[-1] ** 2), 6 * (inverse @ along[:-1]) * pull

    def _project(
        self, knots: Floats, columns: Floats | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """Axes for the knots' columns and then the residuals; R's inverse; the values on each."""
        lapack, count = scipy.linalg.lapack, len(knots)
        rows = map(self._column, knots.tolist()) if columns is None else columns
        packed, reflectors, *_ = lapack.dgeqrf(np.array([*rows, self._values]).T, overwrite_a=True)
        inverse = lapack.dtrtri(packed[:count, :count])[0] * _upper_triangle(count)
        return lapack.dorgqr(packed, reflectors)[0], inverse, packed[: count + 1, count]

    def _truncated(self, knots: Floats, power: int) -> Floats:
        # Either side spans the same splines; the shorter side loses fewer digits.
        offsets = self.ages[:, None] - knots
        offsets *= (offsets > 0) == (2 * knots > self.ages[0] + self.ages[-1])
        return np.asarray(offsets * offsets * (offsets if power == 3 else 1))

    def _beyond_cubic(self, columns: Floats) -> Floats:
        return np.asarray(columns - self._cubics @ (self._cubics.T @ columns))

    def _slot_bounds(self, slots: Ints) -> tuple[Floats, Floats]:
        return self.ages[slots - 1] + SMALLEST_STEP, self.ages[slots]


_numbers = cache(np.arange)


@cache
def _upper_triangle(size: int) -> Floats:
    return np.tri(size).T
