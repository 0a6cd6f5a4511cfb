"""A Poisson regression with diagonal penalties, its UBRE, and UBRE's derivatives in log λ."""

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
        self.saturated = float(
            np.sum(deaths * np.log(np.where(deaths > 0, deaths, 1) / population) - deaths)
        )

    def expected(self, parameters: Floats) -> tuple[Floats, float]:
        """The expected deaths and their deviance."""
        log_rates = self.design @ parameters
        expected = self.population * np.exp(log_rates)
        return expected, 2 * float(self.saturated - self.deaths @ log_rates + expected.sum())

    def information(self, expected: Floats, ridge: Floats) -> Floats:
        matrix = (self.design.T * expected) @ self.design
        matrix.flat[:: len(ridge) + 1] += ridge
        return matrix


class PenalisedFit:
    """The best parameters for given penalties. `score` is UBRE, or infinity if there are none."""

    def __init__(self, model: Model, log_penalties: Floats, guess: Floats) -> None:
        self.model, self.log_penalties = model, log_penalties
        self.ridges = np.exp(log_penalties)[:, None] * model.penalties
        self.ridge = self.ridges.sum(axis=0)
        self.parameters, self.score, self.edf = guess, float("inf"), float("nan")
        self._drift = np.zeros_like(self.ridges)
        if (deviance := self._converge()) is None:
            return
        factor, failed = scipy.linalg.lapack.dpotrf(model.information(self.expected, self.ridge))
        if not failed:
            self._root: Floats = scipy.linalg.lapack.dtrtri(factor)[0]
            self.edf = len(guess) - float((self.ridge @ self._root**2).sum())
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
        pearson = float(excess**2 @ self.expected) / max(len(excess) - self.edf, 1e-9)
        return pearson / (1 + max(float(excess.mean()), -0.9))

    def moved(self, step: Floats) -> Self:
        shift = (step / np.maximum(1, np.abs(step))) @ self._drift
        return type(self)(self.model, self.log_penalties + step, self.parameters + shift)

    def _converge(self) -> float | None:
        """Newton's method on the penalised deviance. Gives the plain deviance at its minimum."""
        model, ridge, beta = self.model, self.ridge, self.parameters
        expected, deviance = model.expected(beta)
        loss = deviance + ridge @ beta**2
        for _ in range(MOST_ITERATIONS):
            slope = (model.deaths - expected) @ model.design - ridge * beta
            _, step, failed = scipy.linalg.lapack.dposv(model.information(expected, ridge), slope)
            gain = step @ slope
            if failed or not 0 <= gain < np.inf:
                return None
            while True:
                trial = beta + step
                expected, deviance = model.expected(trial)
                trial_loss = deviance + ridge @ trial**2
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
        design, expected, ridges = self.model.design, self.expected, self.ridges
        inverse = self._root @ self._root.T
        self._drift = drift = -(ridges * self.parameters) @ inverse  # dβ / d log λ
        tilt = drift @ design.T  # d log rate / d log λ

        # Half the deviance plus edf changes through β, and through S directly.
        sandwich = (inverse * self.ridge) @ inverse
        leverage = expected * ((design @ sandwich) * design).sum(axis=1)
        by_beta = (leverage + expected - self.model.deaths) @ design
        gradient = drift @ by_beta + ridges @ (sandwich.diagonal() - inverse.diagonal())

        # β's second derivatives enter only through this one solve.
        adjoint = inverse @ by_beta
        hessian = (tilt * (leverage + expected * (1 - design @ adjoint))) @ tilt.T
        changes = (design.T * (expected * tilt)[:, None, :]) @ design  # dA / d log λ
        size = len(self.ridge)
        changes.reshape(len(ridges), -1)[:, :: size + 1] += ridges
        relative = inverse @ changes
        half = (
            (relative * inverse).sum(axis=2) @ ridges.T
            - relative.reshape(len(ridges), -1) @ (changes @ sandwich).reshape(len(ridges), -1).T
            - (ridges * adjoint) @ drift.T
        )
        hessian += half + half.T + np.diag(gradient)
        scale = 2 / len(expected)
        return scale * gradient, scale * hessian
