"""Synthetic tables, as an office would print them."""

from dataclasses import replace
from functools import cache

import numpy as np

import xl_lifetable as lt
from tests.support import rounded, synthetic, town
from xl_lifetable.matching.locating import locate
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.matching.sheets import Sheet

DECIMALS = {
    **{"deaths": 0, "population": 0, "mx_observed": 6, "mx": 6, "ax": 3, "qx": 6, "px": 6},
    **{"lx": 0, "dx": 0, "nLx": 0, "Tx": 0, "ex": 2},
}
USUAL = "qx lx dx nLx Tx ex"


@cache
def single(**options):
    return lt.life_table(*synthetic(), **{"a0": 0.15, "open_age": 100} | options)


@cache
def grouped(**options):
    return lt.life_table(*town(), **{"a0": 0.15, "a1": 1.5, "ax": "midpoint"} | options)


def figures(table, keys=USUAL, **decimals):
    """Each column, rounded. A rate that was observed is the deaths over the population."""
    columns = table.columns | {"mx_observed": table.columns.get("mx_observed", table.mx)}
    return {key: rounded(columns[key], (DECIMALS | decimals)[key]) for key in keys.split()}


def published(table, keys=USUAL, **decimals):
    columns = {
        key: Printed(values, np.full(len(values), 10.0 ** -(DECIMALS | decimals)[key] / 2))
        for key, values in figures(table, keys, **decimals).items()
    }
    return Published(table.ages, columns)


def moved(table, key, rows, by):
    """With some cells of a column changed."""
    values = table.columns[key].values.copy()
    values[rows] += by
    return replace(table, columns=table.columns | {key: replace(table.columns[key], values=values)})


def block(table, columns, headings=()):
    """Rows of cells: the ages, and then these columns."""
    rows = [list(row) for row in zip(table.ages.starts, *columns, strict=True)]
    rows = [["" if cell != cell else float(cell) for cell in row] for row in rows]
    return [["", *headings], *rows] if headings else rows


def rows_of(table, keys=USUAL, **decimals):
    return block(table, figures(table, keys, **decimals).values())


def located(rows):
    width = max(map(len, rows))
    return locate(Sheet.of_block([[*row, *[""] * (width - len(row))] for row in rows]))


def roles(rows):
    """The one table's keys from left to right, with a dash for a column that has none."""
    (table,) = located(rows)
    keys = {table.cell(key, 0)[1]: key for key in table.columns}
    return " ".join(keys.get(column, "-") for column in range(1, len(rows[-1])))
