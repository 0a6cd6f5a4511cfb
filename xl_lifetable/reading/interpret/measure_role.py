"""What each number counts."""

from collections.abc import Callable

import numpy as np

from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.cube import Cube, Dimension, Place
from xl_lifetable.reading.interpret.unassigned import UnassignedDimensions
from xl_lifetable.reading.labels import (
    count_symbol,
    sex_counted_under,
    take_measure,
    take_rate_column,
)
from xl_lifetable.reading.request import COUNTS, Request

MOST_MEASURES = 60
Reader = Callable[[str], tuple[str | None, str]]


def take_measure_role(pool: UnassignedDimensions, cube: Cube, request: Request) -> Dimension:
    """Blank for the cells that are not wanted, such as rates."""
    read = _reader(cube, request)
    labels = [""]
    codes = np.zeros(len(cube), dtype=np.int32)
    for dimension in sorted(
        pool.candidates("measure"), key=lambda d: -int(d.position) if d.place == Place.ABOVE else 0
    ):
        if _states_measures(dimension, read):
            own = dimension.relabelled(lambda label: read(label)[0])
            # A lower header row has the last word, but the rate of anything is a rate.
            is_rate = np.array([label == "rate" for label in labels])[codes]
            codes = np.where(own.where(bool) & ~is_rate, own.codes + len(labels), codes)
            labels += own.labels
            pool.take(dimension, lambda label: read(label)[1])
    for role, column in pool.named.items():
        if role not in ("age", "year", "sex"):
            guessed = np.array([label == role for label in labels])[codes]
            codes = np.where(
                cube.columns == column, len(labels), np.where(guessed, 1 + len(labels), codes)
            )
            labels += [role, "rate"]
    measure = Dimension.of("", Place.ABOVE, 0, codes, labels)
    if request.is_life_table:
        return measure
    measure = _with_sexes_beside(measure, cube)
    return _as_held(measure, request.holds or _said(pool, cube, measure), request)


def _with_sexes_beside(measure: Dimension, cube: Cube) -> Dimension:
    """In `Total population, Male, Female`, the sexes count what their neighbour counts."""
    if "" not in measure.labels or not set(COUNTS) & set(measure.labels):
        return measure
    codes = np.full(cube.columns.max() + 1, -1)
    codes[cube.columns] = measure.codes
    stated = {c: measure.labels[code] for c, code in enumerate(codes.tolist()) if code >= 0}
    blank = [
        c
        for c, label in stated.items()
        if not label and sex_counted_under(cube.headings.get(c, ""))
    ]
    # The named column stands first in its group, or last in it.
    step = 1 if blank and min(blank) == min(stated) else -1
    for column in blank[::-step]:
        if stated.get(column + step) in COUNTS:
            stated[column] = stated[column + step]
            codes[column] = codes[column + step]
    own = np.where(np.isin(cube.columns, blank), codes[cube.columns], measure.codes)
    return Dimension.of("", Place.ABOVE, 0, own, measure.labels)


def _reader(cube: Cube, request: Request) -> Reader:
    if request.is_life_table:
        return take_rate_column
    headings = cube.headings.values()
    is_life_table = bool({"lx", "qx"} & {heading.lower() for heading in headings})
    in_words = {take_measure(heading)[0] for heading in headings if not count_symbol(heading)}

    def read(label: str) -> tuple[str | None, str]:
        # In a life table, dx and px are results. Only Dx and Px are the counts.
        symbol = count_symbol(label)
        is_result = symbol in COUNTS and ((is_life_table and label.islower()) or symbol in in_words)
        return ("rate", "") if is_result else take_measure(label)

    return read


def _states_measures(dimension: Dimension, read: Reader) -> bool:
    """Headings may name one measure. Other labels must name several, or they only mention one."""
    if dimension.place != Place.ABOVE and len(dimension.labels) > MOST_MEASURES:
        return False
    named = [
        label for label in dimension.labels if len(label) > 1 or dimension.place == Place.ABOVE
    ]
    measures = {read(label)[0] for label in named} - {None}
    return len(measures) > 1 or (dimension.place == Place.ABOVE and bool(measures))


def _said(pool: UnassignedDimensions, cube: Cube, measure: Dimension) -> str | None:
    """What the titles and constant labels say the file counts, if its headings do not."""
    if set(measure.labels) & set(COUNTS):
        return None
    texts = [*(d.labels[0] for d in pool.dimensions if not d.varies), *cube.titles]
    stated = {take_measure(text)[0] for text in texts if len(text) > 2} & set(COUNTS)
    return stated.pop() if len(stated) == 1 else None


def _as_held(measure: Dimension, holds: str | None, request: Request) -> Dimension:
    present = set(measure.labels)
    if holds and holds not in present and "" not in present and (wrong := present & set(COUNTS)):
        raise FileError(
            f"it has {wrong.pop()} but no {holds}. Give the deaths first, and the population "
            f"after `population`; or name the column with `{holds}_column`."
        )
    unwanted = {"rate"} | (set(COUNTS) - {request.holds} if request.holds else set())
    default = holds if holds not in present else None
    return measure.relabelled(lambda label: None if label in unwanted else label or default)
