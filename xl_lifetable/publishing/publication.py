"""A workbook of values: a summary, a sheet for each table, and what made them."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.api.table import LifeTable
from xl_lifetable.core.columns import as_cell
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.methods.layout import Layout
from xl_lifetable.methods.method import Method
from xl_lifetable.publishing import drawing
from xl_lifetable.publishing.drawing import BOLD_FONT, FIRST_ROW, TEXT_FONT, WRAPPED, put
from xl_lifetable.publishing.identity import area_of

LONGEST_SHEET_NAME = 31
PROSE_WIDTH, NARROWEST_PROSE = 66, 30
WIDEST_SUMMARY = 168  # Fitted to a page, its 10 pt is then still 8.
SUMMARY_AGES = (0, 65)
_LINK_FONT = Font(name=drawing.FACE, size=10, underline="single", color="0563C1")


@dataclass(frozen=True)
class Entry:
    identity: dict[str, str]
    outcome: LifeTable | LifeTableError


def publication(
    method: Method, entries: Sequence[Entry], provenance: Sequence[tuple[str, str]]
) -> bytes:
    book, layout = drawing.new_workbook(), method.layout
    summary = drawing.new_sheet(book, "Summary", landscape=True)
    _about(drawing.new_sheet(book, "About"), provenance)
    taken, titles = {"summary", "about", "history"}, []  # Excel reserves History.
    for entry in entries:
        title = None
        if isinstance(entry.outcome, LifeTable):
            title = sheet_name(" ".join(entry.identity.values()), taken)
            _table(
                drawing.new_sheet(book, title, landscape=layout.landscape),
                layout,
                entry.identity,
                entry.outcome,
            )
        titles.append(title)
    _summary(summary, entries, titles)
    return drawing.to_bytes(book)


def sheet_name(wish: str, taken: set[str]) -> str:
    """A name that Excel accepts and no other sheet has, whatever the letter case."""
    base = " ".join(re.sub(r"[][:*?/\\\x00-\x1f\ud800-\U0010ffff]", " ", wish).split())
    for number in itertools.count(1):
        suffix = f" ({number})" if number > 1 else ""
        name = (base[: LONGEST_SHEET_NAME - len(suffix)].strip("' ") or "Table") + suffix
        if name.casefold() not in taken:
            break
    taken.add(name.casefold())
    return name


def _table(sheet: Worksheet, layout: Layout, identity: dict[str, str], table: LifeTable) -> None:
    put(sheet, 1, 1, identity.get("year"), BOLD_FONT)
    put(sheet, 1, 4, area_of(identity), BOLD_FONT)
    drawing.draw_table(
        sheet,
        layout,
        table.shown,
        layout.captions[identity.get("sex", "total")],
        len(table),
        radix=table.lx[0],
    )
    for row, values in enumerate(table.rows(), FIRST_ROW):
        for column, value in enumerate(values, 1):
            if value != "":
                sheet.cell(row, column, value)


def _summary(sheet: Worksheet, entries: Sequence[Entry], titles: Sequence[str | None]) -> None:
    names = list(dict.fromkeys(name for entry in entries for name in entry.identity))
    tables = [entry.outcome for entry in entries if isinstance(entry.outcome, LifeTable)]
    keys = [key for key in ("ex", "ex_lower", "ex_upper") if key in tables[0].columns]
    figures = [(age, key) for age in SUMMARY_AGES for key in keys]
    headings = [
        *names,
        *(f"e{age}{key[2:]}".replace("_", " ") for age, key in figures),
        "sheet",
        "notes",
    ]
    for column, heading in enumerate(headings, 1):
        cell = put(sheet, 1, column, heading, BOLD_FONT)
        cell.border = Border(bottom=Side(style="medium"))
        cell.alignment = Alignment(
            horizontal="center" if len(names) < column < len(headings) - 1 else "left"
        )
    longest = [max(len(h), *(len(e.identity.get(h, "")) for e in entries)) for h in headings[:-2]]
    sizes = [min(max(length, 5) + 2, 28) for length in longest]
    sizes.append(max(len(title or "sheet") for title in titles))
    sizes.append(max(min(WIDEST_SUMMARY - sum(sizes), PROSE_WIDTH), NARROWEST_PROSE))
    for column, size in enumerate(sizes, 1):
        sheet.column_dimensions[get_column_letter(column)].width = size
    if sum(sizes) > WIDEST_SUMMARY:
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=False)

    for row, (entry, title) in enumerate(zip(entries, titles, strict=True), 2):
        table = entry.outcome
        for column, name in enumerate(names, 1):
            put(sheet, row, column, entry.identity.get(name)).alignment = Alignment(vertical="top")
        if isinstance(table, LifeTableError):
            _prose(sheet, row, len(headings), f"ERROR: {table}", BOLD_FONT)
            continue
        for column, (age, key) in enumerate(figures, len(names) + 1):
            if age in table.ages.starts:
                cell = put(
                    sheet,
                    row,
                    column,
                    as_cell(float(table.columns[key][table.ages.starts.index(age)])),
                )
                cell.number_format, cell.alignment = "0.00", Alignment("center", "top")
        link = put(sheet, row, len(headings) - 1, title, _LINK_FONT)
        link.alignment = Alignment(vertical="top")
        link.hyperlink = Hyperlink(link.coordinate, location=f"{quote_sheetname(title or '')}!A1")
        _prose(
            sheet,
            row,
            len(headings),
            " ".join(n.labelled for n in table.records if n.level != "step"),
        )
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"


def _about(sheet: Worksheet, provenance: Sequence[tuple[str, str]]) -> None:
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 24, PROSE_WIDTH
    for row, (label, text) in enumerate(provenance, 1):
        put(sheet, row, 1, label, BOLD_FONT).alignment = WRAPPED
        _prose(sheet, row, 2, text)


def _prose(sheet: Worksheet, row: int, column: int, text: str, font: Font = TEXT_FONT) -> None:
    """Wrapped, in a row tall enough for it: not every program fits rows on opening."""
    put(sheet, row, column, text, font).alignment = WRAPPED
    lines = len(text) // (sheet.column_dimensions[get_column_letter(column)].width - 4) + 1
    sheet.row_dimensions[row].height = min(13 * lines + 2, 400)
