"""Cubic B-splines on equally spaced knots."""

import numpy as np

from xl_lifetable.core.arrays import Floats


def even_basis(points: Floats, low: float, high: float, size: int) -> Floats:
    """A row for each point from `low` to `high`, and a column for each of `size` splines."""
    position = (points - low) / (high - low) * (size - 3)
    first = np.clip(position.astype(int), 0, size - 4)
    u = position - first
    v = 1 - (position - first)
    pieces = v**3, 3 * u**3 - 6 * u**2 + 4, 3 * v**3 - 6 * v**2 + 4, u**3
    basis = np.zeros((len(points), size))
    basis[np.arange(len(points))[:, None], first[:, None] + np.arange(4)] = np.transpose(pieces) / 6
    return basis
