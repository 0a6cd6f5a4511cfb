"""The published cells become references to our sheet, scaled and rounded as they were stored."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.templates.names import input_name
from xl_lifetable.templates.our_sheet import SHEET_NAME, Block
from xl_lifetable.templates.printed import cells_of
from xl_lifetable.xlsx.areas import Area, Position, absolute, cell_name, qualified
from xl_lifetable.xlsx.sheet import Sheet
from xl_lifetable.xlsx.values import as_text

UNROUNDED_DIGITS = 9  # An office that keeps so many has not rounded on purpose.


def link_cells(
    theirs: Sheet, table: Published, block: Block, with_formulas: Collection[Position]
) -> None:
    for key, sources in block.cells.items():
        column = table.columns[key]
        for row, position in cells_of(table, key):
            if position not in with_formulas and row < len(sources) and (source := sources[row]):
                theirs.write_formula(
                    position, _as_stored(qualified(SHEET_NAME, source), column, row)
                )
    for key, (sheet, area) in block.inputs.items():
        if sheet == SHEET_NAME and key in table.columns and "printed_counts" in block.found.flags:
            for (_, position), cell in zip(cells_of(table, key), area.cells(), strict=False):
                if position not in with_formulas:
                    theirs.write_formula(position, qualified(SHEET_NAME, cell_name(cell)))


def _as_stored(reference: str, column: Printed, row: int) -> str:
    scaled = reference if column.scale == 1 else f"{reference}*{column.scale:.0f}"
    is_unrounded = np.nanmedian(column.values / column.half) > 10**UNROUNDED_DIGITS
    decimals = round(-math.log10(2 * column.half[row] * column.scale))
    return scaled if is_unrounded else f"ROUND({scaled},{decimals})"


def name_labels(
    theirs: Sheet, tables: Sequence[Published], with_formulas: Collection[Position]
) -> tuple[dict[str, str], set[Position]]:
    """The names of the cells that hold only the year or the area, and all such cells."""
    top = min(table.position("lx", 0)[0] for table in tables)
    names, named = {}, set()
    for key, labels in (
        ("year", {t.year for t in tables}),
        ("area", {", ".join(t.area) for t in tables}),
    ):
        label = labels.pop() if len(labels) == 1 else ""
        places = [
            at
            for at, value in sorted(theirs.values.items())
            if label and as_text(value) == label and at[0] < top and at not in with_formulas
        ]
        if places:
            names[name := input_name(key)] = absolute(theirs.name, Area(*places[0], *places[0]))
            for position in places[1:]:
                theirs.write_formula(position, f'IF({name}="","",{name})')
        named |= set(places)
    return names, named
