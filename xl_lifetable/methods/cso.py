"""The table of the Central Statistics Office, Ireland (Irish Life Table No. 16)."""

from typing import NamedTuple

import numpy as np

from xl_lifetable.checks.fit import check_fit
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.identities import survival_columns
from xl_lifetable.core.notes import Note
from xl_lifetable.core.option_values import one_of
from xl_lifetable.core.options import KANNISTO_OPTIONS, KNOT_OPTIONS, PLAIN_CLOSINGS, Options, Sex
from xl_lifetable.methods.layout import Column, Layout
from xl_lifetable.methods.method import Method, one_by_one
from xl_lifetable.steps import mccutcheon
from xl_lifetable.steps.closing import rate_by_law
from xl_lifetable.steps.conflicts import refuse_unused_model_options
from xl_lifetable.steps.infants import infant_ax, measured_q0
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.single_years import (
    AGES,
    LAST_AGE,
    require_ages_to,
    to_last_age,
    without_open_group,
)
from xl_lifetable.steps.smoothing.freeknot_notes import graduate_by_free_knots

DATA_MUST_REACH = 84


def cso(counts: Counts, sex: Sex, options: Options, notes: list[Note]) -> Columns:
    """Graduate the log rates, convert them to probabilities, and measure infancy directly."""
    refuse_unused_model_options(options)
    counts.ages.require_single_years("cso")
    fitted = without_open_group(counts, notes)
    require_ages_to(fitted, DATA_MUST_REACH, "cso")
    if counts.ages.starts[-1] > LAST_AGE:
        notes.append(Note(f"Ages above {LAST_AGE} are left out."))
    crude = to_last_age(fitted.rates)
    smoothed = graduate_by_free_knots(crude, options, notes)
    notes.extend(check_fit(fitted, smoothed))

    q0, m0, share_lived = _infancy(counts, sex, options, notes)
    if (q1 := options.q1) is None:
        q1 = mccutcheon.q_from_next_rate(_crude(counts, 1), smoothed[2])
    mx = np.array([m0, mccutcheon.m_from_next_rate(q1, smoothed[2]), *smoothed[2:]])
    later = mccutcheon.q_from_previous_rate(mx[3:], mx[2:-1])
    q2 = mccutcheon.q_from_previous_q(mx[2], q1)
    qx, forced = mccutcheon.within_range(np.array([q0, q1, q2, *later]), mx)
    if forced.any():
        notes.append(
            Note(f"McCutcheon's formula fails at {AGES.named(forced)}: constant force is used.")
        )

    n = np.ones(len(AGES))
    ax = np.full(len(AGES), 0.5)
    if options.a0 is not None:
        ax[0] = share_lived
    if options.closing in LAWS:
        mx[-1] = rate_by_law(fitted, LAST_AGE, options, notes)
    if options.closing in ("rate", *LAWS):
        n[-1] = np.inf
        qx[-1] = 1
        ax[-1] = 1 / mx[-1]
    return {
        "age": AGES.x,
        "deaths": to_last_age(counts.deaths),
        "population": to_last_age(counts.population),
        "mx": mx,
        **survival_columns(qx, ax, n, options.radix),
        "mx_observed": crude,
        "mx_smoothed": smoothed,
    }


class Infancy(NamedTuple):
    q0: float
    m0: float
    share_lived: float  # φ0, the share of the first year that is lived by those who die in it


def _infancy(counts: Counts, sex: Sex, options: Options, notes: list[Note]) -> Infancy:
    measured = measured_q0(counts, options)
    q0 = None if measured is None else float(measured)
    m0 = q0 if q0 is not None and counts.population[0] == 0 else _crude(counts, 0)
    share_lived = float(infant_ax(np.array(m0), sex, options, "andreev-kingkade", measured))
    if q0 is None:
        notes.append(Note("Neither births nor q0 was given, so q0 comes from the crude m0."))
        return Infancy(m0 / (1 + (1 - share_lived) * m0), m0, share_lived)
    return Infancy(q0, q0 / (1 - (1 - share_lived) * q0), share_lived)


def _crude(counts: Counts, age: int) -> float:
    if counts.population[age] == 0:
        raise LifeTableError(f"The population is zero at age {age}. Check it, or give q{age}.")
    return float(counts.rates[age])


METHOD = Method(
    "cso",
    one_by_one(cso),
    "ln m is graduated by a free-knot spline; q follows by McCutcheon's formulas; q0 is measured",
    options=("a0", "births", "q0", "q1", *KNOT_OPTIONS, "closing", *KANNISTO_OPTIONS),
    columns=("age", "lx", "dx", "px", "qx", "nLx", "Tx", "ex"),
    layout=Layout(
        {
            sex: f"{word} life table, B-spline"
            for sex, word in (("male", "Male"), ("female", "Female"), ("total", "Both-sexes"))
        },
        {
            "age": Column("Age x", "0"),
            "lx": Column("l_x", "0"),
            "dx": Column("d_x", "0"),
            "px": Column("p_x", "0.0000000", 12),
            "qx": Column("q_x", "0.00000000", 12),
            "nLx": Column("L_x", "#,##0"),
            "Tx": Column("T_x", "#,##0", 12),
            "ex": Column("e^0_x", "0.00"),
        },
    ),
    narrower={"closing": one_of(*PLAIN_CLOSINGS)},
    parallel_from=4,
)
