"""Improving sets of knots by moving one knot at a time to a candidate position."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import chain

import numpy as np

from xl_lifetable.steps.smoothing.knot_gains import MoveEvaluator, RssChanges
from xl_lifetable.steps.smoothing.knot_space import Knots, KnotSpace

WORTHWHILE_GAIN = 5e-4  # as a share of the sum of squares
CLOSE_GAIN = 2e-5  # of the RSS. Among clustered knots, a gain can be a tenth of this off.
SHARE_ERROR = 1e-11  # The rounding error of a residual share, at worst.


class Descents:
    """Sets of the same size go downhill side by side, which shares the cost of each step."""

    def __init__(self, space: KnotSpace, most_knots_at_once: int) -> None:
        self._space = space
        self._evaluator = MoveEvaluator(space, most_knots_at_once)
        self._steps: dict[Knots, tuple[float, Knots | None]] = {}

    def from_each(self, starts: Sequence[Knots]) -> list[tuple[float, Knots]]:
        """Move whichever knot gains most to its best position, until none gains."""
        self._evaluator.add_knots(chain(*starts))
        ahead = list(starts)
        while ahead := [knots for knots in dict.fromkeys(ahead) if knots not in self._steps]:
            ahead = self._step(ahead)
        return [self._lowest_from(knots) for knots in starts]

    def _lowest_from(self, knots: Knots) -> tuple[float, Knots]:
        rss, moved = self._steps[knots]
        while moved and self._steps[moved][0] < rss:
            knots = moved
            rss, moved = self._steps[moved]
        return rss, knots

    def _step(self, sets: list[Knots]) -> list[Knots]:
        """Record each set's RSS and best move. Gives the sets that worthwhile moves lead to."""
        changes = self._evaluator.changes(sets)
        places = changes.gains.argmax(axis=2)
        row_starts = np.arange(0, changes.gains.size, len(self._space.positions))
        net = changes.gains.take(places + row_starts.reshape(places.shape)) - changes.losses
        better = []
        for number, (rss, nets) in enumerate(zip(changes.rss.tolist(), net.tolist(), strict=True)):
            knots = sets[number]
            ranked = sorted(nets)
            moved = None
            if ranked[-1] > WORTHWHILE_GAIN * rss + 1e-20:
                rivals = []
                close = ranked[-1] - CLOSE_GAIN * rss
                for at in map(nets.index, ranked[bisect_left(ranked, close) :]):
                    rivals += self._moved(knots, changes, number, at, places.item(number, at))
                # Where the gains are too close to tell, a full fit of each decides.
                moved = rivals[self._evaluator.rss(rivals).argmin() if len(rivals) > 1 else 0]
                better.append(moved)
            self._steps[knots] = rss, moved
        return better

    def _moved(
        self, knots: Knots, changes: RssChanges, number: int, at: int, place: int
    ) -> list[Knots]:
        """With one knot at this place, and at the next too if their gains are almost equal."""
        others = knots[:at] + knots[at + 1 :]
        positions = self._space.positions
        moved = [tuple(sorted((*others, positions[place])))]
        if (neighbour := self._space.neighbours.get(place)) is not None:
            gain = changes.gains.item(number, at, place)
            doubt = SHARE_ERROR * gain / changes.residual_share.item(number, at, place)
            if changes.gains.item(number, at, neighbour) >= gain - min(doubt, gain / 2):
                moved.append(tuple(sorted((*others, positions[neighbour]))))
        return moved
