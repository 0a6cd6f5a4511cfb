"""Tables on a refilled sheet that take no new data: older ones, and those that were not adopted."""

from collections.abc import Collection, Iterator, Sequence

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.jobs.fill.sheets import Change
from xl_lifetable.matching.periods import period_of
from xl_lifetable.matching.published import Published
from xl_lifetable.templates.printed import PrintedTables, cells_of
from xl_lifetable.xlsx.areas import Position
from xl_lifetable.xlsx.workbook import Workbook


def check_unfilled(book: Workbook, printed: PrintedTables, change: Change) -> Iterator[Note]:
    live = {table.sheet_name for table in printed.live.values()}
    beside = [table for table in printed.others if table.sheet_name in live]
    older = [table for table in beside if not _is_of_the_live_period(table, change)]
    for table in older:
        if period_of(table.year) == change.new:
            raise LifeTableError(
                f"The workbook has {change.new} already, at {table.corner}. To revise it, adopt "
                "the publication with `year` for that period."
            )
    if older and change.new not in (None, change.old):
        yield warning(
            f"The tables of {change.new} take the place of those of {change.old}. The others on "
            f"their sheet stay, such as {older[0].corner}. To keep {change.old} too, copy its "
            "tables from the last edition."
        )
    if stale := [table.corner for table in beside if _is_left_behind(book, table, change)]:
        yield warning(
            f"These tables were not adopted, so they keep their old figures: {listing(stale)}. "
            "Delete them, or adopt the whole publication."
        )


def headings_left_behind(
    book: Workbook, cells: Collection[Position], tables: Sequence[Published], change: Change
) -> set[Position]:
    """Those of a sheet's cells that belong to a table with old figures. They keep its period."""
    stale = {table.corner for table in tables if _is_left_behind(book, table, change)}
    return {at for at in cells if stale and _nearest(tables, at).corner in stale}


def _is_of_the_live_period(table: Published, change: Change) -> bool:
    return period_of(table.year) in (None, change.old)


def _is_left_behind(book: Workbook, table: Published, change: Change) -> bool:
    formulas = book.formulas_in(table.sheet_name)
    has_formulas = any(at in formulas for key in table.results for _, at in cells_of(table, key))
    return not has_formulas and _is_of_the_live_period(table, change)


def _nearest(tables: Sequence[Published], position: Position) -> Published:
    """The next table down, and of those the nearest across. Its ages are left of its figures."""
    row, column = position

    def distance(table: Published) -> tuple[bool, int, int]:
        top = table.position("lx", 0)[0]
        bottom = table.position("lx", -1)[0]
        columns = [table.position(key, 0)[1] for key in table.columns]
        down = max(top - row, 0, row - bottom)
        across = max(min(columns) - 1 - column, 0, column - max(columns))
        return row > bottom, down, across

    return min(tables, key=distance)
