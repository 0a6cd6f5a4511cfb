"""The textbook table (Preston, Heuveline and Guillot), for any age groups and stacks of tables."""

import math
from collections.abc import Sequence

import numpy as np

from xl_lifetable.analysis.confidence import confidence_limits
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.ax import ax_by_rule, workable_ax
from xl_lifetable.core.columns import COUNT_COLUMNS, Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.identities import mx_ax_to_qx, qx_ax_to_mx, survival_columns
from xl_lifetable.core.options import KANNISTO_OPTIONS, Options, Sex
from xl_lifetable.methods.closing import (
    blank_after,
    kannisto_rate,
    last_row_stays_closed,
    last_rows,
    merged_from,
    refuse_idle_model_options,
    widths_open_at,
)
from xl_lifetable.methods.layout import SEXES, Layout
from xl_lifetable.methods.method import Method


def standard(
    counts: Counts,
    sex: Sex,
    options: Options,
    notes: Sequence[list[str]],
    given_ax: Floats | None = None,
) -> Columns:
    """Rates, then ax, then the identities. Every column has a row for each table."""
    _check(counts, options)
    original, stays_closed = counts, last_row_stays_closed(counts.ages, options, notes)
    if options.open_age is not None:
        counts = counts.open_at(options.open_age)
    ages = counts.ages
    last = last_rows(counts, options, notes)
    deaths, population = merged_from(counts.deaths, last), merged_from(counts.population, last)
    mx = observed = ratio(deaths, population)

    n = widths_open_at(ages, last, stays_closed)
    if options.closing == "kannisto":
        mx = mx.copy()
        for table, row in enumerate(last):
            mx[table, row] = kannisto_rate(
                original.table(table), ages.x[row], options, notes[table]
            )

    if given_ax is None:
        ax = ax_by_rule(ages, n, mx, sex, options, notes)
    else:
        ax = workable_ax(ages, n, mx, given_ax, notes)
    if options.q0 is not None:
        mx = _with_q0(ages, mx, ax, options.q0)
    ax = blank_after(ax, last, blank=0)
    columns = {"deaths": deaths, "population": population, "mx": mx, "mx_observed": observed}
    columns |= survival_columns(mx_ax_to_qx(mx, ax, n), ax, n, options.radix)
    columns = {key: blank_after(column, last) for key, column in columns.items()}
    if options.confidence is not None:
        columns |= confidence_limits(ages, columns, options.confidence, notes)
    return {"age": np.broadcast_to(ages.x, mx.shape), **columns}


def _with_q0(ages: AgeGroups, mx: Floats, ax: Floats, q0: float) -> Floats:
    """With the infant rate that gives this probability."""
    if ages.starts[:2] != (0, 1):
        raise LifeTableError("q0 needs a row for age 0 alone. Remove the option.")
    return np.column_stack([qx_ax_to_mx(np.array(q0), ax[:, 0], np.ones(1)), mx[:, 1:]])


def _check(counts: Counts, options: Options) -> None:
    if options.closing == "truncated" and (options.open_age or counts.ages.end == math.inf):
        raise LifeTableError(
            "closing=truncated treats the last row as an ordinary interval, but that row is open. "
            "Leave the open row out, or use closing=rate."
        )
    if options.closing == "kannisto" and options.confidence is not None:
        raise LifeTableError(
            "Confidence limits do not cover the error of a fitted model. Use closing=rate."
        )
    refuse_idle_model_options(options)


STANDARD = Method(
    "standard",
    standard,
    options=("a0", "ax", "q0", "open_age", "closing", *KANNISTO_OPTIONS, "confidence"),
    columns=COUNT_COLUMNS,
    layout=Layout(SEXES),
)
