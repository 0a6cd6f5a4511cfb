"""Life table from selection: a sheet with the live formula, its status and a chart."""

from typing import Any

import numpy as np

from xl_lifetable.api.single import life_table
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import SEXES
from xl_lifetable.hosts.menu.context import Context
from xl_lifetable.hosts.menu.replies import Reply, new_sheet
from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.matching.sheets import Sheet, read_sheets
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reading.labels import roles_in, take_measure
from xl_lifetable.reading.request import Request
from xl_lifetable.xlsx.areas import Area, absolute, column_letters, is_address, split_reference

HEADER_ROW = 6
WIDTH = 11
CHART_SIZE = (18, 7)  # rows and columns
_SELECT = "Select one block of cells with the ages, the deaths and the population."


def table(context: Context) -> list[Reply]:
    context.require_room_for_a_sheet()
    sheet, rows, columns = _selected(context)
    ages, deaths, population = own = _roles(context, sheet, rows, columns)
    methods = [name for name, method in METHODS.items() if not method.needs_standard]
    method = context.ask("method", "choice", "Which method?", methods)
    sex = context.ask("sex", "choice", "Which sex?", SEXES)
    options: dict[str, Any] = {}
    if METHODS[method].by_age_reached:
        options["births"] = context.ask("births", "text", "Type the year's live births.")
    cells = [sheet.grid.values[sheet.grid.codes[rows, column]].tolist() for column in own]
    made = life_table(cells[0], cells[1], cells[2], method, sex, **options)

    ranges = [Area(rows[0] + 1, c + 1, rows[-1] + 1, c + 1) for c in (ages, deaths, population)]
    arguments = ",".join([*(absolute(sheet.name, area) for area in ranges), "B2", "B3", 'B4&""'])
    settings = [
        ["Method", method],
        ["Sex", sex],
        ["Options", "; ".join(map("=".join, options.items()))],
    ]
    keys = made.shown
    first = HEADER_ROW + 1
    last = HEADER_ROW + len(made)
    replies = new_sheet("Life table", [["Status"], *settings], [WIDTH] * len(keys))
    replies.append(Reply("array", f"=LT_CHECK({arguments})", address="B1"))
    replies.append(
        Reply("array", f"=LT_TABLE({arguments})", address=str(Area(HEADER_ROW, 1, last, len(keys))))
    )
    replies.append(Reply("bold", "right", address=str(Area(HEADER_ROW, 1, HEADER_ROW, len(keys)))))
    spans = {key: str(Area(first, c, last, c)) for c, key in enumerate(keys, 1)}
    for key, span in spans.items():
        replies.append(
            Reply("format", METHODS[method].layout.column(key).number_format, address=span)
        )
    left = len(keys) + 2
    place = Area(HEADER_ROW, left, HEADER_ROW + CHART_SIZE[0], left + CHART_SIZE[1])
    return [
        *replies,
        Reply("chart", "Life expectancy by age", "", str(place), (spans["age"], spans["ex"])),
    ]


def _selected(context: Context) -> tuple[Sheet, list[int], list[int]]:
    """Its rows of counts and its columns, from 0."""
    name, address = split_reference(context.selection)
    if not name or not is_address(address):
        raise LifeTableError(_SELECT)
    sheets = read_sheets(context.book, Request(sheet=name), "sheet")
    area = Area.parse(address)
    block = sheets[0].numbers[area.top - 1 : area.bottom, area.left - 1 : area.right]
    filled = np.flatnonzero(np.isfinite(block).sum(axis=1) >= 2) + area.top - 1
    if len(filled) < 2 or block.shape[1] < 3:
        raise LifeTableError(_SELECT)
    columns = list(range(area.left - 1, area.left - 1 + block.shape[1]))
    return sheets[0], list(range(filled[0], filled[-1] + 1)), columns


def _roles(context: Context, sheet: Sheet, rows: list[int], columns: list[int]) -> list[int]:
    """The columns of the ages, the deaths and the population. Only headings save a question."""
    headings = {column: _heading(sheet, rows[0], column) for column in columns}
    by_heading = {
        "age" if "age" in roles_in(text) else take_measure(text)[0]: column
        for column, text in reversed(headings.items())
    }
    if len(columns) == 3 and read_age_label(sheet.grid.text(rows[0], columns[0])):
        fewer, more = sorted(columns[1:], key=lambda column: np.nansum(sheet.numbers[rows, column]))
        by_heading = {"age": columns[0], "deaths": fewer, "population": more} | by_heading
    named = {f"{column_letters(c + 1)} {text}".strip(): c for c, text in headings.items()}
    found = []
    for role in ("age", "deaths", "population"):
        alike = [text for text in headings.values() if take_measure(text)[0] == role]
        if role in by_heading and len(alike) < 2:
            found.append(by_heading[role])
        else:
            found.append(
                named[context.ask(role, "choice", f"Which column holds the {role}?", list(named))]
            )
    return found


def _heading(sheet: Sheet, below: int, column: int) -> str:
    texts = (sheet.grid.text(row, column) for row in dict.fromkeys((max(below - 1, 0), 0)))
    return next((text for text in texts if text[:1].isalpha() and not read_age_label(text)), "")
