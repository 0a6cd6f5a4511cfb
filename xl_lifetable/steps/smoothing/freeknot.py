"""Least squares of ln m on a cubic spline whose knots are chosen by search and AIC."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import scipy

from xl_lifetable.core.arrays import Floats, Mask, cached
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.options import Options
from xl_lifetable.steps.smoothing.knot_search import search_knots
from xl_lifetable.steps.smoothing.knot_space import AGES_PER_STRETCH, KnotSpace

FEWEST_KNOTS = 3
MOST_KNOTS = 12
TREND_AGES = 20
FURTHEST_SWING = math.log(2)
LEAST_FREEDOM = 0.05  # One age that the curve must pass through would blow up every band.
EXACT_FIT = 1e-18  # An RSS below this is rounding error, which must not sway AIC.


@dataclass(frozen=True)
class Trial:
    """The best knots found for one count."""

    knots: tuple[float, ...]
    rss: float
    aic: float


@dataclass(frozen=True)
class FreeKnotFit:
    """The graduated rates at every age asked for, whether or not it had deaths."""

    trials: tuple[Trial, ...]
    chosen: Trial
    rates: Floats
    log_errors: Floats
    restrained: Mask

    def band(self, level: float) -> tuple[Floats, Floats]:
        """Lower and upper limits, blank outside the ages with data."""
        reach = np.exp(np.minimum(NormalDist().inv_cdf((1 + level) / 2) * self.log_errors, 50))
        return self.rates / reach, self.rates * reach


def fit_free_knots(ages: Floats, rates: Floats, options: Options) -> FreeKnotFit:
    """Graduate `rates` on rising `ages`. A blank or zero rate takes no part."""
    x = ages[rates > 0]
    y = np.log(rates[rates > 0])
    counts = _knot_counts(len(x), options)
    trials = (
        (_fixed(x, y, options.knots),) if options.knots else _search(x, y, counts, options.seed)
    )
    chosen = min(trials, key=lambda trial: trial.aic)

    inverse = np.linalg.pinv(_basis(x, x, chosen.knots))
    smoother = _basis(np.clip(ages, x[0], x[-1]), x, chosen.knots) @ inverse
    curve = smoother @ y
    leverage = (smoother**2).sum(axis=1)
    fitted = curve[rates > 0]
    jackknifed = (y - fitted) / np.maximum(1 - leverage[rates > 0], LEAST_FREEDOM)
    inside = (x[0] <= ages) & (ages <= x[-1])
    log_errors = np.where(inside, jackknifed.std(ddof=1) * np.sqrt(leverage), np.nan)

    # Nothing holds a cubic down where there is no data.
    before = fitted[np.clip(np.searchsorted(x, ages, side="right") - 1, 0, None)]
    after = fitted[np.clip(np.searchsorted(x, ages), None, len(x) - 1)]
    low = np.minimum(before, after)
    high = np.maximum(before, after)
    held = np.clip(curve, low - FURTHEST_SWING, high + FURTHEST_SWING)
    trend = max(np.polyfit(x[-TREND_AGES:], fitted[-TREND_AGES:], 1)[0], 0)
    extended = held + trend * np.clip(ages - x[-1], 0, None)
    return FreeKnotFit(trials, chosen, np.exp(extended), log_errors, held != curve)


def _knot_counts(points: int, options: Options) -> range:
    if options.knots and (options.min_knots or options.max_knots):
        raise LifeTableError(
            "The option knots fixes the knots. Remove min_knots and max_knots, or remove knots."
        )
    most = len(options.knots or ()) or options.max_knots or max(MOST_KNOTS, options.min_knots or 0)
    fewest = most if options.knots else options.min_knots or min(FEWEST_KNOTS, most)
    if fewest > most:
        raise LifeTableError(f"min_knots is {fewest}, above max_knots, {most}. Swap them.")
    # A knot rules out its own place and its neighbours', wherever the search puts it.
    room = (points - 5) // (2 * AGES_PER_STRETCH - 1)
    if fewest > (points - 5 if options.knots else room):
        raise NoSolutionError(
            f"Only {points} ages have deaths, too few for a spline with {fewest} knots. "
            "Pool more years, or ask for fewer knots."
        )
    return range(fewest, min(most, room) + 1)


@cached
def _search(x: Floats, y: Floats, counts: range, seed: int) -> tuple[Trial, ...]:
    found = search_knots(KnotSpace(x, y), counts, seed)
    return tuple(_trial(x, y, tuple(knots.tolist())) for knots in found)


def _fixed(x: Floats, y: Floats, knots: tuple[float, ...]) -> Trial:
    if not KnotSpace(x, y).allows(knots):
        raise LifeTableError(
            f"The knots must leave at least {AGES_PER_STRETCH} ages with deaths in every interval "
            f"between knots, from age {x[0]:g} to {x[-1]:g}. Move them apart."
        )
    return _trial(x, y, knots)


def _trial(x: Floats, y: Floats, knots: tuple[float, ...]) -> Trial:
    basis = _basis(x, x, knots)
    rss = float(np.sum((y - basis @ np.linalg.lstsq(basis, y)[0]) ** 2))
    return Trial(knots, rss, len(x) * math.log(max(rss, EXACT_FIT) / len(x)) + 2 * basis.shape[1])


def _basis(points: Floats, x: Floats, knots: tuple[float, ...]) -> Floats:
    padded = np.concatenate([[x[0]] * 4, knots, [x[-1]] * 4])
    return np.asarray(scipy.interpolate.BSpline(padded, np.eye(len(knots) + 4), 3)(points))
