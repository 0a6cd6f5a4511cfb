"""The table of the Central Statistics Office, Ireland (Irish Life Table No. 16)."""

import numpy as np

from xl_lifetable.checks.fit import check_fit
from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import Caution, LifeTableError, NoSolutionError
from xl_lifetable.core.identities import survival_columns
from xl_lifetable.core.infants import infant_ax
from xl_lifetable.core.options import KANNISTO_OPTIONS, KNOT_OPTIONS, Options, Sex
from xl_lifetable.graduation.freeknot import fit_free_knots
from xl_lifetable.methods import mccutcheon
from xl_lifetable.methods.closing import kannisto_rate, refuse_idle_model_options
from xl_lifetable.methods.layout import Column, Layout
from xl_lifetable.methods.method import Method, one_by_one
from xl_lifetable.methods.single_years import (
    AGES,
    LAST_AGE,
    measured_q0,
    require_ages_to,
    to_last_age,
    without_open_group,
)

DATA_MUST_REACH = 84
MANY_WITHOUT_DEATHS = 5
FURTHEST_SAFE_EXTENSION = 10
LARGEST_BIAS = 1.0  # in years of e0


def cso(counts: Counts, sex: Sex, options: Options, notes: list[str]) -> Columns:
    """Graduate the log rates, convert them to probabilities, and measure infancy directly."""
    refuse_idle_model_options(options)
    counts.ages.require_single_years("cso")
    fitted = without_open_group(counts, notes)
    require_ages_to(fitted, DATA_MUST_REACH, "cso")
    if counts.ages.starts[-1] > LAST_AGE:
        notes.append(f"Ages above {LAST_AGE} are left out.")
    crude = to_last_age(fitted.rates)
    smoothed = _graduate(crude, options, notes)
    notes.extend(check_fit(fitted, smoothed))

    q0, m0, share_lived = _infancy(counts, sex, options, notes)
    if (q1 := options.q1) is None:
        q1 = mccutcheon.q_from_next_rate(_crude(counts, 1), smoothed[2])
    mx = np.array([m0, mccutcheon.m_from_next_rate(q1, smoothed[2]), *smoothed[2:]])
    later = mccutcheon.q_from_previous_rate(mx[3:], mx[2:-1])
    qx, forced = mccutcheon.within_range(
        np.array([q0, q1, mccutcheon.q_from_previous_q(mx[2], q1), *later]), mx
    )
    if forced.any():
        notes.append(f"McCutcheon's formula fails at {AGES.named(forced)}: constant force is used.")

    n, ax = np.ones(len(AGES)), np.full(len(AGES), 0.5)
    if options.a0 is not None:
        ax[0] = share_lived
    if options.closing == "kannisto":
        mx[-1] = kannisto_rate(fitted, LAST_AGE, options, notes)
    if options.closing in ("rate", "kannisto"):
        n[-1], qx[-1], ax[-1] = np.inf, 1, 1 / mx[-1]
    return {
        "age": AGES.x,
        "deaths": to_last_age(counts.deaths),
        "population": to_last_age(counts.population),
        "mx": mx,
        **survival_columns(qx, ax, n, options.radix),
        "mx_observed": crude,
        "mx_smoothed": smoothed,
    }


def _graduate(crude: Floats, options: Options, notes: list[str]) -> Floats:
    fit = fit_free_knots(AGES.x, crude, options)
    last = int(AGES.x[crude > 0][-1])
    if (unused := ~(crude > 0) & ((AGES.x < last) | (crude == 0))).any():
        notes.append(f"No deaths or no population at {AGES.named(unused)}: left out of the fit.")
    _refuse_bias(fit.rates, crude == 0)
    if unused[:last].sum() >= MANY_WITHOUT_DEATHS:
        notes.append(
            Caution(
                "With so many ages without deaths, this method overstates mortality. "
                "Use czso, which counts the zeros."
            )
        )
    if fit.restrained.any():
        notes.append(
            f"With no data at {AGES.named(fit.restrained)}, the curve is held within a factor of "
            "2 of its neighbours."
        )
    if last < LAST_AGE:
        kind = Caution if LAST_AGE - last > FURTHEST_SAFE_EXTENSION else str
        notes.append(kind(f"Above age {last} the log rates go on in a straight line."))
    return fit.rates


def _refuse_bias(rates: Floats, without_deaths: Mask) -> None:
    """A fit that sees only the ages with deaths puts deaths at all the others too."""
    fitted, counted = (
        np.exp(-np.cumsum(mx[2:])).sum() for mx in (rates, np.where(without_deaths, 0, rates))
    )
    if counted - fitted > LARGEST_BIAS:
        raise NoSolutionError(
            f"There are no deaths at {without_deaths.sum()} ages. cso leaves them out of its fit, "
            f"which would put e0 about {counted - fitted:.1f} years too low. Pool more years, or "
            "use czso or TOPALS_TABLE, which count the zeros."
        )


def _infancy(
    counts: Counts, sex: Sex, options: Options, notes: list[str]
) -> tuple[float, float, float]:
    """q0, m0, and φ0, the share of the first year that is lived by those who die in it."""
    q0 = measured_q0(counts, options)
    m0 = q0 if q0 is not None and counts.population[0] == 0 else _crude(counts, 0)
    rule = "andreev-kingkade" if options.a0 is None else options.a0
    share_lived = float(infant_ax(np.array(m0), sex, rule))
    if q0 is None:
        notes.append("Neither births nor q0 was given, so q0 comes from the crude m0.")
        return m0 / (1 + (1 - share_lived) * m0), m0, share_lived
    return q0, q0 / (1 - (1 - share_lived) * q0), share_lived


def _crude(counts: Counts, age: int) -> float:
    if counts.population[age] == 0:
        raise LifeTableError(f"The population is zero at age {age}. Check it, or give q{age}.")
    return float(counts.rates[age])


CSO = Method(
    "cso",
    one_by_one(cso),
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
    parallel_from=4,
)
