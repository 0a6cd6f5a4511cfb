"""A Poisson regression with diagonal penalties, its UBRE, and UBRE's derivatives in log λ.

On arrays so small the cost is in each call, and `dot` costs less than `@`.
"""

import math
from typing import Self

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats

MOST_ITERATIONS = 100
# Gains in the penalised deviance.
REFACTOR_ABOVE_GAIN = 0.1  # Such a step changes the information too much to reuse its factor.
FULL_STEP_BELOW_GAIN = 1e-4  # Such a step cannot overshoot.
CONVERGED_BELOW_GAIN = 1e-9  # Newton's method squares this in the step that follows.
REFACTOR_ABOVE_RATIO = 0.01  # of a gain to the one before, which shows slow convergence
NO_GAIN = 1e-21


class Model:
    """Deaths ~ Poisson(population × exp(design β)), with the penalty Σ λ[j] (penalties[j] · β²)."""

    def __init__(self, design: Floats, penalties: Floats, deaths: Floats, population: Floats):
        self.design = design
        self.penalties = penalties
        self.deaths = deaths
        self.population = population
        self.design_t = np.ascontiguousarray(design.T)
        self.saturated = float(
            np.sum(deaths * np.log(np.where(deaths > 0, deaths, 1) / population) - deaths)
        )

    def information(self, expected: Floats) -> Floats:
        matrix: Floats = (self.design_t * expected).dot(self.design)
        return matrix


class Curve:
    """What one β says of the data, whatever the penalty."""

    def __init__(self, model: Model, parameters: Floats) -> None:
        self.model = model
        self.parameters = parameters
        self._log_rates = model.design.dot(parameters)
        self._rates = np.exp(self._log_rates)
        self.expected: Floats = model.population * self._rates
        self.slope: Floats = model.design_t.dot(model.deaths - self.expected)
        # Filled in when needed. `cached_property` takes a lock, which costs as much as either.
        self._deviance: float | None = None
        self._information: Floats | None = None

    def deviance(self) -> float:
        if self._deviance is None:
            model = self.model
            loglik = model.deaths.dot(self._log_rates) - model.population.dot(self._rates)
            self._deviance = 2 * (model.saturated - float(loglik))
        return self._deviance

    def information(self) -> Floats:
        if self._information is None:
            self._information = self.model.information(self.expected)
        return self._information


