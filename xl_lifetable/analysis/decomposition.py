"""Arriaga's decomposition of a gap in life expectancy by age."""

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.identities import nLx_to_Tx


def arriaga(lx1: Floats, nLx1: Floats, lx2: Floats, nLx2: Floats) -> Floats:
    """Each age's share of e(2) - e(1) at the first age. The radices may differ."""
    survival = lx1 / lx1[0]
    direct = survival * (nLx2 / lx2 - nLx1 / lx1)
    # Those saved in a row go on to live the second table's later years.
    later = nLx_to_Tx(nLx2)[1:] * (survival[:-1] / lx2[:-1] - survival[1:] / lx2[1:])
    return np.asarray(direct + np.append(later, 0))


def symmetric_arriaga(lx1: Floats, nLx1: Floats, lx2: Floats, nLx2: Floats) -> Floats:
    """The mean of both directions, so that swapping the tables only changes the sign."""
    return (arriaga(lx1, nLx1, lx2, nLx2) - arriaga(lx2, nLx2, lx1, nLx1)) / 2
