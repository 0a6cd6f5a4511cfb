"""The error in e0 that the age groups themselves cause, worked out on a standard age pattern."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from xl_lifetable.checks.pattern import AGEING, YEARS
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import regroup
from xl_lifetable.core.identities import mx_ax_to_qx, survival_columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import LAW_NAMES, Options

LARGEST_ERROR = 0.5  # years
GROWTH = 0.015  # a year. It makes each group younger than the table's own cohort.
WIDE = 10  # years. In narrower groups, the rules for ax are good.
LEVELS = np.linspace(-1.3, 3.4, 24)  # From an e0 of about 90 to one of about 25.
# Growth of 2% a year puts l/m 15% above the truth. A law that lies further from it has gone astray.
LARGEST_LAW_GAP = 0.2


def check_grouping(columns: Columns, options: Options, notes: Sequence[list[Note]]) -> None:
    x = columns["age"][0]
    n = columns["n"][0]
    e0 = columns["ex"][:, 0]
    if not np.isinf(n[-1]) or x[0] >= x[-1] or x[-1] < 40:
        return
    ages = AgeGroups.of_rows(x, n)
    by_rate = options.closing in (None, "rate") and "mx_model" not in columns
    wide = tuple(np.where((n > WIDE) & np.isfinite(n), columns["ax"][0].round(1), 0).tolist())
    levels, of_wide, of_open = _errors(ages, wide)
    of_wide = np.interp(e0, levels, of_wide)
    of_open = np.interp(e0, levels, of_open) * by_rate
    for table in np.flatnonzero(np.abs(of_wide) + np.abs(of_open) > LARGEST_ERROR).tolist():
        notes[table].append(_warning(ages, of_wide[table], of_open[table]))
    if options.closing in LAW_NAMES and "mx_observed" in columns:
        _check_law(columns, notes)


def _warning(ages: AgeGroups, of_wide: float, of_open: float) -> Note:
    size = f"can put e{ages.starts[0]} off by about {abs(of_wide) + abs(of_open):.1f} years"
    if abs(of_wide) > abs(of_open):
        widest = ages.labels[int(ages.widths[:-1].argmax())]
        return warning(
            f"Groups as wide as {widest} {size}. Use five-year groups, or estimate single ages "
            "with LT_UNGROUP."
        )
    return warning(
        f"The open row starts at {ages.starts[-1]}, so L = l/m {size}. Add older age groups, or "
        "lessen the error with closing=makeham."
    )


def _check_law(columns: Columns, notes: Sequence[list[Note]]) -> None:
    by_law = columns["ex"][:, -1]
    by_rate = ratio(np.ones(1), columns["mx_observed"][:, -1])
    at_birth = np.abs(by_law - by_rate) * columns["lx"][:, -1] / columns["lx"][:, 0]
    is_far = (np.abs(by_law / by_rate - 1) > LARGEST_LAW_GAP) & (at_birth > 2 * LARGEST_ERROR)
    for table in np.flatnonzero(is_far).tolist():
        notes[table].append(
            warning(
                f"The law gives an ex of {by_law[table]:.1f} at age {columns['age'][0, -1]:g}, but "
                f"the open row's own rate gives {by_rate[table]:.1f}. One of them puts e0 off by "
                "years. Add older age groups."
            )
        )


@lru_cache(32)
def _errors(ages: AgeGroups, wide_ax: tuple[float, ...]) -> tuple[Floats, Floats, Floats]:
    """For rising true life expectancies: the error from the wide groups, and from the open one."""
    x = YEARS.x
    level = LEVELS[::-1, None]
    children = (np.where(x == 0, 0.0055, 0.0008 / np.maximum(x, 1)) + 0.0002) * np.exp(1.2 * level)
    at_80 = -2.8 + np.where(level < 0, 0.8, 0.4) * level  # as a logit
    rates = children + 0.9 / (1 + np.exp(-at_80 - AGEING * (x - 80)))
    alive = np.exp(rates - np.cumsum(rates, axis=1))
    lived = alive * -np.expm1(-rates) / rates
    people = lived * np.exp(-GROWTH * x)
    own = (slice(None), slice(ages.starts[0], None))
    span = AgeGroups(YEARS.starts[ages.starts[0] :])
    nLx = regroup(lived[own], span, ages.starts)
    mx = regroup((rates * people)[own], span, ages.starts) / regroup(people[own], span, ages.starts)
    lx = alive[:, list(ages.starts)]
    true = nLx.sum(axis=1) / lx[:, 0]
    of_open = (lx[:, -1] / mx[:, -1] - nLx[:, -1]) / lx[:, 0]

    n = ages.widths
    later = np.append(lx[:, 1:], 0 * lx[:, :1], axis=1)
    true_ax = (nLx - np.where(np.isinf(n), 0, n) * later) / (lx - later)
    is_wide = np.array(wide_ax) > 0
    ax = np.where(is_wide, wide_ax, true_ax)
    qx = np.where(is_wide, mx_ax_to_qx(mx, ax, n), 1 - later / lx)
    return true, survival_columns(qx, ax, n, 1)["ex"][:, 0] - true, of_open
