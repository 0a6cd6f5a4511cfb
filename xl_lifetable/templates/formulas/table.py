"""One table's formulas, from the cells of its counts to each column that is shown."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xl_lifetable.analysis.abridging import usual_starts
from xl_lifetable.analysis.confidence import limits_from, variance_of_row
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.identities import lx_dx_ax_to_nLx, lx_qx_to_dx, qx_ax_to_mx
from xl_lifetable.core.options import Options
from xl_lifetable.methods import ons
from xl_lifetable.steps.probability import conversion, is_linear, probabilities
from xl_lifetable.templates.formulas.ax import ax_cells
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.rates import Calculation, observed_rates, rates_and_set_qx
from xl_lifetable.templates.formulas.terms import Term

Cells = dict[str, list[Any]]
COUNTS = ("deaths", "population")
NO_CHECKS = "Plain formulas. The checks of xl-lifetable do not run here."
_STALE = (
    "WARNING: A count is no longer the one that was fitted. The fitted rates are values, so this "
    "table is out of date. Make it again with xl-lifetable."
)
_NO_NUMBER = "ERROR: A count is blank, negative or not a number."


@dataclass(frozen=True)
class LiveTable:
    """`columns` has each cell's reference, and None where it is empty."""

    columns: Cells
    counts: Cells
    status: Term


def printed_names(work: Calculation, keys: Sequence[str]) -> list[str]:
    """The grid's names for the shown columns. Most tables are their own workings."""
    return [f"{key}, as shown" if _shows_other_rows(work) else key for key in keys]


def live_table(
    grid: Grid, work: Calculation, keys: Sequence[str], given: Cells | None = None
) -> LiveTable:
    """`given` has the counts' cells, if they are elsewhere."""
    counts, cells = _counts(grid, work, given)
    if not work.method.is_chain and work.is_fitted:
        cells |= _from_fitted_values(grid, work)
    else:
        cells |= _from_rates(grid, work, cells)
    if work.options.confidence:
        cells |= _limits(grid, work, cells)
    for key in set(keys) & work.table.keys() - cells.keys() if work.is_fitted else ():
        cells[key] = grid.column(key, work.table[key])
    if _shows_other_rows(work):
        rows = _abridged(grid, work, cells) if work.options.abridged else cells
        size = len(work.table["age"])
        cells = {k: grid.column(f"{k}, as shown", rows[k][:size]) for k in keys if k in rows}
    if missing := [key for key in keys if key not in cells]:
        raise LifeTableError(f"`formulas` cannot make the column {listing(missing)}. Leave it out.")
    return LiveTable(cells, counts, _status(grid, work, counts))


def _shows_other_rows(work: Calculation) -> bool:
    return work.options.abridged or work.method is ons.METHOD


def _counts(grid: Grid, work: Calculation, given: Cells | None) -> tuple[Cells, Cells]:
    """As they were given, and in the table's rows."""
    size = len(work.table["age"])
    if work.method is ons.METHOD:
        size = ons.open_age(work.counts, work.options) + 1
    is_merged = len(work.counts.ages) > size
    if given is None:
        if is_merged:
            grid.column("age, as given", work.counts.ages.labels)
        label = ", as given" if is_merged else ""
        given = {key: grid.column(key + label, getattr(work.counts, key)) for key in COUNTS}
    if not is_merged:
        return given, dict(given)
    ends = slice(size - 1, size if work.options.closing == "truncated" else None)
    merged = {key: [*cells[: size - 1], grid.total(cells[ends])] for key, cells in given.items()}
    return given, {key: grid.column(key, cells) for key, cells in merged.items()}


