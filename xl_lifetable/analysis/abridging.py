"""The same table in wider age groups."""

import math

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.counts import regroup
from xl_lifetable.core.identities import Tx_lx_to_ex, lived_by_survivors, nLx_to_Tx
from xl_lifetable.core.table import Columns


def usual_groups(ages: AgeGroups) -> AgeGroups:
    """0, 1, 5, 10, ... as far as the table has them."""
    later = (age for age in ages.starts[1:] if age == 1 or age % 5 == 0)
    return AgeGroups((ages.starts[0], *later), math.inf)


def abridge(ages: AgeGroups, lx: Floats, nLx: Floats, groups: AgeGroups) -> Columns:
    """lx, Tx and ex are unchanged at the ages kept. The last group is open."""
    rows = [ages.row_of(age, "A new age") for age in groups.starts]
    Tx, nLx, lx, n = (
        nLx_to_Tx(nLx)[rows],
        regroup(nLx, ages, groups.starts),
        lx[rows],
        groups.widths,
    )
    survivors = np.append(lx[1:], 0)
    dx = lx - survivors
    lived_by_dying = nLx - lived_by_survivors(n) * survivors
    qx = ratio(dx, lx)
    return {
        "age": groups.x,
        "n": n,
        "mx": ratio(dx, nLx),
        "ax": np.where(dx > 0, ratio(lived_by_dying, dx), n / 2),
        "qx": qx,
        "px": 1 - qx,
        "lx": lx,
        "dx": dx,
        "nLx": nLx,
        "Tx": Tx,
        "ex": Tx_lx_to_ex(Tx, lx),
    }
