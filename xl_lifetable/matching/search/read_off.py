"""Reading a number, such as a0 or q0, off the published cells that it moves."""

from collections.abc import Callable, Iterator

import numpy as np

from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.trials import Trial

Calculate = Callable[[float], Trial | None]
ROUNDS = 3


def best_range(calculate: Calculate, guess: float) -> tuple[float, float] | None:
    """The values that put the most cells right.

    Near the answer, each cell moves in a straight line.
    """
    found = None
    for _ in range(ROUNDS):
        step = max(abs(guess), 1e-3) * 1e-5
        here = calculate(guess)
        there = calculate(guess + step)
        if here is None or there is None:
            break
        columns = here.published.results
        if "nLx" in columns and not here.is_explained():  # The totals carry the later rows' misfit.
            columns = {key: column for key, column in columns.items() if key not in ("Tx", "ex")}
        theirs = np.concatenate([column.values for column in columns.values()])
        margin = np.concatenate([column.margin for column in columns.values()])
        ours = np.concatenate(list(map(here.column, columns)))
        moved = np.concatenate(list(map(there.column, columns)))
        is_moved = np.abs(moved - ours) > 1e-13 * np.abs(ours)
        slope = np.where(is_moved, moved - ours, np.nan) / step
        centres = guess + (theirs - ours) / slope
        reach = margin / np.abs(slope)
        if not (is_used := np.isfinite(centres)).any():
            break
        found = _most_shared((centres - reach)[is_used], (centres + reach)[is_used], guess)
        previous = guess
        guess = sum(found) / 2
        if found[0] <= previous <= found[1]:
            break
    return found


def _most_shared(lows: Floats, highs: Floats, near: float) -> tuple[float, float]:
    """The stretch that lies in the most of these ranges. Of several, the nearest."""
    edges = np.concatenate([lows, highs])
    order = np.argsort(edges, kind="stable")
    depth = np.cumsum(np.where(order < len(lows), 1, -1))
    edges = edges[order]
    at = min(np.flatnonzero(depth == depth.max()).tolist(), key=lambda i: abs(edges[i] - near))
    return float(edges[at]), float(edges[at + 1])


def shortest_first(low: float, high: float) -> Iterator[float]:
    """The numbers with the fewest digits in this range, and at last its middle."""
    middle = (low + high) / 2
    inside = dict.fromkeys(v for d in range(17) if low <= (v := round(middle, d)) <= high)
    yield from list(inside)[:3]
    yield float(f"{middle:.15g}")


def implied_qx(table: Published) -> Floats:
    """From whichever column gives it most sharply."""
    n = table.ages.closed_widths
    columns = {key: column.values for key, column in table.columns.items()}
    if "qx" in columns:
        return columns["qx"]
    if "px" in columns:
        return 1 - columns["px"]
    if rate := next(iter(columns.keys() & {"mx", "mx_observed"}), None):
        return ratio(n * columns[rate], 1 + n * columns[rate] / 2)
    if "lx" in columns:
        return ratio(columns.get("dx", -np.diff(columns["lx"], append=0)), columns["lx"])
    ex = columns.get("ex", n * np.nan)
    return 1 - ratio(ex - n / 2, np.append(ex[1:], np.nan) + n / 2)


def implied_ax(table: Published) -> Floats:
    """As printed, or else from nLx. Blank where neither shows it."""
    columns = {key: column.values for key, column in table.columns.items()}
    n = table.ages.widths
    if "ax" in columns or "lx" not in columns:
        return columns.get("ax", n * np.nan)
    lx = columns["lx"]
    totals = columns.get("Tx", columns.get("ex", np.nan) * lx)
    nLx = columns.get("nLx", -np.diff(totals, append=0))
    later = np.append(lx[1:], np.nan)
    return ratio(nLx - n * later, lx - later)
