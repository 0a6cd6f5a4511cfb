"""Improving sets of knots by moving one knot at a time to a candidate position."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.graduation.knot_space import KnotSpace

WORTHWHILE_GAIN = 5e-4
BLOCKS = 4
Knots = tuple[float, ...]


class Descents:
    """Sets of the same size go downhill side by side, which shares the cost of each step."""

    def __init__(self, space: KnotSpace) -> None:
        self.space = space
        self._steps: dict[Knots, tuple[float, Knots | None]] = {}
        self._column = cache(lambda knot: space.columns(np.array([knot]))[:, 0])
        self._positions = space.candidates.tolist()
        lengths = np.linalg.norm(space.columns(space.candidates), axis=0)
        # Most of a truncated cubic is 0, so each block of candidates needs only some ages.
        self._blocks = []
        units = space.truncated(space.candidates, 3) / lengths
        middle = np.count_nonzero(units[0])
        for half in (units[:, :middle], units[:, middle:]):
            for block in np.array_split(half, BLOCKS // 2, axis=1):
                rows = np.flatnonzero(block.any(axis=1))
                ages = slice(rows[0], rows[-1] + 1) if rows.size else slice(0)
                self._blocks.append((ages, block[ages].copy()))

    def from_each(self, starts: Sequence[Knots]) -> list[tuple[float, Knots]]:
        """Move whichever knot gains most to its best position, until none gains."""
        ahead = list(starts)
        while ahead := [knots for knots in dict.fromkeys(ahead) if knots not in self._steps]:
            steps = self._best_moves(ahead)
            self._steps.update(zip(ahead, steps, strict=True))
            ahead = [moved for _, moved in steps if moved]
        return [self._lowest_from(knots) for knots in starts]

    def _lowest_from(self, knots: Knots) -> tuple[float, Knots]:
        rss, moved = self._steps[knots]
        while moved and self._steps[moved][0] < rss:
            knots, (rss, moved) = moved, self._steps[moved]
        return rss, knots

    def _best_moves(self, sets: list[Knots]) -> list[tuple[float, Knots | None]]:
        """Each set's RSS, and a better set if moving a single knot is worth it."""
        rss, gains, losses = self._price_moves(sets)
        clashes = self.space.clashes(np.array(sets)).view(np.int8)
        gains *= clashes.sum(axis=1, dtype=np.int8, keepdims=True) == clashes
        places, net = gains.argmax(axis=2).tolist(), (gains.max(axis=2) - losses).tolist()
        steps: list[tuple[float, Knots | None]] = []
        for knots, own_rss, own_places, own_net in zip(sets, rss, places, net, strict=True):
            at = own_net.index(gain := max(own_net))
            moved = sorted((*knots[:at], self._positions[own_places[at]], *knots[at + 1 :]))
            is_worthwhile = gain > WORTHWHILE_GAIN * own_rss + 1e-20
            steps.append((own_rss, tuple(moved) if is_worthwhile else None))
        return steps

    def _price_moves(self, sets: list[Knots]) -> tuple[list[float], Floats, Floats]:
        """The RSS; what each candidate gains in each knot's place; and what that knot gained.

        One projection prices every move of every knot. Its last axis is that of the residuals.
        """
        values = self.space.values
        designs = np.array([[*map(self._column, knots), values] for knots in sets])
        axes, triangles = np.linalg.qr(designs.swapaxes(1, 2))
        along, residual = triangles[:, :-1, -1:], triangles[:, -1:, -1:]
        # Row i of `own` is the direction that only knot i spans, so removing it frees that.
        own = np.linalg.inv(triangles[:, :-1, :-1])
        own /= np.sqrt((own * own).sum(axis=2, keepdims=True))
        lost = own @ along
        flat = axes.swapaxes(1, 2).reshape(-1, len(values))
        inside = np.hstack([flat[:, ages] @ block for ages, block in self._blocks])
        inside = inside.reshape(len(sets), -1, len(self._positions))
        spanned = inside[:, :-1]
        outside = np.maximum(1 - np.einsum("sij,sij->sj", spanned, spanned), 1e-13)
        # In place from here, since this is where the search spends its time.
        freed = own @ spanned
        gains = freed * lost
        gains += residual * inside[:, -1:]
        gains *= gains
        freed *= freed
        freed += outside[:, None]
        gains /= freed
        return (residual.ravel() ** 2).tolist(), gains, lost[:, :, 0] ** 2
