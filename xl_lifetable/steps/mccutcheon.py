"""McCutcheon's conversions between rates and probabilities, exact where lx is quadratic.

The Irish note misprints three signs; docs/cso.md lists them.
"""

import numpy as np

from xl_lifetable.core.arrays import Floats, Mask, ratio

STRAINED_FROM = 0.1  # At lower rates the formulas are sound.


def q_from_previous_rate(mx: Floats, previous: Floats) -> Floats:
    return ratio(mx * (1 - previous / 2), 1 + 5 / 12 * (mx - previous) - mx * previous / 6)


def q_from_next_rate(mx: float, following: float) -> float:
    """The inverse of `m_from_next_rate`."""
    return mx * (1 + following / 2) / (1 + 5 / 12 * following + (7 / 12 + following / 3) * mx)


def m_from_next_rate(qx: float, following: float) -> float:
    return qx * (1 + 5 / 12 * following) / (1 + (1 / 2 - qx / 3) * following - 7 / 12 * qx)


def q_from_previous_q(mx: float, previous_q: float) -> float:
    return mx * (1 - 13 / 12 * previous_q) / ((1 - previous_q) * (1 + 5 / 12 * mx))


def within_range(qx: Floats, mx: Floats) -> tuple[Floats, Mask]:
    """`qx` with constant force wherever a formula broke down, and those rows."""
    failed = ~((qx >= 0) & (qx < 1))
    # Past m = 2 both parts of the fraction can turn negative, which only looks sound.
    failed[1:] |= mx[:-1] >= 2
    qx = np.where(failed, -np.expm1(-mx), qx)
    for row in np.flatnonzero((mx[1:] > mx[:-1]) & (mx[1:] > STRAINED_FROM)) + 1:
        if qx[row] < qx[row - 1]:  # q must not fall while m rises.
            qx[row] = max(-np.expm1(-mx[row]), qx[row - 1])
            failed[row] = True
    return qx, failed


def mccutcheon_qx(mx: Floats) -> Floats:
    """qx for consecutive single ages. The first two look ahead, so m0 never enters q1."""
    qx = np.append(np.nan, q_from_previous_rate(mx[1:], mx[:-1]))
    for row in range(min(2, len(mx) - 1)):
        qx[row] = q_from_next_rate(mx[row], mx[row + 1])
    return within_range(qx, mx)[0]
