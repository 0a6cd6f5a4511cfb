"""The textbook table (Preston, Heuveline and Guillot), for any age groups and stacks of tables."""

import math
from collections.abc import Sequence

import numpy as np

from xl_lifetable.analysis.confidence import confidence_limits
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.ax import ax_by_rule, workable_ax
from xl_lifetable.core.counts import CENTENARIAN, Counts
from xl_lifetable.core.errors import Caution, LifeTableError
from xl_lifetable.core.identities import mx_ax_to_qx, survival_columns
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.core.table import Columns
from xl_lifetable.methods.closing import (
    blank_after,
    kannisto_rate,
    last_rows,
    merged_from,
    refuse_idle_model_options,
    widths_open_at,
)

LONGEST_MEAN_LIFE = 120


def standard(counts: Counts, sex: Sex, options: Options, notes: list[str]) -> Columns:
    stack = standard_stack(counts.stacked(), sex, options, [notes])
    return {key: column[0] for key, column in stack.items()}


def standard_stack(
    counts: Counts,
    sex: Sex,
    options: Options,
    notes: Sequence[list[str]],
    given_ax: Floats | None = None,
) -> Columns:
    """Rates, then ax, then the identities. Every column has a row for each table."""
    _check(counts, options)
    original = counts
    if options.open_age is not None:
        counts = counts.open_at(options.open_age)
    ages, n = counts.ages, counts.ages.closed_widths
    last = last_rows(counts, options, notes)
    deaths, population = merged_from(counts.deaths, last), merged_from(counts.population, last)
    mx = observed = ratio(deaths, population)

    if options.closing != "truncated":
        n = widths_open_at(ages, last)
    if options.closing == "kannisto":
        mx = mx.copy()
        for table, row in enumerate(last):
            mx[table, row] = kannisto_rate(
                original.table(table), ages.x[row], options, notes[table]
            )

    ages.note(
        notes,
        np.isinf(n) & (ages.x < CENTENARIAN) & (mx * (LONGEST_MEAN_LIFE - ages.x) < 1) & (mx > 0),
        f"The rate of the open interval, at {{}}, means dying at over {LONGEST_MEAN_LIFE} on "
        "average. Check that the data reaches the oldest ages and has enough deaths there.",
        Caution,
    )

    if given_ax is None:
        ax = ax_by_rule(ages, n, mx, sex, options, notes)
    else:
        ax = workable_ax(ages, n, mx, given_ax, notes)
    ax = blank_after(ax, last, blank=0)
    columns = {"deaths": deaths, "population": population, "mx": mx, "mx_observed": observed}
    columns |= survival_columns(mx_ax_to_qx(mx, ax, n), ax, n, options.radix)
    columns = {key: blank_after(column, last) for key, column in columns.items()}
    if options.confidence is not None:
        columns |= confidence_limits(ages, columns, options.confidence, notes)
    return {"age": np.broadcast_to(ages.x, mx.shape), **columns}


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
