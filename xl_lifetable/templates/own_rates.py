"""A table from the office's own qx: in Python, and as the same steps in plain formulas."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, ratio, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.identities import qx_ax_to_mx, survival_columns
from xl_lifetable.matching.precision import rounded
from xl_lifetable.templates.formulas.grid import Grid

# The keys of the inputs by age. The first three belong to one period.
QX = "probabilities"
MX = "rates"
AX = "years_lived"
USUAL_AX = "usual_ax"
ALL_LATER = "all later ages"
OWN_ROW = "its own row"
MX_RULES: dict[str, Callable[[Any, Any, Any], Any]] = {
    "d / L": qx_ax_to_mx,
    "midpoint": lambda q, a, n: q / (n * (1 - q / 2)),
    "constant force": lambda q, a, n: -np.log1p(-q) / n,
}


@dataclass(frozen=True)
class Rules:
    """How the other columns follow from qx. Each is a line of the workings.

    `closing` is the last row's ex; without it, that row is an ordinary one. `mx` is one of
    `MX_RULES`, or blank if the printed rate can only be given. With `lx_decimals`, the office works
    out the other columns from its rounded survivors.
    """

    radix: float
    a0: Any = None
    closing: Any = None
    mx: str | None = None
    last_dx: str = OWN_ROW
    last_nLx: str = OWN_ROW
    lx_decimals: float | None = None


@dataclass(frozen=True)
class OwnRates:
    """What is not given is blank."""

    ages: AgeGroups
    qx: Floats
    mx: Floats
    ax: Floats

    def ax_under(self, rules: Rules, usual: Floats) -> Floats:
        usual = usual if rules.a0 is None else np.append(rules.a0, usual[1:])
        return np.where(np.isnan(self.ax), usual, self.ax)


def own_table(rates: OwnRates, usual_ax: Floats, rules: Rules) -> Columns:
    n = rates.ages.closed_widths
    ax = rates.ax_under(rules, usual_ax)
    table = {"age": rates.ages.x} | survival_columns(rates.qx, ax, n, rules.radix)
    if rules.lx_decimals is not None:
        alive = np.append(table["lx"], table["lx"][-1] - table["dx"][-1])
        alive = rounded(alive, int(rules.lx_decimals))
        table |= {"lx": alive[:-1], "dx": -np.diff(alive)}
        table["nLx"] = n * alive[1:] + ax * table["dx"]
        table["Tx"] = tail_sums(table["nLx"])
    lx, nLx = table["lx"], table["nLx"]
    later = 0 if rules.closing is None else rules.closing * lx[-1] - nLx[-1]
    table["Tx"] = table["Tx"] + later
    table["ex"] = ratio(table["Tx"], lx)
    with np.errstate(all="ignore"):
        mx = MX_RULES[rules.mx](rates.qx, ax, n) if rules.mx else n * np.nan
    if rules.last_dx == ALL_LATER:
        table["dx"][-1] = lx[-1]
    if rules.last_nLx == ALL_LATER:
        ax[-1] = table["ex"][-1]
        nLx[-1] = table["Tx"][-1]
    if rules.mx and rates.qx[-1] == 1:
        mx[-1] = 1 / table["ex"][-1]
    table["mx"] = np.where(np.isnan(rates.mx), mx, rates.mx)
    return table | {"Sx": np.append(ratio(nLx[1:], nLx[:-1]), np.nan)}


def own_formulas(
    grid: Grid,
    ages: AgeGroups,
    given: Mapping[str, list[Any]],
    rules: Rules,
    is_open: bool,
    keys: set[str],
) -> dict[str, list[Any]]:
    """`given` has the inputs' cells, and `rules` those of a0 and closing. `keys` are printed."""
    n = ages.closed_widths
    qx = given[QX]
    rows = range(len(ages))
    usual = list(given[USUAL_AX]) if rules.a0 is None else [rules.a0, *given[USUAL_AX][1:]]
    ax = list(map(_given_or, given[AX], usual))
    lx, dx = _survivors_and_deaths(grid, qx, rules)
    nLx = [n[r] * lx[r] - (n[r] - ax[r]) * dx[r] for r in rows]
    last_Tx = _given_or(rules.closing, nLx[-1] / lx[-1]) * lx[-1]
    mx = [MX_RULES[rules.mx](qx[r], ax[r], n[r]) if rules.mx else "" for r in rows]
    if rules.last_dx == ALL_LATER:
        dx[-1] = lx[-1]
    if rules.last_nLx == ALL_LATER:
        nLx[-1] = last_Tx
        ax[-1] = last_Tx / lx[-1]
    if rules.mx and is_open:
        mx[-1] = lx[-1] / last_Tx
    nLx = grid.column("nLx", nLx)
    Tx = grid.totals_from_each_row("Tx", nLx, last_Tx)
    cells = {"qx": qx, "lx": lx, "nLx": nLx, "Tx": Tx, "ex": grid.column("ex", map(ratio, Tx, lx))}
    if_printed = {
        "dx": dx,
        "px": (1 - q for q in qx),
        "ax": ax,
        "mx": map(_given_or, given[MX], mx),
        "Sx": (nLx[r + 1] / nLx[r] for r in rows[:-1]),
    }
    return cells | {
        key: grid.column(key, terms) for key, terms in if_printed.items() if key in keys
    }


def _survivors_and_deaths(grid: Grid, qx: list[Any], rules: Rules) -> tuple[list[Any], list[Any]]:
    name = "lx" if rules.lx_decimals is None else "lx, unrounded"
    later = [grid.at(name, row) * (1 - q) for row, q in enumerate(qx)]
    lx = grid.column(name, [rules.radix, *later[:-1]])
    if rules.lx_decimals is None:
        return lx, [alive * q for alive, q in zip(lx, qx, strict=True)]
    *lx, beyond = (one.call("ROUND", one, rules.lx_decimals) for one in (*lx, later[-1]))
    lx = grid.column("lx", lx)
    return lx, [alive - left for alive, left in zip(lx, [*lx[1:], beyond], strict=True)]


def _given_or(cell: Any, otherwise: Any) -> Any:
    return cell.call("IF", cell.call("ISNUMBER", cell), cell, otherwise)
