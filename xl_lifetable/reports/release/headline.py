"""The sheet Headline: e0 and e65 with the periods across."""

import math

from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from xl_lifetable.reports.drawing import BOLD_FONT, FACE, TEXT_FONT, TITLE_FONT, put
from xl_lifetable.reports.release import parts
from xl_lifetable.reports.release.figures import Line, Release

WIDEST_FITTED = 175  # In a column's units. Fitted to a page, its 10 pt is then still 8.
HEAD_ROWS = 5
NOTE_ROWS = 4
GAP = "gap"
_GAP_FONT = Font(name=FACE, size=10, italic=True)


def draw_headline(sheet: Worksheet, release: Release, title: str, source: str) -> None:
    labels, heads = _heads(release)
    widths = _widths(release, heads)
    parts.set_widths(sheet, widths)
    if sum(widths) > WIDEST_FITTED:
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=False)
        sheet.print_title_cols = f"A:{get_column_letter(len(labels))}"
    sheet.freeze_panes = f"{get_column_letter(len(labels) + 1)}1"
    put(sheet, 1, 1, title, TITLE_FONT)
    sheet.row_dimensions[1].height = 20
    row = 2
    page_top = 1
    for age in release.ages:
        for areas in _pages(release):
            needed = HEAD_ROWS + NOTE_ROWS + len(areas) * len(_row_keys(release))
            if row > 2 and row - page_top + needed > parts.ROWS_ON_A_PAGE:
                sheet.row_breaks.append(Break(row - 1))
                page_top = row
            parts.heading(sheet, row + 1, release.words(f"e{age}"))
            parts.column_heads(sheet, row + 2, labels, heads)
            sheet.row_dimensions[row + 2].height = 27 if release.level else 14
            row += 3
            for area in areas:
                row = _area(sheet, row, release, area, age, len(labels))
                parts.rule_above(sheet, row, len(widths))
            row = parts.footnotes(sheet, row, [*_notes(release, areas), source], len(widths))


def _row_keys(release: Release) -> list[str]:
    has_gap = {"male", "female"} <= set(release.sexes)
    return [*release.sexes, GAP] if has_gap else list(release.sexes)


def _pages(release: Release) -> list[list[str]]:
    """The areas, shared evenly among the fewest pages."""
    areas = release.areas
    most = (parts.ROWS_ON_A_PAGE - HEAD_ROWS - NOTE_ROWS) // len(_row_keys(release))
    pages = math.ceil(len(areas) / most)
    size = math.ceil(len(areas) / pages)
    return [areas[start : start + size] for start in range(0, len(areas), size)]


def _heads(release: Release) -> tuple[list[str], list[str]]:
    words = release.words
    latest = release.periods[-1]
    heads = [period or words("years") for period in release.periods]
    if release.level:
        heads += [f"{latest} {words(side)}".strip() for side in ("lower", "upper")]
    if len(release.periods) > 1:
        heads.append(words("change"))
        if release.level:
            heads.append("")  # for the mark of a change beyond chance
    return release.label_headings, heads


def _widths(release: Release, heads: list[str]) -> list[float]:
    """A limit's heading takes two lines."""
    sexes = list(map(release.words, _row_keys(release)))
    labels = [release.areas, sexes] if any(release.areas) else [sexes]
    figures = [
        parts.width_of([head[:4], head[5:]] if " " in head else [head], 8) if head else 2
        for head in heads
    ]
    widths = [*(parts.width_of(own, 12) for own in labels), *figures]
    widths[0] += max(0, parts.NARROWEST - sum(widths))
    return widths


def _area(sheet: Worksheet, top: int, release: Release, area: str, age: int, labels: int) -> int:
    """It gives the row after its own."""
    put(sheet, top, 1, area, BOLD_FONT)
    keys = [key for key in _row_keys(release) if key == GAP or (area, key) in release.lines]
    for row, key in enumerate(keys, top):
        line = Line(area, key)
        font = _GAP_FONT if key == GAP else TEXT_FONT
        mark = " †" if line in release.small_lines else ""
        put(sheet, row, labels, release.words(key) + mark, font)
        values = [_figure(release, line, period, age) for period in release.periods]
        limits = [
            release.figure(line, release.periods[-1], age, f"ex_{side}")
            for side in ("lower", "upper")
            if release.level
        ]
        for column, value in enumerate([*values, *limits], labels + 1):
            parts.figure(sheet, row, column, value, font=font)
        if len(values) > 1:
            parts.figure(sheet, row, column + 1, values[-1] - values[-2], parts.SIGNED, font)
            if release.is_beyond_chance(line, age):
                put(sheet, row, column + 2, "*")
    return top + len(keys)


def _figure(release: Release, line: Line, period: str, age: int) -> float:
    if line.sex != GAP:
        return release.figure(line, period, age)
    women, men = (release.figure(Line(line.area, sex), period, age) for sex in ("female", "male"))
    return women - men


def _notes(release: Release, areas: list[str]) -> list[str]:
    notes = []
    if len(release.periods) > 1:
        old, new = release.periods[-2:]
        notes.append(release.words("note_change", old=old, new=new))
        if release.level:
            notes.append(release.words("note_chance", level=release.level))
    if any(line.area in areas for line in release.small_lines):
        notes.append(release.words("note_small"))
    return notes
