"""The age of each number."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xl_lifetable.core.columns import OPEN
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.reading.cube import Dimension, Place, combinations, first_of_each
from xl_lifetable.reading.interpret.age_inference import infer_ages
from xl_lifetable.reading.interpret.unassigned import UnassignedDimensions, share
from xl_lifetable.reading.labels import is_worded_age, parts_in_a_year, roles_in
from xl_lifetable.reading.unpivot.block import NoDataError

USUAL_FIRST_AGES = ([0, 1, 2, 3], [0, 1, 5, 10], [0, 5, 10, 15], [0, 10, 20, 30])
ONLY_TOTALS = "it has no ages, only totals. Download the data by age."


class _Rank(NamedTuple):
    """In order of weight. Words count since they say where each group ends."""

    is_headed_age: bool
    is_plainly_age: bool
    varies: bool
    is_no_code: bool
    ages: int
    worded: int
    is_named: bool
    is_heading: bool


def take_age(pool: UnassignedDimensions, notes: list[Note]) -> Dimension:
    found = [(d, _without_affixes(d)) for d in pool.candidates("age")]
    ranked = [(rank, own, ages) for own, ages in found if (rank := _rank(pool, ages))]
    if not any(rank.varies for rank, *_ in ranked):
        guessed = ((own, ages, _as_inferred(ages, [])) for own, ages in found)
        ranked += [
            (rank, own, ages) for own, ages, guess in guessed if (rank := _rank(pool, guess))
        ]
    if not ranked:
        if any(
            "age" in roles_in(d.name) and read_age_label(d.labels[0]) == "total" for d, _ in found
        ):
            raise NoDataError(ONLY_TOTALS, 4)
        raise NoDataError(
            "it has no ages that can be recognised. If it has an age column, name it with "
            '`age_column`; if their labels are unusual, explain them with `label="TEXT=0-4"`.',
            3,
        )
    rank, own, ages = max(ranked, key=lambda one: one[0])
    if not rank.is_named and own.name and parts_in_a_year(own.name, own.labels):
        raise NoDataError(f"it has no ages: '{own.name}' divides the year.", 3)
    pool.take(own)
    return _with_widths(pool, _as_inferred(ages, notes))


def _as_inferred(ages: Dimension, notes: list[Note]) -> Dimension:
    if not (meanings := infer_ages(ages.labels)):
        return ages
    read = listing((f"'{label}' as {meant}" for label, meant in meanings.items()), 4)
    notes.append(Note(f"Age labels are read by their digits and their neighbours: {read}."))
    return ages.relabelled(lambda label: meanings.get(label, label))


def _rank(pool: UnassignedDimensions, dimension: Dimension) -> _Rank | None:
    spans = [span for label in dimension.labels if isinstance(span := read_age_label(label), Span)]
    starts = sorted({span.start for span in spans if span.start is not None})
    worded = sum(map(is_worded_age, dimension.labels))
    is_named = pool.is_named(dimension, "age") and dimension.place != Place.ABOVE
    if not starts or (share(dimension, read_age_label) < 0.5 and "age" not in pool.named):
        return None
    is_run = len(starts) > 10 and len(set(np.diff(starts).tolist())) == 1 and starts[-1] >= 80
    is_worded = worded >= 3
    roles = roles_in(dimension.name)
    looks_like_ages = is_worded or starts[:4] in USUAL_FIRST_AGES or is_run
    if not is_named and (roles & {"code", "area", "sex"} or not looks_like_ages):
        return None
    return _Rank(
        is_headed_age=is_named and len(starts) > 1 and not roles & {"code", "year"},
        is_plainly_age=is_named or is_worded,
        varies=len(starts) > 1,
        is_no_code="code" not in roles,
        ages=len(starts),
        worded=worded,
        is_named=is_named,
        is_heading=dimension.place == Place.ABOVE,
    )


def _without_affixes(dimension: Dimension) -> Dimension:
    """Labels such as `Population (hist&proj) 05-09` without the words that they all share."""
    numbered = [label for label in dimension.labels if re.search(r"\d", label)]
    if len(numbered) < 3 or all(map(read_age_label, numbered[:3])):
        return dimension
    prefix = re.sub(r"[\d<>]\D*$|\d.*", "", os.path.commonprefix(numbered))
    suffix = re.sub(r".*[\d+]", "", os.path.commonprefix([label[::-1] for label in numbered])[::-1])

    def bare(label: str) -> str:
        short = label.removeprefix(prefix).removesuffix(suffix).strip()
        return short if read_age_label(short) else label

    return dimension.relabelled(bare)


def _with_widths(pool: UnassignedDimensions, ages: Dimension) -> Dimension:
    """Our own output has first ages beside a column n, which says where each group ends."""
    widths = next((d for d in pool.dimensions if d.name == "n" and len(d.labels) < 30), None)
    if widths is None or not all(label.isdecimal() for label in ages.labels):
        return ages
    pairs = combinations([ages, widths], pool.size)
    firsts = first_of_each(pairs)
    rows = [
        (ages.labels[a], widths.labels[n])
        for a, n in zip(ages.codes[firsts], widths.codes[firsts], strict=True)
    ]
    if not _are_widths(rows):
        return ages
    pool.take(widths)
    return Dimension.of(ages.name, ages.place, ages.position, pairs, [_label(*row) for row in rows])


def _are_widths(rows: Sequence[tuple[str, str]]) -> bool:
    starts = {int(age) for age, _ in rows}
    closed = [(int(age), int(n)) for age, n in rows if n.isdecimal()]
    reach_the_next = sum(age + n in starts for age, n in closed)
    are_numbers = all(n.isdecimal() or n in ("", OPEN) for _, n in rows)
    return are_numbers and 2 * reach_the_next > len(closed)


def _label(age: str, n: str) -> str:
    if not n:
        return age
    return f"{age}+" if n == OPEN else f"{age}-{int(age) + int(n) - 1}"
