"""The textbook table from rates or probabilities, when the counts are not at hand."""

import math

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.ax import ax_by_rule
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.identities import qx_ax_to_mx, survival_columns
from xl_lifetable.core.infants import infant_ax
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.core.table import Columns
from xl_lifetable.methods.standard import standard_stack

MOST_ROUNDS = 500


def from_mx(
    ages: AgeGroups, mx: Floats, ax: Floats | None, sex: Sex, options: Options, notes: list[str]
) -> Columns:
    """Without `ax`, the options' rules supply it. An open row's ax is always 1/m."""
    if options.closing in (None, "rate") and mx[-1] == 0:
        raise LifeTableError(
            f"mx is 0 in the open row, age {ages.labels[-1]}, so nobody would ever die. End the "
            "table lower, or use closing=truncated."
        )
    if options.closing == "kannisto":
        notes.append("With no counts, the Kannisto fit gives every age the same population.")
    if ax is not None:
        n = ages.closed_widths if options.closing == "truncated" else ages.widths
        ax = _checked(ages, n, _with_a0(ages, ax, mx[0], sex, options))
    counts = Counts(ages, mx, np.ones_like(mx)).stacked()
    stack = standard_stack(counts, sex, options, [notes], ax)
    return {key: stack[key][0] for key in stack if key not in ("deaths", "population")}


def from_qx(
    ages: AgeGroups, qx: Floats, ax: Floats | None, sex: Sex, options: Options, notes: list[str]
) -> Columns:
    """A last qx of 1 opens the last row; any other truncates the table."""
    is_open = qx[-1] == 1
    if (certain := np.append(qx[:-1] >= 1, qx[-1] > 1)).any():
        raise LifeTableError(
            f"qx is 1 or more at {ages.named(certain)}. Give probabilities below 1; only the "
            "last may be 1."
        )
    if is_open and (ax is None or not ax[-1] > 0):
        raise LifeTableError(
            f"The last qx is 1, so the table needs ax at age {ages.labels[-1]}, which is that "
            "age's life expectancy. Give ax as a column."
        )
    if not is_open and ages.end == math.inf:
        raise LifeTableError(
            f"Age {ages.labels[-1]} is open, but its qx is below 1. Make it 1, or drop the row."
        )
    n = ages.widths if is_open else ages.closed_widths
    if ax is None:
        ax = _ax_that_fits(ages, n, qx, sex, options, notes)
    else:
        given = ax
        for _ in range(20):  # An a0 rule needs m0, which depends on a0.
            ax = _with_a0(ages, given, qx_ax_to_mx(qx, ax, n)[0], sex, options)
        ax = _checked(ages, n, ax)
    if not is_open:
        notes.append(
            f"The last qx is below 1, so the table is truncated after age {ages.labels[-1]}."
        )
    return {
        "age": ages.x,
        "mx": qx_ax_to_mx(qx, ax, n),
        **survival_columns(qx, ax, n, options.radix),
    }


def _ax_that_fits(
    ages: AgeGroups, n: Floats, qx: Floats, sex: Sex, options: Options, notes: list[str]
) -> Floats:
    """The rules are stated in rates, so find the rates whose ax gives these qx."""
    mx = -np.log1p(-qx) / n
    for _ in range(MOST_ROUNDS):
        said: list[str] = []
        ax = ax_by_rule(ages, n, mx[None], sex, options, [said])[0]
        previous, mx = mx, qx_ax_to_mx(qx, ax, n)
        if np.allclose(mx, previous, rtol=1e-12, atol=0):
            notes.extend(said)
            return np.asarray(ax)
    raise NoSolutionError("No ax under this rule fits these qx. Give ax as a column.")


def _with_a0(ages: AgeGroups, ax: Floats, m0: float, sex: Sex, options: Options) -> Floats:
    if options.a0 is None:
        return ax
    if ages.starts[:2] != (0, 1):
        raise LifeTableError("a0 needs a row for age 0 alone. Remove the option.")
    return np.append(infant_ax(np.array(m0), sex, options.a0), ax[1:])


def _checked(ages: AgeGroups, n: Floats, ax: Floats) -> Floats:
    if (outside := ~((ax >= 0) & (ax <= n)) & np.isfinite(n)).any():
        raise LifeTableError(
            f"ax is blank or outside 0..n at {ages.named(outside)}. Give the years lived in the "
            "group by those who die in it."
        )
    return ax
