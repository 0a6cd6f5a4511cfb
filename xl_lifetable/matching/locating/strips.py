"""A wide sheet is searched a table at a time, so that the work grows only with its width."""

from itertools import pairwise

import numpy as np

from xl_lifetable.core.arrays import Ints
from xl_lifetable.matching.locating.age_runs import age_runs
from xl_lifetable.matching.sheets import Sheet

WIDE = 64  # columns; a narrower sheet is searched whole
NARROWEST_TABLE = 2
LABEL_COLUMNS = 3  # So many may stand to the left of a table's ages.


def strips(sheet: Sheet) -> list[Sheet]:
    width = sheet.numbers.shape[1]
    if width <= WIDE:
        return [sheet]
    row = _first_row(sheet)
    numbers = np.nan_to_num(sheet.numbers[row])
    survivors = np.flatnonzero(
        np.isin(numbers, 10.0 ** np.arange(7)) & (numbers > sheet.numbers[row + 1])
    )
    if len(survivors) < 2 or np.diff(survivors).min() < NARROWEST_TABLE:
        return [sheet]
    first = sheet.strip(np.arange(survivors[1]))
    ages = [run.column for run in age_runs(first) if run.rows[0] == row and run.starts[0] == 0]
    if not ages:
        return [sheet]
    is_ages = (sheet.grid.codes[row : row + 3] == sheet.grid.codes[row : row + 3, ages[:1]]).all(0)
    if is_ages.sum() > 1:
        starts = [_left_edge(sheet, row, column) for column in np.flatnonzero(is_ages)[1:].tolist()]
        return [sheet.strip(np.arange(*ends)) for ends in pairwise([0, *starts, width])]
    shared: Ints = np.arange(ages[0] + 1)
    starts = (survivors - survivors[0] + len(shared)).tolist()
    return [sheet.strip(np.append(shared, np.arange(*ends))) for ends in pairwise([*starts, width])]


def _first_row(sheet: Sheet) -> int:
    """The first that is full of figures."""
    is_figures = (sheet.numbers % 1 > 0).mean(axis=1) > 0.05
    return min(int(is_figures.argmax()), max(len(is_figures) - 2, 0)) if len(is_figures) > 1 else -1


def _left_edge(sheet: Sheet, row: int, ages: int) -> int:
    """A table starts after an empty column, or else at its ages."""
    nearby = range(ages - 1, max(ages - LABEL_COLUMNS, 0) - 1, -1)
    return next((column + 1 for column in nearby if not sheet.grid.codes[row, column]), ages)
