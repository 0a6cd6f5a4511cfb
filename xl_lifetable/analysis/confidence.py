"""The confidence interval of ex: Chiang's variance, with Silcocks's term for the open interval."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.identities import lived_by_survivors
from xl_lifetable.core.notes import Note, warning

# Public health offices suppress life expectancy beyond this.
WIDEST_INTERVAL = 20
USUAL_LEVEL = 0.95


def confidence_limits(
    ages: AgeGroups,
    table: Columns,
    level: float,
    notes: Sequence[list[Note]],
    open_row_is_estimated: bool = True,
) -> Columns:
    """`ex_lower` and `ex_upper` for a stack of tables whose deaths are true counts."""
    error = _standard_error(table, open_row_is_estimated)
    ages.note(
        notes,
        2 * _z(0.95) * error > WIDEST_INTERVAL,
        f"The 95% confidence interval of ex is wider than {WIDEST_INTERVAL} years at {{}}: there "
        "are too few deaths. Pool more years, or lower open_age.",
        warning,
    )
    return limits_from(table["ex"], error, level)


def limits_from(values: Floats, error: Floats, level: float, name: str = "ex") -> Columns:
    reach = _z(level) * error
    return {f"{name}_lower": np.maximum(values - reach, 0), f"{name}_upper": values + reach}


def variance_of_row(
    n: Floats, ax: Floats, qx: Floats, next_ex: Floats, open_row_is_estimated: bool
) -> Floats:
    """A row's part in the variance of its own ex, times its deaths."""
    lost = lived_by_survivors(n) - ax + next_ex
    return np.where(np.isinf(n), ax**2 * open_row_is_estimated, lost**2 * qx**2 * (1 - qx))


def _standard_error(table: Columns, open_row_is_estimated: bool) -> Floats:
    n, qx, lx, deaths = table["n"], table["qx"], table["lx"], table["deaths"]
    next_ex = np.nan_to_num(np.append(table["ex"][:, 1:], np.zeros((len(lx), 1)), axis=1))
    per_death = variance_of_row(n, table["ax"], qx, next_ex, open_row_is_estimated)
    variances = np.nan_to_num(ratio(lx**2 * per_death, deaths))
    return ratio(np.sqrt(tail_sums(variances)), lx)


def _z(level: float) -> float:
    return NormalDist().inv_cdf((1 + level) / 2)
