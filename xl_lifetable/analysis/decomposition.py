"""Arriaga's decomposition of a gap in life expectancy, by age and by cause of death."""

import numpy as np

from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.identities import lived_by_survivors, nLx_to_Tx


def by_age(first: Survivors, second: Survivors) -> Floats:
    """Each age's share of e(2) - e(1) at the first age. The radices may differ."""
    survival = first.lx / first.lx[0]
    direct = survival * (second.nLx / second.lx - first.nLx / first.lx)
    # Those saved in a row go on to live the second table's later years.
    saved = survival[:-1] / second.lx[:-1] - survival[1:] / second.lx[1:]
    return np.asarray(direct + np.append(nLx_to_Tx(second.nLx)[1:] * saved, 0))


def by_cause(first: Survivors, shares1: Floats, second: Survivors, shares2: Floats) -> Floats:
    """A row for each cause, from each cause's share of the deaths at each age.

    The textbook splits an age's term in proportion to the changes in the causes' rates, which
    fails where they cancel. Here each change is multiplied by the gap's slope in that age's rate,
    and only the small remainder is split in proportion.
    """
    changes = second.mx * shares2 - first.mx * shares1
    slope = _slope(first, second)
    sizes = np.abs(changes)
    remainder = by_age(first, second) - slope * changes.sum(axis=0)
    weights = np.where(sizes.any(axis=0), ratio(sizes, sizes.sum(axis=0)), (shares1 + shares2) / 2)
    return np.asarray(slope * changes + remainder * weights)


def _slope(first: Survivors, second: Survivors) -> Floats:
    survival = first.lx / first.lx[0]
    n = lived_by_survivors(first.n)
    lost = n - (first.credible_ax + second.credible_ax) / 2
    later = np.append(second.ex[1:], 0)
    closed = ratio(n * (lost + later), (1 + lost * first.mx) * (1 + lost * second.mx))
    return np.asarray(-survival * np.where(np.isinf(first.n), first.ex * second.ex, closed))
