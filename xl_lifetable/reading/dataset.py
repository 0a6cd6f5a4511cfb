"""One file as series of counts by age, one for each measure, year, sex and area."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xl_lifetable.core.errors import listing
from xl_lifetable.files.disk import FileError, read_bytes
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.numbers import column_marks
from xl_lifetable.inputs.values import as_text
from xl_lifetable.reading.areas import area_columns, unify_spellings
from xl_lifetable.reading.body import Body, NoDataError, find_body
from xl_lifetable.reading.grid import Grid, read_grids
from xl_lifetable.reading.headings import read_heading
from xl_lifetable.reading.hints import Hints
from xl_lifetable.reading.records import Record, read_records
from xl_lifetable.reading.roles import Roles, find_roles
from xl_lifetable.reading.series import Series


class Key(NamedTuple):
    year: str | None
    sex: str | None
    area: tuple[str, ...]


@dataclass
class Dataset:
    """`series[measure][key]`. `area_names` names the parts of a key's area."""

    area_names: tuple[str, ...]
    series: dict[str, dict[Key, Series]]
    title: str
    headings: list[str]
    notes: list[str] = field(default_factory=list)
    name: str = ""
    checksum: str = ""


def read_dataset(path: Path, hints: Hints, measure: str | None) -> Dataset:
    """`measure` is what the file counts, if deaths and population have a file each."""
    data, notes = read_bytes(path), list[str]()
    try:
        found, faults = {}, []
        for grid in read_grids(data, hints, notes):
            try:
                found[grid.description] = _from_grid(grid, hints, measure)
            except NoDataError as fault:
                faults.append(fault)
        if not found:
            raise max(faults, key=lambda fault: len(str(fault)))
        if len(found) > 1:
            raise FileError(f"it has data on {listing(found)}. Choose with --sheet.")
    except FileError as error:
        raise FileError(f"Cannot read {path.name}: {error}") from None
    (dataset,) = found.values()
    dataset.name, dataset.checksum = path.name, hashlib.sha256(data).hexdigest()
    dataset.notes = [type(note)(f"{path.name}: {note}") for note in (*dataset.notes, *notes)]
    return dataset


def _from_grid(grid: Grid, hints: Hints, default: str | None) -> Dataset:
    body = find_body(grid, hints)
    labels = (read_age_label(body.cell(row, body.age)) for row in range(body.first, len(body.rows)))
    if not any(isinstance(label, Span) for label in labels):
        raise NoDataError("it has no ages, only totals. Download the data by age.")
    roles, notes = find_roles(body, hints, default), list[str]()
    records = list(read_records(body, roles, bool(grid.separator), notes))
    if not records:
        raise NoDataError("it has no rows of data.")
    unify_spellings(records, notes)
    areas = area_columns(body, roles, records)
    across = any(heading.rest for heading in roles.values.values())

    series: dict[str, dict[Key, Series]] = defaultdict(lambda: defaultdict(Series))
    for record in records:
        area = tuple(record.others[column] for column in areas)
        cohort = record.cells[roles.keys["cohort"]] if "cohort" in roles.keys else None
        for column, heading in roles.values.items():
            measure = heading.measure
            if "measure" in roles.keys:
                measure = read_heading(as_text(record.cells[roles.keys["measure"]])).measure
            key = Key(
                heading.year or record.year,
                heading.sex or record.sex,
                (*area, heading.rest) if across else area,
            )
            series[measure or ""][key].add(record.line, record.age, record.cells[column], cohort)

    columns = [[cell for s in tables.values() for cell in s.cells] for tables in series.values()]
    # Where commas or spaces separate the fields, the decimal mark is a point.
    usual = "." if grid.separator in (",", " ") else None
    marks = [hints.decimal or mark or usual for mark in column_marks(columns)]
    for tables, mark in zip(series.values(), marks, strict=True):
        for one in tables.values():
            one.mark = mark

    names = (
        *(body.heading(column) or f"column {column + 1}" for column in areas),
        *["area"] * across,
    )
    title = " ".join(as_text(cell) for row in body.rows[: body.first] for cell in row)
    summary = _summary(grid, body, roles, names, set(marks), records[0])
    return Dataset(
        names, {m: dict(s) for m, s in series.items()}, title, body.headings, [summary, *notes]
    )


def _summary(
    grid: Grid,
    body: Body,
    roles: Roles,
    areas: tuple[str, ...],
    marks: set[str | None],
    first: Record,
) -> str:
    """What was taken for what."""

    def named(column: int) -> str:
        return f"'{body.heading(column)}'" if body.heading(column) else f"column {column + 1}"

    parts = [f"{role} from {named(c)}" for role, c in {"age": body.age, **roles.keys}.items()]
    for role in ("year", "sex"):
        if any(getattr(heading, role) for heading in roles.values.values()):
            parts.append(f"{role} from the headings")
        elif role not in roles.keys and getattr(first, role):
            parts.append(f"{role} from the titles")
    for measure in dict.fromkeys(heading.measure for heading in roles.values.values()):
        columns = [c for c, heading in roles.values.items() if heading.measure == measure]
        parts.append(
            f"{'counts' if measure == 'any' else measure} from {listing(map(named, columns), 3)}"
        )
    parts += [f"tables by {listing(repr(name) for name in areas)}"] if areas else []
    parts += ["decimal comma"] if "," in marks else []
    return f"{grid.description}; {'; '.join(parts)}."
