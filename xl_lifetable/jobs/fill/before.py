"""The new counts against those that the workbook held, as between the years of a batch."""

import re
from collections.abc import Iterator, Mapping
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
from xl_lifetable.core.options import Options
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.words import plain, sex_in
from xl_lifetable.methods.chain import chain
from xl_lifetable.templates.filling import Filling
from xl_lifetable.templates.template import Template
from xl_lifetable.templates.writing import Pairs
from xl_lifetable.xlsx.values import as_text


@dataclass(frozen=True)
class Held:
    counts: Counts | None
    sex: str | None
    year: str
    area: str
    e0: float | None


def held_tables(template: Template) -> dict[str, Held]:
    """By their slot's suffix, those of the workbook's tables whose counts can be read."""
    held = {}
    for slot in template.slots:
        with suppress(LifeTableError):
            counts = None if slot.takes_rates else read_counts(slot.counts(), Options())[0]
            sex = sex_in(slot.held("sex"))
            e0 = template.e0(slot, slot.sex or sex or "")
            held[slot.suffix] = Held(counts, sex, slot.period, slot.area, e0)
    return held


def compare_with_before(filled: Template, held: Mapping[str, Held], pairs: Pairs) -> Iterator[Note]:
    slots = {slot.suffix: slot for slot in filled.slots}
    for slot, filling in pairs:
        old = held.get(slot.suffix)
        sex = filling.sex if len(pairs) > 1 else ""
        name = filling.name if filled.has_several_areas else sex
        if old and old.sex in (None, filling.sex) and _is_same_area(filled, old, filling):
            e0 = filled.e0(slots[slot.suffix], filling.sex)
            yield from (note.about(name) for note in _changes(old, filling, e0))


def _changes(old: Held, filling: Filling, after: float | None) -> Iterator[Note]:
    if old.counts is None:
        if old.e0 and after:
            yield Note(f"e0 was {old.e0:.2f}, and is now {after:.2f}.")
        return
    new = filling.pooled
    before = old.e0
    how = ""
    if before is None or after is None:
        before = _textbook_e0(old.counts)
        after = _textbook_e0(new)
        how = ", by the textbook method"
    if before and after:
        yield Note(f"e0 was {before:.2f}, and is now {after:.2f}{how}.")
    if broad := in_broad_groups([old.counts, new]):
        was, old_span = _period(old.year)
        now, span = _period(as_text(filling.values.get("year")))
        spans = np.array([max(old.counts.years, old_span), max(new.years, span)], dtype=float)
        deaths, people = (
            np.array([c.both[side] for c in broad]) / spans[:, None] for side in (0, 1)
        )
        years = np.array([was, now] if was and now else [0.0, 1.0])
        if note := check_nearby_years(Yearly(years, deaths, people, spans)).get(1):
            yield note


def _is_same_area(template: Template, old: Held, filling: Filling) -> bool:
    """Where only one of them names its area, the populations decide.

    A template may hold its example.
    """
    area = as_text(filling.values.get("area"))
    if old.counts is None or template.has_several_areas:
        return True
    if (old.area and area and not template.edition) or template.declared_method:
        return plain(old.area) == plain(area)
    before, now = (c.population.sum() / c.years for c in (old.counts, filling.pooled))
    return not area or bool(1 / POPULATION_FACTOR < now / before < POPULATION_FACTOR)


def _period(label: str) -> tuple[float, int]:
    """Its middle, and its length."""
    ends = [int(year) for year in re.findall(YEAR, label)] or [0]
    return (ends[0] + ends[-1]) / 2, ends[-1] - ends[0] + 1


def _textbook_e0(counts: Counts) -> float | None:
    with suppress(LifeTableError):
        if counts.ages.starts[0] == 0:
            return float(chain(counts.stacked(), "total", Options(), [[]])["ex"][0, 0])
    return None
