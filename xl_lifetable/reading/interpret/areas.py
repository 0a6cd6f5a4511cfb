"""The other dimensions: which tell tables apart, and which only name them."""

import os
import re
from dataclasses import replace

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.words import as_seen, plain, tidied
from xl_lifetable.reading.cube import Dimension, Place, count_combinations
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.labels import roles_in, take_measure
from xl_lifetable.reading.request import Request

FEWEST_CELLS = 3  # One repeated age must not pass for a second table.


def table_dimensions(meaning: LabelledData, request: Request, notes: list[Note]) -> LabelledData:
    """Drop every dimension that the rest make needless, least telling first; then keep names."""
    size = len(meaning)
    asked = {plain(name) for name in (*request.add, *dict(request.where))}
    others = [_unified(d, meaning, notes) for d in meaning.others if _may_name_tables(d, meaning)]
    if meaning.cohort and not _separates(meaning.cohort, [*meaning.roles[:-1], *others], size):
        meaning = replace(meaning, cohort=None)
    needed = _telling(meaning, others, asked)
    editions = _editions(meaning, needed)
    needed += editions
    others += editions
    _refuse_twin_sheets(needed)
    _refuse_twin_columns(meaning, needed)

    added = [d for d in needed if plain(d.name) in map(plain, request.add)]
    keys = [meaning.year, meaning.sex, *(d for d in needed if d not in added)]
    names = [
        d
        for d in others
        if d not in needed
        and (plain(d.name) in asked or _is_a_name(d, meaning))
        and not _separates(d, keys, size, 1)
    ]
    kept = [shortened(d) for d in others if d in needed or d in names]
    return replace(meaning, others=sorted(kept, key=lambda d: d.place != Place.LEFT))


def _telling(meaning: LabelledData, others: list[Dimension], asked: set[str]) -> list[Dimension]:
    """The fewest that still tell all the cells apart."""
    needed = [d for d in others if d.varies]
    if not needed:
        return needed
    everything = count_combinations([*meaning.roles, *needed], len(meaning))
    for dimension in sorted(needed, key=lambda d: (plain(d.name) in asked, _worth(d))):
        rest = [d for d in needed if d is not dimension]
        if everything - count_combinations([*meaning.roles, *rest], len(meaning)) < FEWEST_CELLS:
            needed = rest
    return needed


def _editions(meaning: LabelledData, needed: list[Dimension]) -> list[Dimension]:
    """A column of remarks, such as the source's year, where it alone tells two tables apart."""
    remarks = [d for d in meaning.others if d.varies and "remark" in roles_in(d.name)]
    keys = [*meaning.roles, *needed]
    size = len(meaning)
    telling = (d for d in remarks if _separates(d, keys, size, len(meaning.age.labels)))
    return [d for d in telling if count_combinations([*keys, d], size) == size][:1]


def _may_name_tables(dimension: Dimension, meaning: LabelledData) -> bool:
    """As opposed to a flag, or to something that changes from age to age, such as mx."""
    if "remark" in roles_in(dimension.name):
        return False
    labels = len(dimension.labels)
    return (
        labels == 1
        or count_combinations([dimension, meaning.age], len(meaning))
        >= min(2, len(meaning.age.labels)) * labels
    )


def _unified(dimension: Dimension, meaning: LabelledData, notes: list[Note]) -> Dimension:
    """A hard space in one row must not make a second area. The first spelling stands."""
    first: dict[str, str] = {}
    twins = [
        label for label in dimension.labels if first.setdefault(as_seen(label), label) != label
    ]
    for twin in twins:
        notes.append(
            Note(
                f"'{first[as_seen(twin)]}' is spelled with an invisible difference in line "
                f"{meaning.cube.lines[dimension.where(twin.__eq__).argmax()]}, and taken as the "
                "same."
            )
        )
    return dimension.relabelled(lambda label: first[as_seen(label)]) if twins else dimension


def _worth(dimension: Dimension) -> tuple[object, ...]:
    """Names are worth more than codes, and a sheet called Sheet 2 says least of all."""
    is_code = "code" in roles_in(dimension.name) or all(
        re.search(r"\d", t) or t.isupper() for t in dimension.labels[:20] if t
    )
    is_about_file = "metadata" in roles_in(dimension.name)
    length = sum(map(len, dimension.labels[:20]))
    return not _is_default_sheet(dimension), not is_about_file, dimension.place, not is_code, length


