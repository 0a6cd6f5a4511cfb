"""The textbook table from rates or probabilities, when the counts are not at hand."""

import math
from dataclasses import replace

import numpy as np

from xl_lifetable.checks.rates import check_given_ax, check_given_rates
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import Columns, one_table
from xl_lifetable.core.counts import CENTENARIAN, Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.identities import qx_ax_to_mx, survival_columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.methods.chain import chain
from xl_lifetable.steps.ax_from_qx import ax_that_fits
from xl_lifetable.steps.closing import rate_by_law
from xl_lifetable.steps.conflicts import refuse_unused_model_options
from xl_lifetable.steps.infants import infant_ax
from xl_lifetable.steps.old_age.blend import EARLIEST_JUNCTION, REACH
from xl_lifetable.steps.old_age.laws import LAWS

FEW_SURVIVE = 0.001  # Truncating a table where so few are left is of no consequence.
STEADY_RATE_FROM = 95  # Holding the last rate from here on hardly moves ex.
A0_ROUNDS = 20
_EQUAL_WEIGHTS = Note("With no counts, the fit gives every age the same population.")


def from_mx(
    ages: AgeGroups, mx: Floats, ax: Floats | None, sex: Sex, options: Options, notes: list[Note]
) -> Columns:
    """A table from rates. The options' rules fill in a blank ax. An open row's ax is 1/m."""
    if options.closing in (None, "rate") and options.open_age is None and mx[-1] == 0:
        raise LifeTableError(
            f"mx is 0 in the open row, age {ages.labels[-1]}, so nobody would ever die. End the "
            "table lower, or use closing=truncated."
        )
    notes.extend(check_given_rates(ages, mx, options))
    counts = Counts(ages, mx, np.ones_like(mx)).stacked()
    whole = replace(options, open_age=None)
    if options.open_age is not None:
        whole = _up_to_open_age(ages, options)
    elif options.closing in LAWS or options.model in LAWS:
        notes.append(_EQUAL_WEIGHTS)
    rule_notes: list[Note] = []
    columns = one_table(chain(counts, sex, whole, [notes if ax is None else rule_notes]))
    if ax is not None:
        completed = _completed(ages, ax, columns["ax"], mx[0], sex, options, notes)
        columns = one_table(chain(counts, sex, whole, [notes], completed))
        notes += ages.notes_within([one for one in rule_notes if one not in notes], np.isnan(ax))
    del columns["deaths"], columns["population"]
    return columns if options.open_age is None else _opened(ages, columns, options, notes)


def from_qx(
    ages: AgeGroups, qx: Floats, ax: Floats | None, sex: Sex, options: Options, notes: list[Note]
) -> Columns:
    """A table from probabilities. Its last row is open if its qx is 1, or if `closing` says so."""
    refuse_unused_model_options(options)
    if options.model in LAWS:
        return _modelled_from_qx(ages, qx, ax, sex, options, notes)
    if (certain := np.append(qx[:-1] >= 1, qx[-1] > 1)).any():
        raise LifeTableError(
            f"qx is 1 or more at {ages.named(certain)}. Give probabilities below 1, not per 100 "
            "or per 1,000; only the last may be 1."
        )
    is_open = qx[-1] == 1
    closes = options.closing in ("rate", *LAWS)
    if is_open and options.closing == "truncated":
        raise LifeTableError(
            "The last qx is 1, so that row is open. Remove the last row, or remove "
            "closing=truncated."
        )
    if not is_open and ages.end == math.inf and not closes:
        raise LifeTableError(
            f"Age {ages.labels[-1]} is open, but its qx is below 1. Make it 1, remove the row, or "
            "use closing=rate."
        )
    given = np.full(len(qx), np.nan) if ax is None else ax
    n = ages.widths if is_open else ages.closed_widths
    rule_notes: list[Note] = []
    has_blanks = np.isnan(given[np.isfinite(n)]).any()
    by_rule = ax_that_fits(ages, n, qx, sex, options, rule_notes) if has_blanks else given
    notes += ages.notes_within(rule_notes, np.isnan(given))
    ax = _completed(ages, given, by_rule, _m0(qx, by_rule, n, sex, options), sex, options, notes)
    if is_open:
        ax[-1] = _open_ax(ages, qx_ax_to_mx(qx, ax, n), given[-1], options, notes)
    columns = {"age": ages.x, "mx": qx_ax_to_mx(qx, ax, n)}
    columns |= survival_columns(qx, ax, n, options.radix)
    if options.open_age is not None or (closes and not is_open):
        return _opened(ages, columns, options, notes)
    if not is_open:
        survivors = columns["lx"][-1] * (1 - qx[-1]) / options.radix
        matters = options.closing is None and survivors > FEW_SURVIVE
        notes.append(
            (warning if matters else Note)(
                f"The last qx is below 1, so the table is truncated after age {ages.labels[-1]} "
                "and ex counts no later years. closing=rate or closing=kannisto would add them."
            )
        )
    return columns


