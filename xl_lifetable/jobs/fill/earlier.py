"""A period before the latest. It is calculated on the live sheets of a copy of the workbook.

Its own sheets, which are records, then get the values.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.matching.published import Published
from xl_lifetable.templates.printed import PrintedTables, numbers_below, tables_in
from xl_lifetable.templates.writing import Written
from xl_lifetable.xlsx.areas import Position
from xl_lifetable.xlsx.sheet import Sheet, Value
from xl_lifetable.xlsx.workbook import Workbook


def copy_typed_cells(live: Sheet, book: Workbook, target: str) -> None:
    """To a new copy of the live sheet. What was emptied there is emptied here."""
    sheet = book.sheets[target]
    typed = (live.values.keys() | sheet.values.keys()) - book.formulas_in(target).keys()
    for position in sorted(typed):
        if (value := live.values.get(position)) != sheet.values.get(position):
            sheet.write(position, value)


def about_copies(note: Note, copies: Mapping[str, str]) -> Note:
    """A note on cells of the live sheets, for the same cells of their copies."""
    text = note.text
    for live, copy in copies.items():
        text = text.replace(f" {live}!", f" {copy}!").replace(f" of {live}", f" of {copy}")
    return replace(note, text=text)


def revise_records(
    filled: Workbook, printed: PrintedTables, book: Workbook, records: Mapping[str, str]
) -> tuple[PrintedTables, Written]:
    """Gives the records' tables, each under the slot that it stands for, and their new figures."""
    slots = {table.corner: suffix for suffix, table in printed.live.items()}
    revised = PrintedTables({}, [])
    written = Written()
    for live, record in records.items():
        for twins in _twins_on(filled.sheets[live], book, record, printed):
            is_adopted = twins.live.corner in slots
            if is_adopted:
                revised.live[slots[twins.live.corner]] = twins.record
            else:
                revised.others.append(twins.record)
            if is_adopted or twins.live.position("lx", 1) in filled.formulas_in(live):
                written |= {(record, position): value for position, value in twins.figures()}
    for (record, position), value in written.items():
        book.sheets[record].write(position, value)
    book.forget_calculation_chain()
    return revised, written


@dataclass(frozen=True)
class _Twins:
    """A table of the live sheet, and the one in the same place on a record."""

    live: Published
    record: Published
    live_sheet: Sheet
    record_sheet: Sheet

    @property
    def are_alike(self) -> bool:
        live = self.live
        record = self.record
        scales = {key: column.scale for key, column in live.results.items()}
        has_columns = all(scales.get(key) == old.scale for key, old in record.results.items())
        return has_columns and live.sex == record.sex and live.ages.starts == record.ages.starts

    def figures(self) -> Iterator[tuple[Position, Value]]:
        """Each cell of the record that the live sheet has a new figure for."""
        values = self.live_sheet.values
        for key in self.live.columns:
            for row, position in enumerate(self._column_on_record(key)):
                yield position, values.get(self.live.position(key, row))
        last_row, left = self.record.position("lx", -1)
        live_last_row, live_left = self.live.position("lx", -1)
        for row, column in numbers_below(self.record):
            twin = (row - last_row + live_last_row, column - left + live_left)
            is_named_alike = _words(self.live_sheet, twin[0]) == _words(self.record_sheet, row)
            if is_named_alike and type(values.get(twin)) is float:
                yield (row, column), values[twin]

    def _column_on_record(self, key: str) -> list[Position]:
        """One that the locator does not know, such as a limit, needs the same place and heading."""
        if key in self.record.columns:
            return self.record.positions(key)
        first = self.live.position(key, 0)
        shift = first[1] - self.live.position("lx", 0)[1]
        cells = [(row, column + shift) for row, column in self.record.positions("lx")]
        is_headed_alike = _heading(self.live_sheet, first) == _heading(self.record_sheet, cells[0])
        return cells if is_headed_alike and cells[0] in self.record_sheet.values else []


def _twins_on(live: Sheet, book: Workbook, record: str, printed: PrintedTables) -> list[_Twins]:
    new = printed.on(live.name)
    old = tables_in(book, [record])
    pairs = zip(sorted(new, key=_place), sorted(old, key=_place), strict=False)
    found = [_Twins(*pair, live, book.sheets[record]) for pair in pairs]
    if len(new) != len(old) or not all(twins.are_alike for twins in found):
        raise LifeTableError(
            f"The sheet {record} has other tables than {live.name}. Delete it, and fill its period "
            "anew."
        )
    return found


def _place(table: Published) -> Position:
    return table.position("lx", 0)


def _heading(sheet: Sheet, position: Position) -> Value:
    """The nearest text above a cell."""
    top, column = position
    above = (sheet.values.get((row, column)) for row in range(top - 1, 0, -1))
    return next((value for value in above if type(value) is str), None)


def _words(sheet: Sheet, row: int) -> set[str]:
    return {value for at, value in sheet.values.items() if at[0] == row and type(value) is str}
