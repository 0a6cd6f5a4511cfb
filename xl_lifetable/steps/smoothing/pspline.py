"""Adaptive P-splines for Poisson deaths: mgcv's `s(age, bs="ad", k=40)`, chosen by UBRE."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from xl_lifetable.core.arrays import Floats, cached
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.steps.smoothing.newton import minimise
from xl_lifetable.steps.smoothing.penalised import Model, PenalisedFit
from xl_lifetable.steps.smoothing.splines import even_basis

BASIS_SIZE = 40
PENALTY_COUNT = 5
MARGIN = 0.001  # The basis reaches this share of the range beyond each end.
STARTING_FREEDOM = 0.4
_DIFFERENCES = np.diff(np.eye(BASIS_SIZE), 2, axis=0)


@dataclass(frozen=True)
class PSpline:
    """A fitted curve of log rates."""

    first_age: float
    last_age: float
    coefficients: Floats
    ubre: float
    edf: float

    def rates(self, ages: Floats) -> Floats:
        """The smoothed rates, blank outside the ages that were fitted."""
        within = np.clip(ages, self.first_age, self.last_age)
        basis = _basis(within, self.first_age, self.last_age, BASIS_SIZE)
        return np.where(within == ages, np.exp(basis @ self.coefficients), np.nan)


@cached
def adaptive_pspline(ages: Floats, deaths: Floats, population: Floats) -> PSpline:
    """Smooth deaths / population over rising ages. Ages without population take no part."""
    ages, deaths, population = (v[population > 0] for v in (ages, deaths, population))
    if len(ages) < BASIS_SIZE or np.count_nonzero(deaths) < PENALTY_COUNT:
        raise NoSolutionError(
            f"Smoothing needs population at {BASIS_SIZE} ages and deaths at {PENALTY_COUNT}, but "
            f"has {len(ages)} and {np.count_nonzero(deaths)}. Pool more years or use more ages."
        )
    with np.errstate(all="ignore"):
        model = Model(*_design(ages), deaths, population)
        start = PenalisedFit.first(model, _starting_penalties(ages, deaths))
        if not np.isfinite(start.score):
            raise NoSolutionError("The deaths are too sparse to smooth. Pool more years.")
        best = minimise(start)
    coefficients = _to_coefficients() @ best.curve.parameters
    return PSpline(ages[0], ages[-1], coefficients, best.score, best.edf)


@cached
def _basis(points: Floats, low: float, high: float, size: int) -> Floats:
    margin = (high - low) * MARGIN
    return even_basis(points, low - margin, high + margin, size)


@cached
def _design(ages: Floats) -> tuple[Floats, Floats]:
    """With a line and the second differences as parameters, and their diagonal penalties."""
    design = _basis(ages, ages[0], ages[-1], BASIS_SIZE) @ _to_coefficients()
    return design, np.pad(_weights(), ((0, 0), (2, 0)))


@cache
def _to_coefficients() -> Floats:
    line = np.vander(np.linspace(-1, 1, BASIS_SIZE), 2)
    return np.hstack([line, np.linalg.pinv(_DIFFERENCES)])


def _weights() -> Floats:
    """What each λ puts on each second difference."""
    positions = np.arange(1.0, BASIS_SIZE - 1)
    return _basis(positions, positions[0], positions[-1], PENALTY_COUNT).T


@cached
def _centred(ages: Floats) -> tuple[Floats, Floats]:
    """The squares of a basis without the constant, and each penalty's diagonal on it."""
    basis = _basis(ages, ages[0], ages[-1], BASIS_SIZE)
    centring = np.linalg.qr(basis.sum(axis=0)[:, None], mode="complete").Q[:, 1:]
    return (basis @ centring) ** 2, _weights() @ (_DIFFERENCES @ centring) ** 2


def _starting_penalties(ages: Floats, deaths: Floats) -> Floats:
    """log λ such that the data and the penalty weigh about the same on a centred basis."""
    squares, stiffness = _centred(ages)
    information = (deaths + 0.1) @ squares
    is_penalised = stiffness > 3e-13 * stiffness.max(axis=1, keepdims=True)
    penalties = (is_penalised @ information) / (is_penalised * stiffness).sum(axis=1)

    def freedom() -> float:
        return float((information / (information + penalties @ stiffness)).sum()) / len(information)

    while freedom() > STARTING_FREEDOM:
        penalties = penalties * 10
    while freedom() < STARTING_FREEDOM:
        penalties = penalties / 10
    return np.asarray(np.log(penalties))
