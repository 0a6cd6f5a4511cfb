"""Makeham's law, m = a exp(b x) + c at the middle of each group, by Poisson likelihood."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options
from xl_lifetable.steps.old_age.law import Law

YEARS_FITTED = 30  # Enough for the constant to show, among ages at which the law holds.
OLDEST_FITTED = 94  # Above it, death rates rise more slowly than the law's.
FEWEST_GROUPS = 3
USUAL_SLOPE = 0.1
MOST_STEPS = 200
SETTLED = 1e-20  # The gain in likelihood that a further step promises, for each death.


@dataclass(frozen=True)
class Makeham:
    a: float
    b: float
    c: float
    loglik: float
    standard_errors: tuple[float, ...]
    notes: tuple[Note, ...] = ()

    def rates(self, ages: Floats) -> Floats:
        """m(x) = μ(x + 0.5)."""
        return np.asarray(self.a * np.exp(self.b * (ages + 0.5)) + self.c)


def fit_makeham(counts: Counts, options: Options, years: int = YEARS_FITTED) -> Makeham:
    """To the closed groups that start within `fit_ages`, or else in the last so many `years`."""
    counts = counts.without_last() if counts.ages.is_open and len(counts.ages) > 1 else counts
    x = counts.ages.x
    widths = counts.ages.closed_widths
    end = min(x[-1] + widths[-1], OLDEST_FITTED + 1)
    low, high = options.fit_ages or (int(end) - years, int(end) - 1)
    used = (low <= x) & (x <= high) & (counts.population > 0)
    middles = (x + widths / 2)[used]
    deaths = counts.deaths[used]
    people = counts.population[used]
    if (usable := np.count_nonzero(deaths)) < FEWEST_GROUPS:
        raise NoSolutionError(
            f"The law needs deaths and population in at least {FEWEST_GROUPS} closed age groups "
            f"from {low} to {high}, but has {usable}. Widen fit_ages or pool more years."
        )
    plain = _maximise(middles, deaths, people, with_constant=False)
    if plain is None or plain.b <= 0:
        raise NoSolutionError(
            f"The rates from age {low} to {high} do not rise with age, so the law cannot be "
            "fitted. Check the data, change fit_ages or pool more years."
        )
    fitted = Note(f"The law is fitted to the groups that start at {low}-{high}.")
    if not options.constant:
        return replace(plain, notes=(fitted,))
    constant_helps = (deaths / plain.rates(middles - 0.5) - people).sum() > 0
    if constant_helps and len(middles) > FEWEST_GROUPS:
        full = _maximise(middles, deaths, people, with_constant=True)
        if full and full.c > 0 and full.b > 0:
            return replace(full, notes=(fitted,))
    return replace(plain, notes=(fitted, Note("The data supports no constant above 0, so c = 0.")))


def _maximise(ages: Floats, deaths: Floats, people: Floats, with_constant: bool) -> Makeham | None:
    """Fisher scoring on (ln of the rising part at the middle age, b, c)."""
    middle = ages.mean()
    size = 3 if with_constant else 2
    offsets = ages - middle

    def loglik(point: Floats) -> float:
        rates = np.exp(point[0] + point[1] * offsets) + point[2]
        return float(deaths @ np.log(rates) - people @ rates) if rates.min() > 0 else -np.inf

    level = math.log(deaths.sum() / (people @ np.exp(USUAL_SLOPE * offsets)))
    point = np.array([level, USUAL_SLOPE, 0])
    for _ in range(MOST_STEPS):
        rising = np.exp(point[0] + point[1] * offsets)
        rates = rising + point[2]
        jacobian = np.array([rising, rising * offsets, np.ones_like(rising)])[:size]
        information = (jacobian * people / rates) @ jacobian.T
        if not np.linalg.cond(information) < 1e15:
            return None
        covariance = np.linalg.inv(information)
        score = jacobian @ (deaths / rates - people)
        step = np.pad(covariance @ score, (0, 3 - size))
        so_far = loglik(point)
        if step[:size] @ score < SETTLED * deaths.sum():
            a = math.exp(point[0] - point[1] * middle)
            to_reported = np.array([[a, -a * middle, 0], [0, 1, 0], [0, 0, 1]])[:size, :size]
            errors = np.sqrt(np.diag(to_reported @ covariance @ to_reported.T))
            return Makeham(a, float(point[1]), float(point[2]), so_far, tuple(errors.tolist()))
        while not loglik(point + step) >= so_far - 1e-12 * abs(so_far):
            step = step / 2
        point = point + step
    return None


LAW = Law("Makeham's law", fit_makeham)
