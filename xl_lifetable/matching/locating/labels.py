"""A table's sex, year and area, from the words around it, nearest first."""

from collections.abc import Iterator, Sequence

import numpy as np

from xl_lifetable.inputs.words import one_sex, sex_in
from xl_lifetable.matching.locating.columns import Candidate
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.reading.labels import read_time, roles_in, sexes_in_title, subject_of, take_time

TITLE_ROWS = 6
_SEX_CODES = {"1": "male", "2": "female"}


def labelled(table: Candidate, tables: Sequence[Candidate]) -> Published:
    frame, own = table.frame, list(_constants(table))
    around = [*_headings(table, tables), frame.sheet.name]
    sexes = [
        _SEX_CODES.get(text) if "sex" in roles_in(heading) and text.isdecimal() else sex_in(text)
        for heading, text in own
    ]
    sexes += [one_sex(set(named)) for text in around if (named := _sexes_in(text))]
    years = [time.year for _, text in own if (time := read_time(text))]
    years += [
        time.year for text in around if (time := take_time(subject_of(text.replace("/", "-")))[0])
    ]
    areas = [
        text
        for _, text in own
        if any(map(str.isalpha, text)) and not sex_in(text) and not read_time(text)
    ]
    columns = {
        key: Printed(
            frame.values[:, column] / scale,
            frame.half[:, column] / scale,
            scale,
            column + frame.shifts,
        )
        for key, (column, scale) in sorted(table.roles.items(), key=lambda role: role[1])
    }
    sex, year = next(filter(None, sexes), ""), next(iter(years), "")
    return Published(frame.ages, columns, year, sex, tuple(areas), frame.sheet, frame.rows)


def _sexes_in(text: str) -> frozenset[str]:
    """`Total` counts only in a short label."""
    named = sexes_in_title(subject_of(text))
    return named if named - {"total"} or len(text.split()) <= 4 else frozenset()


def _constants(table: Candidate) -> Iterator[tuple[str, str]]:
    """The heading and the text of each column that is the same in all of the table's rows."""
    frame, grid = table.frame, table.frame.sheet.grid
    codes = grid.codes[frame.rows[frame.shifts == 0]]
    for column in np.flatnonzero((codes == codes[0]).all(axis=0) & (codes[0] > 0)).tolist():
        is_heading = np.flatnonzero(
            grid.codes[: frame.rows[0], column]
            * np.isnan(frame.sheet.numbers[: frame.rows[0], column])
        )
        heading = " ".join(grid.text(row, column) for row in is_heading[:TITLE_ROWS].tolist())
        yield heading, grid.text(int(frame.rows[0]), column)


def _headings(table: Candidate, tables: Sequence[Candidate]) -> Iterator[str]:
    """Up from the table, as far as the one above it; and then the sheet's first rows."""
    frame, grid = table.frame, table.frame.sheet.grid
    top, own = int(frame.rows[0]), table.roles["lx"][0]
    beside = {
        c
        for other in tables
        if other.frame.rows[0] == top and other is not table
        for c, _ in other.roles.values()
    }
    mine = {column for column, _ in table.roles.values()}
    is_interleaved = any(min(mine) < column < max(mine) for column in beside)
    left = max((c + 1 for c in beside if c < min(mine)), default=0)
    right = min((c for c in beside if c > max(mine)), default=grid.codes.shape[1])
    above = max((int(o.frame.rows.max()) for o in tables if o.frame.rows[0] < top), default=-1)
    rows = range(top - 1, max(above, top - 3 * TITLE_ROWS), -1)
    for row in rows:
        texts = grid.texts(row)
        near = [own] if is_interleaved else sorted(range(left, right), key=lambda c: abs(c - own))
        # In a row of headings, only a sex or a year that is written over lx is the table's.
        is_headings = len(texts.keys() & mine) > 2
        for column in near:
            text = texts.get(column, "")
            names_a_sex = bool(sexes_in_title(text) - {"total"})
            is_over_another = column in mine - {own, min(mine)}
            if text and (
                column == own
                or names_a_sex
                or not (is_headings or (is_over_another and sex_in(text)))
            ):
                yield text
    first = min(int(other.frame.rows[0]) for other in tables)
    for row in (*(rows if beside else ()), *range(min(first, TITLE_ROWS))):
        title = " ".join(grid.texts(row).values())
        if not sex_in(title) and len(sexes_in_title(title)) < 2:
            yield title