def _is_default_sheet(dimension: Dimension) -> bool:
    pattern = r"(sheet|list|tabelle|feuil|hoja|blad|ark) ?\d*( copy)?|.* \(\d\)|.* copy"
    return dimension.place == Place.SHEET and any(
        re.fullmatch(pattern, plain(t)) for t in dimension.labels
    )


def _separates(
    dimension: Dimension, others: list[Dimension], size: int, by: int = FEWEST_CELLS
) -> bool:
    return (
        dimension.varies
        and count_combinations([*others, dimension], size) - count_combinations(others, size) >= by
    )


def _is_a_name(dimension: Dimension, meaning: LabelledData) -> bool:
    """As opposed to a fact about the whole file, or the sex or the year over again."""
    first = dimension.labels[0]
    size = len(meaning)
    if not dimension.varies:
        is_about_file = (
            roles_in(dimension.name) & {"metadata", "sex", "year"} or take_measure(first)[0]
        )
        return dimension.place == Place.LEFT and not (is_about_file or is_number(first))
    follows_year = any(map(str.isdecimal, first)) and not _separates(
        dimension, [meaning.year], size, 1
    )
    is_subheading = dimension.place == Place.SUBHEADING and isinstance(dimension.position, str)
    is_metadata = "metadata" in roles_in(dimension.name)
    is_shown = dimension.place == Place.LEFT or (is_subheading and not is_metadata)
    return is_shown and not follows_year and _separates(dimension, [meaning.sex], size, 1)


def shortened(dimension: Dimension) -> Dimension:
    """Titles that differ, without the words that they share."""
    if (
        dimension.place not in (Place.TITLE, Place.SUBHEADING)
        or not dimension.varies
        or min(map(len, dimension.labels)) < 40
    ):
        return dimension
    shared = re.sub(r"\w+$", "", os.path.commonprefix(list(dimension.labels)))
    return dimension.relabelled(lambda label: tidied(label.removeprefix(shared)).strip("()"))


def _refuse_twin_sheets(needed: list[Dimension]) -> None:
    if sheets := next((d for d in needed if _is_default_sheet(d)), None):
        raise FileError(
            f"several sheets contain the same kind of data: {listing(sheets.labels)}. Choose with "
            "`sheet`."
        )


def _are_areas(parts: list[LabelledData]) -> bool:
    """`Deaths North, Deaths South` are areas if the population's columns go the same way."""
    across = [{x for d in p.others if d.place == Place.ABOVE for x in d.labels} for p in parts]
    return len(across) > 1 and all(labels == across[0] for labels in across)


def _refuse_twin_columns(meaning: LabelledData, needed: list[Dimension]) -> None:
    """They hold the same thing, with nothing to choose between them."""
    headings = meaning.cube.headings
    above = [d for d in needed if d.place == Place.ABOVE]
    if np.count_nonzero(np.bincount(meaning.cube.columns)) <= len(meaning.measure.labels):
        return
    parts = {
        name: replace(meaning, others=needed).kept(meaning.measure.codes == code)
        for code, name in enumerate(meaning.measure.labels)
    }
    are_areas = _are_areas(list(parts.values()))
    is_crossed = any(d.place == Place.ABOVE and d.varies for d in meaning.roles[1:])
    for name, part in parts.items():
        own = np.unique(part.cube.columns).tolist()
        columns = Dimension.of("", Place.ABOVE, 0, part.cube.columns, np.arange(own[-1] + 1))
        are_variants = all(take_measure(headings.get(c, ""))[0] for c in own) and bool(above)
        are_rivals = are_variants and not are_areas and not is_crossed
        others = [*part.roles, *part.others]
        if len(own) > 1 and (are_rivals or _separates(columns, others, len(part))):
            found = listing(f"{headings.get(column, '')} (column {column})" for column in own)
            raise FileError(
                f"several columns could hold the {name}: {found}. Choose one with `{name}_column`."
            )
