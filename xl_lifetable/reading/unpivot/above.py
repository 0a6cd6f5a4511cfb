"""Labels from the header rows."""

from itertools import pairwise

import numpy as np

from xl_lifetable.reading.cube import Dimension, Place
from xl_lifetable.reading.labels import take_measure, take_time, unit_in
from xl_lifetable.reading.unpivot.block import Block


def labels_above(block: Block) -> list[Dimension]:
    """A dimension for each header row. A later header replaces as many rows as it has."""
    depth = max(map(len, block.headers.values()), default=0)
    current = [[""] * len(block.values)] * depth
    stacks = []
    for header in block.headers.values():
        current = [*current[: depth - len(header)], *_spanned(block, header)]
        stacks.append(current)
    which = np.maximum(np.searchsorted(list(block.headers), block.rows, side="right") - 1, 0)
    width = len(block.values)
    first = next(iter(block.headers.values()), [])
    places = (which[:, None] * width + np.arange(width)).ravel()
    names = [*[""] * (depth - len(first)), *(_name(block, row) for row in first)]
    return [
        Dimension.of(
            name,
            Place.ABOVE,
            depth - level,
            places,
            [text for stack in stacks for text in stack[level]],
        )
        for level, name in enumerate(names)
    ]


def units_beside(block: Block) -> list[str]:
    """Such as `Thousands`, in a corner of the first header."""
    texts = (
        item
        for row in next(iter(block.headers.values()), [])
        for item in block.grid.texts(row).items()
    )
    own = {*block.values, *block.numeric}
    return [text for column, text in texts if column not in own and unit_in(text) > 1]


def _holds_for_all(text: str, below: list[str]) -> bool:
    """A lone year or unit may stand anywhere. Over deaths and people, a unit is for one of them."""
    is_unit = unit_in(text) > 1 and len(text.split()) <= 2 and not take_measure(text)[0]
    measures = {take_measure(label)[0] for label in below} - {None, "rate"}
    return bool(take_time(text)[0]) or (is_unit and len(measures) < 2)


def _name(block: Block, row: int) -> str:
    """What stands at the start of a header row, unless that heads the column below it."""
    left = {c: text for c, text in block.grid.texts(row).items() if c < block.values[0]}
    if not left or any(text == block.headings[c] and c in block.stubs for c, text in left.items()):
        return ""
    return left[max(left)].rpartition("\\")[2]


def _spanned(block: Block, header: list[int]) -> list[list[str]]:
    """Each row's label for each column. Above the lowest row, a label spans to the right."""
    values = block.values
    rows = [[block.grid.text(row, column) for column in values] for row in header]
    starts_anew = np.zeros(len(values), dtype=bool)
    for level, (row, below) in enumerate(pairwise(list(rows))):
        own = np.array([bool(text) for text in row])
        written = [text for text in row if text]
        period = _period(below)
        if len(written) == 1 and _holds_for_all(written[0], below):
            rows[level] = written * len(row)
            continue
        if period and own.reshape(-1, period).sum(axis=1).tolist() == [1] * (len(row) // period):
            # Each label stands somewhere over one cycle of those below, perhaps in its middle.
            rows[level] = [text for text in written for _ in range(period)]
            starts_anew[::period] = True
            continue
        for column in range(1, len(row)):
            if not own[column] and not starts_anew[column]:
                row[column] = row[column - 1]
        starts_anew |= own
    return rows


def _period(labels: list[str]) -> int:
    """After how many labels they repeat; 0 if they do not."""
    size = len(labels)
    sizes = (n for n in range(2, size // 2 + 1) if size % n == 0 and labels[n:] == labels[:-n])
    return next(sizes, 0) if all(labels) and len(set(labels)) > 1 else 0
