"""The placements of knots that are allowed, and the columns that they add to a regression."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from xl_lifetable.core.arrays import Floats, Ints, Mask

AGES_PER_STRETCH = 2
# Knots are rounded so that the printed positions give the same fit, on any processor.
DECIMALS = 4
SMALLEST_STEP = 10.0**-DECIMALS
CANDIDATE_SHARES = np.array([0.0, 1 / 3, 2 / 3, 1.0])

Knots = tuple[float, ...]


class KnotSpace:
    """Cubic splines of `values` on rising `ages`, as a cubic plus one truncated cubic per knot.

    The cubic is projected out of the values and of every column.
    """

    def __init__(self, ages: Floats, values: Floats) -> None:
        self.ages = ages
        self._age_list = ages.tolist()
        self._middle = (ages[0] + ages[-1]) / 2
        self._cubics = np.linalg.qr(np.vander((ages - ages.mean()) / np.ptp(ages), 4)).Q
        self.values = self.beyond_cubic(values)
        low, high = self.slot_bounds(np.arange(AGES_PER_STRETCH, len(ages) - AGES_PER_STRETCH))
        self.candidates: Floats = (low[:, None] + np.outer(high - low, CANDIDATE_SHARES)).ravel()
        self.positions: list[float] = self.candidates.tolist()
        # An age ends one slot, and the smallest step above it starts the next.
        starts = range(len(CANDIDATE_SHARES), len(self.positions), len(CANDIDATE_SHARES))
        self.neighbours = {i: i - 1 for i in starts} | {i - 1: i for i in starts}
        distances = np.abs(np.arange(len(ages))[:, None] - self.slots(self.candidates))
        self._clashes = distances < AGES_PER_STRETCH

    def slots(self, knots: Floats) -> Ints:
        """How many ages lie below each knot."""
        return self.ages.searchsorted(knots)

    def slot_bounds(self, slots: Ints) -> tuple[Floats, Floats]:
        return self.ages[slots - 1] + SMALLEST_STEP, self.ages[slots]

    def allows(self, knots: Sequence[float]) -> bool:
        """Whether every stretch holds enough ages, its left end counted and its right end not."""
        edges = [0, *self.ages.searchsorted(knots).tolist(), len(self.ages) - 1]
        return all(end - start >= AGES_PER_STRETCH for start, end in pairwise(edges))

    def has_room(self, knots: Sequence[float], new: float) -> bool:
        """`allows`, for one more beside rising knots that are allowed."""
        ages = self._age_list
        at = bisect_left(knots, new)
        before = bisect_left(ages, knots[at - 1]) if at else 0
        after = bisect_left(ages, knots[at]) if at < len(knots) else len(ages) - 1
        return before + AGES_PER_STRETCH <= bisect_left(ages, new) <= after - AGES_PER_STRETCH

    def clashes(self, knots: Floats) -> Mask:
        """For each knot, the candidate positions that are too near it."""
        return np.asarray(self._clashes.take(self.slots(knots), axis=0))

    def room_beside(self, knots: Sequence[float]) -> list[float]:
        """The candidate positions at which one more knot is allowed, beside rising knots."""
        room = []
        start = 0
        per_slot = len(CANDIDATE_SHARES)
        for knot in knots:
            slot = bisect_left(self._age_list, knot)
            room += self.positions[start : max(slot - 2 * AGES_PER_STRETCH + 1, 0) * per_slot]
            start = slot * per_slot
        return room + self.positions[start:]

    def columns(self, knots: Floats) -> Floats:
        offsets = self.offsets(knots)
        return self.beyond_cubic(offsets * offsets * offsets)

    def offsets(self, knots: Floats) -> Floats:
        """Age less knot on one side of each knot, and 0 on the other."""
        # Either side spans the same splines; the shorter side loses fewer digits.
        offsets = self.ages[:, None] - knots
        offsets *= (offsets > 0) == (knots > self._middle)
        return offsets

    def beyond_cubic(self, columns: Floats) -> Floats:
        return np.asarray(columns - self._cubics @ (self._cubics.T @ columns))
