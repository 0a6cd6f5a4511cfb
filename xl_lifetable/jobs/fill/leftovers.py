"""No figure of last year's stays beside this year's."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.matching.locating.survivors import RADIXES
from xl_lifetable.matching.periods import period_of
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.templates.filling import Filling, added_up_to
from xl_lifetable.templates.printed import PrintedTables, numbers_below, year_cells
from xl_lifetable.templates.template import Slot, Template
from xl_lifetable.templates.writing import Pairs
from xl_lifetable.xlsx.areas import Area, Position, places_of
from xl_lifetable.xlsx.sheet import Sheet

HIGHEST_LABEL = 20  # A whole number up to this, outside a table, numbers a column or a note.
ODD_ROWS = 3  # The first rows and the last may have a rule of their own.
# Figures and signs with no word, such as ±0.13 or (77.4-77.7).
_FIGURES = re.compile(r"\W*(\d+)[.,](\d+)[\W\d]*")
Cells = Collection[tuple[str, Position]]


def clear_leftovers(
    template: Template, printed: PrintedTables, pairs: Pairs, renewed: Cells = ()
) -> list[Note]:
    """A column beside a table, and the numbers under it, are emptied. Others are listed.

    The `renewed` cells have their new figures already.
    """
    book = template.book
    emptied = list[str]()
    by_hand = list[str]()
    for name in dict.fromkeys(table.sheet_name for table in printed.live.values()):
        sheet = book.sheets[name]
        tables = printed.on(name)
        loose = _loose_numbers(template, sheet, tables)
        loose = {at: number for at, number in loose.items() if (name, at) not in renewed}
        for slot, filling in pairs:
            if (table := printed.live[slot.suffix]).sheet_name == name:
                old_counts = _old_counts(sheet, table, slot, filling, renewed)
                for cells in (*old_counts, *_old_figures(table, loose)):
                    for position in cells:
                        sheet.write(position, None)
                    emptied.append(f"{name}!{Area(*min(cells), *max(cells))}")
        by_hand += places_of(name, _to_check(printed, tables, loose))
    cannot = f"We cannot calculate these, so their old figures are emptied: {listing(emptied, 12)}."
    return [*([warning(cannot)] if emptied else []), *_as_they_were(by_hand)]


def typed_summaries(template: Template, printed: PrintedTables, refilled: list[str]) -> list[Note]:
    """Typed figures on a sheet with no table, if it follows the tables or holds an old e0."""
    book = template.book
    old_e0 = [table.at("ex", 0) for table in printed.live.values() if "ex" in table.columns]
    spellings = {*old_e0, *(round(e0, decimals) for e0 in old_e0 for decimals in (1, 2))}
    skipped = {*template.our_sheets, *(table.sheet_name for table in printed.tables)}
    places = []
    for name in (name for name in book.sheets if name not in skipped):
        formulas = book.formulas_in(name)
        typed = {
            position: value
            for position, value in book.sheets[name].values.items()
            if type(value) is float and not value.is_integer() and position not in formulas
        }
        if name in refilled or spellings & set(typed.values()):
            places += places_of(name, typed)
    return _as_they_were(places)


def _as_they_were(places: list[str]) -> list[Note]:
    text = f"These numbers outside the tables were not updated. Check them: {listing(places)}."
    return [warning(text)] if places else []


def _to_check(
    printed: PrintedTables, tables: list[Published], loose: dict[Position, float]
) -> list[Position]:
    """What is left, but for labels, and for all that belongs to another period's table."""
    periods = {"", *(table.year for table in printed.live.values())}
    cells = []
    for table in tables:
        figures = [position for found in _old_figures(table, loose) for position in found]
        cells += figures if table.year in periods else []
    top = min(table.position("lx", 0)[0] for table in tables)
    for position, number in loose.items():
        is_heading = position[0] < top and number in RADIXES
        if not is_heading and not (number.is_integer() and number <= HIGHEST_LABEL):
            cells.append(position)
    return cells


def _loose_numbers(
    template: Template, sheet: Sheet, tables: list[Published]
) -> dict[Position, float]:
    assert tables[0].sheet is not None
    own = {at for t in tables for key in t.columns.keys() - {"Sx"} for at in t.positions(key)}
    own |= {at for one in template.inputs if one.sheet is sheet for at in one.area.cells()}
    own |= template.book.formulas_in(sheet.name).keys()
    for year in {table.year for table in tables}:
        own |= year_cells(sheet, tables, period_of(year))
    grid = tables[0].sheet.grid
    numbers = tables[0].sheet.numbers
    cells = np.argwhere(grid.numbers & np.isfinite(numbers)).tolist()
    found = _figures_as_text(sheet, tables) | {(r + 1, c + 1): numbers[r, c] for r, c in cells}
    return {position: float(number) for position, number in found.items() if position not in own}


def _figures_as_text(sheet: Sheet, tables: list[Published]) -> dict[Position, float]:
    """Those on a table's rows. Each stands for its first figure."""
    rows = {row for table in tables for row, _ in table.positions("lx")}
    texts = {at: text for at, text in sheet.values.items() if at[0] in rows and type(text) is str}
    matches = {at: _FIGURES.fullmatch(text) for at, text in texts.items()}
    return {at: float(".".join(match.groups())) for at, match in matches.items() if match}


def _old_counts(
    sheet: Sheet, table: Published, slot: Slot, filling: Filling, renewed: Cells
) -> Iterator[list[Position]]:
    """Counts that are printed but are no inputs are replaced, if there are new ones."""
    for key in table.columns.keys() & COUNTS:
        cells = table.positions(key)
        first = sheet.cells.get(cells[0])
        is_linked = first is not None and first.find("{*}f") is not None
        is_new = is_linked or (sheet.name, cells[0]) in renewed
        if key in slot.inputs and (is_new or slot.inputs[key].sheet is sheet):
            continue
        if not filling.years:
            yield cells
            continue
        counts = getattr(added_up_to(table.ages, filling.pooled, []), key)
        for position, count in zip(cells, counts.tolist(), strict=True):
            sheet.write(position, count)


def _old_figures(table: Published, loose: dict[Position, float]) -> Iterator[list[Position]]:
    """Each that it gives, or finds to be part of the layout, is taken out of `loose`."""
    places = table.positions("lx")
    rows = {row for row, _ in places}
    for shift in sorted({column - places[0][1] for row, column in loose if row in rows}):
        cells = [(row, column + shift) for row, column in places]
        values = np.array([loose.get(position, np.nan) for position in cells])
        if np.isnan(values).mean() <= 0.5:
            figures = [position for position in cells if loose.pop(position, None) is not None]
            if not _is_layout(values, table):
                yield figures
    if below := [at for at in numbers_below(table) if loose.pop(at, None) is not None]:
        yield below


def _is_layout(values: Floats, table: Published) -> bool:
    """A code, the ages or their middles or ends, the rows' widths, or their numbers."""
    x = table.ages.x
    n = table.ages.closed_widths
    is_there = ~np.isnan(values)
    first = values[is_there][0]
    if first.is_integer() and first > 0 and (values[is_there] == first).all():
        return True
    numbers = np.arange(len(x))
    patterns = (x, x + n, x + n - 1, x + n / 2, n, n / 2, numbers, numbers + 1)
    return any((values != pattern)[is_there].sum() <= ODD_ROWS for pattern in patterns)
