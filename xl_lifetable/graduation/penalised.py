"""A Poisson regression with diagonal penalties, its UBRE, and UBRE's derivatives in log λ.

On arrays so small the cost is in each call, and `dot` costs less than `@`.
"""

from functools import cached_property
from typing import Self

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats

MOST_ITERATIONS = 100
SETTLED = 1e-9  # Newton's method squares this in the step that follows.


class Model:
    """Deaths ~ Poisson(population × exp(design β)), with the penalty Σ λ[j] (penalties[j] · β²)."""

    def __init__(self, design: Floats, penalties: Floats, deaths: Floats, population: Floats):
        self.design, self.penalties = design, penalties
        self.deaths, self.population = deaths, population
        self.across = np.ascontiguousarray(design.T)
        self.saturated = float(
            np.sum(deaths * np.log(np.where(deaths > 0, deaths, 1) / population) - deaths)
        )

    def expected(self, parameters: Floats) -> tuple[Floats, float]:
        """The expected deaths and their deviance."""
        log_rates = self.design.dot(parameters)
        rates = np.exp(log_rates)
        total, reward = float(self.population.dot(rates)), float(self.deaths.dot(log_rates))
        return self.population * rates, 2 * (self.saturated - reward + total)

    def information(self, expected: Floats, ridge: Floats) -> Floats:
        """In Fortran's order, so that LAPACK can factor it where it lies."""
        matrix: Floats = (self.across * expected).dot(self.design)
        diagonal = matrix.ravel()[:: len(ridge) + 1]
        diagonal += ridge
        return matrix.T


class PenalisedFit:
    """The best parameters for given penalties. `score` is UBRE, or infinity if there are none."""

    def __init__(self, model: Model, log_penalties: Floats, guess: Floats) -> None:
        self.model, self.log_penalties = model, log_penalties
        self.ridge: Floats = np.exp(log_penalties).dot(model.penalties)
        self.parameters, self.score, self.edf = guess, float("inf"), float("nan")
        self._drift = np.zeros(model.penalties.shape)
        if (deviance := self._converge()) is None:
            return
        lapack, information = scipy.linalg.lapack, model.information(self.expected, self.ridge)
        factor, failed = lapack.dpotrf(information, overwrite_a=True)
        if not failed:
            self._root: Floats = lapack.dtrtri(factor, overwrite_c=True)[0]
            self.edf = len(guess) - float(np.vdot(self._root.T * self.ridge, self._root.T))
            self.score = (deviance + 2 * self.edf) / len(model.deaths) - 1

    @classmethod
    def first(cls, model: Model, log_penalties: Floats) -> Self:
        """Start from a weighted least-squares fit of the log rates."""
        deaths = model.deaths + 0.1
        information = model.information(deaths, np.exp(log_penalties) @ model.penalties)
        target = (deaths * np.log(deaths / model.population)) @ model.design
        return cls(model, log_penalties, np.linalg.solve(information, target).astype(float))

    @cached_property
    def dispersion(self) -> float:
        """Fletcher's estimate, by which the search scales its tolerance."""
        excess = (self.model.deaths - self.expected) / np.maximum(self.expected, 1e-300)
        pearson = float((excess * excess).dot(self.expected)) / max(len(excess) - self.edf, 1e-9)
        return pearson / (1 + max(sum(excess.tolist()) / len(excess), -0.9))

    def moved(self, step: Floats) -> Self:
        shift = (step / np.maximum(1, np.abs(step))) @ self._drift
        return type(self)(self.model, self.log_penalties + step, self.parameters + shift)

    def _converge(self) -> float | None:
        """Newton's method on the penalised deviance. Gives the plain deviance at its minimum."""
        model, ridge, beta = self.model, self.ridge, self.parameters
        expected, deviance = model.expected(beta)
        pull, solve = ridge * beta, scipy.linalg.lapack.dposv
        loss = deviance + pull.dot(beta)
        for _ in range(MOST_ITERATIONS):
            slope = model.across.dot(model.deaths - expected) - pull
            _, step, failed = solve(model.information(expected, ridge), slope, overwrite_a=True)
            gain = float(step.dot(slope))
            if failed or not 0 <= gain < np.inf:
                return None
            while True:
                trial = beta + step
                expected, deviance = model.expected(trial)
                pull = ridge * trial
                trial_loss = deviance + pull.dot(trial)
                if trial_loss <= loss or not step @ slope > 1e-4:
                    break
                step = step / 2
            beta, loss = trial, trial_loss
            if gain < SETTLED:
                self.parameters, self.expected = beta, expected
                return deviance
        return None

    def derivatives(self) -> tuple[Floats, Floats]:
        """The gradient and Hessian of UBRE, by implicit differentiation.

        With A the penalised information, G its inverse and S the penalty, edf = p - tr(G S).
        """
        design, across, expected = self.model.design, self.model.across, self.expected
        ridges = np.exp(self.log_penalties)[:, None] * self.model.penalties
        count, size = ridges.shape
        inverse = self._root.dot(self._root.T)
        self._drift = drift = (ridges * -self.parameters).dot(inverse)  # dβ / d log λ
        tilt = drift.dot(across)  # d log rate / d log λ

        # Half the deviance plus edf changes through β, and through S directly.
        sandwich = (inverse * self.ridge).dot(inverse)
        leverage = expected * np.vecdot(design.dot(sandwich), design)
        by_beta = across.dot(leverage + expected - self.model.deaths)
        gradient = drift.dot(by_beta) + ridges.dot(sandwich.diagonal() - inverse.diagonal())

        # β's second derivatives enter only through this one solve.
        adjoint = inverse.dot(by_beta)
        hessian = (tilt * (leverage + expected * (1 - design.dot(adjoint)))).dot(tilt.T)
        weighted = (across * (expected * tilt)[:, None, :]).reshape(count * size, -1)
        changes = weighted.dot(design)  # dA / d log λ, one below the other
        changes.reshape(count, -1)[:, :: size + 1] += ridges
        relative = inverse @ changes.reshape(count, size, size)
        half = (
            np.vecdot(relative, inverse).dot(ridges.T)
            - relative.reshape(count, -1).dot(changes.dot(sandwich).reshape(count, -1).T)
            - (ridges * adjoint).dot(drift.T)
        )
        hessian += half + half.T
        hessian.ravel()[:: count + 1] += gradient
        scale = 2 / len(expected)
        return scale * gradient, scale * hessian
