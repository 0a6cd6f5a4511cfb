"""Stage 3: say which dimension is age, sex, time and measure, and sort the numbers into series."""

from collections.abc import Sequence

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.cube import Cube, Dimension, Place
from xl_lifetable.reading.dataset import Dataset
from xl_lifetable.reading.interpret.accounting import account
from xl_lifetable.reading.interpret.adding import add_up
from xl_lifetable.reading.interpret.areas import table_dimensions
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.interpret.lexis import add_triangles
from xl_lifetable.reading.interpret.likeness import only_counts, refuse_unlikely, without_copies
from xl_lifetable.reading.interpret.numbers import read_numbers
from xl_lifetable.reading.interpret.roles import find_roles
from xl_lifetable.reading.interpret.selection import narrowed
from xl_lifetable.reading.interpret.series import as_series
from xl_lifetable.reading.interpret.units import in_units, timing_of
from xl_lifetable.reading.request import Request


def interpret(cube: Cube, request: Request) -> Dataset:
    notes: list[Note] = []
    found = find_roles(cube, request, notes)
    meaning = narrowed(found, request)
    timing = timing_of(meaning)
    names = {plain(dimension.name) for dimension in meaning.others}
    meaning = in_units(read_numbers(meaning, request, notes), notes)
    meaning = table_dimensions(meaning, request, notes)
    if not request.cells:
        meaning = without_copies(meaning, notes)
        refuse_unlikely(cube, meaning)
    notes += account(cube, found, meaning, request)
    meaning = add_up(meaning, request, notes)
    summary = _summary(meaning)
    is_lexis = meaning.cohort is not None
    meaning = add_triangles(meaning, request.by_age_reached)
    series = as_series(meaning, request, notes)
    if not request.cells:
        only_counts(series, notes)
    return Dataset(
        tuple(dimension.name for dimension in meaning.others),
        series,
        [Note(summary), *dict.fromkeys(notes)],
        " ".join(cube.titles),
        timing,
        is_lexis,
        added=names,
    )


def _summary(meaning: LabelledData) -> str:
    """What was taken for what."""
    cube = meaning.cube
    measure = meaning.measure
    roles = {"age": meaning.age, "year": meaning.year, "sex": meaning.sex, "cohort": meaning.cohort}
    parts = [f"{role} from {_source(d)}" for role, d in roles.items() if d and any(d.labels)]
    for code, name in enumerate(measure.labels):
        columns = sorted(set(cube.columns[measure.codes == code][:5000].tolist()) - {0})
        parts += [f"{name} from {_columns(cube, columns)}"] if columns else [f"holds {name}"]
    if meaning.others:
        parts.append(f"tables by {listing(repr(d.name) for d in meaning.others)}")
    return f"{cube.description}; {'; '.join(parts)}."


def _source(dimension: Dimension) -> str:
    if dimension.place == Place.LEFT:
        return f"'{dimension.name}'" if dimension.name else f"column {dimension.position}"
    places = {Place.ABOVE: "headings", Place.SHEET: "sheets' names", Place.TITLE: "titles"}
    return f"the {places.get(dimension.place, 'subheadings')}"


def _columns(cube: Cube, columns: Sequence[int]) -> str:
    return listing(
        (f"'{text}'" if (text := cube.headings.get(c)) else f"column {c}" for c in columns), 3
    )
