"""The table that would remain if one cause of death were gone and the others stayed as they are."""

import numpy as np

from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.core.arrays import Floats, ratio, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.core.identities import lived_by_survivors, qx_ax_to_mx, survival_columns
from xl_lifetable.core.notes import Note, warning

SAFE_OPEN_AGE = 95
LARGEST_OPEN_SHARE = 0.2  # of the gain


def delete_cause(table: Survivors, share: Floats, notes: list[Note]) -> Columns:
    """Chiang's proportional hazards. `share` is the cause's part of the deaths at each age."""
    remaining = 1 - share
    is_open = np.isinf(table.n)
    if (is_open & (remaining <= 0)).any():
        raise NoSolutionError(
            f"The cause has all the deaths from age {table.ages.starts[-1]}, so without it nobody "
            "would ever die. Check that deaths holds all causes, or end the table lower."
        )
    n = lived_by_survivors(table.n)
    qx = np.where(is_open, 1, -np.expm1(remaining * np.log1p(-table.qx * ~is_open)))
    closed_ax = np.where(qx > 0, n - (n - table.ax) * ratio(remaining * table.qx, qx), n / 2)
    ax = np.where(is_open, ratio(table.ex, remaining), closed_ax)
    columns = {"age": table.ages.x, "n": table.n, "mx": qx_ax_to_mx(qx, ax, table.n)}
    columns |= survival_columns(qx, ax, table.n, table.lx[0])
    gain = columns["ex"] - table.ex
    in_open_row = gain[-1] * columns["lx"][-1] / table.lx[0]
    if (
        is_open[-1]
        and table.ages.starts[-1] < SAFE_OPEN_AGE
        and in_open_row > max(LARGEST_OPEN_SHARE * gain[0], 0.3)
    ):
        notes.append(
            warning(
                f"{in_open_row / gain[0]:.0%} of the gain comes from the open row, "
                f"{table.ages.labels[-1]}, where the method ignores ageing and overstates it. Use "
                "a table that is open at 95 or above; LT_UNGROUP can estimate the ages."
            )
        )
    return columns | {
        "gain": gain,
        "prob_eventually": tail_sums(table.dx * share) / table.lx,
    }
