"""A table's columns, and the cells that show them."""

from collections.abc import Collection, Sequence

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError

Columns = dict[str, Floats]
RATE_COLUMNS = ("age", "n", "mx", "ax", "qx", "px", "lx", "dx", "nLx", "Tx", "ex")
COUNT_COLUMNS = ("age", "n", "deaths", "population", *RATE_COLUMNS[2:])
OPEN = "open"  # n of the open row, in cells and files


def as_cell(value: float) -> float | str:
    return "" if value != value else OPEN if value == np.inf else value


def as_rows(columns: Columns, keys: Sequence[str]) -> list[list[float | str]]:
    lists = (
        column.tolist() if column.dtype.kind == "U" else column.astype(float).tolist()
        for column in map(columns.__getitem__, keys)
    )
    return [[as_cell(value) for value in row] for row in zip(*lists, strict=True)]


def choose_columns(
    present: Collection[str], wanted: Sequence[str] | None, default: Sequence[str]
) -> tuple[str, ...]:
    """The keys that the `columns` option asks for, whatever their letter case."""
    keys = {key.lower(): key for key in present}
    for key in wanted or ():
        if key == "Lx":
            raise LifeTableError("The column 'Lx' could be lx or nLx. Ask for one of those.")
        if key.lower() not in keys:
            raise LifeTableError(
                f"This table has no column '{key}'. Choose from: {' '.join(present)}."
            )
    return tuple(keys[key.lower()] for key in wanted) if wanted else tuple(default)


def one_table(stack: Columns, index: int = 0) -> Columns:
    return {key: column[index] for key, column in stack.items()}


def as_stack(tables: Sequence[Columns]) -> Columns:
    return {key: np.array([table[key] for table in tables]) for key in tables[0]}
