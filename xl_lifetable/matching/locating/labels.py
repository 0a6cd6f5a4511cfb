"""A table's sex, year and titles, from the words around it, nearest first."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from xl_lifetable.inputs.words import SEXES, one_sex, sex_in
from xl_lifetable.matching.locating.columns import Candidate
from xl_lifetable.matching.periods import period_of
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.matching.sheets import Sheet
from xl_lifetable.reading.labels import read_time, roles_in, sexes_in_title, subject_of, take_time

TITLE_ROWS = 6
MOST_TITLE_CELLS = 2  # A row with more different texts holds the columns' headings.
_SEX_CODES = {"1": "male", "2": "female"}
_REMARK = re.compile(r"\(.*?\)")


def labelled(table: Candidate, tables: Sequence[Candidate], whole: Sheet) -> Published:
    """`tables` are those of the table's strip of the `whole` sheet."""
    frame = table.frame
    own = list(_constants(table))
    near = list(_headings(table, tables))
    first = min(int(other.frame.rows[0]) for other in tables)
    titles = list(_titles(whole, range(min(first, TITLE_ROWS))))
    headings = [text for _, text in near]
    # A sex alone is another table's caption, unless it was found over this one.
    of_all = [text for text in titles if not sex_in(text) and len(sexes_in_title(text)) < 2]
    sex = _sex(own, [*headings, *of_all, whole.name])
    year = _period(own, [*headings, *titles, whole.name])
    areas = [
        text
        for heading, text in own
        if sum(map(str.isalpha, text)) > 1
        and not (sex_in(text) or read_time(text) or "remark" in roles_in(heading))
    ]
    columns = {}
    for key, (column, scale) in sorted(table.roles.items(), key=lambda role: role[1]):
        values, half = (matrix[:, column] / scale for matrix in (frame.values, frame.half))
        columns[key] = Printed(values, half, scale, frame.sheet.origins[column] + frame.shifts)
    captions = [text for row, text in near[::-1] if _is_title_row(frame.sheet, row)]
    named = tuple(dict.fromkeys([*captions, *titles]))
    return Published(frame.ages, columns, year, sex, tuple(areas), whole, frame.rows, named)


def _sex(own: Sequence[tuple[str, str]], around: Sequence[str]) -> str:
    """From the table's own constant columns, or else from the nearest text that names one."""
    in_columns = (
        _SEX_CODES.get(text) if "sex" in roles_in(heading) and text.isdecimal() else sex_in(text)
        for heading, text in own
    )
    return next(filter(None, (*in_columns, *map(sex_of, around))), "")


def _period(own: Sequence[tuple[str, str]], around: Sequence[str]) -> str:
    years = [time.year for _, text in own if (time := read_time(text))]
    years += [str(period) for text in around if (period := period_of(subject_of(text)))]
    years += [time.year for text in around if (time := take_time(subject_of(text))[0])]
    # A year in brackets is then a remark, such as the census that the population rests on.
    plain = (subject_of(_REMARK.sub("", text)) for text in around)
    years += [str(period) for period in map(period_of, plain) if period]
    return next(iter(years), "")


def sex_of(text: str) -> str:
    """`Total` counts only in a short label, but `both sexes` anywhere."""
    subject = subject_of(text)
    named = sexes_in_title(subject)
    is_phrase = len(subject.split()) - len(SEXES.take(subject)[1].split()) > 1
    is_clear = named - {"total"} or len(text.split()) <= 4 or is_phrase
    return one_sex(set(named)) if named and is_clear else ""


def _is_title_row(sheet: Sheet, row: int) -> bool:
    return len(set(sheet.grid.codes[row].tolist()) - {0}) <= MOST_TITLE_CELLS


def _titles(sheet: Sheet, rows: range) -> Iterator[str]:
    for row in rows:
        if _is_title_row(sheet, row) and (texts := dict.fromkeys(sheet.grid.texts(row).values())):
            yield ", ".join(texts)


def _constants(table: Candidate) -> Iterator[tuple[str, str]]:
    """The heading and the text of each column that is the same in all of the table's rows."""
    frame = table.frame
    grid = table.frame.sheet.grid
    codes = grid.codes[frame.rows[frame.shifts == 0]]
    for column in np.flatnonzero((codes == codes[0]).all(axis=0) & (codes[0] > 0)).tolist():
        above = np.s_[: frame.rows[0], column]
        is_heading = np.flatnonzero(grid.codes[above] * np.isnan(frame.sheet.numbers[above]))
        heading = " ".join(grid.text(row, column) for row in is_heading[:TITLE_ROWS].tolist())
        yield heading, grid.text(int(frame.rows[0]), column)


def _own_columns(table: Candidate, neighbours: Sequence[Candidate]) -> list[int]:
    """Those whose headings are this table's, the nearest first. A heading spans to its right."""
    mine = table.columns
    own = table.roles["lx"][0]
    theirs = {column for other in neighbours for column in other.taken} - table.taken
    if any(min(mine) < column < max(mine) for column in theirs):
        return [own]  # The tables' columns alternate.
    left = max((column + 1 for column in theirs if column < min(mine)), default=0)
    right = min((c for c in theirs if c > max(mine)), default=table.frame.values.shape[1])
    return sorted(range(left, right), key=lambda column: (column > max(mine), abs(column - own)))


def _headings(table: Candidate, tables: Sequence[Candidate]) -> Iterator[tuple[int, str]]:
    """With their rows, up from the table as far as the one above it."""
    sheet = table.frame.sheet
    top = int(table.frame.rows[0])
    own = table.roles["lx"][0]
    mine = table.columns
    neighbours = [other for other in tables if other.frame.rows[0] == top and other is not table]
    above = max((int(o.frame.rows.max()) for o in tables if o.frame.rows[0] < top), default=-1)
    rows = range(top - 1, max(above, top - 3 * TITLE_ROWS), -1)
    near = _own_columns(table, neighbours)
    for row in rows:
        texts = sheet.grid.texts(row)
        # In a row of headings, only a sex or a year that is written over lx is the table's.
        is_headings = len(texts.keys() & mine) > 2
        for column in (column for column in near if column in texts):
            text = texts[column]
            is_over_another = column in mine - {own, min(mine)}
            is_anothers = is_headings or (is_over_another and sex_in(text))
            if column == own or sexes_in_title(text) - {"total"} or not is_anothers:
                yield row, text
    for row in rows if neighbours else ():
        title = ", ".join(dict.fromkeys(sheet.grid.texts(row).values()))
        if not sex_in(title) and len(sexes_in_title(title)) < 2:
            yield row, title
