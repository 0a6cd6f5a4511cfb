"""A workbook of tables: a summary, a sheet for each table, and what made them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.api.table import LifeTable
from xl_lifetable.methods.layout import Layout
from xl_lifetable.methods.method import Method
from xl_lifetable.reading.pair.periods import area_of
from xl_lifetable.reports import drawing
from xl_lifetable.reports.drawing import BOLD_FONT, FIRST_ROW, TABLE_FONT, WRAPPED, put
from xl_lifetable.reports.pages import leave_unprinted, running_title
from xl_lifetable.reports.release import draw_release
from xl_lifetable.reports.release.figures import Release
from xl_lifetable.reports.summary import PROSE_WIDTH, Entry, draw_summary, prose
from xl_lifetable.reports.words import Words
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.rates import Calculation
from xl_lifetable.templates.formulas.table import live_table, printed_names
from xl_lifetable.templates.formulas.terms import Term
from xl_lifetable.templates.names import FITTED_NAME, RECORD_NAME, input_name
from xl_lifetable.xlsx.areas import Area, absolute

AREA_COLUMN = 4


@dataclass(frozen=True)
class Publication:
    """`sheets` has each entry's sheet, and None for a table that failed."""

    content: bytes
    sheets: list[str | None]


@dataclass(frozen=True)
class Imprint:
    """What a publication says of itself. `provenance` has keys of `words` as its labels."""

    words: Words
    title: str
    source: str
    provenance: Sequence[tuple[str, str]]
    record: Sequence[tuple[str, str]]


def publication(
    method: Method, entries: Sequence[Entry], imprint: Imprint, release: Release | None = None
) -> Publication:
    book = drawing.new_workbook()
    words = imprint.words
    layout = words.layout(method.layout)
    layout = replace(layout, title=imprint.title or layout.title)
    taken = {"history"}  # Excel reserves it.

    def new_sheet(wish: str, landscape: bool = True) -> Worksheet:
        sheet = drawing.new_sheet(book, drawing.sheet_name(wish, taken), landscape=landscape)
        running_title(sheet, layout.title)
        return sheet

    if release:
        draw_release(release, new_sheet, layout.title, imprint.source)
    summary = new_sheet(words("summary"))
    about = new_sheet(words("about"), False)
    _about(book, about, imprint)
    names: list[str | None] = []
    for entry in entries:
        if not isinstance(table := entry.outcome, LifeTable):
            names.append(None)
            continue
        sheet = new_sheet(_name(entry, words), layout.landscape)
        names.append(sheet.title)
        _frame(sheet, layout, entry.identity, table, imprint.source)
        if entry.calculation:
            owner = book if len(entries) == 1 else sheet
            prints_status = not (release or words.is_chosen)
            _formulas(owner, sheet, entry.calculation, table, imprint.source, prints_status)
        else:
            _values(sheet, table)
        if "n" in table.shown and (is_open := np.isinf(table.n)).any():
            row = FIRST_ROW + int(is_open.argmax())
            put(sheet, row, table.shown.index("n") + 1, words("open"), TABLE_FONT)
    with_chart = not release
    draw_summary(summary, entries, names, imprint.title, layout.title, words, with_chart)
    for for_the_office in (summary, about) if release else ():
        leave_unprinted(for_the_office)
        for_the_office.print_title_rows = None
    return Publication(drawing.to_bytes(book), names)


def _name(entry: Entry, words: Words) -> str:
    identity = dict(entry.identity)
    if words.is_chosen and "sex" in identity:
        identity["sex"] = words(identity["sex"])
    return " ".join(identity.values()) or words("table")


def _frame(
    sheet: Worksheet, layout: Layout, identity: dict[str, str], table: LifeTable, source: str
) -> None:
    put(sheet, 1, 1, identity.get("year"), BOLD_FONT)
    put(sheet, 1, AREA_COLUMN, area_of(identity), BOLD_FONT)
    caption = layout.captions[identity.get("sex", "total")]
    drawing.draw_table(sheet, layout, table.shown, caption, len(table), radix=table.lx[0])
    for merged in np.flatnonzero(np.isnan(table.columns["lx"])).tolist():
        sheet.row_dimensions[FIRST_ROW + merged].hidden = True
    if source:
        put(sheet, FIRST_ROW + len(table), 1, source, TABLE_FONT)


def _values(sheet: Worksheet, table: LifeTable) -> None:
    for row, values in enumerate(table.rows(), FIRST_ROW):
        for column, value in enumerate(values, 1):
            if value != "":
                sheet.cell(row, column, value)


def _formulas(
    owner: Workbook | Worksheet,
    sheet: Worksheet,
    work: Calculation,
    table: LifeTable,
    source: str,
    prints_status: bool,
) -> None:
    """The workings stand to the right, outside the printed page. The status is above the table."""
    grid = Grid(FIRST_ROW, printed_names(work, table.shown))
    width = len(table.shown)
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
    sheet.print_area = f"A1:{get_column_letter(width)}{row if prints_status else row - 1}"
    ages = "age, as given" if "age, as given" in grid.places else "age"
    inputs = {"ages": [grid.at(ages, 0), grid.at(ages, len(work.counts.ages) - 1)]} | live.counts
    areas = {key: Area.parse(grid.span(cells).text) for key, cells in inputs.items()}
    names = {input_name(key): absolute(sheet.title, area) for key, area in areas.items()}
    for name, text in (names | ({FITTED_NAME: "TRUE"} if work.is_fitted else {})).items():
        owner.defined_names[name] = DefinedName(name, attr_text=text)


def _about(book: Workbook, sheet: Worksheet, imprint: Imprint) -> None:
    """The record stands below what prints."""
    sheet.column_dimensions["A"].width = 24
    sheet.column_dimensions["B"].width = PROSE_WIDTH
    given = ("title_label", imprint.title), ("source", imprint.source), *imprint.provenance
    lines = [(imprint.words.texts.get(key, key), text) for key, text in given if text]
    top = len(lines) + 2
    for row, (label, text) in (*enumerate(lines, 1), *enumerate(imprint.record, top)):
        put(sheet, row, 1, label, BOLD_FONT).alignment = WRAPPED
        prose(sheet, row, 2, text)
    sheet.print_area = f"A1:B{len(lines)}"
    place = absolute(sheet.title, Area(top, 1, top + len(imprint.record) - 1, 2))
    book.defined_names[RECORD_NAME] = DefinedName(RECORD_NAME, attr_text=place)
