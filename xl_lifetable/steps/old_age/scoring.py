"""Fisher scoring for a law m = curve(level + slope x) + c, by Poisson likelihood.

The level is taken at the middle age, where it is nearly independent of the slope.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xl_lifetable.core.arrays import Floats

USUAL_SLOPE = 0.1  # Human populations lie near it, so the search starts there.
MOST_STEPS = 500
WORST_CONDITION = 1e14  # Beyond it, the data does not tell the parameters apart.
SETTLED = 1e-20  # The gain in likelihood that a further step promises, for each death.
ROUNDING = 1e-12  # A likelihood that is lower by this share is no lower.


class Curve(NamedTuple):
    """A law's rising part. `derivative` is given the curve's value."""

    value: Callable[[Floats], Floats]
    derivative: Callable[[Floats], Floats]
    steepest: float = math.inf


class Maximum(NamedTuple):
    """The law curve(ln a + b x) + c."""

    a: float
    b: float
    c: float
    loglik: float
    standard_errors: tuple[float, ...]


def maximise(
    curve: Curve, level: float, ages: Floats, deaths: Floats, people: Floats, with_constant: bool
) -> Maximum | None:
    """From this `level`. None if the search does not settle."""
    middle = ages.mean()
    offsets = ages - middle
    size = 3 if with_constant else 2

    def loglik(point: Floats) -> float:
        rates = curve.value(point[0] + point[1] * offsets) + point[2]
        if not rates.min() > 0:
            return -np.inf
        return float(np.sum(deaths * np.log(rates) - people * rates))

    point = np.array([level, USUAL_SLOPE, 0])
    for _ in range(MOST_STEPS):
        rising = curve.value(point[0] + point[1] * offsets)
        rates = rising + point[2]
        derivative = curve.derivative(rising)
        jacobian = np.array([derivative, derivative * offsets, np.ones_like(rates)])[:size]
        information = (jacobian * people / rates) @ jacobian.T
        if abs(point[1]) > curve.steepest or not np.linalg.cond(information) < WORST_CONDITION:
            return None
        covariance = np.linalg.inv(information)
        score = jacobian @ (deaths / rates - people)
        step = np.pad(covariance @ score, (0, 3 - size))
        so_far = loglik(point)
        if step[:size] @ score < SETTLED * deaths.sum():
            a = math.exp(point[0] - point[1] * middle)
            to_reported = np.array([[a, -a * middle, 0], [0, 1, 0], [0, 0, 1]])[:size, :size]
            errors = np.sqrt(np.diag(to_reported @ covariance @ to_reported.T))
            return Maximum(a, float(point[1]), float(point[2]), so_far, tuple(errors.tolist()))
        while not loglik(point + step) >= so_far - ROUNDING * abs(so_far):
            step = step / 2
        point = point + step
    return None
