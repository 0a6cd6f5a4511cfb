"""Splitting a DataFrame's rows into tables, without a Python loop over them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from xl_lifetable.core.arrays import Ints, alike_rows


@dataclass(frozen=True)
class Groups:
    """Table t has the rows `order[bounds[t]:bounds[t + 1]]`. Tables keep the frame's order."""

    heads: pd.DataFrame
    order: Ints
    bounds: Ints

    @classmethod
    def of(cls, frame: pd.DataFrame, by: list[str]) -> "Groups":
        codes = _codes(frame[by[0]]) if by else np.zeros(len(frame), dtype=np.intp)
        for name in by[1:]:
            column = _codes(frame[name])
            codes = _codes(codes * (column.max() + 1) + column)
        order = np.argsort(codes, kind="stable")
        bounds = np.append(0, np.bincount(codes).cumsum())
        return cls(frame[by].iloc[order[bounds[:-1]]].reset_index(drop=True), order, bounds)

    def stacks(self, alike: Sequence["pd.Series[Any]"]) -> Iterator[tuple[Ints, Ints]]:
        """Sets of tables that agree row by row in the columns `alike`, each with its rows."""
        sizes = np.diff(self.bounds)
        codes = [_codes(column) for column in alike]
        for size in np.unique(sizes):
            tables = np.flatnonzero(sizes == size)
            rows = self.order[self.bounds[tables, None] + np.arange(size)]
            patterns = np.hstack([column[rows] for column in codes])
            for same in alike_rows(patterns):
                yield tables[same], rows[same]


def _codes(values: "pd.Series[Any] | Ints") -> Ints:
    """A number for each distinct value, missing ones included, in order of first appearance."""
    return pd.factorize(values, use_na_sentinel=False)[0]
