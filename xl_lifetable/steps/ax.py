"""Rules for ax, the years lived in a row by those who die in it. They work on stacks of tables."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.checks.rates import check_given_ax
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask, ratio
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.identities import qx_to_lx
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.steps.infants import child_ax, infant_ax, under_five_ax
from xl_lifetable.steps.probability import (
    constant_force_ax,
    conversion,
    force_of_mortality,
    is_linear,
)

MOST_ROUNDS = 200
AX_TOLERANCE = 1e-13


def ax_by_rule(
    ages: AgeGroups,
    n: Floats,
    mx: Floats,
    sex: Sex,
    options: Options,
    notes: Sequence[list[Note]],
    q0: Floats | None = None,
) -> Floats:
    """ax under the options `ax`, `a0` and `a1`, with 1/m in open rows."""
    width = np.where(np.isinf(n), np.nan, n)
    if options.ax == "constant-force":
        ax = constant_force_ax(force_of_mortality(mx, options), width)
    else:
        ax = np.broadcast_to(width / 2, mx.shape).copy()
    young = first_rows_ax(ages, mx.T[:2], sex, options, q0)
    _note_unused_options(ages, options, notes)
    for row, values in young.items():
        ax[:, row] = values

    wanted = is_graduated(width, options)
    wanted[..., list(young)] = False
    if wanted.any():
        ax, too_few = _graduate(ax, width, mx, wanted & (mx > 0), options)
        too_few &= ax * mx < 1
        ages.note(notes, too_few, "Too few deaths to graduate ax at {}: the midpoint is used.")
    return workable_ax(ages, n, mx, ax, notes, is_linear(options))


def is_graduated(width: Floats, options: Options) -> Mask:
    return width > 1 if options.ax is None else (width > 0) & (options.ax == "graduated")


def first_rows_ax(
    ages: AgeGroups, rates: Floats, sex: Sex, options: Options, q0: Floats | None
) -> dict[int, Floats | float]:
    """By row, the ax that is given or that an infant rule sets. `rates` has the first two rows."""
    rows: dict[int, Floats | float] = {}
    listed = options.ax if isinstance(options.ax, tuple) else None
    if listed is not None:
        rows = {row: years for row, years in enumerate(listed[: len(ages)]) if years is not None}
    if ages.starts[:2] == (0, 1):
        if listed is None or options.is_given("a0"):
            rows[0] = infant_ax(rates[0], sex, options, "coale-demeny", q0)
        all_midpoints = isinstance(options.a0, float) and options.ax == "midpoint"
        has_own_rule = all_midpoints or listed is not None or options.a0 == "constant-force"
        if ages.starts[2:3] == (5,) and not has_own_rule:
            rows[1] = np.where(rates[1] > 0, child_ax(rates[0], sex, options, q0), 2.0)
    elif ages.starts[:2] == (0, 5) and listed is None:
        rows[0] = np.where(rates[0] > 0, under_five_ax(rates[0], options.infant_sex or sex), 2.5)
    if options.a1 is not None:
        if len(ages) < 3 or options.a1 > ages.widths[1]:
            raise LifeTableError(
                f"{options.written('a1')} does not fit in the second row. Give the years lived in "
                "that row by those who die in it."
            )
        rows[1] = options.a1
    if listed:
        _refuse_beyond_width(rows, ages)
    return rows


def _refuse_beyond_width(rows: dict[int, Floats | float], ages: AgeGroups) -> None:
    for row, years in rows.items():
        if isinstance(years, float) and years > ages.widths[row]:
            raise LifeTableError(
                f"ax is {years:g} at age {ages.labels[row]}, which is more than that row's width. "
                "Give the years lived in each row by those who die in it."
            )


def workable_ax(
    ages: AgeGroups,
    n: Floats,
    mx: Floats,
    ax: Floats,
    notes: Sequence[list[Note]],
    is_linear: bool = True,
) -> Floats:
    """`ax` with 1/m in open rows, and constant force where it would make q reach 1."""
    is_open = np.broadcast_to(np.isinf(n), mx.shape)
    ax = np.broadcast_to(ax, mx.shape).copy()
    ax[is_open] = ratio(np.ones(1), mx[is_open])
    too_high = (ax * mx >= 1) & ~is_open
    if is_linear and too_high.any():
        given = ax.copy()
        ax[too_high] = constant_force_ax(mx[too_high], np.broadcast_to(n, mx.shape)[too_high])
        # Where the force was constant already, q reached 1 only by rounding.
        changed = too_high & ~np.isclose(ax, given)
        ages.note(
            notes, changed, "qx would reach 1 at {}, so ax and qx assume a constant force there."
        )
    return ax


def greville_ax(mx: Floats, younger_mx: Floats, n: Floats) -> Floats:
    """For the last closed row."""
    return n / 2 - n**2 / 12 * (mx - np.log(ratio(mx, younger_mx)) / n)


def keyfitz_ax(younger_dx: Floats, dx: Floats, older_dx: Floats, n: Floats) -> Floats:
    """For a row between two of its own width."""
    return n / 2 + n * ratio(older_dx - younger_dx, 24 * dx)


def _note_unused_options(ages: AgeGroups, options: Options, notes: Sequence[list[Note]]) -> None:
    messages = []
    if isinstance(options.ax, tuple):
        given = np.array(options.ax[: len(ages)], dtype=float)
        messages += check_given_ax(given, ages.widths[: len(given)])
    elif ages.starts[:2] == (0, 5):
        text = "ax at ages 0-4 is derived from Coale-Demeny, with 80% of the deaths in infancy."
        messages.append(Note(text, ages=(0,)))
    if ages.starts[:2] != (0, 1) and options.a0 is not None:
        messages.append(Note("a0 is not used, because the table has no row for age 0 alone."))
    for table in notes if messages else ():
        table += messages


def _graduate(
    ax: Floats, n: Floats, mx: Floats, wanted: Mask, options: Options
) -> tuple[Floats, Mask]:
    """Greville's formula in the last closed row; Keyfitz's, iterated, between equal neighbours.

    Also gives the rows where the formula left 0..n, which keep their first value.
    """
    last = wanted & np.isnan(_shifted(n, -1))
    inner = wanted & (_shifted(n, 1) == n) & (_shifted(n, -1) == n)
    greville = greville_ax(mx + ~wanted, _shifted(mx, 1), n)
    failed = last & ~((greville >= 0) & (greville <= n))
    first = np.where(last & ~failed, greville, ax)

    ax = first
    forced = constant_force_ax(mx, n)
    to_qx = conversion(options).to_qx
    for _ in range(MOST_ROUNDS):
        qx = to_qx(mx, np.where(ax * mx >= 1, forced, ax), n)
        dx = qx_to_lx(qx, 1) * qx
        keyfitz = keyfitz_ax(_shifted(dx, 1), dx, _shifted(dx, -1), n)
        failed |= inner & ~((keyfitz >= 0) & (keyfitz <= n))
        # A row that needs constant force keeps it, or the iteration could flip for ever.
        moving = inner & ((ax * mx < 1) | (ax == first))
        previous = ax
        ax = np.where(failed, first, np.where(moving, keyfitz, ax))
        if not (np.abs(ax - previous) > AX_TOLERANCE).any():
            break
    return ax, failed


def _shifted(values: Floats, rows: int) -> Floats:
    """Each row's younger (1) or older (-1) neighbour, blank beyond the ends."""
    shifted = np.roll(values, rows, axis=-1)
    shifted[..., 0 if rows > 0 else -1] = np.nan
    return shifted