def _modelled_from_qx(
    ages: AgeGroups, qx: Floats, ax: Floats | None, sex: Sex, options: Options, notes: list[Note]
) -> Columns:
    """A law is fitted to rates, so the probabilities become those first."""
    unmodelled = replace(options, model=None, model_from=None, closing=options.model, open_age=None)
    plain = from_qx(ages, qx, ax, sex, unmodelled, notes)
    own: list[Note] = []
    start = options.model_from if isinstance(options.model_from, int) else EARLIEST_JUNCTION - REACH
    kept_ax = np.where((ages.x < start) & np.isfinite(plain["n"]), plain["ax"], np.nan)
    opened = ages.assuming(True) if not ages.is_closed else AgeGroups(ages.starts, math.inf)
    table = from_mx(opened, plain["mx"], kept_ax, sex, replace(options, a0=None), own)
    notes += [note for note in own if note.is_warning and note not in notes]
    return table


def _up_to_open_age(ages: AgeGroups, options: Options) -> Options:
    """The options for the whole table, which `_opened` then shortens."""
    if options.closing == "truncated":
        raise LifeTableError(
            "closing=truncated leaves no open row, so open_age cannot be used. Remove one of the "
            "two."
        )
    refuse_unused_model_options(options)
    closing = "truncated" if ages.is_closed else "rate"
    whole = Options(radix=options.radix, a0=options.a0, ax=options.ax, closing=closing)
    if options.model not in LAWS:
        return whole
    return replace(
        whole, model=options.model, model_from=options.model_from, fit_ages=options.fit_ages
    )


def _opened(ages: AgeGroups, table: Columns, options: Options, notes: list[Note]) -> Columns:
    """The table with one open row from `open_age`, or else from its last age."""
    row = ages.row_of(options.open_age or ages.starts[-1], "open_age")
    lx = table["lx"]
    last_rate = table["mx"][-1]
    if options.closing in LAWS:
        rate = _model_rate(ages, table["mx"], table["n"], ages.x[row], options, notes)
    elif last_rate > 0:
        # Rates cannot be added up without counts, so the table's own person-years weight them.
        lived = table["nLx"][row:-1].sum() + lx[-1] / last_rate
        rate = lx[row] / lived
        if np.isfinite(table["n"][-1]):
            kind = warning if ages.starts[-1] < STEADY_RATE_FROM else Note
            notes.append(kind(f"The rate at age {ages.labels[-1]} holds at all older ages."))
    else:
        raise NoSolutionError("Nobody dies in the last row, so its rate cannot close the table.")
    n, qx, ax, mx = (
        np.append(table[key][:row], last)
        for key, last in (("n", np.inf), ("qx", 1), ("ax", 1 / rate), ("mx", rate))
    )
    return {"age": ages.x[: row + 1], "mx": mx, **survival_columns(qx, ax, n, options.radix)}


def _open_ax(
    ages: AgeGroups, mx: Floats, given: float, options: Options, notes: list[Note]
) -> float:
    """The life expectancy in a last row whose qx of 1 says nothing about it."""
    if options.closing in LAWS:
        return 1 / _model_rate(ages, mx, ages.widths, ages.x[-1], options, notes)
    if given > 0:
        return given
    if options.closing == "rate" and len(mx) > 1 and mx[-2] > 0:
        kind = warning if ages.starts[-1] < CENTENARIAN else Note
        notes.append(
            kind(
                f"The open row takes the rate of age {ages.labels[-2]}, which overstates its ex. "
                "Give its ax, or use closing=kannisto."
            )
        )
        return float(1 / mx[-2])
    raise LifeTableError(
        f"The last qx is 1, so the table needs ax at age {ages.labels[-1]}, which is that age's "
        "life expectancy. Give ax as a column, whose other rows may be blank, or use "
        "closing=kannisto."
    )


def _model_rate(
    ages: AgeGroups, mx: Floats, n: Floats, open_age: float, options: Options, notes: list[Note]
) -> float:
    notes.append(_EQUAL_WEIGHTS)
    counts = Counts(AgeGroups.of_rows(ages.x, n), np.nan_to_num(mx), np.ones_like(mx))
    return rate_by_law(counts, open_age, options, notes)


def _m0(qx: Floats, ax: Floats, n: Floats, sex: Sex, options: Options) -> float:
    """The infant death rate that gives q0. It is iterated, since a0 depends on m0."""
    m0 = qx_ax_to_mx(qx, ax, n)[:1]
    if options.a0 is not None:
        for _ in range(A0_ROUNDS):
            m0 = qx_ax_to_mx(qx[:1], infant_ax(m0, sex, options, options.a0, qx[:1]), n[:1])
    return float(m0[0])


def _completed(
    ages: AgeGroups,
    given: Floats,
    by_rule: Floats,
    m0: float,
    sex: Sex,
    options: Options,
    notes: list[Note],
) -> Floats:
    """The ax given, with the rule's where it is blank, and the option a0 at age 0."""
    ax = np.where(np.isnan(given), by_rule, given)
    inner = np.isfinite(ages.widths)
    if (blank := np.isnan(given) & inner).any() and not np.isnan(given).all():
        notes.append(Note(f"ax is blank at {ages.named(blank)}, so it follows the default rule."))
    if options.a0 is not None and not np.isnan(given).all():
        if ages.starts[:2] != (0, 1):
            raise LifeTableError("a0 needs a row for age 0 alone. Remove the option.")
        ax[0] = infant_ax(np.array(m0), sex, options, options.a0)
    if (outside := (ax > ages.widths) & inner).any():
        raise LifeTableError(
            f"ax is outside 0..n at {ages.named(outside)}. Give the years lived in the group by "
            "those who die in it."
        )
    notes.extend(check_given_ax(given, ages.widths))
    return ax
