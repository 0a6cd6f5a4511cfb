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
LARGEST_SURPRISE = 0.8
MOST_ROUNDS = 200
MOST_HALVINGS = 30
EPSILON = float(np.finfo(float).eps)


class Point(Protocol):
    """A place in the search."""

    score: float

    @property
    def dispersion(self) -> float: ...

    def moved(self, step: Floats) -> Self: ...

    def derivatives(self) -> tuple[Floats, Floats]: ...


_P = TypeVar("_P", bound=Point)


def minimise(here: _P) -> _P:
    """Walk downhill until both the score and its gradient have settled."""
    gradient, hessian = here.derivatives()
    free = np.abs(gradient) > _negligible(here)
    for round_number in range(1, MOST_ROUNDS + 1):
        if not gradient.any():
            break
        step, lowest_curvature = _newton_step(gradient, hessian, free if free.any() else ~free)
        around = _Neighbourhood(here, gradient, hessian)
        there, went_downhill = around.backtrack(step, may_turn=round_number < 10)
        if lowest_curvature < EPSILON**0.7 and not went_downhill:
            there = min(there, around.steepest_descent(), key=lambda point: point.score)
        if there.score >= here.score:
            break
        gain, here = here.score - there.score, there

        gradient, hessian = here.derivatives()
        small = _negligible(here)
        free = np.maximum(np.abs(gradient), np.abs(hessian.diagonal())) > small / 10
        if lowest_curvature >= -(EPSILON**0.5) and np.abs(gradient).max() <= 5 * small:
            if gain <= small:
                break
            free[:] = True
    return here


def _negligible(point: Point) -> float:
    return (point.dispersion + abs(point.score)) * TOLERANCE


def _newton_step(gradient: Floats, hessian: Floats, free: Mask) -> tuple[Floats, float]:
    """The step with every curvature made positive, and the lowest one relative to the highest."""
    curvatures, axes, _ = scipy.linalg.lapack.dsyev(hessian.compress(free, 0).compress(free, 1))
    lowest, highest = curvatures[[0, -1]].tolist()
    sizes = np.maximum(np.abs(curvatures), max(max(-lowest, highest) * EPSILON**0.7, 1e-300))
    step = np.zeros(len(gradient))
    step[free] = axes.dot(gradient[free].dot(axes) / -sizes)
    step /= max(1.0, max(map(abs, step.tolist())) / LONGEST_NEWTON_STEP)
    return step, lowest / float(sizes[-1])


class _Neighbourhood(Generic[_P]):
    """Line searches from one point, which distrust steps that its quadratic model mispredicts."""

    def __init__(self, centre: _P, gradient: Floats, hessian: Floats) -> None:
        self.centre, self.gradient, self.hessian = centre, gradient, hessian

    def backtrack(self, step: Floats, may_turn: bool) -> tuple[_P, bool]:
        """Halve the step until it gains. Also says whether it turned straight downhill."""
        turned = False
        for attempt in range(MOST_HALVINGS + 1):
            trial = self.centre.moved(step)
            if trial.score < self.centre.score and (attempt > 5 or self._foreseen(step, trial)):
                return trial, turned
            if attempt == 3 and may_turn:
                length = min(float(np.linalg.norm(step)), LONGEST_DESCENT_STEP)
                step, turned = -self.gradient * length / np.linalg.norm(self.gradient), True
            else:
                step = step / 2
        return self.centre, turned

    def steepest_descent(self) -> _P:
        """The best of ever shorter steps straight downhill."""
        step = -self.gradient / np.abs(self.gradient).max()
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
        forecast = float(step.dot(self.gradient + self.hessian.dot(step) / 2))
        change = trial.score - self.centre.score
        scale = max(abs(forecast), abs(change)) + _negligible(self.centre)
        return abs(forecast - change) < LARGEST_SURPRISE * scale
