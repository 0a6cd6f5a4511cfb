"""The words of a refilled sheet: its period and its area change, and the rest is listed."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.words import plain
from xl_lifetable.jobs.fill.sheets import Change
from xl_lifetable.jobs.fill.unfilled import headings_left_behind
from xl_lifetable.matching.periods import other_years, period_of, periods_in
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.labels import sexes_in_title
from xl_lifetable.templates.printed import PrintedTables, year_cells
from xl_lifetable.templates.template import Template
from xl_lifetable.templates.writing import Pairs
from xl_lifetable.xlsx.areas import Position, cell_name, places_of
from xl_lifetable.xlsx.copying import parts_of
from xl_lifetable.xlsx.sheet import Sheet
from xl_lifetable.xlsx.workbook import Workbook

# A result has a decimal mark and three digits or more. A date is none.
_RESULT = re.compile(r"(?<![\d.,])(\d{2,}[.,]\d+|\d[.,]\d{2,})(?![.,]?\d)")
# Nor is a unit such as "per 100,000", or a number such as "Table 2.11".
_UNIT = re.compile(r"(?<![\d.,])10{0,2}([.,]000)+(?!\d)")
_TABLE_NUMBER = re.compile(r"\b(tab|tav|cuadro|quadro|табл)\w*\.? ?\w?\d+(\.\d+)+", re.IGNORECASE)


def redate(
    book: Workbook, sheets: Sequence[str], printed: PrintedTables, change: Change
) -> Iterator[Note]:
    changed = []
    with_results = []
    with_years = []
    for name in sheets:
        sheet = book.sheets[name]
        own = printed.on(name)
        texts = dict(_texts(book, sheet, own))
        results = {at for at, text in texts.items() if _states_a_result(text)}
        dated = {at for at, text in texts.items() if change.spell(text) != text} - results
        if change.new not in (None, change.old):
            dated |= year_cells(sheet, own, change.old) - book.formulas_in(name).keys()
        kept = headings_left_behind(book, dated, own, change)
        for position in sorted(dated - kept):
            _respell(sheet, position, change)
        changed += places_of(name, dated - kept)
        with_results += places_of(name, results)
        with_years += places_of(name, (_naming_an_old_year(texts, own, change) | kept) - results)
        changed += _in_margins_and_charts(book, sheet, change.spell)
    if changed:
        yield Note(f"The period is now {change.new} at {', '.join(changed)}.")
    for what, places in (("a figure", with_results), ("a year", with_years)):
        if places:
            yield warning(f"Update these by hand: {what} in the text at {listing(places, 20)}.")


def _respell(sheet: Sheet, position: Position, change: Change) -> None:
    if type(sheet.values[position]) is str:
        sheet.rewrite_text(position, change.spell)
    else:
        year = str(change.new)
        sheet.write(position, float(year) if year.isdecimal() else year)


def _naming_an_old_year(
    texts: Mapping[Position, str], tables: Sequence[Published], change: Change
) -> set[Position]:
    """Such as the date of the population. If the old period is not known, any year may be it."""
    old = change.old
    if change.new in (None, old):
        return set()
    periods = {old, *(period_of(table.year) for table in tables)}
    return {
        position
        for position, text in texts.items()
        if any(old is None or old.holds(year) for year in other_years(text, periods))
    }


def _states_a_result(text: str) -> bool:
    rest = _TABLE_NUMBER.sub("", _UNIT.sub("", text))
    return bool(_RESULT.search(rest))


def still_dated(template: Template, refilled: Sequence[str], change: Change) -> Iterator[Note]:
    """Contents and notes are the user's to change. A sheet of another period is a record."""
    if change.new in (None, change.old):
        return
    places = []
    for name, sheet in template.book.sheets.items():
        if name not in (*template.our_sheets, *refilled) and not period_of(name):
            cells = (
                at
                for at, text in sheet.values.items()
                if type(text) is str and change.old in periods_in(text)
            )
            places += [f"{name}!{cell_name(at)}" for at in cells]
    if places:
        yield warning(f"These still name {change.old}. Update them by hand: {listing(places, 30)}.")


def rename_tables(
    book: Workbook, printed: PrintedTables, pairs: Pairs, area: str
) -> Iterator[Note]:
    """A slot may take another sex or area, but never in silence."""
    for slot, filling in pairs:
        table = printed.live[slot.suffix]
        sheet = book.sheets[table.sheet_name]
        texts = dict(_texts(book, sheet, [table]))
        if slot.held("sex") not in ("", filling.sex):
            places = [cell_name(at) for at, text in texts.items() if sexes_in_title(text)]
            yield warning(f"Update these by hand: the sex, at {sheet.name}!{listing(places)}.")
        naming = [at for at, text in texts.items() if slot.area and slot.area in text]
        if area and naming:
            for position in naming:
                sheet.rewrite_text(position, _replacing(slot.area, area))
            yield Note(f"The area is now {area} at {sheet.name}!{listing(map(cell_name, naming))}.")
        elif area and not any(area in str(sheet.values[at]) for at in texts):
            yield warning(f"No heading of {sheet.name} names an area. Write {area} in by hand.")
        elif naming and not any(plain(filling.area) in plain(text) for text in texts.values()):
            place = f"{sheet.name}!{cell_name(naming[0])}"
            yield warning(
                f"The data is for {filling.area}, but {place} says {slot.area}. `area` changes it."
            )


def _replacing(old: str, new: str) -> Callable[[str], str]:
    return lambda text: text.replace(old, new)


def _texts(book: Workbook, sheet: Sheet, tables: Sequence[Published]) -> list[tuple[Position, str]]:
    """Those that are typed, but for a table's figures and the headings of an Excel Table."""
    own = {at for table in tables for key in table.columns for at in table.positions(key)}
    own |= book.formulas_in(sheet.name).keys()
    for table in (
        one for one in book.tables.values() if one.sheet == sheet.name and one.header_rows
    ):
        own |= set(table.area._replace(bottom=table.area.top).cells())
    return [
        (at, text)
        for at, text in sorted(sheet.values.items())
        if type(text) is str and at not in own and not re.fullmatch(r"[\d\s]*[.,]\d+", text)
    ]


def _in_margins_and_charts(book: Workbook, sheet: Sheet, spell: Callable[[str], str]) -> list[str]:
    changed = []
    for element in sheet.root.iterfind("{*}headerFooter/*"):
        if (text := spell(element.text or "")) != (element.text or ""):
            element.text = text
            sheet.changed = True
            changed.append(f"the page margins of {sheet.name}")
    for part in parts_of(book.package, book.sheet_parts[sheet.name]):
        root = book.package.xml(part)
        if stale := [run for run in root.iter("{*}t") if spell(run.text or "") != (run.text or "")]:
            for run in stale:
                run.text = spell(run.text)
            book.package.store(part, root)
            changed.append(f"a chart or text box of {sheet.name}")
    return list(dict.fromkeys(changed))
