"""From the identities that fail to the cells at fault."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from xl_lifetable.core.arrays import ratio
from xl_lifetable.matching.auditing.identities import Tested, apply_identities
from xl_lifetable.matching.published import Published

Cell = tuple[str, int]  # a column and a row
Use = tuple[int, int, int]  # an identity, the row in which it is applied, and the cell's term
# A slip flows down this order, so among equal suspects the last is the one that was worked out.
_ORDER = (
    "deaths",
    "population",
    "ax",
    "mx_observed",
    "mx",
    "qx",
    "px",
    "lx",
    "dx",
    "nLx",
    "Tx",
    "ex",
)
SHORTEST_RUN = 3


@dataclass(frozen=True)
class Suspect:
    cell: Cell
    should: float
    rule: str
    is_alone: bool  # Whether the cells that follow from it are right, as after a typing error.


@dataclass(frozen=True)
class Fault:
    """One cell, or the first of a run in one column. `e0` is what it would be without the fault."""

    place: str
    column: str
    age: int
    holds: float
    should: float
    e0: float
    text: str


def find_faults(table: Published) -> list[Fault]:
    tested = apply_identities(table)
    runs = _runs(_suspects(table, tested, set()))
    # A column that is wrong in many rows is the likeliest to be wrong in one more.
    if known := {(run[0].cell[0], one.rule) for run in runs if len(run) > 1 for one in run}:
        runs = _runs(_suspects(table, tested, known))
    return [_fault(table, run) for run in runs]


def _suspects(
    table: Published, tested: Sequence[Tested], known: set[tuple[str, str]]
) -> list[Suspect]:
    failing = {
        (i, row) for i, one in enumerate(tested) for row in np.flatnonzero(one.fails).tolist()
    }
    suspects: dict[Cell, Suspect] = {}
    while failing:
        number, row = min(failing, key=lambda failure: failure[::-1])
        cells = [(key, row + step) for key, step in tested[number].identity.cells]
        cases = (_suspect(cell, table, tested, failing) for cell in cells)
        suspect, explained, _ = max(
            cases, key=lambda case: ((case[0].cell[0], case[0].rule) in known, case[2])
        )
        suspects.setdefault(suspect.cell, suspect)
        failing -= explained | {(number, row)}
    return list(suspects.values())


def _uses(cell: Cell, tested: Sequence[Tested]) -> Iterator[Use]:
    for number, one in enumerate(tested):
        for term, (key, step) in enumerate(one.identity.cells):
            row = cell[1] - step
            if key == cell[0] and row >= 0 and one.applies[row] and one.slopes[term][row] != 0:
                yield number, row, term


def _suspect(
    cell: Cell, table: Published, tested: Sequence[Tested], failing: set[tuple[int, int]]
) -> tuple[Suspect, set[tuple[int, int]], tuple[float, ...]]:
    """The value that would correct the most failures, those failures, and how sure that is."""
    holds, ranges = table.at(*cell), {}
    for number, row, term in _uses(cell, tested):
        one = tested[number]
        slope = one.slopes[term][row]
        ranges[number, row] = holds - one.gaps[row] / slope, abs(one.margins[row] / slope)
    broken = [use for use in ranges if use in failing]
    if not broken:
        return Suspect(cell, holds, "", True), set(), (-np.inf,)
    sharpest = min(
        broken, key=lambda use: (use[1], ranges[use][1]) if cell[0] == "lx" else (0, ranges[use][1])
    )
    should, doubt = ranges[sharpest]
    met = {use for use, (value, reach) in ranges.items() if abs(value - should) <= reach + doubt}
    upset = sum(not tested[number].fails[row] for number, row in ranges.keys() - met)
    is_result = any(
        tested[number].identity.cells[0][0] == cell[0] and row == cell[1] for number, row in broken
    )
    case = len(met & failing) - upset / 2, -upset, should >= 0, is_result, _ORDER.index(cell[0])
    return Suspect(cell, should, tested[sharpest[0]].identity.text, not upset), met & failing, case


def _runs(suspects: Sequence[Suspect]) -> list[list[Suspect]]:
    """A formula that was copied down is one fault."""
    runs = []
    for _, alike in groupby(sorted(suspects, key=lambda s: s.cell), lambda s: s.cell[0]):
        column = list(alike)
        runs += [column] if len(column) >= SHORTEST_RUN else [[one] for one in column]
    return sorted(runs, key=lambda run: (run[0].cell[1], _ORDER.index(run[0].cell[0])))


def _fault(table: Published, run: Sequence[Suspect]) -> Fault:
    (key, row), column = run[0].cell, table.columns[run[0].cell[0]]
    holds, should, e0 = table.at(key, row), run[0].should, _e0_without(table, run)
    if key == "Tx" and len(run) > 1 and "nLx" in table.columns:
        should = float(np.nansum(table.columns["nLx"].values[row:]))
    text = (
        f"{key} at age {table.ages.labels[row]} is {column.text(holds, row)}, but should be "
        f"{column.text(should, row)}. The rule: {run[0].rule}."
    )
    if len(run) > 1:
        second, last = (table.place(*run[at].cell) for at in (1, -1))
        text += f" {len(run) - 1} more cells of this column are wrong, from {second} to {last}."
    printed, name = _printed_e0(table), f"e{table.ages.starts[0]}"
    if abs(e0 - printed) >= 0.005:
        text += f" {name} would be {e0:.2f}, not {printed:.2f}."
    elif not np.isnan(e0):
        text += f" {name} stays {printed:.2f}."
    return Fault(
        table.place(key, row),
        key,
        table.ages.starts[row],
        holds * column.scale,
        should * column.scale,
        e0,
        text,
    )


def _printed_e0(table: Published) -> float:
    return table.at("ex", 0) if "ex" in table.columns else table.at("Tx", 0) / table.at("lx", 0)


def _e0_without(table: Published, run: Sequence[Suspect]) -> float:
    """With the run corrected, and all that was worked out from it."""
    key, e0, radix = run[0].cell[0], _printed_e0(table), table.at("lx", 0)
    if (
        key in ("nLx", "Tx")
        and {"nLx", "Tx"} <= table.columns.keys()
        and (len(run) > 1 or not run[0].is_alone)
    ):
        nLx = table.columns["nLx"].values.copy()
        for one in run if key == "nLx" else ():
            nLx[one.cell[1]] = one.should
        rate = np.fmax(table.at("mx", -1), table.at("mx_observed", -1))
        # A wrong formula that was copied down to the end spoils the open row too, which is l / m.
        is_spoilt = key == "nLx" and len(run) > 1 and run[-1].cell[1] == len(nLx) - 2 and rate > 0
        last = table.at("lx", -1) / rate if is_spoilt else table.at("Tx", -1)
        return float((np.nansum(nLx[:-1]) + last) / radix)
    for one in run:
        row, change = one.cell[1], one.should - table.at(*one.cell)
        if key in ("ex", "Tx") and (row == 0 or not one.is_alone):
            e0 += change * (table.at("lx", row) if key == "ex" else 1) / radix
        elif key == "nLx" and not one.is_alone:
            e0 += change / radix
        elif key in ("lx", "qx") and not one.is_alone and row + (key == "qx") < len(table.ages):
            later = row + (key == "qx")
            saved = change if key == "lx" else -change * table.at("lx", row)
            years = (
                table.at("ex", later)
                if "ex" in table.columns
                else ratio(np.array(table.at("Tx", later)), np.array(table.at("lx", later)))
            )
            e0 += float(saved * (years + table.ages.widths[later - 1] / 2) / radix)
    return e0
