"""Headings that join several labels, as `2021_male_0-4` does, become a row for each part."""

import re
from dataclasses import replace

from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.reading.grid import Grid

HEADER_ROWS = 10
FEWEST_AGES = 8
MOST_CELLS = 2_000_000  # A larger sheet has its ages downwards.
_JOINT = re.compile(r"_| ?\| ?| - ")


def with_headings_split(grid: Grid) -> tuple[Grid, int]:
    """The grid, and the number of rows that it has gained."""
    if grid.codes.shape[1] < FEWEST_AGES or grid.codes.size > MOST_CELLS:
        return grid, 0
    for row in range(min(HEADER_ROWS, len(grid.codes))):
        parts = {column: _JOINT.split(text) for column, text in grid.texts(row).items()}
        ages = [own for own in parts.values() if _is_compound(own)]
        if len(ages) < FEWEST_AGES or len({len(own) for own in ages}) > 1:
            continue
        depth = len(ages[0])
        rows = grid.values[grid.codes].tolist()
        header = [[""] * len(rows[row]) for _ in range(depth)]
        for column, own in parts.items():
            labels = own if len(own) == depth else [*[""] * (depth - 1), rows[row][column]]
            for line, label in zip(header, labels, strict=True):
                line[column] = label
        split = Grid.of([*rows[:row], *header, *rows[row + 1 :]])
        return replace(grid, codes=split.codes, values=split.values), depth - 1
    return grid, 0


def _is_compound(parts: list[str]) -> bool:
    """Two parts, as in `male_5`, are read as they are."""
    is_age = [isinstance(read_age_label(part), Span) for part in parts]
    return len(parts) > 2 and sum(is_age) == 1 and not read_age_label("_".join(parts))
