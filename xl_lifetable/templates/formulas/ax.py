"""The column ax, with the rounds of its graduation written out."""

from typing import Any

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.options import Options
from xl_lifetable.steps.ax import first_rows_ax, greville_ax, is_graduated, keyfitz_ax
from xl_lifetable.steps.probability import (
    constant_force_ax,
    conversion,
    force_of_mortality,
    is_linear,
)
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.rates import Calculation

ROUNDS = 14


def ax_cells(
    grid: Grid, work: Calculation, ages: AgeGroups, n: Floats, mx: list[Any], q0: Any
) -> list[Any]:
    """As `ax_by_rule` gives it."""
    options = work.options
    width = np.where(np.isinf(n), np.nan, n)
    closed = np.flatnonzero(np.isfinite(n)).tolist()
    ax: dict[int, Any] = {row: n[row] / 2 for row in closed}
    if options.ax == "constant-force":
        ax = {row: constant_force_ax(force_of_mortality(mx[row], options), n[row]) for row in ax}
    young = first_rows_ax(ages, mx, work.sex, options, q0)  # type: ignore[arg-type]
    young |= {row: work.figure(key) for row, key in enumerate(("a0", "a1")) if key in work.figures}
    ax |= {row: years for row, years in young.items() if row in ax}
    wanted = [row for row in closed if is_graduated(width, options)[row] and row not in young]
    if wanted or options.ax == "constant-force" or young:
        ax = {row: _named(grid, "ax by rule", row, years) for row, years in ax.items()}
    if wanted:
        ax = _graduated(grid, ax, width, mx, wanted, options)
    column = [_workable(ax[r], mx[r], n[r]) if is_linear(options) else ax[r] for r in closed]
    if len(closed) < len(n):
        column.append(1 / mx[-1] if work.last_expectancy is None else work.last_expectancy)
    return grid.column("ax", column)


def _named(grid: Grid, name: str, row: int, value: Any) -> Any:
    return value if isinstance(value, float) else grid.put(name, row, value)


def _workable(ax: Any, mx: Any, n: Any) -> Any:
    """A constant force takes over where q would reach 1."""
    return np.where(ax * mx >= 1, constant_force_ax(mx, n), ax)


def _graduated(
    grid: Grid, ax: dict[int, Any], n: Floats, mx: list[Any], wanted: list[int], options: Options
) -> dict[int, Any]:
    first = dict(ax)
    last = max(ax)
    if last in wanted and last > 0:
        years = _or_below_zero(greville_ax(mx[last], mx[last - 1], n[last]))
        years = grid.put("Greville's ax", last, years)
        first[last] = grid.put("ax by rule", last, _if_within(years, n[last], years, ax[last]))
    inner = [row for row in wanted if 0 < row < last and n[row - 1] == n[row] == n[row + 1]]
    near = sorted({row + step for row in inner for step in (-1, 0, 1)})
    ax = dict(first)
    to_qx = conversion(options).to_qx
    for count in range(1, ROUNDS + 1) if inner else ():
        q = {row: to_qx(mx[row], _workable(ax[row], mx[row], n[row]), n[row]) for row in near}
        q = {row: grid.put(f"q, round {count}", row, term) for row, term in q.items()}
        for row in inner:
            before, own, after = q[row - 1], q[row], q[row + 1]
            deaths = before, (1 - before) * own, (1 - before) * (1 - own) * after
            keyfitz = _or_below_zero(keyfitz_ax(*deaths, n[row]))
            years = keyfitz = grid.put(f"Keyfitz, round {count}", row, keyfitz)
            if count > 1:  # A row that has failed stays so, and so does one under a constant force.
                years = np.where(ax[row] * mx[row] < 1, keyfitz, ax[row])
                years = np.where(ax[row] == first[row], first[row], years)
            years = _if_within(keyfitz, n[row], years, first[row])
            ax[row] = grid.put(f"ax, round {count}", row, years)
    return ax


def _or_below_zero(years: Any) -> Any:
    """A row without deaths cannot be graduated."""
    return years.call("IFERROR", years, -1)


def _if_within(years: Any, n: Any, if_so: Any, if_not: Any) -> Any:
    return np.where((years >= 0) & (years <= n), if_so, if_not)
