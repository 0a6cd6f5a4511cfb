"""The United Kingdom's national life tables, by the Office for National Statistics."""

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, padded
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.identities import mx_ax_to_qx, survival_columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.methods.layout import SEXES, Column, Layout
from xl_lifetable.methods.method import Method, one_by_one
from xl_lifetable.steps.ax import workable_ax
from xl_lifetable.steps.closing import last_rows
from xl_lifetable.steps.infants import infant_ax, measured_q0
from xl_lifetable.steps.single_years import require_ages_to

A0 = 0.15
DATA_MUST_REACH = 85
LAST_SHOWN = 100
OPEN_AGE = 105
# Where the unprinted rows stop was fitted to the published figures; the office does not say.
AGES = AgeGroups(tuple(range(111)))


def ons(counts: Counts, sex: Sex, options: Options, notes: list[Note]) -> Columns:
    """Unsmoothed rates, a measured q0, and a table that runs on past its last printed row."""
    counts.ages.require_single_years("ons")
    require_ages_to(counts, DATA_MUST_REACH, "ons")
    mx = _rates(counts, options, notes)
    n = np.ones(len(AGES))
    ax = np.full(len(AGES), 0.5)
    q0 = measured_q0(counts, options)
    ax[0] = infant_ax(mx[0], sex, options, A0, q0)
    ax = workable_ax(AGES, n, mx[None], ax, [notes])[0]
    qx = mx_ax_to_qx(mx, ax, n)
    if q0 is None:
        notes.append(Note("Neither q0 nor births was given, so q0 comes from m0."))
    else:
        qx[0] = q0
    mx[0] = printed_m0(qx[0])
    columns = {"age": AGES.x, "deaths": counts.deaths, "population": counts.population, "mx": mx}
    columns |= survival_columns(qx, ax, n, options.radix)
    return {key: padded(column, LAST_SHOWN + 1) for key, column in columns.items()}


def printed_m0(q0: Floats) -> Floats:
    return 2 * q0 / (2 - q0)


def open_age(counts: Counts, options: Options) -> int:
    if counts.ages.starts[-1] > OPEN_AGE:
        counts = counts.open_at(OPEN_AGE)
    return int(last_rows(counts.stacked(), options, [[]])[0])


def _rates(counts: Counts, options: Options, notes: list[Note]) -> Floats:
    """The open group's rate holds at every age from its first."""
    if (top := open_age(counts, options)) < OPEN_AGE:
        kind = warning if counts.ages.starts[-1] <= LAST_SHOWN else Note
        notes.append(
            kind(
                f"Every age from {top} has the rate of {top}+. The office has single "
                f"ages up to {OPEN_AGE}+, so its figures at the top will differ."
            )
        )
    rates = counts.open_at(top).rates
    return np.pad(rates, (0, len(AGES) - len(rates)), mode="edge")


METHOD = Method(
    "ons",
    one_by_one(ons),
    "q is linear in the raw m; q0 is measured; the table runs on to age 110, and shows ages to 100",
    options=("a0", "q0", "births"),
    columns=("age", "mx", "qx", "lx", "dx", "ex"),
    layout=Layout(
        SEXES,
        {
            "age": Column("age", "0", 8),
            "mx": Column("m_x", "0.000000", 12),
            "qx": Column("q_x", "0.000000", 12),
            "lx": Column("l_x", "0.0", 12),
            "dx": Column("d_x", "0.0", 12),
            "ex": Column("e_x", "0.00", 12),
        },
    ),
)