def _from_rates(grid: Grid, work: Calculation, counts: Cells) -> Cells:
    """The chain, step by step."""
    ages = work.ages
    n = work.table["n"]
    cells = {"age": grid.column("age", ons.AGES.x if work.method is ons.METHOD else ages.x)}
    if work.options.completeness is not None:
        corrected = (deaths / work.figure("completeness") for deaths in counts["deaths"])
        counts = counts | {"deaths": grid.column("all deaths", corrected)}
    observed = observed_rates(grid, work, counts["deaths"], counts["population"])
    if work.method is ons.METHOD:
        ages = ons.AGES
        n = np.ones(len(ons.AGES))
        if work.options.a0 is None:
            work = replace(work, options=replace(work.options, a0=ons.A0))
        rates = observed + observed[-1:] * (len(n) - len(observed))
        set_qx = dict[int, Any]()
    else:
        rates, set_qx = rates_and_set_qx(grid, work, observed)
    if (q0 := _measured_q0(work, counts["deaths"][0])) is not None:
        set_qx[0] = q0 = grid.put("measured q0", 0, q0)
    ax = ax_cells(grid, work, ages, n, rates, q0)
    options = work.options
    cells |= _survival(grid, work, _shown_qx(rates, set_qx, ax, n, options), ax, n)
    own = list(rates)
    for row in np.flatnonzero(np.isfinite(n)).tolist():
        if row in set_qx or not is_linear(options):
            own[row] = qx_ax_to_mx(cells["qx"][row], ax[row], n[row])
    if work.method is ons.METHOD:
        own[0] = ons.printed_m0(cells["qx"][0])
    cells |= {"mx": grid.column("mx", own), "mx_observed": observed}
    if options.smoothing == "moving-7" and not work.is_fitted:
        is_blank = np.isnan(work.table["mx_smoothed"])
        smoothed = (None if blank else rate for rate, blank in zip(rates, is_blank, strict=True))
        cells["mx_smoothed"] = grid.column("mx_smoothed", smoothed)
    return cells


def _shown_qx(
    rates: list[Any], set_qx: dict[int, Any], ax: list[Any], n: Floats, options: Options
) -> list[Any]:
    """From the rates, but for the rows whose q is set otherwise."""
    given = set_qx | {row: 1.0 for row in range(len(n)) if np.isinf(n[row])}
    rows = range(len(n))
    qx = [given[r] if r in given else probabilities(rates[r], ax[r], n[r], options) for r in rows]
    if options.open_width and np.isinf(n[-1]):
        width: Any = float(options.open_width)
        qx[-1] = np.minimum(conversion(options).to_qx(rates[-1], width / 2, width), 1)
    return qx


def _measured_q0(work: Calculation, infant_deaths: Any) -> Any:
    q0, births = work.figure("q0"), work.figure("births")
    by_births = None if births is None else infant_deaths / work.counts.years / births
    if isinstance(q0, Term) and by_births is not None:
        return q0.call("IF", q0.call("ISNUMBER", q0), q0, by_births)
    return q0 if isinstance(q0, float | Term) else by_births


def _from_fitted_values(grid: Grid, work: Calculation) -> Cells:
    """For a method that is no chain. Its q and its ax are values."""
    table = work.table
    n = table["n"]
    lived = table["nLx"] - np.where(np.isinf(n), 0, n) * (table["lx"] - table["dx"])
    ax = grid.column("ax", np.nan_to_num(ratio(lived, table["dx"]), nan=0.5))
    later = (table["Tx"][-1] - table["nLx"][-1]) / table["lx"][-1]
    ages = grid.column("age", table["age"])
    return {"age": ages} | _survival(grid, work, list(table["qx"]), ax, n, later)


