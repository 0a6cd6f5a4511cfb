"""The qx for a slot of own rates, at its own ages: as given, from mx, or by a stated method."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import ratio
from xl_lifetable.core.columns import Columns, one_table
from xl_lifetable.core.counts import regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.identities import mx_ax_to_qx
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import split_options
from xl_lifetable.jobs.request import FillRequest
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.methods.run import run_method
from xl_lifetable.templates.filling import Filling, require_ages
from xl_lifetable.templates.own_rates import USUAL_AX, OwnRates, Rules, own_table
from xl_lifetable.templates.template import Slot
from xl_lifetable.templates.workings import STATED_METHOD, STATED_OPTIONS
from xl_lifetable.xlsx.values import as_text


def as_own_rates(
    slot: Slot, filling: Filling, others: Sequence[Filling], request: FillRequest, notes: list[Note]
) -> Filling:
    ages = slot.fixed_ages
    assert ages is not None
    if filling.rates is None:
        table = _by_method(slot, filling, others, request, notes)
        labels = {key: filling.values.get(key) for key in ("year", "area")}
        return _from_table(slot, replace(filling, values=labels), table, notes)
    if isinstance(filling.values.get("a0"), str) or isinstance(filling.values.get("closing"), str):
        raise LifeTableError("With your own rates, `a0` and `closing` are numbers.")
    require_ages(ages, filling.rates.ages)
    rates = _with_qx(slot, filling, filling.rates)
    values = dict(filling.values)
    if rates.qx[-1] == 1 and rates.mx[-1] > 0 and "closing" in slot.demanded:
        values.setdefault("closing", float(1 / rates.mx[-1]))
    if rates.ages.starts == ages.starts:
        return replace(filling, values=values, rates=_ended(slot, rates, notes))
    if "closing" in slot.demanded and "closing" not in values:
        return replace(filling, rates=rates)  # It will be demanded.
    rules = Rules(1, values.get("a0", slot.rules.a0), values.get("closing"))
    table = own_table(rates, rates.ages.closed_widths / 2, rules)
    return _from_table(slot, replace(filling, values=values), table, notes)


def _with_qx(slot: Slot, filling: Filling, rates: OwnRates) -> OwnRates:
    """A row without a qx takes it from its mx, by the publication's own rule."""
    n = rates.ages.closed_widths
    rules = slot.rules
    usual = slot.numbers(USUAL_AX) if len(n) == len(slot.fixed_ages or ()) else n / 2
    ax = rates.ax_under(replace(rules, a0=filling.values.get("a0", rules.a0)), usual)
    from_mx = mx_ax_to_qx(rates.mx, n / 2 if rules.mx == "midpoint" else ax, n)
    if rules.mx == "constant force":
        from_mx = -np.expm1(-n * rates.mx)
    if _is_open(slot):
        from_mx[-1] = 1
    qx = np.where(np.isnan(rates.qx), from_mx, rates.qx)
    is_last = np.arange(len(qx)) == len(qx) - 1
    if (faulty := np.isnan(qx) | (qx > 1) | ((qx == 1) & ~is_last)).any():
        raise LifeTableError(
            f"There is no qx from 0 to below 1 at {rates.ages.named(faulty)}. Give one for each "
            "age. Only the last may be 1."
        )
    return replace(rates, qx=qx)


def _is_open(slot: Slot) -> bool:
    """Whether the publication prints a q of 1 in its last row."""
    return bool(slot.rates().qx[-1] == 1)


def _ended(slot: Slot, rates: OwnRates, notes: list[Note]) -> OwnRates:
    if not _is_open(slot) or rates.qx[-1] == 1:
        return rates
    notes.append(Note(f"The last row, {rates.ages.labels[-1]}, is open, so its qx is taken as 1."))
    return replace(rates, qx=np.append(rates.qx[:-1], 1))


def _by_method(
    slot: Slot, filling: Filling, others: Sequence[Filling], request: FillRequest, notes: list[Note]
) -> Columns:
    assert slot.workings is not None
    stated = slot.workings[STATED_METHOD]
    method = find_method(request.method or stated)
    is_as_stated = bool(stated) and method is find_method(stated)
    given = dict(split_options(as_text(slot.workings[STATED_OPTIONS]))) if is_as_stated else {}
    given = {key.strip(): value for key, value in given.items()} | dict(request.options)
    own = list[Note]()
    options = method.with_data(given.items(), filling.values, own)
    counts = filling.pooled
    by_sex = {one.sex: one for one in others if one.area == filling.area}
    if method.needs_both_sexes and by_sex.keys() >= {"female", "male"}:
        counts = replace(counts, sexes=(by_sex["female"].pooled, by_sex["male"].pooled))
    columns, (made,) = run_method(method, counts, filling.sex, options)
    notes += [note.about(filling.name) for note in (*own, *made)]
    table = one_table(columns)
    return {key: column[~np.isnan(table["lx"])] for key, column in table.items()}


def _from_table(slot: Slot, filling: Filling, table: Columns, notes: list[Note]) -> Filling:
    """The slot's rows of a table that is as fine as they are, or finer."""
    ages = slot.fixed_ages
    theirs = AgeGroups(tuple(table["age"].astype(int).tolist()))
    assert ages is not None
    require_ages(ages, theirs)
    if ages.starts != theirs.starts:
        notes.append(Note("Where the data has finer or older ages, they are taken together."))
    rows = np.searchsorted(theirs.x, ages.x)
    n = ages.closed_widths
    lx = table["lx"][rows]
    beyond = np.interp(
        ages.x[-1] + n[-1], theirs.x, table["lx"], right=lx[-1] * (1 - table["qx"][-1])
    )
    later = np.append(lx[1:], 0 if _is_open(slot) else beyond)
    ax = ratio(regroup(table["nLx"], theirs, ages.starts) - n * later, lx - later)
    ax[-1] = np.nan
    observed = (
        table.get("mx_observed", table["mx"]) if slot.rules.mx is None else table["mx"] * np.nan
    )
    mx = observed if ages.starts == theirs.starts else n * np.nan
    closing = {"closing": float(table["ex"][rows[-1]])} if "closing" in slot.demanded else {}
    a0 = {"a0": float(ax[0])} if "a0" in slot.demanded and ax[0] >= 0 else {}
    rates = OwnRates(ages, 1 - later / lx, mx, ax)
    return replace(filling, values={**filling.values, **closing, **a0}, rates=rates)
