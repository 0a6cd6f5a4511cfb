"""A publication's first sheet: a row for each table, and a chart of e0."""

from collections.abc import Sequence
from dataclasses import dataclass

from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.api.summary import SUMMARY_AGES
from xl_lifetable.api.table import LifeTable
from xl_lifetable.core.columns import as_cell
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.reading.pair.periods import area_of
from xl_lifetable.reports import drawing
from xl_lifetable.reports.chart_style import style_chart
from xl_lifetable.reports.drawing import ALARM_FONT, BOLD_FONT, FIRST_ROW, TEXT_FONT, WRAPPED, put
from xl_lifetable.reports.words import Words
from xl_lifetable.templates.formulas.rates import Calculation
from xl_lifetable.xlsx.areas import Position

PROSE_WIDTH = 66
NARROWEST_PROSE = 30
WIDEST_SUMMARY = 168  # Fitted to a page, its 10 pt is then still 8.
ABOVE_CHART = 200  # points. With more, a page would end inside the chart.
MOST_LINES = 8
MOST_BARS = 60
TOO_MANY = "There are too many tables for one chart. A release has a chart for each area."
_TRANSLATED = "year", "sex", "area", "lower", "upper", "sheet", "notes"
_LINK_FONT = Font(name=drawing.FACE, size=10, underline="single", color="0563C1")


@dataclass(frozen=True)
class Entry:
    """With a `calculation`, the table is written as formulas."""

    identity: dict[str, str]
    outcome: LifeTable | LifeTableError
    calculation: Calculation | None = None


def draw_summary(
    sheet: Worksheet,
    entries: Sequence[Entry],
    sheets: Sequence[str | None],
    title: str,
    running: str,
    words: Words,
    with_chart: bool,
) -> None:
    """Scripts read the headings from row 1, so only a title that is asked for moves them down."""
    top = 3 if title else 1
    if title:
        put(sheet, 1, 1, title, drawing.TITLE_FONT)
        sheet.row_dimensions[1].height = 20
    names = list(dict.fromkeys(name for entry in entries for name in entry.identity))
    tables = [entry.outcome for entry in entries if isinstance(entry.outcome, LifeTable)]
    keys = [key for key in ("ex", "ex_lower", "ex_upper") if key in tables[0].columns]
    figures = [(age, key) for age in SUMMARY_AGES for key in keys]
    headings = _headings(names, figures, words)
    _head(sheet, top, headings, len(names), entries, sheets)

    shared = _shared_notes(tables)
    for row, (entry, name) in enumerate(zip(entries, sheets, strict=True), top + 1):
        table = entry.outcome
        for column, key in enumerate(names, 1):
            put(sheet, row, column, _label(entry, key, words)).alignment = Alignment(vertical="top")
        if isinstance(table, LifeTableError) or name is None:
            prose(sheet, row, len(headings), f"ERROR: {table}", ALARM_FONT)
            continue
        for column, (age, key) in enumerate(figures, len(names) + 1):
            _figure(sheet, (row, column), table, age, key, name if entry.calculation else "")
        link = put(sheet, row, len(headings) - 1, name, _LINK_FONT)
        link.alignment = Alignment(vertical="top")
        link.hyperlink = Hyperlink(link.coordinate, location=f"{quote_sheetname(name)}!A1")
        _table_notes(sheet, (row, len(headings)), table, shared, is_first=table is tables[0])
    sheet.freeze_panes = f"A{top + 1}"
    sheet.print_title_rows = f"{top}:{top}"
    if with_chart and len(tables) > 1 and 0 in tables[0].ages.starts:
        _chart(sheet, entries, names, top, running, words)


def _headings(names: list[str], figures: Sequence[tuple[int, str]], words: Words) -> list[str]:
    def said(key: str) -> str:
        return words(key) if words.is_chosen and key in _TRANSLATED else key

    of_figures = (f"e{age} {said(key[3:])}".strip() for age, key in figures)
    return [*map(said, names), *of_figures, said("sheet"), said("notes")]


def _shared_notes(tables: Sequence[LifeTable]) -> list[Note]:
    first, *others = tables
    return [note for note in _notes(first) if others and all(note in t.records for t in others)]


def _label(entry: Entry, key: str, words: Words) -> str:
    label = entry.identity.get(key, "")
    return words(label) if key == "sex" and label and words.is_chosen else label


def _figure(
    sheet: Worksheet, at: Position, table: LifeTable, age: int, key: str, live_sheet: str
) -> None:
    if age not in table.ages.starts:
        return
    row = table.ages.starts.index(age)
    cell = put(sheet, *at, as_cell(float(table.columns[key][row])))
    cell.number_format = "0.00"
    cell.alignment = Alignment("center", "top")
    if live_sheet and key in table.shown and cell.value is not None:
        letter = get_column_letter(table.shown.index(key) + 1)
        cell.value = f"={quote_sheetname(live_sheet)}!{letter}{FIRST_ROW + row}"


