"""One file through the first three stages."""

import hashlib
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError, read_bytes
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.cube import Cube, Place
from xl_lifetable.reading.dataset import Dataset, Key
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.interpret import interpret
from xl_lifetable.reading.labels import is_label
from xl_lifetable.reading.opening import open_file
from xl_lifetable.reading.opening.cubes import other_languages
from xl_lifetable.reading.pointed import pointed_cube
from xl_lifetable.reading.records import count_records
from xl_lifetable.reading.request import CELLS_HINT, Request
from xl_lifetable.reading.unpivot import by_layout, unpivot
from xl_lifetable.reading.unpivot.block import NoDataError


def read_dataset(path: Path, request: Request, sheet_setting: str = "sheet") -> Dataset:
    data = read_bytes(path)
    notes = list[Note]()
    try:
        cubes, dataset = _first_reading(data, request, notes)
    except FileError as error:
        if not (request.cells or request.records or request.is_life_table or error.setting):
            error = error.reworded(f"{error} {CELLS_HINT}")
        raise unreadable(path, error, sheet_setting) from None
    notes = _fitting_encoding_note(notes, dataset, request)
    dataset.name = path.name
    dataset.checksum = hashlib.sha256(data).hexdigest()
    dataset.notes = [note.about(path.name) for note in (*dataset.notes, *notes)]
    if request.label:
        dataset.labels = _labels(cubes, dataset, request)
    dataset.headings = [heading for cube in cubes for heading in cube.headings.values() if heading]
    dataset.headings += [d.name for cube in cubes for d in cube.dimensions if d.name]
    return dataset


def _fitting_encoding_note(notes: list[Note], dataset: Dataset, request: Request) -> list[Note]:
    areas = {name for found in dataset.series.values() for key in found for name in key.area}
    if all(name.isascii() for name in (*dataset.area_names, *areas)):
        return [note for note in notes if note.code != "encoding"]  # A wrong guess does no harm.
    if request.records:  # The usual warning quotes a word, which may be someone's name.
        guess = warning("The encoding is a guess. If names look wrong, use `encoding`.")
        return [guess if note.code == "encoding" else note for note in notes]
    return notes


def _labels(cubes: Sequence[Cube], dataset: Dataset, request: Request) -> set[str]:
    """All that `label` could refer to: the file's own, and the years that it has given."""
    written = {plain(text) for cube in cubes for d in cube.dimensions for text in d.labels[:5000]}
    years = {key.year for found in dataset.series.values() for key in found}
    return written | (years & {meant for _, meant in request.label})


def _first_reading(data: bytes, request: Request, notes: list[Note]) -> tuple[list[Cube], Dataset]:
    if request.cells:
        cube = pointed_cube(data, request, notes)
        return [cube], interpret(cube, request)
    failures = []
    for language in ("", *other_languages(data)):
        own = list[Note]()
        faults = list[NoDataError]()
        try:
            cubes = by_layout(_cubes(data, replace(request, language=language), own, faults))
            dataset = _only_one(cubes, request, own, faults)
        except FileError as error:
            failures.append(error)
        else:
            notes += own
            if language:
                notes.append(Note(f"Its labels are read in the language {language}."))
            return cubes, dataset
    raise failures[0]


def unreadable(path: Path, error: FileError, sheet_setting: str) -> FileError:
    """`sheet_setting` is the one that chooses a sheet of this file."""
    message = f"Cannot read {path.name}: {error}".replace("`sheet`", f"`{sheet_setting}`")
    if sheet_setting == "population_sheet":
        message = message.replace("`cells", "`population_cells")
    setting = sheet_setting if error.setting == "sheet" else error.setting
    return FileError(message, setting, error.choices)


def _cubes(
    data: bytes, request: Request, notes: list[Note], faults: list[NoDataError]
) -> list[Cube]:
    cubes = []
    for part, description in open_file(data, request, notes):
        try:
            step = count_records if request.records else unpivot
            cubes.append(
                step(part, description, request, notes) if isinstance(part, Grid) else part
            )
        except NoDataError as fault:
            faults.append(fault)
            if isinstance(part, Grid) and part.numbers.any():
                _pass_over([part.name], description, fault, notes)
    return cubes


def _only_one(
    cubes: Sequence[Cube], request: Request, notes: list[Note], faults: list[NoDataError]
) -> Dataset:
    """Sheets of notes are passed over. Deaths and population may have a sheet each."""
    found = {}
    for cube in cubes:
        try:
            found[cube.description] = interpret(cube, request)
        except NoDataError as fault:
            faults.append(fault)
            _pass_over(_sheet_names(cube), cube.description, fault, notes)
    if not found:
        raise max(
            faults,
            key=lambda fault: fault.stage,
            default=NoDataError("it has no visible sheet. Name one with `sheet`."),
        )
    if empty := [name for name, data in found.items() if not _has_numbers(data)][: len(found) - 1]:
        notes += [Note(f"Not used: {name}, since it has no counts by age.") for name in empty]
    first, *others = (data for name, data in found.items() if name not in empty)
    for other in others:
        is_twice = any(_overlap(first.series.get(m, {}), keys) for m, keys in other.series.items())
        if is_twice or first.area_names != other.area_names:
            names = [name for cube in cubes for name in _sheet_names(cube)]
            raise FileError(
                f"it has data on {listing(found)}. Choose with `sheet`.", "sheet", names
            )
        for measure, series in other.series.items():
            first.series.setdefault(measure, {}).update(series)
        first.notes += other.notes
        first.timing = first.timing or other.timing
    return first


def _sheet_names(cube: Cube) -> Sequence[str]:
    return next((d.labels for d in cube.dimensions if d.place == Place.SHEET), ())


def _overlap(ours: Collection[Key], theirs: Collection[Key]) -> bool:
    """Sheets of different layouts complete each other only if each has its own sex or years."""
    sexes, years = (
        [{getattr(key, part) for key in keys} for keys in (ours, theirs)]
        for part in ("sex", "year")
    )
    return bool(ours) and all(a & b or "" in a | b for a, b in (sexes, years))


def _pass_over(
    names: Sequence[str], description: str, fault: NoDataError, notes: list[Note]
) -> None:
    """A sheet that is named for an age, a sex or a year is part of the data, and must be read."""
    if any(map(is_label, filter(None, names))):
        raise FileError(f"on {description}, {fault}")
    notes.append(
        Note(f"Not used: {description}, since {fault}".partition(". ")[0].rstrip(".") + ".")
    )


def _has_numbers(data: Dataset) -> bool:
    every = (series for found in data.series.values() for series in found.values())
    return any(len(series.rows.starts) > 1 and np.isfinite(series.values).any() for series in every)
