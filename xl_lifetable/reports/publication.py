"""A workbook of tables: a summary, a sheet for each table, and what made them."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from openpyxl import Workbook
from openpyxl.utils import absolute_coordinate, get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.api.table import LifeTable
from xl_lifetable.methods.layout import Layout
from xl_lifetable.methods.method import Method
from xl_lifetable.reading.pair.periods import area_of
from xl_lifetable.reports import drawing
from xl_lifetable.reports.drawing import BOLD_FONT, FIRST_ROW, TABLE_FONT, WRAPPED, put
from xl_lifetable.reports.summary import PROSE_WIDTH, Entry, draw_summary, prose
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.rates import Calculation
from xl_lifetable.templates.formulas.table import live_table, printed_names
from xl_lifetable.templates.formulas.terms import Term
from xl_lifetable.templates.names import FITTED_NAME, input_name

LONGEST_SHEET_NAME = 31
AREA_COLUMN = 4


@dataclass(frozen=True)
class Publication:
    """`sheets` has each entry's sheet, and None for a table that failed."""

    content: bytes
    sheets: list[str | None]


def publication(
    method: Method,
    entries: Sequence[Entry],
    provenance: Sequence[tuple[str, str]],
    title: str = "",
    source: str = "",
) -> Publication:
    book = drawing.new_workbook()
    layout = replace(method.layout, title=title or method.layout.title)
    summary = drawing.new_sheet(book, "Summary", landscape=True)
    given = [(label, text) for label, text in (("Title", title), ("Source", source)) if text]
    _about(drawing.new_sheet(book, "About"), [*given, *provenance])
    taken, names = {"summary", "about", "history"}, []  # Excel reserves History.
    for entry in entries:
        name = None
        if isinstance(entry.outcome, LifeTable):
            name = sheet_name(" ".join(entry.identity.values()), taken)
            sheet = drawing.new_sheet(book, name, landscape=layout.landscape)
            _frame(sheet, layout, entry.identity, entry.outcome, source)
            if entry.calculation:
                _formulas(
                    book if len(entries) == 1 else sheet,
                    sheet,
                    entry.calculation,
                    entry.outcome,
                    source,
                )
            else:
                _values(sheet, entry.outcome)
        names.append(name)
    draw_summary(summary, entries, names, title, layout.title)
    return Publication(drawing.to_bytes(book), names)


def sheet_name(wish: str, taken: set[str]) -> str:
    """A name that Excel accepts and no other sheet has, whatever the letter case."""
    base = " ".join(
        re.sub(r"[][:*?/\\\x00-\x1f\ud800-\U0010ffff]|_x[0-9a-fA-F]{4}_", " ", wish).split()
    )
    for number in itertools.count(1):
        suffix = f" ({number})" if number > 1 else ""
        name = (base[: LONGEST_SHEET_NAME - len(suffix)].strip("' ") or "Table") + suffix
        if name.casefold() not in taken:
            break
    taken.add(name.casefold())
    return name


def _frame(
    sheet: Worksheet, layout: Layout, identity: dict[str, str], table: LifeTable, source: str
) -> None:
    put(sheet, 1, 1, identity.get("year"), BOLD_FONT)
    put(sheet, 1, AREA_COLUMN, area_of(identity), BOLD_FONT)
    caption = layout.captions[identity.get("sex", "total")]
    drawing.draw_table(sheet, layout, table.shown, caption, len(table), radix=table.lx[0])
    if source:
        put(sheet, FIRST_ROW + len(table), 1, source, TABLE_FONT)


def _values(sheet: Worksheet, table: LifeTable) -> None:
    for row, values in enumerate(table.rows(), FIRST_ROW):
        for column, value in enumerate(values, 1):
            if value != "":
                sheet.cell(row, column, value)


def _formulas(
    owner: Workbook | Worksheet, sheet: Worksheet, work: Calculation, table: LifeTable, source: str
) -> None:
    """The workings stand to the right, outside the printed page. The status is above the table."""
    grid, width = Grid(FIRST_ROW, printed_names(work, table.shown)), len(table.shown)
    live = live_table(grid, work, table.shown)
    for (row, column), content in grid.cells.items():
        cell = drawing.cell_at(sheet, row, column)
        cell.value = f"={content.text}" if isinstance(content, Term) else content
        if column > width:
            cell.font = TABLE_FONT
            if row < FIRST_ROW:
                cell.alignment = drawing.CENTRED
                sheet.column_dimensions[get_column_letter(column)].width = 17
    row = FIRST_ROW + len(table) + bool(source)
    for place, font in (((1, width + 2), BOLD_FONT), ((row, 1), TABLE_FONT)):
        drawing.cell_at(sheet, *place).font = font
    sheet.cell(1, width + 2, f"={live.status.text}")
    status = f"{get_column_letter(width + 2)}1"
    sheet.cell(row, 1, f"={status}")
    if width > AREA_COLUMN + 1:  # A warning must show above the table itself, too.
        alarm = drawing.cell_at(sheet, 1, width - 1)
        alarm.value = f'=IF(LEFT({status},5)="Plain","",LEFT({status},FIND(":",{status})-1))'
        alarm.font = drawing.ALARM_FONT
    sheet.print_area = f"A1:{get_column_letter(width)}{row}"
    ages = grid.span(
        [
            grid.at("age, as given" if "age, as given" in grid.places else "age", r)
            for r in (0, len(work.counts.ages) - 1)
        ]
    )
    spans = {"ages": ages} | {key: grid.span(cells) for key, cells in live.counts.items()}
    names = {
        input_name(key): f"{quote_sheetname(sheet.title)}!{absolute_coordinate(span.text)}"
        for key, span in spans.items()
    }
    for name, text in (names | ({FITTED_NAME: "TRUE"} if work.is_fitted else {})).items():
        owner.defined_names[name] = DefinedName(name, attr_text=text)


def _about(sheet: Worksheet, provenance: Sequence[tuple[str, str]]) -> None:
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 24, PROSE_WIDTH
    for row, (label, text) in enumerate(provenance, 1):
        put(sheet, row, 1, label, BOLD_FONT).alignment = WRAPPED
        prose(sheet, row, 2, text)
