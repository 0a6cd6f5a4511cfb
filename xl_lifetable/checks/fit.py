"""Checks of observed deaths against fitted ones, for the methods that graduate."""

import math
from statistics import NormalDist

import numpy as np
import scipy

from xl_lifetable.checks.pattern import Z_LIMIT, poisson_z
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note, warning

# Real deaths vary more than Poisson: cohorts differ, and populations are estimates.
EXTRA_VARIATION = 0.05
TESTED_AGES = 2, 95
FEWEST_EXPECTED = 3
FEWEST_AGES = 20
P_VALUE_LIMIT = 1e-4  # so low that a batch of sound tables draws no warning
MODELLED_FROM = 85
LARGEST_MODEL_GAP = 0.06  # between fitted and observed deaths, as a share


def check_fit(counts: Counts, rates: Floats) -> list[Note]:
    """Warnings about single ages, and about the fit as a whole. `rates` starts at the same age."""
    x = counts.ages.x
    size = min(len(counts.ages), len(rates))
    expected = np.zeros(len(x))
    expected[:size] = rates[:size] * counts.population[:size]
    tested = (x >= TESTED_AGES[0]) & (x < TESTED_AGES[1]) & (expected > 0)
    residuals = poisson_z(counts.deaths, expected) / np.sqrt(1 + EXTRA_VARIATION**2 * expected)

    notes: list[Note] = []
    if (far := tested & (np.abs(residuals) > Z_LIMIT)).any():
        worst = int(np.argmax(np.abs(residuals) * far))
        notes.append(
            warning(
                f"Observed deaths are far from the fitted ones at {counts.ages.named(far)} (at age "
                f"{x[worst]:g}, {counts.deaths[worst]:,.0f} against {expected[worst]:,.0f}). "
                "Check the counts there."
            )
        )
    residuals = residuals[tested & (expected >= FEWEST_EXPECTED)]
    if len(residuals) >= FEWEST_AGES:
        notes += _poor_fit(residuals)
    return notes


def check_model(counts: Counts, rates: Floats, remedy: str) -> list[Note]:
    """A warning if an old-age model gives far more or fewer deaths than there were."""
    old = slice(MODELLED_FROM, min(len(counts.ages), len(rates)))
    observed = float(counts.deaths[old].sum())
    fitted = float(rates[old] @ counts.population[old])
    if abs(fitted - observed) <= max(LARGEST_MODEL_GAP * observed, Z_LIMIT * math.sqrt(fitted + 1)):
        return []
    return [
        warning(
            f"From age {MODELLED_FROM}, the model gives {fitted:,.0f} deaths, but there were "
            f"{observed:,.0f}. {remedy}"
        )
    ]


def _poor_fit(residuals: Floats) -> list[Note]:
    notes = []
    size = len(residuals)
    chi_square = float(residuals @ residuals)
    if scipy.special.chdtrc(size, chi_square) < P_VALUE_LIMIT:
        notes.append(
            warning(
                f"The fit is poor overall: chi-square is {chi_square:.0f} over {size} ages, even "
                "allowing for overdispersion. Compare the observed and fitted rates."
            )
        )
    if chi_square < 0.1 * size:  # Estimates, not counts: without noise, the signs mean nothing.
        return notes
    above = residuals > 0
    runs = 1 + np.count_nonzero(above[1:] != above[:-1])
    mean = 1 + 2 * above.sum() * (~above).sum() / size
    spread = np.sqrt((mean - 1) * (mean - 2) / (size - 1))
    if runs == 1 or runs < mean + NormalDist().inv_cdf(P_VALUE_LIMIT) * spread:
        notes.append(
            warning(
                f"The fit is poor overall: observed deaths stay on one side of it for too long "
                f"({runs} runs of signs over {size} ages). Compare the observed and fitted rates."
            )
        )
    return notes
