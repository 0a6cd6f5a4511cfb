"""Adaptive P-splines for Poisson deaths: mgcv's `s(age, bs="ad", k=40)`, chosen by UBRE."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from xl_lifetable.core.arrays import Floats, cached
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.graduation.newton import minimise
from xl_lifetable.graduation.penalised import Model, PenalisedFit
from xl_lifetable.graduation.splines import even_basis

BASIS_SIZE = 40
PENALTY_COUNT = 5
MARGIN = 0.001  # The basis reaches this share of the range beyond each end.
STARTING_FREEDOM = 0.4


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
    basis = _basis(ages, ages[0], ages[-1], BASIS_SIZE)
    differences, weights, to_coefficients = _penalty()
    # With a line and the second differences as parameters, each penalty is diagonal.
    model = Model(basis @ to_coefficients, np.pad(weights, ((0, 0), (2, 0))), deaths, population)
    with np.errstate(all="ignore"):
        start = PenalisedFit.first(model, _starting_penalties(basis, deaths, differences, weights))
        if not np.isfinite(start.score):
            raise NoSolutionError("The deaths are too sparse to smooth. Pool more years.")
        best = minimise(start)
    return PSpline(ages[0], ages[-1], to_coefficients @ best.parameters, best.score, best.edf)


def _basis(points: Floats, low: float, high: float, size: int) -> Floats:
    margin = (high - low) * MARGIN
    return even_basis(points, low - margin, high + margin, size)


@cache
def _penalty() -> tuple[Floats, Floats, Floats]:
    """Second differences, the weights that each λ puts on them, and the way back from them."""
    differences = np.diff(np.eye(BASIS_SIZE), 2, axis=0)
    positions = np.arange(1.0, BASIS_SIZE - 1)
    weights = _basis(positions, positions[0], positions[-1], PENALTY_COUNT).T
    line = np.vander(np.linspace(-1, 1, BASIS_SIZE), 2)
    return differences, weights, np.hstack([line, np.linalg.pinv(differences)])


def _starting_penalties(
    basis: Floats, deaths: Floats, differences: Floats, weights: Floats
) -> Floats:
    """log λ such that the data and the penalty weigh about the same on a centred basis."""
    centring = np.linalg.qr(basis.sum(axis=0)[:, None], mode="complete").Q[:, 1:]
    information = (deaths + 0.1) @ (basis @ centring) ** 2
    stiffness = weights @ (differences @ centring) ** 2
    felt = stiffness > 3e-13 * stiffness.max(axis=1, keepdims=True)
    penalties = (felt @ information) / (felt * stiffness).sum(axis=1)

    def freedom() -> float:
        return float(np.mean(information / (information + penalties @ stiffness)))

    while freedom() > STARTING_FREEDOM:
        penalties = penalties * 10
    while freedom() < STARTING_FREEDOM:
        penalties = penalties / 10
    return np.asarray(np.log(penalties))
