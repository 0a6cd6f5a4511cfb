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
from xl_lifetable.steps.old_age.scoring import USUAL_SLOPE, Curve, maximise

YEARS_FITTED = 30  # Enough for the constant to show, among ages at which the law holds.
OLDEST_FITTED = 94  # Above it, death rates rise more slowly than the law's.
FEWEST_GROUPS = 3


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
    curve = Curve(np.exp, lambda rising: rising)
    level = math.log(deaths.sum() / (people @ np.exp(USUAL_SLOPE * (ages - ages.mean()))))
    found = maximise(curve, level, ages, deaths, people, with_constant)
    return Makeham(*found) if found else None


LAW = Law("Makeham's law", fit_makeham)
