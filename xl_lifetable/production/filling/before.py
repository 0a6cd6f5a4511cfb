"""The new counts against those that the workbook held, as between the years of a batch."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xl_lifetable.checks.levels import (
    POPULATION_FACTOR,
    Yearly,
    check_nearby_years,
    in_broad_groups,
)
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import YEAR, align
from xl_lifetable.inputs.values import as_text
from xl_lifetable.inputs.words import plain, sex_in
from xl_lifetable.methods.chain import chain
from xl_lifetable.workbooks.filling import Filling
from xl_lifetable.workbooks.inputs import Input
from xl_lifetable.workbooks.workbook import Workbook

SEXES: tuple[Sex, ...] = ("male", "female", "total")


@dataclass(frozen=True)
class Held:
    counts: Counts
    year: str
    area: str
    e0: float | None


def held_tables(book: Workbook, inputs: Sequence[Input]) -> dict[Sex, Held]:
    """Those of the workbook's tables whose counts can be read."""
    held = {}
    for sex in SEXES:
        own = {target.key: target for target in inputs if target.sex in (None, sex)}
        shown = {key: as_text(*target.values[:1] or [""]) for key, target in own.items()}
        with suppress(KeyError, LifeTableError):
            if sex_in(shown.get("sex", "")) in (None, sex):
                cells = {key: own[key].rows for key in ("deaths", "population")}
                ranges = as_ranges(ages=[row[0] for row in own["ages"].rows], **cells)
                counts = read_counts(align(ranges), Options())[0]
                held[sex] = Held(
                    counts, shown.get("year", ""), shown.get("area", ""), _e0(book, sex)
                )
    return held


def compare_with_before(
    book: Workbook, held: Mapping[Sex, Held], fillings: Mapping[Sex, Filling]
) -> Iterator[Note]:
    for sex, filling in fillings.items():
        new = filling.pooled
        if sex not in held or not _is_same_area(book, held[sex], filling):
            continue
        old, name = held[sex], sex if len(fillings) > 1 else ""
        before, after, how = old.e0, _e0(book, sex), ""
        if before is None or after is None:
            before, after, how = (
                _textbook_e0(old.counts),
                _textbook_e0(new),
                ", by the textbook method",
            )
        if before and after:
            yield Note(f"e0 was {before:.2f}, and is now {after:.2f}{how}.").about(name)
        if broad := in_broad_groups([old.counts, new]):
            (was, old_span), (now, span) = (
                _period(old.year),
                _period(as_text(filling.values.get("year"))),
            )
            spans = np.array([max(old.counts.years, old_span), max(new.years, span)], dtype=float)
            deaths, people = (
                np.array([c.both[side] for c in broad]) / spans[:, None] for side in (0, 1)
            )
            years = np.array([was, now] if was and now else [0.0, 1.0])
            if note := check_nearby_years(Yearly(years, deaths, people, spans)).get(1):
                yield note.about(name)


def _is_same_area(book: Workbook, old: Held, filling: Filling) -> bool:
    """Where only one of them names its area, the populations decide.

    A template may hold its example.
    """
    area = as_text(filling.values.get("area"))
    if (old.area and area) or (book.template_method and not book.is_adopted):
        return plain(old.area) == plain(area)
    before, now = (c.population.sum() / c.years for c in (old.counts, filling.pooled))
    return not area or bool(1 / POPULATION_FACTOR < now / before < POPULATION_FACTOR)


def _period(label: str) -> tuple[float, int]:
    """Its middle, and its length."""
    ends = [int(year) for year in re.findall(YEAR, label)] or [0]
    return (ends[0] + ends[-1]) / 2, ends[-1] - ends[0] + 1


def _e0(book: Workbook, sex: Sex) -> float | None:
    for name in (f"table_ex_{sex}", "table_ex"):
        if found := book.cells_at(book.definition(name, None) or ""):
            value = found[0].values.get((found[1].top, found[1].left))
            return value if isinstance(value, float) else None
    return None


def _textbook_e0(counts: Counts) -> float | None:
    with suppress(LifeTableError):
        if counts.ages.starts[0] == 0:
            return float(chain(counts.stacked(), "total", Options(), [[]])["ex"][0, 0])
    return None
