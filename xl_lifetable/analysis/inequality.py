"""How unequal the lifespans are among those who reach each age."""

import math

import numpy as np

from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.core.arrays import Floats, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning

MOST_IN_OPEN_ROW = 0.05  # of the cohort, whose ages at death are not known


def lifespan_spread(table: Survivors, notes: list[Note]) -> Columns:
    """Five measures of lifespan inequality, with each row's deaths at the age x + a."""
    ages = table.ages
    lx = table.lx
    dx = table.dx
    ax = table.credible_ax
    ex = table.ex
    if ages.is_closed:
        raise LifeTableError(
            f"The table ends with the closed group {ages.labels[-1]}, so the longest lives are "
            "missing. Give a table with an open last row."
        )
    if lx[-1] > MOST_IN_OPEN_ROW * lx[0]:
        notes.append(
            warning(
                f"{lx[-1] / lx[0]:.0%} reach the open row, from age {ages.starts[-1]}, which "
                "distorts every measure. Use a table to 100 or more, such as from LT_UNGROUP."
            )
        )
    at_death = ages.x + ax
    left_at_death = ex + ax / table.n * np.diff(ex, append=0)
    edagger = tail_sums(dx * left_at_death) / lx
    mean = tail_sums(dx * at_death) / lx
    reached = np.triu(np.ones((len(ages), len(ages))))  # For each age, the rows from it up.
    variance = (reached * dx * (at_death - mean[:, None]) ** 2).sum(axis=1) / lx
    later = reached[:, :-1] * lx[1:] / lx[:, None]
    return {
        "age": ages.x,
        "edagger": edagger,
        "entropy": edagger / ex,
        "sd": np.sqrt(variance),
        "gini": (later * (1 - later)) @ np.diff(at_death) / (ages.x + ex),
        "median": _median(table),
    }


def _median(table: Survivors) -> Floats:
    """The age that half reach: lx is linear in a closed row, and exponential in the open one."""
    x = table.ages.x
    lx = table.lx
    half = table.lx / 2
    in_open_row = x[-1] + table.ex[-1] * (np.log(lx[-1] / lx) + math.log(2))
    return np.where(half < lx[-1], in_open_row, np.interp(-half, -lx, x))
