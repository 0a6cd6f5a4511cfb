"""An adopted workbook is calculated as it was written, and compared with the publication."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xl_lifetable.core.errors import LifeTableError, about, listing
from xl_lifetable.core.notes import warning
from xl_lifetable.jobs.adopt.reading_off import ReadOff
from xl_lifetable.jobs.adopt.ways import Adoption
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.recalc import report_statuses
from xl_lifetable.matching.finding import WORKINGS_SHEET
from xl_lifetable.matching.published import Published
from xl_lifetable.templates import names
from xl_lifetable.templates.calculating import recalculate
from xl_lifetable.templates.own_rates import QX
from xl_lifetable.templates.printed import cells_of
from xl_lifetable.templates.proof import departures
from xl_lifetable.templates.template import Template
from xl_lifetable.xlsx.adding import add_names
from xl_lifetable.xlsx.areas import Area, absolute
from xl_lifetable.xlsx.sheet import Value
from xl_lifetable.xlsx.workbook import Workbook

MOST_FAILURES = 5  # of the office's own formulas, to name
TRIAL_FACTOR = 0.8  # of the deaths, to see what follows them
ROUNDED_TERMS = 3  # A figure that an office works out from rounded ones carries their error too.


class Difference(NamedTuple):
    place: str
    issued: float
    now: Value
    key: str
    row: int


def prove(book: Workbook, adoptions: Sequence[Adoption], outcome: Outcome) -> None:
    results = recalculate(book)
    report_statuses((one for one in results if one.formula.sheet == WORKINGS_SHEET), outcome)
    for failed in [one for one in results if one.failure][:MOST_FAILURES]:
        outcome.say(warning(about(failed.formula.place, failed.failure)))
    template = Template.load(book)
    differences = list[Difference]()
    for adoption, slot in zip(adoptions, template.slots, strict=True):
        table = adoption.table.as_shown() if adoption.is_matched else adoption.table
        own = list(_differences(book, table))
        wrong = [(d.place, d.now, d.issued) for d in own] if adoption.is_matched else []
        for place, held, should in (*wrong, *departures(book, table, slot)):
            raise LifeTableError(
                f"In the template, {place} would be {held}, not {should}. Nothing was written."
            )
        _report(adoption, own, outcome)
        differences += own
    _list_differences(book, differences, outcome)
    for place in _not_following(book, adoptions):
        pasted = "It depends on a pasted number."
        outcome.say(warning(f"The formula in {place} does not follow new counts. {pasted}"))


def _differences(book: Workbook, table: Published) -> Iterator[Difference]:
    values = book.sheets[table.sheet_name].values
    for key, column in table.results.items():
        issued = column.values * column.scale
        margin = 1.001 * column.margin * column.scale
        for row, position in cells_of(table, key):
            now = values.get(position)
            if type(now) is not float or abs(now - issued[row]) > margin[row]:
                yield Difference(table.place(key, row), float(f"{issued[row]:.15g}"), now, key, row)


def _report(adoption: Adoption, differences: list[Difference], outcome: Outcome) -> None:
    table = adoption.table
    how = adoption.how
    if isinstance(how, ReadOff):
        differences = [] if adoption.has_slips else _beyond_rounding(table, how, differences)
    by_column: dict[str, list[Difference]] = {}
    for one in differences:
        by_column.setdefault(one.key, []).append(one)
    parts = []
    for key, own in by_column.items():
        worst = max(own, key=lambda d: abs(d.now - d.issued) if type(d.now) is float else 0)
        now = f"{worst.now:.6g}" if type(worst.now) is float else "empty"
        most = f"most at {worst.place}, from {worst.issued:.6g} to {now}"
        parts.append(f"{key} in {len(own)} cell(s), {most}")
    if text := "; ".join(parts):
        outcome.say(warning(f"It differs from the issued table: {text}."), name=table.name)


def _beyond_rounding(
    table: Published, how: ReadOff, differences: list[Difference]
) -> list[Difference]:
    lx = table.columns["lx"]
    qx = table.columns.get("qx")
    half = qx.half if qx else 2 * lx.half / np.maximum(lx.values, lx.half)
    high, low = how.table(half), how.table(-half)
    found = []
    for one in differences:
        column = table.columns[one.key]
        key = one.key.removesuffix("_observed")
        carried = abs(high[key][one.row] - low[key][one.row])
        # nLx holds a rounded lx for each of its years, and Tx an nLx for each of its rows.
        terms = {"nLx": table.ages.closed_widths[one.row], "Tx": len(half) - one.row}.get(key, 1)
        allowed = (ROUNDED_TERMS * column.margin[one.row] * terms + carried) * column.scale
        if type(one.now) is not float or abs(one.now - one.issued) > allowed:
            found.append(one)
    return found


def _list_differences(book: Workbook, differences: list[Difference], outcome: Outcome) -> None:
    """The list is the office's break in series. It also restores a sheet that becomes a record."""
    if not differences:
        return
    sheet = book.sheets[WORKINGS_SHEET]
    top = max(sheet.cells)[0] + 2
    rows = [(one.place, one.issued, one.now) for one in differences]
    sheet.write_rows(top, [("Cell that differs", "As issued", "Now"), *rows])
    area = Area(top + 1, 1, top + len(differences), 3)
    add_names(book, {names.ISSUED_NAME: absolute(WORKINGS_SHEET, area)})
    outcome.say(
        f"{len(differences):,} cell(s) are not as issued, to the last digit, in the columns "
        f"{listing(dict.fromkeys(one.key for one in differences))}. They are listed at "
        f"{WORKINGS_SHEET}!A{top}."
    )


def _not_following(book: Workbook, adoptions: Sequence[Adoption]) -> Iterator[str]:
    """For each table, the first of the office's formulas that leaves ours once deaths change."""
    tables = [adoption.table for adoption in adoptions]
    texts = (
        book.formulas_in(t.sheet_name).get(at, WORKINGS_SHEET)
        for t in tables
        for key in t.results
        for _, at in cells_of(t, key)
    )
    if book.constant(names.FITTED_NAME) or all(WORKINGS_SHEET in text for text in texts):
        return
    trial = book.reloaded()
    for target in (one for one in Template.load(trial).inputs if one.key in ("deaths", QX)):
        for position in target.area.cells():
            count = target.sheet.values.get(position)
            if type(count) is float and position not in trial.formulas_in(target.sheet.name):
                target.sheet.write(position, count * TRIAL_FACTOR)
    recalculate(trial := trial.reloaded())
    for table, slot in zip(tables, Template.load(trial).slots, strict=True):
        yield from [departure.place for departure in departures(trial, table, slot)][:1]
