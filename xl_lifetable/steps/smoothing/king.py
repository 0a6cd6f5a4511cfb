"""King's graduation, as the Irish Life Tables used it up to No. 15."""

import numpy as np

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import NoSolutionError

PIVOTS = np.arange(2, 98, 5)
PARABOLA_THROUGH = 72
PARABOLA_FROM = 87
FEWEST_OLD_PIVOTS = 2
SHIFT = 0.1  # The interpolation is in ln(q + SHIFT).


def king(counts: Counts, raw_qx: Floats, ages: Floats) -> Floats:
    """q at `ages`, which count from 0."""
    deaths, population = (_pivotal_values(values) for values in counts.both)
    rates = deaths / np.where(population > 0, population, np.nan)
    pivots = np.append(raw_qx[2], (rates / (1 + rates / 2))[1:])
    is_old = (PIVOTS > PARABOLA_THROUGH) & (pivots > 0) & (deaths > 0)
    is_young = PIVOTS <= PARABOLA_THROUGH
    if is_old.sum() < FEWEST_OLD_PIVOTS or not (pivots[is_young] > -SHIFT).all():
        raise NoSolutionError(
            "smoothing=king needs population at every age up to 89, and deaths at the old ages. "
            "Add those ages, raise open_age, or pool more years."
        )
    anchor = pivots[is_young][-1]
    powers = _powers(PIVOTS[is_old])
    weights = np.sqrt(deaths[is_old])
    slopes = np.linalg.lstsq(powers * weights[:, None], (pivots[is_old] - anchor) * weights)[0]
    pivots = np.where(is_young, pivots, np.maximum(anchor + _powers(PIVOTS) @ slopes, 0))

    qx = anchor + _powers(ages) @ slopes
    qx[:7] = raw_qx[:7]
    qx[7:PARABOLA_FROM] = between_pivots(pivots)[: PARABOLA_FROM - 7]
    return np.asarray(qx)


def between_pivots(pivots: Floats) -> Floats:
    """Osculatory interpolation: q at each age from the second pivot up to the last but one."""
    t = np.arange(5) / 5
    weights = [
        -t * (1 - t) ** 2 / 2,
        1 - 5 * t**2 / 2 + 3 * t**3 / 2,
        t / 2 + 2 * t**2 - 3 * t**3 / 2,
        -(t**2) * (1 - t) / 2,
    ]
    fours = np.lib.stride_tricks.sliding_window_view(np.log(pivots + SHIFT), 4)
    return np.asarray(np.exp(fours @ np.array(weights)).ravel() - SHIFT)


def _pivotal_values(values: Floats) -> Floats:
    """At each pivot; blank beyond the data. Age 7 has the mean of 5-9, to keep infants out."""
    whole = np.append(values, np.full(5 * len(PIVOTS) + 5, np.nan))[: 5 * len(PIVOTS) + 5]
    sums = whole.reshape(-1, 5).sum(axis=1)
    return np.append(sums[:2] / 5, 0.216 * sums[2:-1] - 0.008 * (sums[1:-2] + sums[3:]))


def _powers(ages: Floats | Ints) -> Floats:
    years = np.asarray(ages - PARABOLA_THROUGH, dtype=float)
    return np.column_stack([years, years**2])
