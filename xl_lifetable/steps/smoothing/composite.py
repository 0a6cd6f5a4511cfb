"""Penalised Poisson fits in which each count belongs to a group of single ages."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import NoSolutionError

MOST_ROUNDS = 500
STEP_TOLERANCE = 1e-20  # of the squared step, in standard errors
LONGEST_STEP = 3.0  # in the logarithm; a longer step can overshoot

# From the parameters to the groups' expected counts, and their derivatives, a row for each group.
Model = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Fit:
    parameters: Floats
    information: Floats


def fit_groups(
    counts: Floats, model: Model, penalty: Floats, start: Floats, tolerance: float = STEP_TOLERANCE
) -> Fit:
    """Maximise the likelihood less β' penalty β / 2, by Fisher scoring with step halving."""

    def evaluate(parameters: Floats) -> tuple[float, Floats, Floats]:
        expected, slopes = model(parameters)
        expected = np.maximum(expected, 1e-300)
        fit = counts @ np.log(expected) - expected.sum() - parameters @ penalty @ parameters / 2
        return float(fit), expected, slopes

    parameters = start
    with np.errstate(all="ignore"):
        level, expected, slopes = evaluate(parameters)
        for _ in range(MOST_ROUNDS):
            information = (slopes.T / expected) @ slopes + penalty
            score = (counts / expected - 1) @ slopes - penalty @ parameters
            try:
                step = np.linalg.solve(information, score)
            except np.linalg.LinAlgError:
                break
            if not np.isfinite(step).all():
                break
            if step @ score < tolerance * (1 + counts.sum()):
                return Fit(parameters + step, information)
            step /= max(1.0, np.abs(step).max() / LONGEST_STEP)
            while not (trial := evaluate(parameters + step))[0] >= level - 1e-12 * abs(level):
                step /= 2
            parameters = parameters + step
            level, expected, slopes = trial
    raise NoSolutionError("No curve fits these counts. Check them, or pool more years.")
