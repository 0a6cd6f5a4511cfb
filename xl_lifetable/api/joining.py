"""Joining a column that is given in Python to a table's rows, by age and not by position."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.age_labels import Span, read_age_label


@dataclass(frozen=True)
class InputOrder:
    """Where a table's rows stood in its input: row i came from `places[i]` of `size` rows."""

    places: tuple[int, ...]
    size: int
    index: tuple[object, ...] = ()  # Of the pandas Series of ages, unless it only counted from 0.

    @property
    def is_changed(self) -> bool:
        return self.places != tuple(range(self.size))


def index_of(values: object) -> tuple[object, ...]:
    """A Series' own labels. One that only counts from 0 says nothing."""
    index: Any = getattr(values, "index", None)
    labels = tuple(index) if isinstance(index, Iterable) else ()
    return () if labels == tuple(range(len(labels))) else labels


def in_table_order(
    columns: Mapping[str, Any],
    ages: AgeGroups,
    order: InputOrder | None,
    deaths: Floats | None,
    notes: list[Note],
    given_deaths: Any = None,
) -> dict[str, list[object]]:
    """Each column in the order of `ages`.

    A column that is labelled by age is joined on it. Any other is in the order of the table, or in
    that of the table's input. Its index tells which, or else `given_deaths`, a column in the same
    order that follows the table's `deaths`.
    """
    joined = {}
    for name, values in columns.items():
        cells = list(values.values() if isinstance(values, Mapping) else values)
        labels = tuple(values) if isinstance(values, Mapping) else index_of(values)
        rows: Sequence[int] | None = None
        if order and labels and labels == order.index:
            rows = order.places
        elif labels:
            rows = _by_age(labels, ages)
        if rows is None and order and order.is_changed and len(cells) == order.size:
            rows = order.places if _follows_input(order, deaths, given_deaths, notes) else None
        joined[name] = cells if rows is None else [cells[row] for row in rows]
    return joined


def _by_age(labels: Sequence[object], ages: AgeGroups) -> list[int] | None:
    spans = [read_age_label(label) for label in labels]
    rows = {span.start: row for row, span in enumerate(spans) if isinstance(span, Span)}
    return [rows[age] for age in ages.starts] if rows.keys() == set(ages.starts) else None


def _follows_input(order: InputOrder, deaths: Floats | None, given: Any, notes: list[Note]) -> bool:
    if order.size != len(order.places):  # The input had a total, which the table has not.
        return True
    try:
        counted = np.sqrt(np.array(list(given), dtype=float))
        own = np.sqrt(np.nan_to_num(np.array(deaths, dtype=float)))
        return bool(counted[list(order.places)] @ own > counted @ own)
    except (TypeError, ValueError):
        doubt = warning(
            "The table's input was not in order of age. The values given here are taken to be in "
            "the table's order, youngest first. To be sure, give a Series or dict indexed by age."
        )
        if doubt not in notes:
            notes.append(doubt)
        return False
