"""Footnote marks that have run into a year, as in 20141."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.reading.grid import Grid

HEADER_ROWS = 40
_MARKED = re.compile(r"((?:1[7-9]|2[01])\d\d) ?(?:\d\d?(?:, ?\d)*\)?|\[[\w ,]+\])")


def marked_years(texts: Sequence[str]) -> dict[str, str]:
    """The year of each marked one, if it takes its place in a run of years."""
    plain = {int(text) for text in texts if re.fullmatch(YEAR, text)}
    marked = {text: match[1] for text in texts if (match := _MARKED.fullmatch(text))}
    years = sorted([*plain, *map(int, marked.values())])
    steps = set(np.diff(years).tolist())
    is_run = len(plain) > 1 and len(steps) == 1 and steps <= {1, 5, 10}
    return marked if is_run else {}


def without_footnotes_in_years(grid: Grid, notes: list[Note]) -> Grid:
    for row in range(min(len(grid.codes), HEADER_ROWS)):
        texts = grid.texts(row)
        if found := marked_years(list(dict.fromkeys(texts.values()))):
            columns = [column for column, text in texts.items() if text in found]
            codes = grid.codes.copy(order="F")
            codes[row, columns] = len(grid.values) + np.arange(len(columns))
            years = np.array([found[texts[column]] for column in columns], dtype=object)
            grid = replace(grid, codes=codes, values=np.append(grid.values, years))
            notes.append(Note(f"Read as years with a footnote's mark: {listing(found)}."))
    return grid
