"""Rules for ax, the years lived in a row by those who die in it. They work on stacks of tables."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask, ratio
from xl_lifetable.core.identities import mx_ax_to_qx, qx_to_lx
from xl_lifetable.core.infants import child_ax, infant_ax, under_five_ax
from xl_lifetable.core.options import Options, Sex

MOST_ROUNDS = 200
SETTLED = 1e-13


def constant_force_ax(mx: Floats, n: Floats) -> Floats:
    """ax under a constant force of mortality, in closed rows."""
    hazard = n * mx
    large = np.clip(hazard, 0.01, None)
    # The exact form cancels near 0, so its series takes over there.
    series = 1 / 2 - hazard / 12 + hazard**3 / 720
    exact = 1 / large + np.exp(-large) / np.expm1(-large)
    return n * np.where(hazard < 0.01, series, exact)


def ax_by_rule(
    ages: AgeGroups, n: Floats, mx: Floats, sex: Sex, options: Options, notes: Sequence[list[str]]
) -> Floats:
    """ax under the `ax` and `a0` options, with 1/m in open rows."""
    width = np.where(np.isinf(n), np.nan, n)
    if options.ax == "constant-force":
        ax = constant_force_ax(mx, width)
    else:
        ax = np.broadcast_to(width / 2, mx.shape).copy()
    young = _young_ax(ages, mx, sex, options, notes)
    for row, values in enumerate(young):
        ax[:, row] = values

    wanted = width > 1 if options.ax is None else (width > 0) & (options.ax == "graduated")
    wanted[..., : len(young)] = False
    if wanted.any():
        ax, too_few = _graduate(ax, width, mx, wanted & (mx > 0))
        too_few &= ax * mx < 1
        ages.note(notes, too_few, "Too few deaths to graduate ax at {}: the midpoint is used.")
    return workable_ax(ages, n, mx, ax, notes)


def workable_ax(
    ages: AgeGroups, n: Floats, mx: Floats, ax: Floats, notes: Sequence[list[str]]
) -> Floats:
    """`ax` with 1/m in open rows, and constant force where it would make q reach 1."""
    is_open = np.broadcast_to(np.isinf(n), mx.shape)
    ax = np.broadcast_to(ax, mx.shape).copy()
    ax[is_open] = ratio(np.ones(1), mx[is_open])
    too_high = (ax * mx >= 1) & ~is_open
    if too_high.any():
        ax[too_high] = constant_force_ax(mx[too_high], np.broadcast_to(n, mx.shape)[too_high])
        ages.note(
            notes, too_high, "qx would reach 1 at {}, so ax and qx assume a constant force there."
        )
    return ax


def _young_ax(
    ages: AgeGroups, mx: Floats, sex: Sex, options: Options, notes: Sequence[list[str]]
) -> list[Floats]:
    """ax of the leading rows to which an infant rule applies."""
    m0, said, rows = mx[:, 0], None, []
    if ages.starts[:2] == (0, 1):
        rows = [infant_ax(m0, sex, "coale-demeny" if options.a0 is None else options.a0)]
        all_midpoints = isinstance(options.a0, float) and options.ax == "midpoint"
        if ages.starts[2:3] == (5,) and not all_midpoints:
            rows.append(np.where(mx[:, 1] > 0, child_ax(m0, sex), 2.0))
    elif options.a0 is not None:
        said = "a0 is not used, because the table has no row for age 0 alone."
    if ages.starts[:2] == (0, 5):
        rows = [np.where(m0 > 0, under_five_ax(m0, sex), 2.5)]
        derived = "ax at ages 0-4 is derived from Coale-Demeny, with 80% of the deaths in infancy."
        said = f"{derived} {said}" if said else derived
    if said:
        for table in notes:
            table.append(said)
    return rows


def _graduate(ax: Floats, n: Floats, mx: Floats, wanted: Mask) -> tuple[Floats, Mask]:
    """Greville's formula in the last closed row; Keyfitz's, iterated, between equal neighbours.

    Also gives the rows where the formula left 0..n, which keep their first value.
    """
    last = wanted & np.isnan(_shifted(n, -1))
    inner = wanted & (_shifted(n, 1) == n) & (_shifted(n, -1) == n)
    greville = n / 2 - n**2 / 12 * (mx - np.log(ratio(mx + ~wanted, _shifted(mx, 1))) / n)
    failed = last & ~((greville >= 0) & (greville <= n))
    first = np.where(last & ~failed, greville, ax)

    ax, forced = first, constant_force_ax(mx, n)
    for _ in range(MOST_ROUNDS):
        qx = mx_ax_to_qx(mx, np.where(ax * mx >= 1, forced, ax), n)
        dx = qx_to_lx(qx, 1) * qx
        keyfitz = n / 2 + n * ratio(_shifted(dx, -1) - _shifted(dx, 1), 24 * dx)
        failed |= inner & ~((keyfitz >= 0) & (keyfitz <= n))
        # A row that needs constant force keeps it, or the iteration could flip for ever.
        moving = inner & ((ax * mx < 1) | (ax == first))
        previous, ax = ax, np.where(failed, first, np.where(moving, keyfitz, ax))
        if not (np.abs(ax - previous) > SETTLED).any():
            break
    return ax, failed


def _shifted(values: Floats, rows: int) -> Floats:
    """Each row's younger (1) or older (-1) neighbour, blank beyond the ends."""
    shifted = np.roll(values, rows, axis=-1)
    shifted[..., 0 if rows > 0 else -1] = np.nan
    return shifted
