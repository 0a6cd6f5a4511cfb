"""`cells`: the user points at the ages and the counts, and nothing is guessed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note
from xl_lifetable.core.option_values import count
from xl_lifetable.core.options import SEXES, split_options
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.cube import Cube, Dimension, Place
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.interpret.units import MULTIPLIER
from xl_lifetable.reading.labels import read_time
from xl_lifetable.reading.opening import open_file
from xl_lifetable.reading.request import COUNTS, Request
from xl_lifetable.xlsx.areas import Area, is_address, split_reference
from xl_lifetable.xlsx.values import as_text

_KEYS = ("ages", *SEXES, *COUNTS, "year", "unit")
_EXAMPLE = "ages=A5:A105; male=C5:C105; female=D5:D105"


def pointed_cube(data: bytes, request: Request, notes: list[Note]) -> Cube:
    given = _parts(request.cells or "")
    ranges = {key: text for key, text in given.items() if key not in ("year", "unit")}
    ages, lines = _cells(data, "ages", ranges.pop("ages"), request, notes)
    columns = {key: _cells(data, key, text, request, notes)[0] for key, text in ranges.items()}
    for key, cells in columns.items():
        if len(cells) != len(ages):
            raise FileError(
                f"{key}={ranges[key]} has {len(cells)} cells, but ages={given['ages']} has "
                f"{len(ages)}. Give both the same length."
            )
    if request.holds is None and columns.keys() & set(SEXES):
        raise FileError("say with `holds` what the cells count, or give `population_cells` too.")
    used = [
        row
        for row, age in enumerate(ages)
        if age != "" or any(c[row] != "" for c in columns.values())
    ]
    return _as_cube(ages, columns, used, lines, given, request.holds or "")


def _as_cube(
    ages: Sequence[object],
    columns: Mapping[str, Sequence[object]],
    used: list[int],
    lines: Sequence[int],
    given: Mapping[str, str],
    measure: str,
) -> Cube:
    """`measure` is what a column counts whose key is a sex."""
    which = np.repeat(range(len(columns)), len(used))
    rows = np.tile(used, len(columns))
    labels = {
        "age": (rows, [as_text(age) for age in ages]),
        "sex": (which, [key if key in SEXES else "" for key in columns]),
        "measure": (which, [measure if key in SEXES else key for key in columns]),
        "year": (0 * rows, [given.get("year", "")]),
        MULTIPLIER: (0 * rows, [given.get("unit", "")]),
    }
    dimensions = [
        Dimension.of(name, Place.ABOVE if name == "measure" else Place.LEFT, -at, *own)
        for at, (name, own) in enumerate(labels.items(), 1)
    ]
    grid = Grid.of([[cells[row] for cells in columns.values() for row in used]])
    return Cube(
        dimensions,
        grid.codes[0],
        grid.values,
        np.array(lines)[rows],
        0 * rows,
        "the cells that were given",
    )


def _parts(text: str) -> dict[str, str]:
    try:
        pairs = [(key.strip().lower(), str(value).strip()) for key, value in split_options(text)]
    except LifeTableError:
        raise FileError(f"the cells '{text}' are not written as in {_EXAMPLE}.") from None
    given = dict(pairs)
    if strange := [key for key, _ in pairs if key not in _KEYS]:
        raise FileError(f"the cells have no key '{strange[0]}'. Choose from: {listing(_KEYS)}.")
    if len(given) < len(pairs) or "ages" not in given or not given.keys() & {*SEXES, *COUNTS}:
        raise FileError(f"the cells '{text}' need ages and counts, once each, as in {_EXAMPLE}.")
    if "year" in given and not read_time(given["year"]):
        raise FileError(f"year={given['year']} is no year. Write it as 2019, or 2019-12-31.")
    try:
        return given | {"unit": f"{count(given.get('unit', 1)):.0f}"}
    except ValueError:
        raise FileError(f"unit={given['unit']} is no number. Write it as 1000.") from None


def _cells(
    data: bytes, key: str, text: str, request: Request, notes: list[Note]
) -> tuple[list[object], list[int]]:
    """With their lines."""
    sheet, address = split_reference(text)
    if not is_address(address) or min((area := Area.parse(address)).height, area.width) > 1:
        raise FileError(f"{key}={text} is not one row or one column of cells, such as C5:C105.")
    parts = open_file(data, replace(request, sheet=sheet or request.sheet), notes)
    grids = [part for part, _ in parts if isinstance(part, Grid)]
    if len(grids) != 1:
        names = [grid.name for grid in grids]
        raise FileError(
            f"{key}={text} must name one of its sheets: {listing(names) or 'none'}.", "sheet", names
        )
    codes = grids[0].codes
    if area.bottom > codes.shape[0] or area.right > codes.shape[1]:
        corner = Area(*codes.shape, *codes.shape)
        raise FileError(f"{key}={text} lies outside the sheet, which ends at {corner}.")
    cells = [grids[0].values[codes[row - 1, column - 1]] for row, column in area.cells()]
    return cells, [row for row, _ in area.cells()]