def _table_notes(
    sheet: Worksheet, at: Position, table: LifeTable, shared: list[Note], is_first: bool
) -> None:
    own = [note for note in _notes(table) if note not in shared]
    once = [note.about("All tables") for note in shared if is_first]
    notes = sorted([*own, *once], key=lambda note: not note.is_warning)
    font = ALARM_FONT if notes and notes[0].is_warning else TEXT_FONT
    prose(sheet, *at, " ".join(note.labelled for note in notes), font)


def prose(sheet: Worksheet, row: int, column: int, text: str, font: Font = TEXT_FONT) -> None:
    """Wrapped, in a row tall enough for it: not every program fits rows on opening."""
    put(sheet, row, column, text, font).alignment = WRAPPED
    lines = len(text) // (sheet.column_dimensions[get_column_letter(column)].width - 4) + 1
    sheet.row_dimensions[row].height = min(13 * lines + 2, 400)


def _notes(table: LifeTable) -> list[Note]:
    return [note for note in table.records if note.level != "step"]


def _head(
    sheet: Worksheet,
    row: int,
    headings: list[str],
    keys: int,
    entries: Sequence[Entry],
    sheets: Sequence[str | None],
) -> None:
    for column, heading in enumerate(headings, 1):
        cell = put(sheet, row, column, heading, BOLD_FONT)
        cell.border = Border(bottom=Side(style="medium"))
        cell.alignment = Alignment("center" if keys < column < len(headings) - 1 else "left")
    longest = [max(len(h), *(len(e.identity.get(h, "")) for e in entries)) for h in headings[:-2]]
    sizes = [min(max(length, 5) + 2, 28) for length in longest]
    sizes.append(max(len(name or "sheet") for name in sheets) + 2)
    sizes.append(max(min(WIDEST_SUMMARY - sum(sizes), PROSE_WIDTH), NARROWEST_PROSE))
    for column, size in enumerate(sizes, 1):
        sheet.column_dimensions[get_column_letter(column)].width = size
    if sum(sizes) > WIDEST_SUMMARY:
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=False)


def _chart(
    sheet: Worksheet, entries: Sequence[Entry], names: list[str], top: int, title: str, words: Words
) -> None:
    """Lines over the years if there are few enough, or else a bar for each table."""
    rows_of: dict[str, list[int]] = {}
    for row, entry in enumerate(entries, top + 1):
        line = f"{area_of(entry.identity)} {_label(entry, 'sex', words)}".strip()
        rows_of.setdefault(line or "e0", []).append(row)
    year_in = {row: entry.identity.get("year") for row, entry in enumerate(entries, top + 1)}
    years = {tuple(map(year_in.get, rows)) for rows in rows_of.values()}
    e0 = len(names) + 1
    last = top + len(entries)
    chart: LineChart | BarChart
    if len(years) == 1 and len(next(iter(years))) > 1 and len(rows_of) <= MOST_LINES:
        chart = LineChart()
        for line, rows in rows_of.items():
            series = Series(Reference(sheet, e0, top + 1, e0, last), title=line)
            series.val.numRef.f = _union(sheet, e0, rows)
            series.smooth = False
            chart.series.append(series)
        chart.set_categories(Reference(sheet, 1, top + 1, 1, last))
        first_line, *_ = rows_of.values()
        for series in chart.series:
            series.cat.numRef.f = _union(sheet, names.index("year") + 1, first_line)
    elif len(entries) <= MOST_BARS:
        chart = BarChart()
        link = sheet.max_column - 1
        chart.series.append(Series(Reference(sheet, e0, top + 1, e0, last), title="e0"))
        chart.set_categories(Reference(sheet, link, top + 1, link, last))
        chart.legend = None
        chart.varyColors = False
        chart.y_axis.scaling.min = 0  # Cut bars would make a small gap look large.
    else:
        sheet.oddFooter.left.text = "" if words.is_chosen else TOO_MANY  # type: ignore[union-attr]
        return
    subject = words("e0") if words.is_chosen else "life expectancy at birth"
    style_chart(chart, f"{title}: {subject}", (20, 8))
    chart.y_axis.number_format = "0.0"
    sheet.add_chart(chart, f"A{last + 2}")
    if sum(sheet.row_dimensions[row].height or 13 for row in range(1, last + 1)) > ABOVE_CHART:
        sheet.row_breaks.append(Break(last + 1))


def _union(sheet: Worksheet, column: int, rows: list[int]) -> str:
    name = quote_sheetname(sheet.title)
    letter = get_column_letter(column)
    if rows[-1] - rows[0] == len(rows) - 1:
        return f"{name}!${letter}${rows[0]}:${letter}${rows[-1]}"
    return "(" + ",".join(f"{name}!${letter}${row}" for row in rows) + ")"
