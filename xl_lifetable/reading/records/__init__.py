"""`records`: a row for each death, counted into a cube.

These files hold personal data. Only the age, the dates, the year, the sex and the columns that
`by` or `where` names are looked at. No message quotes a heading or a date: it gives the line.
"""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.limits import MAX_SHEET_CELLS
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.words import as_seen
from xl_lifetable.reading.cube import Cube, Dimension, Place, combinations, first_of_each
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.interpret.sex_labels import is_unknown, sex_of
from xl_lifetable.reading.records.columns import find_columns
from xl_lifetable.reading.records.lifetimes import Lifetimes, read_lifetimes
from xl_lifetable.reading.request import Request
from xl_lifetable.steps.infants import DAYS_PER_YEAR

TOP_AGE = 110
UNKNOWN = "unknown"
FEW_OF_NO_SEX = 0.001  # A larger share of the records draws a warning.


def count_records(grid: Grid, description: str, request: Request, notes: list[Note]) -> Cube:
    found = find_columns(grid, request)
    rows = found.rows

    def column(name: str, number: int) -> Dimension:
        return Dimension.of(name, Place.LEFT, number + 1, grid.codes[rows, number], grid.values)

    given = {
        role: column(role, number)
        for role, number in found.roles.items()
        if role in ("age", "year", "sex")
    }
    lives = read_lifetimes(grid, rows, found.roles, request, notes)
    if lives and "year" not in request.columns:
        given["year"] = _numbered("year", lives.years, found.roles["died"])
    age = _ages(given.pop("age", None), lives, request)
    if "sex" in given:
        given["sex"] = given["sex"].relabelled(_one_spelling)
    areas = [
        column(name, number).relabelled(lambda label: as_seen(label) or UNKNOWN)
        for name, number in found.by.items()
    ]
    days = lives.infant_days if lives and request.with_observed_a0 else None
    notes.append(Note(f"Each of its {len(rows):,} rows is counted as one death."))
    if "sex" in given and (sexless := int(given["sex"].where(_is_no_sex).sum())):
        kind = warning if sexless > FEW_OF_NO_SEX * len(rows) else Note
        notes.append(
            kind(f"{sexless:,} of them have an unknown or other sex, and are in no table.")
        )
    return _counted(
        list(given.values()),
        areas,
        age,
        days,
        rows,
        f"{description}, a row for each death",
        found.named,
    )


def _is_no_sex(label: str) -> bool:
    return is_unknown(label) or label in ("0", "8", "9", "99")  # The codes of ISO 5218, and others.


def _one_spelling(sex: str) -> str:
    """A single letter is left for later, since its meaning depends on the others."""
    return (sex_of(sex) if len(sex) > 1 else sex.upper()) or sex or UNKNOWN


def _numbered(name: str, numbers: Ints, column: int) -> Dimension:
    """-1 is unknown."""
    labels = [UNKNOWN, *map(str, range(int(numbers.max()) + 1))]
    return Dimension.of(name, Place.LEFT, column + 1, numbers + 1, labels)


def _ages(stated: Dimension | None, lives: Lifetimes | None, request: Request) -> Dimension:
    """With a label for every single age, since an age without deaths has no row."""
    if lives and lives.completed is not None and "age" not in request.columns:
        ages = lives.reached if request.by_age_reached else lives.completed
        assert ages is not None
    elif stated is None:
        raise FileError(
            "it has no column with the age. Name one with `age_column`, or the dates with "
            "`born_column` and `died_column`."
        )
    else:
        spans = [read_age_label(_completed(label) or UNKNOWN) for label in stated.labels]
        if not all(span == UNKNOWN or _is_one_year(span) for span in spans):
            # Groups, or labels to explain.
            return stated.relabelled(lambda label: _completed(label) or UNKNOWN)
        starts = [span.start if isinstance(span, Span) else -1 for span in spans]
        ages = np.array(starts)[stated.codes]
    labels = [*map(str, range(TOP_AGE)), f"{TOP_AGE}+", UNKNOWN]
    return Dimension(
        "age", Place.LEFT, -1, labels, np.where(ages < 0, TOP_AGE + 1, ages.clip(max=TOP_AGE))
    )


def _is_one_year(span: object) -> bool:
    return isinstance(span, Span) and (span.end or 0) <= (span.start or 0) + 1


def _completed(label: str) -> str:
    """An exact age, such as 81.6, as completed years. 999 is a usual code for unknown."""
    whole, mark, fraction = label.replace(",", ".").partition(".")
    label = whole if mark and whole.isdecimal() and fraction.isdecimal() else label
    return UNKNOWN if label in ("999", "9999", "-1") else label


def _counted(
    keys: Sequence[Dimension],
    areas: Sequence[Dimension],
    age: Dimension,
    infant_days: Floats | None,
    rows: Ints,
    description: str,
    headings: dict[int, str],
) -> Cube:
    """A cell for every year, sex, area and age, so that none is missing where nobody died."""
    places = combinations(areas, len(rows))
    axes = [*(d.codes for d in keys), places, age.codes]
    shape = (*(len(d.labels) for d in keys), int(places.max()) + 1, len(age.labels))
    if np.prod(shape, dtype=float) > MAX_SHEET_CELLS:
        raise FileError("`by` makes too many tables. Name only columns such as the district.")
    cells = np.ravel_multi_index(axes, shape)
    size = int(np.prod(shape))
    numbers = np.bincount(cells, minlength=size).astype(float)
    where = np.arange(size)
    lines = np.zeros(size, dtype=np.int64)
    lines[cells[::-1]] = rows[::-1] + 1
    if infant_days is not None:
        is_infant = ~np.isnan(infant_days)
        tables = cells[is_infant] // shape[-1] * shape[-1]
        with_infants, own, times = np.unique(tables, return_inverse=True, return_counts=True)
        a0 = np.bincount(own, infant_days[is_infant]) / times / DAYS_PER_YEAR
        numbers, where = np.append(numbers, a0), np.append(where, with_infants)
    *codes, place, ages = np.unravel_index(where, shape)
    firsts = first_of_each(places)
    dimensions = [
        *(
            Dimension(d.name, d.place, d.position, d.labels, own)
            for d, own in zip(keys, codes, strict=True)
        ),
        *(Dimension(d.name, d.place, d.position, d.labels, d.codes[firsts][place]) for d in areas),
        Dimension("age", Place.LEFT, age.position, age.labels, ages),
        Dimension.of(
            "", Place.ABOVE, 1, (np.arange(len(where)) >= size).astype(int), ["deaths", "a0"]
        ),
    ]
    values, cell_codes = np.unique(numbers, return_inverse=True)
    return Cube(
        dimensions,
        cell_codes,
        values.astype(object),
        lines[where],
        0 * where,
        description,
        headings,
    )
