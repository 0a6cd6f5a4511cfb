"""A guarded Newton search for smoothing parameters.

UBRE can have several minima, so the path decides the answer. The step limits, fallbacks and
stopping rule have the values that mgcv uses, because the Czech office's tables come from it.
"""

from typing import Generic, Protocol, Self, TypeVar

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats, Mask

TOLERANCE = 1e-6
LONGEST_NEWTON_STEP = 5.0
LONGEST_DESCENT_STEP = 2.0
LARGEST_FORECAST_ERROR = 0.8
MOST_ROUNDS = 200
MOST_HALVINGS = 30
EPSILON = float(np.finfo(float).eps)


class Point(Protocol):
    """A place in the search."""

    score: float

    def dispersion(self) -> float: ...

    def moved(self, step: Floats) -> Self: ...

    def derivatives(self) -> tuple[Floats, Floats]: ...


_P = TypeVar("_P", bound=Point)


def minimise(start: _P) -> _P:
    """Walk downhill until both the score and its gradient have settled."""
    here = _Neighbourhood(start)
    free = np.abs(here.gradient) > here.negligible
    for round_number in range(1, MOST_ROUNDS + 1):
        if not here.steepness:
            break
        step, lowest_curvature = here.newton_step(free)
        there, went_downhill = here.backtrack(step, may_turn=round_number < 10)
        if lowest_curvature < EPSILON**0.7 and not went_downhill:
            there = min(there, here.steepest_descent(), key=lambda point: point.score)
        if there.score >= here.centre.score:
            break
        gain = here.centre.score - there.score
        here = _Neighbourhood(there)

        small = here.negligible
        free = np.maximum(np.abs(here.gradient), np.abs(here.hessian.diagonal())) > small / 10
        if lowest_curvature >= -(EPSILON**0.5) and here.steepness <= 5 * small:
            if gain <= small:
                break
            free[:] = True
    return here.centre


class _Neighbourhood(Generic[_P]):
    """Steps from one point, which distrust what its quadratic model mispredicts."""

    def __init__(self, centre: _P) -> None:
        self.centre = centre
        (self.gradient, self.hessian) = centre.derivatives()
        self.steepness = _largest(self.gradient)
        self.negligible = (centre.dispersion() + abs(centre.score)) * TOLERANCE

    def newton_step(self, free: Mask) -> tuple[Floats, float]:
        """The step with every curvature made positive, and the lowest relative to the highest."""
        moving = free.nonzero()[0] if np.count_nonzero(free) else np.arange(len(free))
        curvatures, axes, _ = scipy.linalg.lapack.dsyev(
            self.hessian.take(moving, 0).take(moving, 1)
        )
        least = max(_largest(curvatures) * EPSILON**0.7, 1e-300)
        sizes = np.maximum(np.abs(curvatures), least)
        step = np.zeros(len(free))
        step[moving] = axes.dot(self.gradient[moving].dot(axes) / -sizes)
        if (length := _largest(step)) > LONGEST_NEWTON_STEP:
            step /= length / LONGEST_NEWTON_STEP
        return step, float(curvatures[0] / sizes[-1])

    def backtrack(self, step: Floats, may_turn: bool) -> tuple[_P, bool]:
        """Halve the step until it gains. Also says whether it turned straight downhill."""
        turned = False
        for attempt in range(MOST_HALVINGS + 1):
            trial = self.centre.moved(step)
            if trial.score < self.centre.score and (attempt > 5 or self._foreseen(step, trial)):
                return trial, turned
            if attempt == 3 and may_turn:
                length = min(float(np.linalg.norm(step)), LONGEST_DESCENT_STEP)
                step = -self.gradient * length / np.linalg.norm(self.gradient)
                turned = True
            else:
                step = step / 2
        return self.centre, turned

    def steepest_descent(self) -> _P:
        """The best of ever shorter steps straight downhill."""
        step = self.gradient / -self.steepness
        best = self.centre.moved(step)
        for _ in range(MOST_HALVINGS):
            step = step / 2
            trial = self.centre.moved(step)
            if best.score < min(trial.score, self.centre.score):
                break
            if trial.score <= best.score and self._foreseen(step, trial):
                best = trial
        return best

    def _foreseen(self, step: Floats, trial: Point) -> bool:
        forecast = float(step.dot(self.gradient) + step.dot(self.hessian).dot(step) / 2)
        change = trial.score - self.centre.score
        scale = max(abs(forecast), abs(change)) + self.negligible
        return abs(forecast - change) < LARGEST_FORECAST_ERROR * scale


def _largest(values: Floats) -> float:
    """The largest size among a few numbers, for which Python is quicker than numpy."""
    return float(max(map(abs, values.tolist())))
