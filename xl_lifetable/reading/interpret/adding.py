"""`add`: adding up over a dimension, such as the cause, the district or the week."""

from dataclasses import replace

import numpy as np

from xl_lifetable.core.arrays import Ints, Mask
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.totals import find_total
from xl_lifetable.inputs.words import LABELS, is_total, plain
from xl_lifetable.reading.cube import Dimension, combinations, first_of_each
from xl_lifetable.reading.interpret.labelled_data import LabelledData, constant
from xl_lifetable.reading.labels import parts_in_a_year
from xl_lifetable.reading.request import Request

SUMMED = ("deaths", "population", "births")
NEARLY_WHOLE = 0.9  # A small area may have no row for a week without deaths.


def add_up(meaning: LabelledData, request: Request, notes: list[Note]) -> LabelledData:
    """Where a dimension has its own total, that is the sum."""
    for name in map(plain, request.add):
        if name == "date":
            dates = meaning.day
            meaning = replace(meaning, day=constant("", len(meaning)))
            meaning = _added(meaning, replace(dates, name="date"), 0, notes, is_time=True)
        elif dimension := next((d for d in meaning.others if plain(d.name) == name), None):
            meaning = replace(meaning, others=[d for d in meaning.others if d is not dimension])
            kept = _without_twice_counted(meaning, dimension, notes)
            whole = parts_in_a_year(dimension.name, dimension.labels)
            meaning = meaning.kept(kept)
            dimension = dimension.kept(kept)
            meaning = _added(meaning, dimension, whole, notes, is_time=whole > 0)
    return meaning


def _without_twice_counted(meaning: LabelledData, dimension: Dimension, notes: list[Note]) -> Mask:
    """The total's cells where it has a number, and the other labels' where it has none."""
    cells = combinations([*meaning.roles, *meaning.others], len(meaning))
    if sum(LABELS.meaning(label) == "total" for label in dimension.labels) > 1:
        raise FileError(f"'{dimension.name}' has several totals. Choose one with `where`.")
    label = _total_label(meaning, dimension, cells, notes)
    is_the_total = dimension.where(lambda other: other == label)
    is_own = is_the_total & ~np.isnan(meaning.numbers)
    how = ", by its own total." if is_own.any() else "."
    notes.append(Note(f"'{dimension.name}' is added up{how}"))
    has_total = np.bincount(cells, is_own)[cells] > 0
    is_blank_total = is_the_total & ~is_own & (np.bincount(cells)[cells] > 1)
    return np.asarray((is_own | ~has_total) & ~is_blank_total)


def _total_label(
    meaning: LabelledData, dimension: Dimension, cells: Ints, notes: list[Note]
) -> str | None:
    """It is judged where the most labels have a number."""
    is_read = ~np.isnan(meaning.numbers) & meaning.measure.where(SUMMED.__contains__)
    present = np.bincount(cells, is_read)[cells]
    used = is_read & (present == present.max())
    width = len(meaning.age.labels)
    places = dimension.codes[used] * width + meaning.age.codes[used]
    values = np.bincount(places, meaning.numbers[used], len(dimension.labels) * width)
    total = find_total(dimension.labels, values.reshape(-1, width).astype(float))
    if total is None:  # One that is withheld everywhere is still no part.
        empty = np.bincount(dimension.codes, is_read) == 0
        return next(
            (t for t, e in zip(dimension.labels, empty, strict=True) if e and is_total(t)), None
        )
    label = dimension.labels[total.row]
    if not total.is_exact and label and LABELS.meaning(label) != "total":
        notes.append(
            warning(
                f"'{label}' is taken as the total of '{dimension.name}', but the others do not add "
                f'up to it. If it is one of them, rename it with `label="{label}=NAME"`.'
            )
        )
    return label


def _added(
    meaning: LabelledData, parts: Dimension, whole: int, notes: list[Note], *, is_time: bool
) -> LabelledData:
    """Deaths are added. A population is added over places, and averaged over time."""
    kept = _whole_years(meaning, parts, whole, notes, is_time=is_time)
    meaning = meaning.kept(kept)
    cells = combinations([*meaning.roles, *meaning.others], len(meaning))
    times = np.bincount(cells)[cells]
    is_mean = ~meaning.measure.where(SUMMED.__contains__)
    people = meaning.measure.where("population".__eq__) & (times > 1)
    first = meaning.numbers[first_of_each(cells)][cells]
    if people.any() and (is_time or np.array_equal(meaning.numbers[people], first[people], True)):
        is_mean |= people
        why = "averaged over" if is_time else "counted once, since it is the same for each"
        notes.append(Note(f"The population is {why} '{parts.name}'."))
    return replace(meaning, numbers=meaning.numbers / np.where(is_mean, times, 1)).summed()


def _whole_years(
    meaning: LabelledData, parts: Dimension, whole: int, notes: list[Note], *, is_time: bool
) -> Mask:
    """The cells to keep. A part year is left out, unless there is no other."""
    measure = "deaths" if is_time or "deaths" in meaning.measure.labels else "population"
    is_counted = ~np.isnan(meaning.numbers) & meaning.measure.where(measure.__eq__)
    years = meaning.year
    kept = np.ones(len(meaning), dtype=bool)
    counts = _parts_of_each(years.codes, parts, is_counted)
    if not is_counted.any() or any(is_total(label) or not label for label in parts.labels):
        return kept
    usual = whole or (int(np.median(counts[counts > 0])) if is_time else counts.max())
    is_short = (counts > 0) & (counts < usual - (usual >= 52 and not whole))
    if is_short.any():
        names = listing(
            f"{years.labels[y] or 'The data'} has {counts[y]}"
            for y in np.flatnonzero(is_short).tolist()
        )
        is_left_out = is_time and (counts >= usual).any()
        outcome = (
            "No table is made for a part year."
            if is_left_out
            else "The sum is too low, unless the rest is zero."
        )
        notes.append(
            warning(
                f"There should be {usual} values of '{parts.name}' in each year, but {names}. "
                f"{outcome} Add the missing rows."
            )
        )
        kept = ~is_short[years.codes] if is_left_out else kept
    if is_time:
        tables = combinations([years, meaning.sex, *meaning.others], len(meaning))
        own = _parts_of_each(tables, parts, is_counted)[tables]
        if (lacking := is_counted & (own < NEARLY_WHOLE * counts[years.codes])).any():
            at = int(lacking.argmax())
            name = " ".join(
                filter(None, (d.labels[d.codes[at]] for d in (years, meaning.sex, *meaning.others)))
            )
            notes.append(
                warning(
                    f"{name} has only {own[at]} values of '{parts.name}'. Check that the others "
                    "had no deaths."
                )
            )
    return kept


def _parts_of_each(owners: Ints, parts: Dimension, cells: Mask) -> Ints:
    pairs = np.unique(owners[cells].astype(np.int64) * len(parts.labels) + parts.codes[cells])
    return np.bincount(pairs // len(parts.labels), minlength=int(owners.max()) + 1)
