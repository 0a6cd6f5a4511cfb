"""From the identities that fail to the cells at fault."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from xl_lifetable.core.arrays import ratio
from xl_lifetable.matching.auditing.identities import Tested, apply_identities
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.request import COUNTS

Cell = tuple[str, int]  # a column and a row
Use = tuple[int, int, int]  # an identity, the row in which it is applied, and the cell's term
# A slip flows down this order, so among equal suspects the last is the one that was worked out.
_ORDER = (*COUNTS, "ax", "mx_observed", "mx", "qx", "px", "lx", "dx", "nLx", "Tx", "ex")
SHORTEST_RUN = 3


@dataclass(frozen=True)
class Suspect:
    cell: Cell
    should: float
    rule: str
    is_alone: bool  # Whether the cells that follow from it are right, as after a typing error.


class Evidence(NamedTuple):
    """Why one cell is the fault. The cell with the greatest evidence is blamed."""

    identities_mended: float
    identities_kept: int = 0  # Less than 0 by those that its correction would break.
    is_possible: bool = False
    is_worked_out: bool = False
    lateness: int = 0


class Case(NamedTuple):
    suspect: Suspect
    explained: set[tuple[int, int]]
    evidence: Evidence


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
    more: int = 0  # cells of the run


def find_faults(table: Published) -> list[Fault]:
    tested = apply_identities(table)
    runs = _runs(_suspects(table, tested, set()))
    # A column that is wrong in many rows is the likeliest to be wrong in one more.
    if known := {(run[0].cell[0], one.rule) for run in runs if len(run) > 1 for one in run}:
        runs = _runs(_suspects(table, tested, known))
    unread = [_unread(table, key, row) for key in table.columns for row in table.unread_rows(key)]
    return unread + [_fault(table, _unless_totals_stop(table, run)) for run in runs]


def _unless_totals_stop(table: Published, run: list[Suspect]) -> list[Suspect]:
    """Where Tx ends with the last row and ex counts later years, it is Tx that is short."""
    last = len(table.ages) - 1
    stops = table.at("Tx", last) == table.at("nLx", last) and table.at("qx", last) < 1
    if run[-1].cell != ("ex", last) or len(run) == 1 or not stops:
        return run
    rule = "T counts the years after the last row too, as e does"
    return [Suspect(("Tx", last), table.at("ex", last) * table.at("lx", last), rule, True)]


def _unread(table: Published, key: str, row: int) -> Fault:
    held = f"'{text}'" if (text := table.text_at(key, row)) else "empty"
    cell = f"{key} at age {table.ages.labels[row]}"
    said = f"{cell} is {held}, so it cannot be tested. Give a number."
    return Fault(table.place(key, row), key, table.ages.starts[row], np.nan, np.nan, np.nan, said)


def _unless_confirmed(table: Published, suspect: Suspect) -> Suspect:
    """A rate that the counts confirm is right. The slip is then in the q that was made from it."""
    key, row = suspect.cell
    observed = ratio(*(np.array(table.at(count, row)) for count in COUNTS))
    rate = table.at(key, row)
    n = table.ages.closed_widths[row]
    is_confirmed = abs(observed - rate) <= table.columns[key].margin[row]
    if not (key.startswith("mx") and is_confirmed and "qx" in table.columns):
        return suspect
    should = n * rate / (1 + n * rate / 2)
    return Suspect(("qx", row), should, "q follows from m, which the counts confirm", False)


def _suspects(
    table: Published, tested: Sequence[Tested], known: set[tuple[str, str]]
) -> list[Suspect]:
    failing = {(i, int(row)) for i, one in enumerate(tested) for row in np.flatnonzero(one.fails)}
    suspects: dict[Cell, Suspect] = {}
    while failing:
        number, row = min(failing, key=lambda failure: failure[::-1])
        cells = [(key, row + step) for key, step in tested[number].identity.cells]
        cases = (_suspect(cell, table, tested, failing) for cell in cells)
        best = max(cases, key=lambda c: ((c.suspect.cell[0], c.suspect.rule) in known, c.evidence))
        suspect = _unless_confirmed(table, best.suspect)
        suspects.setdefault(suspect.cell, suspect)
        failing -= best.explained | {(number, row)}
    return _unless_survivors_jump(table, suspects)


def _unless_survivors_jump(table: Published, suspects: dict[Cell, Suspect]) -> list[Suspect]:
    """A q and a d that bear each other out are right. It is the next l that was carried down."""
    for row in [row for key, row in suspects if key == "qx" and ("dx", row) in suspects]:
        lx, qx, dx = (table.at(key, row) for key in ("lx", "qx", "dx"))
        doubt = lx * table.columns["qx"].margin[row] + 2 * table.columns["dx"].margin[row]
        if row + 1 < len(table.ages) and abs(lx * qx - dx) <= doubt:
            del suspects["qx", row], suspects["dx", row]
            rule = "l is the last row's l less its d"
            suspects["lx", row + 1] = Suspect(("lx", row + 1), lx - dx, rule, is_alone=False)
    return list(suspects.values())


def _uses(cell: Cell, tested: Sequence[Tested]) -> Iterator[Use]:
    for number, one in enumerate(tested):
        for term, (key, step) in enumerate(one.identity.cells):
            row = cell[1] - step
            if key == cell[0] and row >= 0 and one.applies[row] and one.slopes[term][row] != 0:
                yield number, row, term


def _suspect(
    cell: Cell, table: Published, tested: Sequence[Tested], failing: set[tuple[int, int]]
) -> Case:
    """The value that would correct the most failures, those failures, and how sure that is."""
    holds = table.at(*cell)
    ranges = {}
    for number, row, term in _uses(cell, tested):
        one = tested[number]
        slope = one.slopes[term][row]
        ranges[number, row] = holds - one.gaps[row] / slope, abs(one.margins[row] / slope)
    broken = [use for use in ranges if use in failing]
    if not broken:
        return Case(Suspect(cell, holds, "", True), set(), Evidence(-np.inf))
    key = cell[0]
    sharpest = min(broken, key=lambda use: (use[1] if key == "lx" else 0, ranges[use][1]))
    should, doubt = ranges[sharpest]
    met = {use for use, (value, reach) in ranges.items() if abs(value - should) <= reach + doubt}
    upset = sum(not tested[number].fails[row] for number, row in ranges.keys() - met)
    is_result = cell in {(tested[n].identity.cells[0][0], row) for n, row in broken}
    mended = met & failing
    rule = tested[sharpest[0]].identity.text
    evidence = Evidence(len(mended) - upset / 2, -upset, should >= 0, is_result, _ORDER.index(key))
    return Case(Suspect(cell, should, rule, not upset), mended, evidence)


def _runs(suspects: Sequence[Suspect]) -> list[list[Suspect]]:
    """A formula that was copied down is one fault."""
    runs = []
    for _, alike in groupby(sorted(suspects, key=lambda s: s.cell), lambda s: s.cell[0]):
        column = list(alike)
        runs += [column] if len(column) >= SHORTEST_RUN else [[one] for one in column]
    return sorted(runs, key=lambda run: (run[0].cell[1], _ORDER.index(run[0].cell[0])))


def _fault(table: Published, run: Sequence[Suspect]) -> Fault:
    key, row = run[0].cell
    column = table.columns[run[0].cell[0]]
    holds = table.at(key, row)
    should = run[0].should
    e0 = _e0_without(table, run)
    if key == "Tx" and len(run) > 1 and "nLx" in table.columns:
        should = float(np.nansum(table.columns["nLx"].values[row:]))
    text = (
        f"{key} at age {table.ages.labels[row]} is {column.text(holds, row)}, but should be "
        f"{column.text(should, row)}. The rule: {run[0].rule}."
    )
    if len(run) > 1:
        second, last = (table.place(*run[at].cell) for at in (1, -1))
        text += f" {len(run) - 1} more cells of this column are wrong, from {second} to {last}."
    printed = _printed_e0(table)
    name = f"e{table.ages.starts[0]}"
    if abs(e0 - printed) >= 0.005:
        text += f" {name} would be {e0:.2f}, not {printed:.2f}."
    elif not np.isnan(e0):
        text += f" {name} stays {printed:.2f}."
    holds *= column.scale
    should *= column.scale
    age = table.ages.starts[row]
    return Fault(table.place(key, row), key, age, holds, should, e0, text, len(run) - 1)


def _printed_e0(table: Published) -> float:
    return table.at("ex", 0) if "ex" in table.columns else table.at("Tx", 0) / table.at("lx", 0)


def _e0_without(table: Published, run: Sequence[Suspect]) -> float:
    """With the run corrected, and all that was worked out from it."""
    is_carried = len(run) > 1 or not run[0].is_alone
    if run[0].cell[0] in ("nLx", "Tx") and {"nLx", "Tx"} <= table.columns.keys() and is_carried:
        return _years_added_again(table, run) / table.at("lx", 0)
    return _printed_e0(table) + sum(_years_gained(table, one) for one in run) / table.at("lx", 0)


def _years_added_again(table: Published, run: Sequence[Suspect]) -> float:
    nLx = table.columns["nLx"].values.copy()
    is_of_nLx = run[0].cell[0] == "nLx"
    for one in run if is_of_nLx else ():
        nLx[one.cell[1]] = one.should
    rate = np.fmax(table.at("mx", -1), table.at("mx_observed", -1))
    # A wrong formula that was copied down to the end spoils the open row too, which is l / m.
    is_spoilt = is_of_nLx and len(run) > 1 and run[-1].cell[1] == len(nLx) - 2 and rate > 0
    last = table.at("lx", -1) / rate if is_spoilt else table.at("Tx", -1)
    return float(np.nansum(nLx[:-1]) + last)


def _years_gained(table: Published, suspect: Suspect) -> float:
    """The change in T0 from mending one cell."""
    key, row = suspect.cell
    change = suspect.should - table.at(key, row)
    alive = table.at("lx", row)
    if key in ("ex", "Tx", "nLx"):
        reaches_e0 = not suspect.is_alone or (row == 0 and key != "nLx")
        return change * (alive if key == "ex" else 1) * reaches_e0
    if key == "lx" and not suspect.is_alone:
        return change * _years_left(table, row)
    if key in ("qx", "px") and not suspect.is_alone and row + 1 < len(table.ages):
        # Whether the slip was carried down shows in the next row's survivors.
        survive = suspect.should if key == "px" else 1 - suspect.should
        return (alive * survive - table.at("lx", row + 1)) * _years_left(table, row + 1)
    return 0


def _years_left(table: Published, row: int) -> float:
    """For one more who reaches this row, counting from the middle of the one before."""
    by_totals = float(ratio(np.array(table.at("Tx", row)), np.array(table.at("lx", row))))
    years = table.at("ex", row) if "ex" in table.columns else by_totals
    return float(years + table.ages.widths[row - 1] / 2)