def _survival(
    grid: Grid, work: Calculation, qx: list[Any], ax: list[Any], n: Floats, later: float = 0
) -> Cells:
    """`later` is the years lived after the last row, for each who enters it."""
    qx = grid.column("qx", qx)
    rows = range(len(n))
    px = grid.column("px", (1 - q for q in qx))
    lx = grid.column("lx", [work.options.radix, *(grid.at("lx", r) * px[r] for r in rows[:-1])])
    dx = grid.column("dx", map(lx_qx_to_dx, lx, qx))
    lived = (
        ax[r] * lx[r] if np.isinf(n[r]) else lx_dx_ax_to_nLx(lx[r], dx[r], ax[r], n[r])
        for r in rows
    )
    nLx = grid.column("nLx", lived)
    Tx = grid.totals_from_each_row("Tx", nLx, nLx[-1] + later * lx[-1])
    ex = grid.column("ex", map(ratio, Tx, lx))
    return dict(n=grid.column("n", n), ax=ax, qx=qx, px=px, lx=lx, dx=dx, nLx=nLx, Tx=Tx, ex=ex)  # noqa: C408


def _limits(grid: Grid, work: Calculation, cells: Cells) -> Cells:
    n = work.table["n"]
    lx = cells["lx"]
    deaths = cells["deaths"]
    shares = list[Any]()
    next_ex: list[Any] = [*cells["ex"][1:], 0.0]
    is_by_rate = work.last_expectancy is None
    for row, width in enumerate(n):
        own = variance_of_row(width, cells["ax"][row], cells["qx"][row], next_ex[row], is_by_rate)
        shares.append(np.where(deaths[row] > 0, lx[row] ** 2 * own / deaths[row], 0.0))
    shares = grid.column("share of the variance", shares)
    errors = (np.sqrt(grid.total(shares[row:])) / lx[row] for row in range(len(n)))
    pairs = zip(cells["ex"], grid.column("standard error", errors), strict=True)
    limits = [limits_from(*pair, work.options.confidence or 0) for pair in pairs]
    return {key: grid.column(key, (row[key] for row in limits)) for key in limits[0]}


def _abridged(grid: Grid, work: Calculation, cells: Cells) -> Cells:
    """The last group takes in all that is left."""
    ages = work.ages
    own = dict[str, list[Any]]()
    firsts = np.searchsorted(ages.x, usual_starts(ages)).tolist()
    ends = [*firsts[1:], len(cells["lx"])]
    is_open = np.isinf(work.table["n"][-1]) or ends[-1] > len(ages)
    kept = [key for key in ("age", "lx", "Tx", "ex", "ex_lower", "ex_upper") if key in cells]
    for first, end in zip(firsts, ends, strict=True):
        row: dict[str, Any] = {key: cells[key][first] for key in kept}
        parts = {key: cells[key][first:end] for key in (*COUNTS, "dx", "nLx")}
        row |= {key: grid.total(part) for key, part in parts.items() if part}
        row["n"] = work.table["n"][first:end].sum()
        if is_open and end == ends[-1]:
            row |= {"n": np.inf, "dx": row["lx"], "nLx": row["Tx"]}
        lived = row["nLx"] - (0 if np.isinf(row["n"]) else row["n"]) * (row["lx"] - row["dx"])
        row |= {"qx": row["dx"] / row["lx"], "mx": row["dx"] / row["nLx"]}
        row |= {"px": 1 - row["qx"], "ax": np.where(row["dx"] > 0, lived / row["dx"], row["n"] / 2)}
        for key, content in row.items():
            own.setdefault(key, []).append(content)
    return own


def _status(grid: Grid, work: Calculation, counts: Cells) -> Term:
    spans = [grid.span(cells).text for cells in counts.values()]
    size = 2 * len(counts["deaths"])
    status = f'"{NO_CHECKS}"'
    if work.is_fitted:
        copies = (grid.column(f"{key}, as fitted", getattr(work.counts, key)) for key in COUNTS)
        fitted = (grid.span(cells).text for cells in copies)
        gaps = "+".join(f"ABS({now}-{then})" for now, then in zip(spans, fitted, strict=True))
        status = f'IF(SUMPRODUCT({gaps})>0.000001,"{_STALE}",{status})'
    both = ",".join(spans)
    return grid.term(f'IF(OR(COUNT({both})<{size},MIN({both})<0),"{_NO_NUMBER}",{status})')
