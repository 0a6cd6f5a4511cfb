"""Before a filled workbook is saved, it is read back. Any doubt names a cell, and stops the job."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, NoReturn

import numpy as np

from xl_lifetable.api.from_rows import table_from_counts
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.matching.auditing.faults import find_faults
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.templates.own_rates import USUAL_AX, own_table
from xl_lifetable.templates.printed import PrintedTables, cells_of, tables_in
from xl_lifetable.templates.template import Slot, Template
from xl_lifetable.templates.workings import COLUMNS, METHOD, SEX
from xl_lifetable.templates.writing import Written
from xl_lifetable.xlsx.areas import cell_name
from xl_lifetable.xlsx.sheet import Value, is_same
from xl_lifetable.xlsx.values import as_text
from xl_lifetable.xlsx.workbook import Workbook

# An office's own formula works from rounded cells, and its Tx adds up a hundred of them.
OWN_FORMULA_MARGINS = 3
OWN_TOTAL_MARGINS = 30
_ROUNDING = re.compile(r"ROUND(DOWN|\(ROUND)?\(.*,(-?\d+)\)+$")


class Departure(NamedTuple):
    place: str
    held: Value
    should: str


def prove(filled: Template, before: PrintedTables, written: Written) -> None:
    """`filled` has been calculated."""
    book = filled.book
    for (sheet, position), value in written.items():
        if not is_same(held := book.sheets[sheet].values.get(position), value):
            _refuse(f"{sheet}!{cell_name(position)}", held, as_text(value) or "nothing")
    found = {t.corner: t for t in tables_in(book, {t.sheet_name for t in before.live.values()})}
    for slot in filled.slots if filled.is_adopted else ():
        table = before.live[slot.suffix]
        for departure in departures(book, table, slot):
            _refuse(*departure)
        if table.corner not in found or found[table.corner].ages.starts != table.ages.starts:
            raise LifeTableError(f"{table.corner} would no longer be read as a life table.")
    for table in before.others:
        if filled.is_adopted:
            _prove_untouched(book, table, list(found.values()))
        else:
            _prove_nothing_pasted(book, table)


def expected_columns(slot: Slot) -> Mapping[str, Floats]:
    """Python's own table, from what the slot's inputs hold."""
    assert slot.workings is not None
    if slot.takes_rates:
        return own_table(slot.rates(), slot.numbers(USUAL_AX), slot.rules)
    method, sex = slot.workings[METHOD], slot.workings[SEX]
    return table_from_counts(slot.counts(), method, sex, slot.workings.options).columns


def departures(book: Workbook, table: Published, slot: Slot) -> Iterator[Departure]:
    """The cells of a printed table that do not show what its slot's inputs give."""
    assert slot.workings is not None
    ours = expected_columns(slot)
    shown = as_text(slot.workings[COLUMNS]).split()
    values = book.sheets[table.sheet_name].values
    formulas = book.formulas_in(table.sheet_name)
    rows = {age: row for row, age in enumerate(ours["age"].tolist())}
    for key, column in table.columns.items():
        source = key if key in shown else {"mx": "mx_observed", "mx_observed": "mx"}.get(key, key)
        if source not in (*shown, *slot.inputs.keys() & COUNTS):
            continue
        last = max(row for row, _ in cells_of(table, key))
        margins = column.margin
        for row, age in enumerate(table.ages.starts):
            position = table.position(key, row)
            held = values.get(position)
            formula = formulas.get(position)
            should = ours[source][rows[age]] if age in rows else np.nan
            if type(held) is float:
                margin = _margin(margins[row], column.scale, key, formula, slot)
                is_right = abs(held / column.scale - should) <= margin
            else:
                is_right = _may_be_no_number(held, formula, row > last or np.isnan(should))
                is_right |= held is None and key in ("ax", "mx") and row == 0
            if not is_right:
                yield Departure(table.place(key, row), held, column.text(should, row))


def _may_be_no_number(held: Value, formula: str | None, is_optional: bool) -> bool:
    is_dash = isinstance(held, str) and formula is None and not re.search(r"\d", held)
    return is_optional and (is_dash or not as_text(held))


def _margin(printed: float, scale: float, key: str, formula: str | None, slot: Slot) -> float:
    if formula and (rounding := _ROUNDING.search(formula)):
        printed = max(printed, 10.0 ** -int(rounding[2]) / scale * (1 if rounding[1] else 0.5))
    if formula and slot.inputs["ages"].sheet.name not in formula and re.search("[A-Z]", formula):
        printed *= OWN_TOTAL_MARGINS if key == "Tx" else OWN_FORMULA_MARGINS
    return 1.001 * printed


def _changed(book: Workbook, table: Published) -> list[tuple[str, int]]:
    values = book.sheets[table.sheet_name].values
    return [
        (key, row)
        for key, column in table.columns.items()
        for row, at in cells_of(table, key)
        if type(now := values.get(at)) is float
        and not np.isclose(now, column.values[row] * column.scale, rtol=1e-7)
    ]


def _prove_untouched(book: Workbook, table: Published, filled: list[Published]) -> None:
    """Unless it only shows a filled table again, under the same period."""
    if changed := _changed(book, table):
        again = {one.corner: one for one in tables_in(book, [table.sheet_name])}.get(table.corner)
        if not again or find_faults(again) or again.year not in {"", *(one.year for one in filled)}:
            raise LifeTableError(
                f"{table.place(*changed[0])} would change, though its table is not the one that is "
                "filled. Replace its formulas by values. Nothing was written."
            )


def _prove_nothing_pasted(book: Workbook, table: Published) -> None:
    """The method of a workbook's own formulas is not known, but its table must still add up."""
    formulas = book.formulas_in(table.sheet_name)
    typed = {
        table.place(key, row): key
        for key in table.results.keys() - {"ax"}
        for row, at in cells_of(table, key)
        if at not in formulas and (key, row) != ("lx", 0)
    }
    if not typed or not _changed(book, table):
        return
    again = {one.corner: one for one in tables_in(book, [table.sheet_name])}.get(table.corner)
    faults = {fault.place for fault in find_faults(again)} if again else set()
    faults -= {fault.place for fault in find_faults(table)}
    for place, key in typed.items():
        is_lost = again and key not in again.columns and [*typed.values()].count(key) > 2
        if place in faults or is_lost:
            _refuse(place, "the old figure", "a new one")


def _refuse(place: str, held: object, should: str) -> NoReturn:
    raise LifeTableError(
        f"{place} would show {as_text(held) or 'nothing'}, but the new data gives {should}. The "
        "cell, or one that it uses, has been typed over or moved. Restore it, or adopt the "
        "publication again. Nothing was written."
    )
