"""A release's figures, by area, sex and period. One that does not exist is NaN."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from xl_lifetable.api.summary import SUMMARY_AGES
from xl_lifetable.api.table import LifeTable
from xl_lifetable.checks.data import FEW_PEOPLE
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.options import Options
from xl_lifetable.methods.method import Method
from xl_lifetable.reading.pair.periods import area_of
from xl_lifetable.reports.summary import Entry
from xl_lifetable.reports.words import Words

BROAD_AGES = 0, 1, 15, 45, 65, 85
SEX_ORDER = "total", "male", "female"


class Line(NamedTuple):
    area: str
    sex: str


def _area_names(identities: Sequence[dict[str, str]]) -> list[str]:
    """Without their codes, where the names alone tell the areas apart."""
    whole = [area_of(identity) for identity in identities]
    named = [area_of({k: v for k, v in own.items() if not v.isdecimal()}) for own in identities]
    return named if all(named) and len(set(named)) == len(set(whole)) else whole


@dataclass(frozen=True)
class Release:
    """`options` has those of each stack of tables, which can differ by the data's columns."""

    method: Method
    options: Sequence[Options]
    entries: Sequence[Entry]
    words: Words
    has_single_ages: bool  # In the counts, even if the tables are abridged.

    @cached_property
    def tables(self) -> dict[tuple[Line, str], LifeTable]:
        names = _area_names([entry.identity for entry in self.entries])
        return {
            (Line(name, e.identity.get("sex", "total")), e.identity.get("year", "")): e.outcome
            for e, name in zip(self.entries, names, strict=True)
            if isinstance(e.outcome, LifeTable)
        }

    @cached_property
    def periods(self) -> list[str]:
        return sorted({period for _, period in self.tables})

    @cached_property
    def areas(self) -> list[str]:
        return list(dict.fromkeys(line.area for line, _ in self.tables))

    @cached_property
    def sexes(self) -> list[str]:
        return sorted({line.sex for line, _ in self.tables}, key=SEX_ORDER.index)

    @cached_property
    def lines(self) -> list[Line]:
        known = {line for line, _ in self.tables}
        return [Line(*pair) for pair in product(self.areas, self.sexes) if pair in known]

    @cached_property
    def small_lines(self) -> set[Line]:
        """Those with too few people, in any period, for a reliable ex."""
        return {
            line
            for (line, _), table in self.tables.items()
            if any(note.code == FEW_PEOPLE for note in table.records)
        }

    @cached_property
    def ages(self) -> list[int]:
        return [a for a in SUMMARY_AGES if any(a in t.ages.starts for t in self.tables.values())]

    @property
    def label_headings(self) -> list[str]:
        """Of the columns that say whose a row is."""
        keys = ("area", "sex") if any(self.areas) else ("sex",)
        return [self.words(key) for key in keys]

    @property
    def level(self) -> float:
        """Of the confidence limits, in per cent. 0 if there are none."""
        return 100 * (self.options[0].confidence or 0)

    def figure(self, line: Line, period: str, age: int = 0, key: str = "ex") -> float:
        table = self.tables.get((line, period))
        if table is None or age not in table.ages.starts or key not in table.columns:
            return math.nan
        return float(table.columns[key][table.ages.starts.index(age)])

    def is_beyond_chance(self, line: Line, age: int) -> bool:
        """The latest change, against the standard errors of both periods."""
        old, new = (self.figure(line, period, age) for period in self.periods[-2:])
        old_top, new_top = (self.figure(line, p, age, "ex_upper") for p in self.periods[-2:])
        return abs(new - old) > math.hypot(old_top - old, new_top - new)

    @cached_property
    def changed(self) -> list[Line]:
        """Those that have an e0 in each of the last two periods."""
        last_two = self.periods[-2:]
        has_both = (o for o in self.lines if all(self.figure(o, p) > 0 for p in last_two))
        return list(has_both) if len(last_two) == 2 else []

    @cached_property
    def bands(self) -> AgeGroups:
        """The broad ages that every compared table reaches."""
        pairs = list(product(self.changed, self.periods[-2:]))
        starts = (age for age in BROAD_AGES if all(self.figure(*pair, age) >= 0 for pair in pairs))
        return AgeGroups(tuple(starts), math.inf)

    def parts(self, line: Line) -> list[float]:
        """Arriaga's terms. Over any run of ages they add up to the difference of two of these."""
        old, new = self.periods[-2:]
        starts = self.bands.starts
        survivors = np.array([self.figure(line, old, age, "lx") for age in starts])
        gains = [self.figure(line, new, age) - self.figure(line, old, age) for age in starts]
        from_each_age = [*(survivors / survivors[0] * gains).tolist(), 0]
        return [own - later for own, later in pairwise(from_each_age)]
