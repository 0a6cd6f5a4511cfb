"""How a published table's other columns follow from its qx."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.columns import Columns
from xl_lifetable.matching.auditing.faults import Fault
from xl_lifetable.matching.locating.rounded import following
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.read_off import implied_qx
from xl_lifetable.templates.own_rates import (
    ALL_LATER,
    MX_RULES,
    OWN_ROW,
    OwnRates,
    Rules,
    own_table,
)

USUAL_A0 = 0.1  # where the printed digits are too few to show it
TELLING_A0 = 0.2  # If rounding leaves more doubt than this, the table does not show its a0.
NEARLY_ALL = 0.9  # of the rows must follow a rule, for it to be the office's
CHILDHOOD = 5
# Each takes n and the q of the rows before, at and after an age, as numbers or as cells.
AX_RULES: dict[str, Callable[[Any, Any, Any, Any], Any]] = {
    "midpoint": lambda n, before, q, after: n / 2,
    "graduated": lambda n, before, q, after: np.where(
        q > 0, n / 2 + n / 24 * ((1 - q) * after - before / (1 - before)) / q, n / 2
    ),
    "constant-force": lambda n, before, q, after: np.where(
        q > 0, n - n / np.log1p(-q) - n / q, n / 2
    ),
}


@dataclass(frozen=True)
class ReadOff:
    """`own_ax` is blank in the inner rows that keep to `ax_rule`."""

    rates: OwnRates
    rules: Rules
    ax_rule: str
    own_ax: Floats
    demanded: tuple[str, ...]

    @property
    def usual_ax(self) -> Floats:
        by_rule = _ax_by(self.ax_rule, self.rates.ages.closed_widths, self.rates.qx)
        return np.where(np.isnan(self.own_ax), by_rule, self.own_ax)

    def table(self, shift: Floats | float = 0) -> Columns:
        qx = (self.rates.qx + shift).clip(0, 1)
        return own_table(replace(self.rates, qx=qx), self.usual_ax, self.rules)


def read_off(table: Published, faults: Sequence[Fault]) -> ReadOff:
    """A slip is never imitated: its cell is taken as it should be."""
    table = _mended(table, faults)
    radix = 10.0 ** round(np.log10(table.at("lx", 0)))
    qx = _sharpened_qx(table, radix)
    ax, doubt = _printed_ax(table, qx)
    rule, own_ax = _ax_rule(table, qx, ax, doubt)
    if any(fault.column in ("nLx", "Tx", "ex") and fault.more for fault in faults):
        own_ax[2:] = np.nan  # A wrong formula was copied down.

    a0 = None
    demanded = []
    if table.ages.starts[:2] == (0, 1):
        is_shown = doubt[0] < TELLING_A0 and 0 <= ax[0] <= 1
        a0 = 0.5 if is_shown else USUAL_A0
        if is_shown and not np.isnan(own_ax[0]):
            a0 = float(own_ax[0])
            demanded.append("a0")
        own_ax[0] = np.nan
    rules = _last_row(table, qx, Rules(radix, a0))
    if rules.closing is not None:
        demanded.append("closing")

    blank = np.full(len(table.ages), np.nan)
    found = ReadOff(OwnRates(table.ages, qx, blank, blank), rules, rule, own_ax, tuple(demanded))
    return _with_mx(table, _with_rounded_survivors(table, found))


def _ax_rule(table: Published, qx: Floats, ax: Floats, doubt: Floats) -> tuple[str, Floats]:
    """The rule that most rows follow, and the ax of the rows that do not."""
    n = table.ages.closed_widths
    gaps = {name: np.abs(_ax_by(name, n, qx) - ax) for name in AX_RULES}
    rule = min(gaps, key=lambda name: (gaps[name] > doubt)[1:-1].sum())
    # A lone adult row that just misses the rule is noise.
    allowed = np.where(table.ages.x < CHILDHOOD, doubt, 2 * doubt)
    is_own = (gaps[rule] > allowed) & (ax >= 0) & (ax <= n)
    is_own[-1] = False
    return rule, np.where(is_own, ax, np.nan)


def _with_rounded_survivors(table: Published, found: ReadOff) -> ReadOff:
    """Some offices work out the other columns from the lx that they print."""
    decimals = float(round(-np.log10(2 * np.median(table.columns["lx"].half))))
    from_rounded = replace(found, rules=replace(found.rules, lx_decimals=decimals))
    is_better = table.at("lx", -1) > 0 and _misses(table, from_rounded) < _misses(table, found) / 2
    return from_rounded if is_better else found


def _misses(table: Published, found: ReadOff) -> int:
    ours = found.table()
    columns = ((ours[key], column) for key, column in table.results.items() if key in ours)
    return sum(int((np.abs(own - one.middle) > one.margin).sum()) for own, one in columns)


def _mended(table: Published, faults: Sequence[Fault]) -> Published:
    columns = dict(table.columns)
    for fault in faults:
        values = columns[fault.column].values.copy()
        values[table.ages.starts.index(fault.age)] = fault.should / columns[fault.column].scale
        columns[fault.column] = replace(columns[fault.column], values=values)
    return replace(table, columns=columns)


def _sharpened_qx(table: Published, radix: float) -> Floats:
    """Within its rounding, each q is the one that leads to the printed survivors."""
    lx = table.columns["lx"]
    printed = table.columns.get("qx") or table.columns.get("px")
    by_survivors = 1 - ratio(following(lx.values), lx.values)
    qx = implied_qx(table) if printed else by_survivors
    qx = np.nan_to_num(np.where(np.isnan(qx), by_survivors, qx), nan=1).clip(0, 1)
    alive = radix
    reach = 0.98 * printed.half if printed else qx * 0
    for row, (target, half) in enumerate(zip(lx.middle[1:], lx.half[1:], strict=True)):
        nearest = np.clip(alive * (1 - qx[row]), target - half / 2, target + half / 2)
        if alive > 0 and not np.isnan(nearest):
            step = np.clip(1 - nearest / alive - qx[row], -reach[row], reach[row])
            qx[row] = max(qx[row] + step, 0) if abs(step) > 1e-12 else qx[row]
        alive *= 1 - qx[row]
    return qx


def _ax_by(rule: str, n: Floats, qx: Floats) -> Floats:
    """The first and the last row have no neighbours, and take the midpoint."""
    with np.errstate(all="ignore"):
        inner = AX_RULES[rule](n[1:-1], qx[:-2], qx[1:-1], qx[2:])
    return np.concatenate([n[:1] / 2, inner, n[-1:] / 2])


def _printed_ax(table: Published, qx: Floats) -> tuple[Floats, Floats]:
    """And how far rounding leaves it in doubt."""
    columns = table.columns
    n = table.ages.closed_widths
    lx = columns["lx"].middle
    half_lx = columns["lx"].margin
    if "nLx" in columns:
        lived = columns["nLx"].middle
        doubt = columns["nLx"].margin
    elif "ax" in columns:
        return columns["ax"].values, columns["ax"].margin
    elif totals := columns.get("Tx") or columns.get("ex"):
        factor = 1 if "Tx" in columns else lx
        years = totals.middle * factor
        half = totals.margin * factor + ("Tx" not in columns) * totals.values * half_lx
        lived, doubt = years - following(years), half + following(half)
    else:
        return n / 2, n
    dx = lx * qx
    return ratio(lived - n * following(lx), dx), ratio(1.001 * (doubt + n * half_lx), dx)


def _last_row(table: Published, qx: Floats, rules: Rules) -> Rules:
    n = table.ages.closed_widths[-1]
    alive = table.at("lx", -1)
    half_lx = table.columns["lx"].margin[-1]
    ordinary = n * (1 - qx[-1] / 2)  # The years in the row, for each who enters it.
    # The last ex lies in the range that each of these columns allows.
    ranges = [(table.at("ex", -1), table.columns["ex"].margin[-1])] if "ex" in table.columns else []
    totals = ("Tx", "nLx") if qx[-1] == 1 else ("Tx",)
    for key in (key for key in totals if key in table.columns and alive > 0):
        ex = table.at(key, -1) / alive
        ranges.append((ex, (table.columns[key].margin[-1] + ex * half_lx) / alive))
    ranges = [one for one in ranges if not np.isnan(one[0])] or [(ordinary, 0)]
    ex, doubt = min(ranges, key=lambda one: one[1])
    is_ordinary = abs(ex - ordinary) <= 2 * doubt + 1e-9 and (qx[-1] < 1 or n == 1)
    nLx = table.at("nLx", -1)
    has_all_years = abs(nLx - ex * alive) < abs(nLx - ordinary * alive) or qx[-1] == 1
    dx = table.at("dx", -1)
    return replace(
        rules,
        closing=None if is_ordinary else float(ex),
        last_dx=ALL_LATER if abs(dx - alive) < abs(dx - alive * qx[-1]) else OWN_ROW,
        last_nLx=ALL_LATER if has_all_years else OWN_ROW,
    )


def _with_mx(table: Published, found: ReadOff) -> ReadOff:
    """In a row that keeps to no rule, the printed rate counts as given."""
    if not (printed := table.columns.get("mx") or table.columns.get("mx_observed")):
        return found
    half_qx = table.columns["qx"].margin if "qx" in table.columns else printed.margin
    fits = {}
    for name in MX_RULES:
        mx = replace(found, rules=replace(found.rules, mx=name)).table()["mx"]
        fits[name] = np.abs(mx - printed.values) <= printed.margin + 2 * half_qx
    best = max(fits, key=lambda name: fits[name].sum())
    is_ruled = fits[best].mean() >= NEARLY_ALL - 2 / len(table.ages)
    given = np.where(fits[best] & is_ruled, np.nan, printed.values)
    rules = replace(found.rules, mx=best if is_ruled else None)
    return replace(found, rates=replace(found.rates, mx=given), rules=rules)
