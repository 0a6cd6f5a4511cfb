"""Reading a column of age labels into age groups."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby, pairwise

import numpy as np

from xl_lifetable.core.ages import AgeGroups, age_label
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import OPEN
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.limits import MAX_AGE
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.age_labels import Label, Span, read_age_label
from xl_lifetable.inputs.numbers import read_number
from xl_lifetable.xlsx.values import as_text

GAP_WIDTH = 1.8  # in usual widths: 1-9 among groups of five years has lost one


class MissingAgeError(LifeTableError):
    """There is a gap between two age groups."""


@dataclass(frozen=True)
class AgeColumn:
    """`rows[i]` is the position, among the labels, of the i-th age group."""

    groups: AgeGroups
    rows: list[int]
    totals: list[int]
    unknown: list[int]
    notes: list[Note]
    is_labelled: bool  # Whether the labels say where groups end.


def read_age_column(labels: Sequence[object], numbering: Sequence[int] = ()) -> AgeColumn:
    """Sort the labels, set totals and unknown ages aside, and refuse gaps and overlaps.

    `numbering` gives each label's row, for messages.
    """
    if labels and all(type(label) in (int, float) and label == i for i, label in enumerate(labels)):
        return _counting_from_zero(len(labels), tuple(numbering))
    return _read_column(labels, numbering)


@lru_cache(8)
def _counting_from_zero(size: int, numbering: tuple[int, ...]) -> AgeColumn:
    """The usual column, which every table of a series would read again."""
    return _read_column(range(size), numbering)


def _read_column(labels: Sequence[object], numbering: Sequence[int]) -> AgeColumn:
    read = _read_labels(labels, numbering)
    spans = {row: span for row, span in enumerate(read) if isinstance(span, Span)}
    if not any(span.start is not None for span in spans.values()):
        raise LifeTableError("The data has no ages, or only totals. Give counts by age.")
    rows = sorted(spans, key=lambda row: spans[row].order)

    notes = []
    if dates := [f"{s.start}-{(s.end or 0) - 1}" for s in spans.values() if s.from_date]:
        notes.append(
            Note(f"Age labels that had been turned into dates are read as {listing(dates)}.")
        )
    if rows != sorted(rows):
        notes.append(Note("The rows were sorted by age.", code="sorted"))
    groups = _groups([spans[row] for row in rows], notes)
    if groups.starts[0] == 1:
        notes.append(Note("The data starts at age 1, so the table has no age 0."))
    totals, unknown = (
        [i for i, x in enumerate(read) if x == kind] for kind in ("total", "unknown")
    )
    is_labelled = any(spans[row].end for row in rows[1:-1])
    return AgeColumn(groups, rows, totals, unknown, notes, is_labelled)


def with_width(ages: AgeGroups, cells: Sequence[object], rows: Sequence[int]) -> AgeGroups:
    """With the last group as wide as a column n says, if that column really holds the widths."""
    read = (
        math.inf if as_text(cells[r]) in (OPEN, "inf") else read_number(cells[r], ".") for r in rows
    )
    n = np.array([width if isinstance(width, float) else np.nan for width in read])
    if ages.end is None and n[-1] > 0 and np.array_equal(n[:-1], ages.widths[:-1]):
        return AgeGroups(ages.starts, ages.starts[-1] + float(n[-1]))
    return ages


def first_ages(labels: Sequence[object], numbering: Sequence[int]) -> Floats:
    """The age at which each label starts, in any order and with any gaps; blank for a total."""
    read = _read_labels(labels, numbering)
    return np.array([label.start if isinstance(label, Span) else None for label in read], float)


def _read_labels(labels: Sequence[object], numbering: Sequence[int]) -> list[Label | None]:
    read = [read_age_label(label) for label in labels]
    if None in read:
        at = read.index(None)
        text = as_text(labels[at])
        row = numbering[at] if numbering else at + 1
        fault = f"Cannot read the age '{text}'" if text else "The age is blank"
        above = f", after age {as_text(labels[at - 1])}" if at else ""
        raise LifeTableError(
            f"{fault} in row {row}{above}. Write whole ages up to {MAX_AGE}, such as 0, 1-4 or 85+."
        )
    return read


def _groups(spans: list[Span], notes: list[Note]) -> AgeGroups:
    starts = [span.start for span in spans if span.start is not None]
    if repeated := [age for age, times in Counter(starts).items() if times > 1]:
        raise LifeTableError(
            f"Age {listing(repeated)} is repeated, or starts groups that overlap. Give each age "
            "once, for one year, sex and area."
        )
    spans = _with_infants_alone(spans, starts, notes)
    ranges = [(a, b) for a, b in pairwise(spans) if a.start and (a.end or 0) > a.start + 1]
    spans = _without_shared_ends(spans, ranges, notes)

    # Beside labels such as 1-4, a bare number is one year. Otherwise it only starts a group.
    bare_is_single = bool(ranges) or spans[-1].start is None
    ends = [
        s.end or (age + 1 if bare_is_single else None)
        for s, age in zip(spans, starts, strict=False)
    ]
    if len(starts) < len(spans):
        if len(starts) < len(spans) - 1 or ends[-1] == math.inf:
            raise LifeTableError("Two age groups are open, so they overlap. Keep one.")
        starts.append(int(ends[-1] or 0))
    _require_adjoining(starts, ends)
    if not bare_is_single:
        _refuse_gaps(starts)
    return AgeGroups(tuple(starts), spans[-1].end)


def _with_infants_alone(spans: list[Span], starts: list[int], notes: list[Note]) -> list[Span]:
    if starts[:2] != [0, 1] or spans[0].end != 2:
        return spans
    notes.append(Note("The label 0-1 is read as age 0, since the next group starts at 1."))
    return [Span(0, 1), *spans[1:]]


def _without_shared_ends(
    spans: list[Span], ranges: list[tuple[Span, Span]], notes: list[Note]
) -> list[Span]:
    """`ranges` has each label of several years, with the label after it."""
    if len(ranges) < 2 or any(a.end != (b.start or 0) + 1 for a, b in ranges):
        return spans
    notes.append(Note("Each age label ends where the next begins, so 5-10 is read as ages 5 to 9."))
    return [replace(s, end=s.end - 1) if s.end and s.end > 1 else s for s in spans]


def _require_adjoining(starts: list[int], ends: list[float | None]) -> None:
    for start, end, following in zip(starts, ends, starts[1:], strict=False):
        if end is not None and end > following:
            raise LifeTableError(
                f"The age group {age_label(start, end)} overlaps age {following}. "
                "Remove subtotals, so that each age is counted once."
            )
        if end is not None and end < following:
            raise _missing(end, following)


def _refuse_gaps(starts: list[int]) -> None:
    """Raise an error for a missing age group. Bare numbers are judged by the usual width."""
    widths = [following - start for start, following in pairwise(starts)]
    usual, times = Counter(widths).most_common(1)[0] if widths else (0, 0)
    if times < 3:
        return
    row = 0
    for width, run in groupby(widths):
        length = len(list(run))
        is_wide = width >= GAP_WIDTH * usual
        is_lone = length == 1 and (usual == 1 or row + 1 == len(widths))
        interrupts = usual in widths[row + length :] and (usual == 1 or length <= 2)
        if is_wide and (is_lone or interrupts):
            raise _missing(starts[row] // usual * usual + usual, starts[row + 1])
        row += length


def _missing(start: float, end: float) -> LifeTableError:
    return MissingAgeError(
        f"Age {age_label(start, end)} is missing. Add it, or, if the group before it is that "
        "wide, label every group with its range, such as 5-9."
    )
