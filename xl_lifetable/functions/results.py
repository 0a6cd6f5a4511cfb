"""Results as they go back to a sheet. A blank is the empty text."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.api.answers import Answer
from xl_lifetable.api.table import LifeTable
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import as_cell, as_rows
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.functions.cells import Grid
from xl_lifetable.inputs.rows import Rows


def as_column(rows: Rows, values: Floats, order: Sequence[int] | None = None) -> Grid:
    """A row for each input row. `order[i]` is the data row that `values[i]` belongs to."""
    column: Grid = [[""] for _ in range(rows.size)]
    for row, value in zip(order or range(len(values)), values.tolist(), strict=True):
        column[rows.places[row]] = [as_cell(value)]
    return column


def as_table(rows: Rows, keys: Sequence[str], body: Grid, header: bool) -> Grid:
    """If the input ends in blank rows, so does the table: it then fills a fixed-size array."""
    if rows.places[-1] + 1 < rows.size:
        spare = rows.size - rows.header_rows - len(body)
        body = body + [[""] * len(keys) for _ in range(spare)]
    return [list(keys), *body] if header else body


def as_answer(rows: Rows, answer: Answer) -> Grid:
    columns, shown, options = answer
    return as_table(rows, shown, as_rows(columns, shown), options.header)


def as_life_table(rows: Rows, table: LifeTable) -> Grid:
    return as_table(rows, table.shown, table.rows(), table.header)


def finite(values: Floats, name: str) -> Floats:
    if np.isinf(values).any():
        raise NoSolutionError(f"{name} comes out infinite. Check the input.")
    return values
