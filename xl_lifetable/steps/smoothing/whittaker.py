"""Whittaker-Henderson graduation in its Poisson form, which keeps the total of the deaths."""

import math

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options

SEARCHED = math.log(0.1), math.log(1e8)  # ln λ, from the raw rates to a polynomial
SEARCH_TOLERANCE = 0.02  # in the logarithm of the penalty
MOST_STEPS = 200
LONGEST_STEP = 2.0  # in ln m
SETTLED = 1e-7  # A step in ln m that is shorter than this is the last.


def whittaker(counts: Counts, options: Options, notes: list[Note]) -> Floats:
    """Rates at these single ages. Age 0 keeps its own, since it would bend those of childhood."""
    first = int(counts.ages.starts[0] == 0)
    deaths = counts.deaths[first:]
    people = counts.population[first:]
    deaths = np.where(people > 0, deaths, 0)
    if np.count_nonzero(deaths) <= options.order:
        raise NoSolutionError(
            f"Whittaker's smoothing needs deaths at more than {options.order} ages above 0. Pool "
            "more years."
        )
    problem = _Problem(deaths, people, options.order)
    if (penalty := options.penalty) is None:
        best = scipy.optimize.minimize_scalar(
            problem.misfit, bounds=SEARCHED, options={"xatol": SEARCH_TOLERANCE}
        )
        penalty = float(f"{math.exp(best.x):.3g}")  # So that the reported figure repeats the fit.
        notes.append(Note(f"Whittaker's penalty={penalty:.12g} is chosen from the data."))
    problem.solve(penalty, SETTLED)
    return np.append(counts.rates[:first], np.exp(problem.log_rates))


class _Problem:
    """Each solution starts from the last."""

    def __init__(self, deaths: Floats, people: Floats, order: int) -> None:
        self.deaths = deaths
        self.people = people
        self.order = order
        self.differences = np.diff(np.eye(len(deaths)), order, axis=0)
        roughness = self.differences.T @ self.differences
        diagonals = (np.pad(roughness.diagonal(k), (0, k)) for k in range(order + 1))
        self.bands = np.array(list(diagonals))
        self.log_rates = np.log((deaths + 0.5) / (people + 1))

    def solve(self, penalty: float, tolerance: float) -> Floats:
        """Newton's method. It gives the Cholesky factor of the last information matrix."""
        for _ in range(MOST_STEPS):
            expected = self.people * np.exp(self.log_rates)
            information = penalty * self.bands
            information[0] += expected
            # The differences come first, or a large penalty's rounding would move the total.
            bends = self.differences @ self.log_rates
            score = self.deaths - expected - penalty * (bends @ self.differences)
            factor, step, failed = scipy.linalg.lapack.dpbsv(information, score, lower=1)
            if failed:
                break
            longest = np.abs(step).max()
            self.log_rates = self.log_rates + step * LONGEST_STEP / max(longest, LONGEST_STEP)
            if longest < tolerance * max(1, penalty / 1e8):  # Rounding grows with the penalty.
                return np.asarray(factor)
        raise NoSolutionError("Whittaker's smoothing does not settle. Change penalty or order.")

    def misfit(self, log_penalty: float) -> float:
        """Less twice the restricted likelihood, by Laplace's approximation."""
        penalty = math.exp(log_penalty)
        factor = self.solve(penalty, SEARCH_TOLERANCE)
        z = self.log_rates
        loglik = self.deaths @ z - self.people @ np.exp(z)
        roughness = penalty * np.square(np.diff(z, self.order)).sum()
        complexity = 2 * np.log(factor[0]).sum() - (len(z) - self.order) * log_penalty
        return float(roughness + complexity - 2 * loglik)
