"""Joining two editions' tables, and telling what differs beyond their rounding."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from xl_lifetable.api.summary import SUMMARY_AGES
from xl_lifetable.core.arrays import Floats
from xl_lifetable.inputs.words import plain
from xl_lifetable.matching.periods import period_of
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.request import COUNTS

Key = tuple[str, ...]


@dataclass(frozen=True)
class Revision:
    """One table in both editions, or in one."""

    KEYS: ClassVar = (
        *("year", "sex", "area", "e0_old", "e0_new", "e0_change"),
        *("e65_old", "e65_new", "e65_change", "first_age", "cause"),
    )
    old: Published | None
    new: Published | None

    @property
    def identity(self) -> list[str]:
        both = [(t.year, t.sex, ", ".join(t.area)) for t in (self.new, self.old) if t]
        return [next(filter(None, own), "") for own in zip(*both, strict=True)]

    @property
    def name(self) -> str:
        return " ".join(filter(None, self.identity)) or "The table"

    @property
    def is_in_both(self) -> bool:
        return bool(self.old and self.new)

    @property
    def differs(self) -> bool:
        if not self.old or not self.new or self.old.ages.starts != self.new.ages.starts:
            return True
        return any(len(self._ages_apart(key)) for key in self.old.columns)

    @property
    def cells(self) -> list[str | float]:
        figures = []
        for age in SUMMARY_AGES:
            old, new = (_expectancy(table, age) for table in (self.old, self.new))
            figures += [old, new, round(new - old, 12)]
        return [*self.identity, *figures, self._first_age(), self._cause()]

    def _first_age(self) -> float:
        if not self.old or not self.new:
            return math.nan
        shared = self.old.columns.keys() & self.new.columns.keys()
        key = next((key for key in ("qx", "px", "mx", "dx") if key in shared), "")
        return float(min(self._ages_apart(key), default=math.nan))

    def _cause(self) -> str:
        if not self.is_in_both or not self.differs:
            return ""
        if not all(table and table.columns.keys() >= set(COUNTS) for table in (self.old, self.new)):
            return ""
        return " and ".join(key for key in COUNTS if len(self._ages_apart(key))) or "method"

    def _ages_apart(self, key: str) -> Floats:
        """Among the age groups that both have."""
        old = self.old
        new = self.new
        if not old or not new or key not in old.columns or key not in new.columns:
            return np.array([])
        ages, ours, theirs = np.intersect1d(old.ages.x, new.ages.x, return_indices=True)
        was = old.columns[key]
        now = new.columns[key]
        gaps = np.abs(was.middle[ours] - now.middle[theirs])
        # Two figures that are rounded alike differ if they are one unit apart.
        is_alike = np.isclose(was.half[ours], now.half[theirs], atol=0)
        is_apart = gaps > was.margin[ours] + now.margin[theirs] * ~is_alike
        is_apart |= np.isnan(was.values[ours]) != np.isnan(now.values[theirs])
        is_same_group = old.ages.widths[ours] == new.ages.widths[theirs]
        return np.asarray(ages[is_apart & (is_same_group | (key == "ex"))])


def _expectancy(table: Published | None, age: int) -> float:
    if table is None or age not in table.ages.starts:
        return math.nan
    return table.at("ex", table.ages.starts.index(age))


def revisions(old: Sequence[Published], new: Sequence[Published]) -> list[Revision]:
    """In the new edition's order, and then the tables that only the old one has."""
    old_keys, new_keys = _keys(old, new)
    olds, news = dict(zip(old_keys, old, strict=True)), dict(zip(new_keys, new, strict=True))
    return [Revision(olds.get(key), news.get(key)) for key in news | olds]


def _keys(*editions: Sequence[Published]) -> list[list[Key]]:
    """A period, sex or area that one file leaves unsaid is the other's only one."""
    keys = [
        [(str(period_of(t.year) or t.year), t.sex, plain(" ".join(t.area))) for t in own]
        for own in editions
    ]
    distinct = [[set(values) for values in zip(*own, strict=True)] for own in keys]
    telling = [
        place
        for place, (first, second) in enumerate(zip(*distinct, strict=True))
        if not (len(first) == len(second) == 1 and "" in first | second)
    ]
    short = [[tuple(key[place] for place in telling) for key in own] for own in keys]
    has_twins = any(len(set(own)) < len(own) for own in short)
    return [
        _told_apart(*pair) if has_twins else pair[0] for pair in zip(short, editions, strict=True)
    ]


def _told_apart(keys: list[Key], tables: Sequence[Published]) -> list[Key]:
    """A complete table joins a complete one, and tables that are still alike join in order."""
    seen: Counter[Key] = Counter()
    numbered: list[Key] = []
    for key, table in zip(keys, tables, strict=True):
        kind = (*key, str(table.ages.is_single))
        seen[kind] += 1
        numbered.append((*kind, str(seen[kind])))
    return numbered
