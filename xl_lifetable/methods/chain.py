"""A method as a chain of steps. It is the textbook's table unless options say otherwise."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.analysis.confidence import confidence_limits
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.identities import qx_ax_to_mx, survival_columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import (
    KANNISTO_OPTIONS,
    KNOT_OPTIONS,
    WHITTAKER_OPTIONS,
    Options,
    Sex,
)
from xl_lifetable.steps.ax import ax_by_rule, workable_ax
from xl_lifetable.steps.closing import blank_after, given_expectancy, rate_by_law, with_open_width
from xl_lifetable.steps.conflicts import refuse_conflicts, uses
from xl_lifetable.steps.graduated_rates import graduated_rates
from xl_lifetable.steps.infants import measured_q0
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.probability import is_linear, probabilities
from xl_lifetable.steps.rates import Rates, observed_rates
from xl_lifetable.steps.registration import childhood_qx, with_all_deaths

DECIMALS_OF_A_COUNT = 7
CHAIN_OPTIONS = (
    *("open_age", "min_exposure", "qx", "births", "q0", "a0", "a1", "infant_sex", "ax"),
    *("smoothing", *KNOT_OPTIONS, "model", "model_from", *KANNISTO_OPTIONS),
    *("closing", "open_width", "confidence", "completeness", "q5", *WHITTAKER_OPTIONS),
)


def chain(
    counts: Counts,
    sex: Sex,
    options: Options,
    notes: Sequence[list[Note]],
    given_ax: Floats | None = None,
) -> Columns:
    """Rates, closing, infants, ax, probabilities, then the identities. It takes a stack."""
    _refuse_unfit(counts, options)
    rates = chain_rates(counts, sex, options, notes)
    ages = rates.ages
    n = rates.n
    mx = rates.mx
    q0 = rates.q0
    if given_ax is None:
        ax = ax_by_rule(ages, n, mx, sex, options, notes, q0)
    else:
        ax = workable_ax(ages, n, mx, given_ax, notes)
    if (expectancy := given_expectancy(options)) is not None:
        ax = np.where(np.isinf(n), expectancy, ax)
    ax = blank_after(ax, rates.last, blank=0)
    mx, qx = _rates_and_probabilities(rates, ax, q0, options)
    if options.qx == "rate":
        certain = (qx == 1) & np.isfinite(n)
        ages.note(notes, certain, "qx is 1 at {}, so nobody lives longer. Lower open_age.", warning)

    survival = survival_columns(qx, ax, n, options.radix)
    columns = with_open_width(rates.shown | {"mx": mx} | survival, options)
    columns = {key: blank_after(column, rates.last) for key, column in columns.items()}
    if options.confidence is not None:
        columns |= confidence_limits(ages, columns, options.confidence, notes, expectancy is None)
    return {"age": np.broadcast_to(ages.x, mx.shape), **columns}


def chain_rates(counts: Counts, sex: Sex, options: Options, notes: Sequence[list[Note]]) -> Rates:
    """All the steps that come before ax."""
    counts = with_all_deaths(counts, options, notes)
    is_graduated = uses(options, "smoothing") or uses(options, "model")
    rates = (graduated_rates if is_graduated else observed_rates)(counts, options, notes)
    rates = replace(_closed(rates, counts, options, notes), q0=measured_q0(counts, options))
    if options.completeness is not None:
        registered = (rates.shown["deaths"] * options.completeness).round(DECIMALS_OF_A_COUNT)
        rates = replace(rates, shown=rates.shown | {"deaths": registered})
    return rates if options.q5 is None else _with_q5(rates, options.q5, sex, options)


def _with_q5(rates: Rates, q5: float, sex: Sex, options: Options) -> Rates:
    """The children's rates follow their new q, so that the rules for ax see the true level."""
    ax = ax_by_rule(rates.ages, rates.n, rates.mx, sex, options, [[] for _ in rates.mx], rates.q0)
    observed = _rates_and_probabilities(rates, ax, rates.q0, options)[1]
    wanted = childhood_qx(rates.ages, observed, q5, rates.q0 is not None)
    children = np.s_[..., : wanted.shape[1]]
    mx = rates.mx.copy()
    mx[children] = qx_ax_to_mx(wanted, ax[children], rates.n[children])
    qx = np.full_like(mx, np.nan) if rates.qx is None else rates.qx.copy()
    qx[children] = wanted
    return replace(rates, mx=mx, qx=qx)


def _refuse_unfit(counts: Counts, options: Options) -> None:
    refuse_conflicts(options)
    if options.qx == "rate":
        counts.ages.require_single_years("qx=rate", from_birth=False)
    is_measured = isinstance(options.q0, float) or options.births is not None
    if is_measured and (counts.ages.starts[:2] != (0, 1)):
        raise LifeTableError("q0 needs a row for age 0 alone. Remove the option.")
    if isinstance(options.ax, tuple) and len(options.ax) > len(counts.ages):
        raise LifeTableError(
            f"ax has {len(options.ax)} numbers, but the data has {len(counts.ages)} age groups. "
            "Give at most one for each."
        )


def _closed(rates: Rates, counts: Counts, options: Options, notes: Sequence[list[Note]]) -> Rates:
    """With the rate of the open row as 1 / ex, where `closing` gives that ex."""
    expectancy = given_expectancy(options)
    if expectancy is None and options.closing not in LAWS:
        return rates
    mx = rates.mx.copy()
    for table, row in enumerate(rates.last):
        if expectancy is None:
            age = rates.ages.x[row]
            mx[table, row] = rate_by_law(counts.table(table), age, options, notes[table])
        elif np.isinf(np.broadcast_to(rates.n, mx.shape)[table, row]):
            mx[table, row] = 1 / expectancy if expectancy else np.nan
    return replace(rates, mx=mx)


def _rates_and_probabilities(
    rates: Rates, ax: Floats, q0: Floats | None, options: Options
) -> tuple[Floats, Floats]:
    """mx and qx. The table's mx is d / L, which is the observed rate only if qx is linear."""
    qx = probabilities(rates.mx, ax, rates.n, options)
    is_set = np.full(qx.shape, not is_linear(options)) & np.isfinite(rates.n)
    if rates.qx is not None:
        is_graduated = ~np.isnan(rates.qx) & np.isfinite(rates.n)
        qx = np.where(is_graduated, rates.qx, qx)
        is_set = is_set | is_graduated
    if q0 is not None:
        qx[:, 0] = q0
        is_set[:, 0] = True
    if not is_set.any():
        return rates.mx, qx
    return np.where(is_set, qx_ax_to_mx(qx, ax, rates.n), rates.mx), qx
