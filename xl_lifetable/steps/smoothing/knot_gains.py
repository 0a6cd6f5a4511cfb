"""What each move of each knot would gain, for several sets of knots of one size at once.

The search spends its time here. Each knot's column is multiplied by all the candidates' only once.
A set then costs one small QR, and its gains are combinations of its knots' products.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.steps.smoothing.knot_space import Knots, KnotSpace

LEAST_RESIDUAL_SHARE = 1e-13  # Below this it is rounding error.
TOO_CLOSE_PENALTY = 1e200


class RssChanges(NamedTuple):
    """The axes are the set, the knot that moves, and the candidate that takes its place."""

    rss: Floats
    gains: Floats  # What the candidate takes off the RSS of the other knots, or 0 if too near one.
    losses: Floats  # What the knot took off.
    residual_share: Floats  # The share of the candidate's column that the other knots do not span.


class MoveEvaluator:
    """Row 0 is for the values. The candidates follow, then `spare` rows for other knots."""

    def __init__(self, space: KnotSpace, spare: int) -> None:
        self._space = space
        columns = space.columns(space.candidates)
        self._units = columns / np.linalg.norm(columns, axis=0)
        self._candidates = set(space.positions)
        self._first_spare = len(space.positions) + 1
        self._columns = np.zeros((self._first_spare + spare, len(space.ages)))
        self._products, self._clashes = np.zeros((2, len(self._columns), len(space.positions)))
        self._columns[0], self._products[0] = space.values, space.values @ self._units
        self._row_of: dict[float, int] = {}
        self._tabulate(space.positions, 1)

    def add_knots(self, knots: Iterable[float]) -> None:
        """Until the next call, sets may hold these knots as well as candidates."""
        self._tabulate(list(set(knots) - self._candidates), self._first_spare)

    def rss(self, sets: Sequence[Knots]) -> Floats:
        return _regress(self._columns.take(self._rows(sets), axis=0))[0]

    def changes(self, sets: Sequence[Knots]) -> RssChanges:
        rows = self._rows(sets)
        count = len(sets[0])
        rss, combinations = _regress(self._columns.take(rows, axis=0))
        axes, residual = combinations[:, :-1], combinations[:, -1:]
        # Row i of `own` makes the direction that only knot i spans, so removing it frees that.
        own = axes[:, :, :-1].mT @ axes
        lengths = np.sqrt(own.diagonal(0, 1, 2))[:, :, None]
        own /= lengths
        lost = combinations[:, -1, :-1, None] / lengths

        # In place from here, since these arrays are the large ones.
        products = self._products.take(rows, axis=0)
        clashes = self._clashes.take(rows, axis=0)
        ones, others_and_last = _summing(count)
        spanned = axes @ products
        spanned *= spanned
        np.maximum(1.0 - ones @ spanned, LEAST_RESIDUAL_SHARE, out=clashes[:, -1])
        residual_share = np.matmul(others_and_last, clashes, out=spanned)
        freed = own @ products
        freed *= freed
        residual_share += freed
        gains = np.matmul(residual - lost * own, products, out=freed)
        gains *= gains
        gains /= residual_share
        return RssChanges(rss, gains, np.square(lost[:, :, 0]), residual_share)

    def _rows(self, sets: Sequence[Knots]) -> Ints:
        rows: list[int] = []
        for knots in sets:
            rows += map(self._row_of.__getitem__, knots)
            rows.append(0)
        return np.fromiter(rows, np.intp, len(rows)).reshape(len(sets), -1)

    def _tabulate(self, knots: list[float], first: int) -> None:
        rows = slice(first, first + len(knots))
        positions = np.array(knots)
        self._row_of.update(zip(knots, range(rows.start, rows.stop), strict=True))
        self._columns[rows] = self._space.columns(positions).T
        self._products[rows] = self._columns[rows] @ self._units
        self._clashes[rows] = self._space.clashes(positions)


def _regress(designs: Floats) -> tuple[Floats, Floats]:
    """Each design's last row on the others, overwriting it.

    Gives the RSS, and the combinations of rows that make orthonormal axes, then the residuals.
    """
    factor = scipy.linalg.lapack.dgeqrf
    invert = scipy.linalg.lapack.dtrtri
    size = designs.shape[1]
    for design in designs.mT:
        factor(design, lwork=size, overwrite_a=1)
    triangles = designs[:, :, :size] * _triangle(size)
    corners = triangles[:, -1, -1]
    rss = corners * corners
    corners.fill(1)
    for triangle in triangles.mT:
        invert(triangle, overwrite_c=1)
    return rss, triangles


@cache
def _triangle(size: int) -> Floats:
    return np.tri(size)


@cache
def _summing(count: int) -> tuple[Floats, Floats]:
    """Weights that add up all rows; and for each knot, the others' clashes and one more row."""
    ones = np.ones(count)
    return ones, np.column_stack([TOO_CLOSE_PENALTY * (1 - np.eye(count)), ones])
