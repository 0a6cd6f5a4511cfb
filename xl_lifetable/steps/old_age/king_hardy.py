"""The Gompertz-Makeham curve, ln p(x) = a + b c^x, by King and Hardy's three sums."""

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError, NoSolutionError

FIT_AGES = 60, 83


def king_hardy(qx: Floats, fit_ages: tuple[int, int] | None) -> Floats:
    """The model's q at the same ages, which count from 0."""
    first, last = fit_ages or FIT_AGES
    run, fitted = (last + 1 - first) // 3, qx[first : last + 1]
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
    return np.asarray(-np.expm1(a + b * c ** np.arange(len(qx))))