class PenalisedFit:
    """The best curve for given penalties. `score` is UBRE, or infinity if there is none."""

    def __init__(self, guess: Curve, log_penalties: Floats) -> None:
        self.model = guess.model
        self.log_penalties = log_penalties
        self.ridge: Floats = np.exp(log_penalties).dot(self.model.penalties)
        size = len(self.ridge)
        self._penalty = np.zeros((size, size))
        self._penalty.ravel()[:: size + 1] = self.ridge
        self.curve = guess
        self.score = math.inf
        self.edf = math.nan
        if (curve := self._converge(guess)) and (factor := self._factor(curve)) is not None:
            self._root: Floats = scipy.linalg.lapack.dtrtri(factor, lower=1, overwrite_c=1)[0].T
            self.curve = curve
            self.edf = size - float(np.vecdot(self._root, self._root).dot(self.ridge))
            self.score = (curve.deviance() + 2 * self.edf) / len(curve.expected) - 1

    @classmethod
    def first(cls, model: Model, log_penalties: Floats) -> Self:
        """Start from a weighted least-squares fit of the log rates."""
        deaths = model.deaths + 0.1
        information = model.information(deaths) + np.diag(np.exp(log_penalties) @ model.penalties)
        target = (deaths * np.log(deaths / model.population)) @ model.design
        return cls(Curve(model, np.linalg.solve(information, target).astype(float)), log_penalties)

    def dispersion(self) -> float:
        """Fletcher's estimate, by which the search scales its tolerance."""
        expected = self.curve.expected
        excess = (self.model.deaths - expected) / np.maximum(expected, 1e-300)
        pearson = float((excess * excess).dot(expected)) / max(len(excess) - self.edf, 1e-9)
        return pearson / (1 + max(float(np.add.reduce(excess)) / len(excess), -0.9))

    def moved(self, step: Floats) -> Self:
        return type(self)(self.curve, self.log_penalties + step)

    def _converge(self, curve: Curve) -> Curve | None:
        """Newton's method on the penalised deviance. Its last steps share one factor."""
        solve = scipy.linalg.lapack.dpotrs
        gain = math.inf
        is_fresh = True
        factor = None
        for _ in range(MOST_ITERATIONS):
            if (factor := self._factor(curve) if is_fresh else factor) is None:
                break
            slope = curve.slope - self.ridge * curve.parameters
            step = solve(factor, slope, lower=1)[0]
            last_gain = gain
            gain = float(step.dot(slope))
            if not 0 <= gain < math.inf:
                break
            trial = Curve(self.model, curve.parameters + step)
            while gain > FULL_STEP_BELOW_GAIN and not self._loss(trial) <= self._loss(curve):
                step, gain = step / 2, gain / 2
                trial = Curve(self.model, curve.parameters + step)
            # With an old factor, the gains fall in a steady ratio.
            is_settled = (
                gain < CONVERGED_BELOW_GAIN if is_fresh else gain * gain < NO_GAIN * last_gain
            )
            if is_settled:
                return trial
            curve = trial
            is_fresh = gain > REFACTOR_ABOVE_GAIN or gain > REFACTOR_ABOVE_RATIO * last_gain
        return None

    def _factor(self, curve: Curve) -> Floats | None:
        """The lower Cholesky factor of the penalised information, if it has one."""
        matrix = (curve.information() + self._penalty).T  # In Fortran's order, to save a copy.
        factor, failed = scipy.linalg.lapack.dpotrf(matrix, lower=1, overwrite_a=1)
        return None if failed else factor

    def _loss(self, curve: Curve) -> float:
        return curve.deviance() + float((self.ridge * curve.parameters).dot(curve.parameters))

    def derivatives(self) -> tuple[Floats, Floats]:
        """The gradient and Hessian of UBRE, by implicit differentiation.

        With A the penalised information, G its inverse and S the penalty, edf = p - tr(G S).
        """
        design = self.model.design
        design_t = self.model.design_t
        expected = self.curve.expected
        ridges = np.exp(self.log_penalties)[:, None] * self.model.penalties
        inverse = self._root.dot(self._root.T.copy())
        dbeta_dloglam = (ridges * -self.curve.parameters).dot(inverse)  # = -G (λj Sj) β
        deta_dloglam = dbeta_dloglam.dot(design_t)  # η = X β is the log rate.

        # Half the deviance plus edf changes through β, and through S directly.
        sandwich = (inverse * self.ridge).dot(inverse)
        spread = design.dot(inverse)
        shrunk = design.dot(sandwich)
        unshrunk = inverse - sandwich
        leverage = expected * np.vecdot(shrunk, design)
        by_beta = design_t.dot(leverage) - self.curve.slope
        gradient = dbeta_dloglam.dot(by_beta) - ridges.dot(unshrunk.diagonal())

        # β's second derivatives enter only through this one solve.
        adjoint = inverse.dot(by_beta)
        hessian = (deta_dloglam * (leverage + expected * (1 - design.dot(adjoint)))).dot(
            deta_dloglam.T
        )

        # The rest are traces of two changes in A, summed over pairs of ages and of parameters.
        weights = expected * deta_dloglam  # d expected / d log λ
        pairs = spread.dot(design_t)
        pairs *= shrunk.dot(design_t)
        by_ridge = weights.dot(spread * (spread - 2 * shrunk)) + ridges.dot(inverse * unshrunk)
        half = (by_ridge - dbeta_dloglam * adjoint).dot(ridges.T) - weights.dot(pairs).dot(
            weights.T
        )
        hessian += half + half.T
        hessian.ravel()[:: len(ridges) + 1] += gradient
        scale = 2 / len(expected)
        return scale * gradient, scale * hessian
