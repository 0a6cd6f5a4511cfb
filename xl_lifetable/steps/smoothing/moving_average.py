"""The seven-point moving average of the Czech tables before 2018."""

import numpy as np

from xl_lifetable.core.arrays import Floats

WEIGHTS = (-30, 45, 90, 105, 90, 45, -30)
FIRST_AGE = 4


def weighted_mean(seven: list[Floats]) -> Floats:
    """Of the values at seven ages in a row."""
    total = WEIGHTS[0] * seven[0]
    for weight, values in zip(WEIGHTS[1:], seven[1:], strict=True):
        total = total + weight * values
    return total / sum(WEIGHTS)


def moving_average(qx: Floats) -> Floats:
    """From age 0 up. An age without three neighbours on each side, above age 0, stays raw."""
    size = max(len(qx) - FIRST_AGE - 3, 0)
    means = weighted_mean([qx[first : first + size] for first in range(1, 8)])
    smoothed = qx.copy()
    inner = slice(FIRST_AGE, FIRST_AGE + size)
    smoothed[inner] = np.where(np.isnan(means), qx[inner], means)
    return smoothed
