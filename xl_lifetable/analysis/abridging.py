"""The same table in wider age groups."""

import math

import numpy as np

from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import padded
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import regroup


def usual_starts(ages: AgeGroups) -> tuple[int, ...]:
    """0, 1, 5, 10, ... as far as the table has them."""
    return ages.starts[0], *(age for age in ages.starts[1:] if age == 1 or age % 5 == 0)


def survivors_of(table: Columns) -> Survivors:
    """A table's lx and nLx, without the rows that were merged into the open one."""
    size = np.count_nonzero(~np.isnan(table["lx"]))
    age, n, lx, dx, nLx, Tx = (table[key][:size] for key in ("age", "n", "lx", "dx", "nLx", "Tx"))
    ages = AgeGroups.of_rows(age, n)
    if Tx[-1] > nLx[-1]:  # The table runs on past its last row, which stands for all the rest.
        return Survivors(AgeGroups(ages.starts, math.inf), lx, np.append(nLx[:-1], Tx[-1]))
    return Survivors(ages, lx, nLx, lx[-1] - dx[-1] if ages.is_closed else 0)


def abridged_table(table: Columns, starts: tuple[int, ...] | None = None) -> Columns:
    """The table in wider groups, with its counts and confidence intervals, and no other extras."""
    ages = AgeGroups.of_rows(table["age"], table["n"])
    whole = survivors_of(table)
    starts = starts or usual_starts(ages)
    rows = [ages.row_of(age, "A new age") for age in starts]
    short = whole.grouped(tuple(age for age in starts if age <= whole.ages.starts[-1]))
    columns = short.columns()
    for key in table.keys() & {"deaths", "population"}:
        known = regroup(1.0 * ~np.isnan(table[key]), ages, short.ages.starts) > 0
        sums = regroup(np.nan_to_num(table[key]), ages, short.ages.starts)
        columns[key] = np.where(known, sums, np.nan)
    columns |= {key: table[key][rows] for key in ("ex_lower", "ex_upper") if key in table}
    return {key: padded(columns[key], len(starts)) for key in sorted(columns)} | {
        "age": ages.x[rows]
    }
