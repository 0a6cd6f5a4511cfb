"""The tables that a template prints, found as a stranger would find them, and whose each is."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.matching import sheets
from xl_lifetable.matching.locating import locate
from xl_lifetable.matching.periods import Period
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.grid import Grid
from xl_lifetable.templates.template import Slot, Template
from xl_lifetable.templates.workings import COLUMNS
from xl_lifetable.xlsx.areas import Position, cell_name, qualified
from xl_lifetable.xlsx.sheet import Sheet
from xl_lifetable.xlsx.values import as_text
from xl_lifetable.xlsx.workbook import Workbook

MOST_COLUMNS = 400  # Beyond these, a sheet holds only stray cells.
MOST_ROWS_BELOW = 8
MOST_NUMBERS_IN_A_NOTE = 2


@dataclass(frozen=True)
class PrintedTables:
    """`live` has the table of each adopted slot, by its suffix."""

    live: dict[str, Published]
    others: list[Published]

    @property
    def tables(self) -> list[Published]:
        return [*self.live.values(), *self.others]

    def on(self, sheet: str) -> list[Published]:
        return [table for table in self.tables if table.sheet_name == sheet]


def tables_in(book: Workbook, names: Collection[str]) -> list[Published]:
    return [table for name in names for table in locate(_as_read(book.sheets[name]))]


def cells_of(table: Published, key: str) -> Iterator[tuple[int, Position]]:
    """Each row that has a number, and its place."""
    for row in np.flatnonzero(~np.isnan(table.columns[key].values)).tolist():
        yield row, table.position(key, row)


def numbers_below(table: Published) -> dict[Position, float]:
    """Those in its columns, such as the births."""
    assert table.sheet is not None and table.rows is not None
    columns = [table.cell(key, -1)[1] for key in table.columns]
    found = dict[Position, float]()
    last = int(table.rows.max())
    for row in range(last + 1, min(last + MOST_ROWS_BELOW, len(table.sheet.numbers))):
        numbers = table.sheet.numbers[row, min(columns) : max(columns) + 1]
        own = np.flatnonzero(numbers > 0).tolist()
        if len(own) > MOST_NUMBERS_IN_A_NOTE:
            break  # It is the next table.
        found |= {(row + 1, min(columns) + at + 1): float(numbers[at]) for at in own}
    return found


def year_cells(sheet: Sheet, tables: Sequence[Published], period: Period | None) -> set[Position]:
    """A number is the year above a table, or all down a column. Elsewhere it is a count."""
    if period is None or period.first < period.last:
        return set()
    cells = {position for position, value in sheet.values.items() if value == period.first}
    found = set()
    for table in tables:
        rows = {row for row, _ in table.positions("lx")}
        ends = [t.position("lx", -1)[0] for t in tables if t.position("lx", 0)[0] < min(rows)]
        found |= {at for at in cells if max(ends, default=0) < at[0] < min(rows)}
        for column in {column for _, column in cells}:
            if (beside := {(row, column) for row in rows}) <= cells:
                found |= beside
    return found


def printed_tables(template: Template) -> PrintedTables:
    """Only a sheet with a formula or an input can change, so the rest are not searched."""
    book = template.book
    adopted = [slot for slot in template.slots if slot.workings]
    changing = {f.sheet for f in book.formulas} | {one.sheet.name for one in template.inputs}
    changing -= {slot.inputs["ages"].sheet.name for slot in adopted}
    found = PrintedTables({}, [])
    links = {name: _links(book, name, adopted) for name in book.sheets if name in changing}
    for table in tables_in(book, links):
        cells = [at for key in table.columns for at in table.positions(key)]
        slot = next(filter(None, map(links[table.sheet_name].get, cells)), None)
        table = _with_linked_columns(table, slot, links[table.sheet_name])
        if slot is None:
            found.others.append(table)
        elif (first := found.live.setdefault(slot.suffix, table)) is not table:
            raise LifeTableError(
                f"The tables at {first.corner} and {table.corner} would both get the new results. "
                "If one is a copy to keep, replace its formulas by values."
            )
    for slot in adopted:
        _require_whole(slot, found.live.get(slot.suffix), links)
    return found


def _links(book: Workbook, sheet: str, slots: list[Slot]) -> dict[Position, Slot]:
    """The cells that refer to the figures in a slot's workings."""
    if not slots:
        return {}
    ours = slots[0].inputs["ages"].sheet.name
    on_ours = f"{re.escape(qualified(ours, ''))}|{re.escape(ours)}!"
    reference = re.compile(rf"(?:{on_ours})\$?[A-Z]+\$?(\d+)")
    spans = {s: range(s.inputs["ages"].area.top, s.workings.rows.stop) for s in slots if s.workings}
    owners = {row: slot for slot, rows in spans.items() for row in rows}
    found = ((at, reference.search(text)) for at, text in book.formulas_in(sheet).items())
    return {at: owners[int(link[1])] for at, link in found if link and int(link[1]) in owners}


def _with_linked_columns(
    table: Published, slot: Slot | None, links: dict[Position, Slot]
) -> Published:
    """With those that the locator does not know, such as the limits."""
    shown = as_text(slot.workings[COLUMNS]).split() if slot and slot.workings else []
    keys = [key for key in shown if key in ("Sx", "ex_lower", "ex_upper")]
    top = table.position("lx", 0)[0]
    linked = [
        column
        for column in (table.other_columns() if keys else ())
        if column.columns is not None and links.get((top, int(column.columns[0]) + 1)) is slot
    ]
    linked.sort(key=lambda column: column.values[0])
    return replace(table, columns=table.columns | dict(zip(sorted(keys), linked, strict=False)))


def _require_whole(
    slot: Slot, table: Published | None, links: dict[str, dict[Position, Slot]]
) -> None:
    """A table that is found only in part could not be tested to its end."""
    if table is None:
        raise LifeTableError(
            f"No table shows the results of {slot.inputs['ages'].place}. Its cells were replaced "
            "by values, or damaged. Restore them, or adopt the publication again."
        )
    rows = {row for row, _ in table.positions("lx")}
    own = [at for at, owner in links[table.sheet_name].items() if owner is slot]
    columns = [at[1] for at in own if at[0] in rows]
    strays = [at for at in own if at[0] not in rows and at[1] in columns]
    if len({row for row, _ in strays}) > 1 or any(row > max(rows) for row, _ in strays):
        raise LifeTableError(
            f"The table at {table.corner} is broken at {cell_name(min(strays))}. Check its ages "
            "and its rows there."
        )


def _as_read(sheet: Sheet) -> sheets.Sheet:
    cells = {at: v for at, v in sheet.values.items() if v is not None and at[1] <= MOST_COLUMNS}
    height, width = map(max, zip((1, 1), *cells, strict=True))
    rows: list[list[object]] = [[""] * width for _ in range(height)]
    for (row, column), value in cells.items():
        rows[row - 1][column - 1] = value if type(value) is float else str(value)
    return sheets.Sheet(sheet.name, Grid.of(rows, sheet.name))
