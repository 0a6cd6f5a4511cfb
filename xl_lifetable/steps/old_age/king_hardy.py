"""The Gompertz-Makeham curve, ln p(x) = a + b c^x, by King and Hardy's three sums."""

from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options
from xl_lifetable.steps.old_age.law import Law

FIT_AGES = 60, 83


@dataclass(frozen=True)
class KingHardy:
    a: float
    b: float
    c: float
    notes: tuple[Note, ...] = ()

    def rates(self, ages: Floats) -> Floats:
        """The constant force in each year of age, −ln p."""
        return np.asarray(-(self.a + self.b * self.c**ages))


def king_hardy(qx: Floats, fit_ages: tuple[int, int] | None) -> KingHardy:
    """From the q of single ages, which count from 0."""
    first, last = fit_ages or FIT_AGES
    run = (last + 1 - first) // 3
    fitted = qx[first : last + 1]
    if (last + 1 - first) % 3:
        raise LifeTableError(
            f"model=king-hardy cuts fit_ages={first}-{last} into three equal parts. Give a number "
            "of ages that divides by 3, such as 60-83."
        )
    if len(fitted) < 3 * run or not (fitted < 1).all():
        raise NoSolutionError(
            f"model=king-hardy needs a qx below 1 at every age of fit_ages={first}-{last}. Add "
            "those ages, raise open_age, or lower fit_ages."
        )
    r1, r2, r3 = np.log1p(-fitted).reshape(3, run).sum(axis=1)
    if not r3 - r2 < r2 - r1 < 0:
        raise NoSolutionError(
            "model=king-hardy needs mortality that rises faster and faster over "
            f"fit_ages={first}-{last}. Pool more years, or change fit_ages."
        )
    c = ((r3 - r2) / (r2 - r1)) ** (1 / run)
    b = (c - 1) * (r2 - r1) / (c**first * (c**run - 1) ** 2)
    a = (r1 - (r2 - r1) / (c**run - 1)) / run
    return KingHardy(a, b, c)


def _fit(counts: Counts, options: Options) -> KingHardy:
    counts.ages.require_single_years("king-hardy")
    return king_hardy(-np.expm1(-counts.rates[:-1]), options.fit_ages)


def _graduate(_: Counts, qx: Floats, options: Options, notes: list[Note]) -> Floats:
    ages = np.arange(len(qx), dtype=float)
    return np.asarray(-np.expm1(-king_hardy(qx, options.fit_ages).rates(ages)))


LAW = Law(
    "a Gompertz-Makeham curve by King and Hardy's sums",
    _fit,
    FIT_AGES,
    graduate=_graduate,
    acts_on="q",
    latest_junction=90,
)
