"""The published cells become references to our sheet, scaled and rounded as they were stored."""

import math
from collections.abc import Collection

import numpy as np

from xl_lifetable.jobs.adopt.our_sheet import Block
from xl_lifetable.matching.finding import WORKINGS_SHEET
from xl_lifetable.matching.precision import ROUNDINGS
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.templates.printed import cells_of
from xl_lifetable.xlsx.areas import Position, qualified
from xl_lifetable.xlsx.sheet import Sheet

UNROUNDED_DIGITS = 9  # An office that keeps so many has not rounded on purpose.


def link_cells(theirs: Sheet, table: Published, block: Block, kept: Collection[Position]) -> None:
    """`kept` are the office's own formulas. A row that our table lacks is emptied."""
    for key in block.cells.keys() & table.columns.keys():
        column = table.columns[key]
        sources = block.cells[key]
        is_unrounded = np.nanmedian(column.values / column.half) > 10**UNROUNDED_DIGITS
        rows = {row for row, _ in cells_of(table, key)} | set(table.unread_rows(key))
        for row in (row for row in sorted(rows) if table.position(key, row) not in kept):
            if row >= len(sources) or sources[row] is None:
                theirs.write(table.position(key, row), None)
                continue
            source = qualified(WORKINGS_SHEET, sources[row])
            formula = source if column.scale == 1 else f"{source}*{column.scale:.0f}"
            if key in table.results and not is_unrounded:
                formula = _rounded(formula, column, row)
            if key.startswith("mx") and formula != source:  # A rate that is not given is blank.
                formula = f'IF({source}="","",{formula})'
            theirs.write_formula(table.position(key, row), formula)


def _rounded(value: str, column: Printed, row: int) -> str:
    decimals = round(-math.log10(2 * column.half[row] * column.scale))
    return ROUNDINGS[column.rounding].formula.format(value, decimals)
