"""The sheets of a new edition: a copy of the latest for a new period, or the same ones renamed."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.matching.periods import Period, period_of, respelled
from xl_lifetable.matching.published import Published
from xl_lifetable.templates import names
from xl_lifetable.templates.printed import PrintedTables, tables_in
from xl_lifetable.templates.template import Template
from xl_lifetable.xlsx.adding import add_names
from xl_lifetable.xlsx.areas import LONGEST_SHEET_NAME, cell_name, places_of
from xl_lifetable.xlsx.copying import copy_sheet, rename_sheet, repoint, with_sheet_renamed
from xl_lifetable.xlsx.sheet import Sheet, is_same
from xl_lifetable.xlsx.workbook import Workbook


@dataclass(frozen=True)
class Change:
    """The periods that the live sheets show, and that the data is for."""

    old: Period | None
    new: Period | None

    @classmethod
    def of(cls, template: Template, printed: PrintedTables, year: str) -> "Change":
        shown = [table.year for table in printed.live.values()] + [template.slots[0].period]
        return cls(next(filter(None, map(period_of, shown)), None), period_of(year))

    def spell(self, text: str) -> str:
        return respelled(text, self.old, self.new) if self.old and self.new else text

    @property
    def is_earlier(self) -> bool:
        return bool(self.old and self.new and self.new < self.old)


def live_sheets(template: Template, printed: PrintedTables) -> list[str]:
    own = {table.sheet_name for table in printed.live.values()}
    return [name for name in template.book.tabs if name in own]


def sheets_of_period(template: Template, printed: PrintedTables, change: Change) -> dict[str, str]:
    """For each live sheet, the one that holds the new period already."""
    book = template.book
    live = live_sheets(template, printed)
    if change.old == change.new:
        return {name: name for name in live}
    if all(map(period_of, live)):
        return {name: own for name in live if (own := book.sheet_named(change.spell(name)))}
    older = [t.sheet_name for t in tables_in(book, book.sheets) if period_of(t.year) == change.new]
    return dict(zip(live, dict.fromkeys(older), strict=False))


def add_sheets(template: Template, printed: PrintedTables, change: Change) -> dict[str, str]:
    """Copies of the live sheets, named and placed as the others are. Gives their names."""
    book = template.book
    live = live_sheets(template, printed)
    copies = {name: _new_name(name, change) for name in live}
    if taken := next(filter(book.sheet_named, copies.values()), None):
        raise LifeTableError(f"The workbook has a sheet {taken} already. Rename or delete it.")
    for place, name in enumerate(live, _place(book, live, change)):
        copy_sheet(book, name, copies[name], place)
    return copies


def make_live(template: Template, copies: dict[str, str]) -> None:
    """Our names and formulas turn to the copies."""
    book = template.book

    def turned(text: str) -> str:
        for old, new in copies.items():
            text = with_sheet_renamed(text, old, new)
        return text

    ours = template.slots[0].inputs["ages"].sheet.name
    repoint(book.package, [book.sheet_parts[ours]], turned)
    add_names(book, {one.name: turned(book.names[None, one.name]) for one in template.inputs})


def check_references(book: Workbook, copies: Collection[str]) -> list[Note]:
    """A change on the year before would now be one on the year before that."""
    records = [name for name in book.sheets if name not in copies and period_of(name)]
    places = []
    for name in copies:
        formulas = book.formulas_in(name).items()
        cells = [at for at, text in formulas if any(_refers_to(text, old) for old in records)]
        places += places_of(name, cells)
    remedy = "If they compare with the period before, point them at its sheet"
    text = f"These formulas still use an older period's sheet. {remedy}: {listing(places)}."
    return [warning(text)] if places else []


def _refers_to(formula: str, sheet: str) -> bool:
    return sheet in formula and with_sheet_renamed(formula, sheet, "") != formula


def rename_sheets(
    template: Template, printed: PrintedTables, change: Change, notes: list[Note]
) -> dict[str, str]:
    renamed = {}
    for name in live_sheets(template, printed):
        if (new := change.spell(name)[:LONGEST_SHEET_NAME]) == name:
            continue
        if template.book.sheet_named(new):
            notes.append(warning(f"The sheet {name} keeps its name, since there is a sheet {new}."))
        else:
            rename_sheet(template.book, name, new)
            notes.append(Note(f"The sheet {name} is now called {new}."))
            renamed[name] = new
    return renamed


def on_sheets(printed: PrintedTables, renamed: dict[str, str]) -> PrintedTables:
    def moved(table: Published) -> Published:
        if table.sheet is None or table.sheet_name not in renamed:
            return table
        return replace(table, sheet=replace(table.sheet, name=renamed[table.sheet_name]))

    live = {suffix: moved(table) for suffix, table in printed.live.items()}
    return PrintedTables(live, list(map(moved, printed.others)))


def freeze(book: Workbook, name: str, values: Sheet, ours: str) -> None:
    """The sheet becomes a record of these values, with the digits that it was issued with."""
    issued = {place: (then, now) for place, then, now in book.listed(names.ISSUED_NAME, 3)}
    sheet = book.sheets[name]
    is_ours = re.compile(f"{re.escape(ours)}|{names.INPUT_PREFIX}")
    for position, formula in book.formulas_in(name).items():
        if is_ours.search(formula):
            value = values.values.get(position)
            then, now = issued.get(f"{name}!{cell_name(position)}", (value, value))
            sheet.write(position, then if is_same(now, value) else value)
    book.forget_calculation_chain()


def forget_issued(book: Workbook) -> None:
    """The list is of the adopted period."""
    if found := book.named(names.ISSUED_NAME):
        for position in found[1]._replace(top=found[1].top - 1).cells():
            found[0].write(position, None)


def _new_name(name: str, change: Change) -> str:
    if (spelled := change.spell(name)) != name:
        return spelled[:LONGEST_SHEET_NAME]
    return f"{name[: LONGEST_SHEET_NAME - len(str(change.new)) - 1]} {change.new}"


def _place(book: Workbook, live: list[str], change: Change) -> int:
    dated = [(at, period) for at, tab in enumerate(book.tabs) if (period := period_of(tab))]
    if len({period for _, period in dated}) < 2 or change.new is None:
        return book.tabs.index(live[-1]) + 1
    is_newest_first = dated[0][1] > dated[-1][1]
    following = (at for at, period in dated if (period < change.new) == is_newest_first)
    return next(following, dated[-1][0] + 1)
