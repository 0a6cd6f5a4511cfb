"""Stage 2: find the block of numbers, and give each one every label that applies to it.

Labels come from the left, from above, from subheadings and titles, and from the sheet's name.
Nothing here decides what they mean, so every layout of one table comes out alike.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from string import digits

import numpy as np

from xl_lifetable.core.notes import Note
from xl_lifetable.reading.cube import Cube, Dimension, Place, joined
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.labels import roles_in
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.unpivot.above import labels_above, units_beside
from xl_lifetable.reading.unpivot.block import Block, find_block, side_by_side
from xl_lifetable.reading.unpivot.compound import with_headings_split
from xl_lifetable.reading.unpivot.footnotes import without_footnotes_in_years
from xl_lifetable.reading.unpivot.left import labels_left
from xl_lifetable.reading.unpivot.subheadings import labels_between, lines_between


def unpivot(grid: Grid, description: str, request: Request, notes: list[Note]) -> Cube:
    grid, added_rows = with_headings_split(grid)
    block = find_block(without_footnotes_in_years(grid, notes), request)
    if len(parts := side_by_side(block)) > 1:
        cube = joined([_cube(find_block(part, request), description) for part in parts])
    else:
        cube = _cube(block, description)
    return replace(cube, lines=cube.lines - added_rows) if added_rows else cube


def by_layout(cubes: Sequence[Cube]) -> list[Cube]:
    """Sheets that are laid out alike become one cube."""
    alike: dict[object, list[Cube]] = defaultdict(list)
    for cube in cubes:
        left = [
            (d.position, roles_in(d.name.rstrip(digits)))
            for d in cube.dimensions
            if d.place == Place.LEFT
        ]
        above = sum(d.place == Place.ABOVE for d in cube.dimensions)
        alike[tuple(left), above].append(cube)
    return [joined(same) for same in alike.values()]


def _cube(block: Block, description: str) -> Cube:
    grid = block.grid
    rows = block.rows
    width = len(block.values)
    lines = lines_between(block)
    left = labels_left(block, lines)
    by_row = [*left, *labels_between(block, lines)]
    size = len(rows) * width
    sheet = Dimension("sheet", Place.SHEET, 0, [grid.name], np.zeros(size, dtype=np.int32))
    first, last = rows[0], rows[-1]
    return Cube(
        [*(replace(d, codes=d.codes.repeat(width)) for d in by_row), *labels_above(block), sheet],
        grid.codes[np.ix_(rows, np.array(block.values))].ravel(),
        grid.values,
        (rows + 1).astype(np.int32).repeat(width),
        np.tile(np.array(block.values, dtype=np.int32) + 1, len(rows)),
        description,
        headings={column + 1: text for column, text in block.headings.items()},
        titles=[" ".join(cells) for row, cells in lines.items() if row < first]
        + units_beside(block),
        footnotes=[" ".join(cells) for row, cells in lines.items() if row > last],
        decimal_mark="." if grid.separator in (",", " ") else None,
        numeric_columns=[column + 1 for column in block.numeric],
        empty_columns=[column + 1 for column in block.empty],
        cover=grid.cover,
    )
