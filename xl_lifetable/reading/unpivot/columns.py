"""Which columns hold the counts. Numbers can be labels too: years, ages and codes."""

from dataclasses import dataclass

from xl_lifetable.core.arrays import Ints
from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.labels import (
    MOST_SEX_CODES,
    is_label,
    read_time,
    roles_in,
    sex_counted_under,
    take_measure,
    take_rate_column,
)
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.unpivot.rows import looks_like_ages

LABELLING_ROLES = ("age", "year", "sex")


@dataclass(frozen=True)
class _Column:
    """`above` is all that the header has over it, and `texts` its first distinct cells."""

    number: int
    heading: str
    above: list[str]
    texts: list[str]
    is_numeric: bool
    rows: int


def value_columns(
    grid: Grid, rows: Ints, header: list[int], headings: dict[int, str], request: Request
) -> list[int]:
    """Those that a flag or a heading names; those under labels; or else those on the right."""
    numbers, withheld, filled = (
        grid.tally(cells, rows) for cells in (grid.numbers, grid.withheld, grid.filled)
    )
    countlike = numbers + withheld
    is_numeric = (2 * countlike >= filled) & (numbers > 0)
    is_numeric |= (countlike == len(rows)) & grid.filled[header].any(axis=0)
    columns = [
        _Column(
            c,
            text,
            [grid.text(r, c) for r in header],
            grid.distinct(rows, c),
            is_numeric[c],
            len(rows),
        )
        for c, text in headings.items()
    ]
    named = named_columns(headings, request)
    labelling = {number for role, number in named.items() if role in LABELLING_ROLES}
    measured = {c.number for c in columns if _is_measured(c, request)} | set(named.values())
    measured -= labelling
    free = [c for c in columns if c.is_numeric and c.number not in measured | labelling]
    free = [column for column in free if not _is_labelling(column)]

    if across := _under_labels(free, measured):
        return sorted(measured | {c.number for c in free if c.number >= across[0].number})
    if measured:
        return sorted(measured)
    return _unnamed_values(columns, free)


def _unnamed_values(columns: list["_Column"], free: list["_Column"]) -> list[int]:
    """Those headed like `value`, or else the numbers to the right of the last labels."""
    if values := [column.number for column in free if "value" in roles_in(column.heading)]:
        return values
    rightmost = max((column.number for column in free), default=0)
    labels = [
        c.number for c in columns[:rightmost] if c.texts and c not in free and not _is_flags(c)
    ]
    return [column.number for column in free if column.number > max(labels, default=-1)]


def named_columns(headings: dict[int, str], request: Request, first: int = 0) -> dict[str, int]:
    """The columns that flags name, by heading or else by number. `first` is the first column's."""
    named: dict[str, int] = {}
    for role, name in request.columns.items():
        for matches in (
            [c for c, heading in headings.items() if heading == name],
            [c for c, heading in headings.items() if plain(heading) == plain(name)],
            [c for c in headings if str(c + 1 - first) == name],
        ):
            if len(matches) == 1:
                named.setdefault(role, matches[0])
    return named


def _is_measured(column: _Column, request: Request) -> bool:
    measure, rest = (take_rate_column if request.is_life_table else take_measure)(column.heading)
    roles = roles_in(column.heading)
    is_age_at_death = "age" in roles and looks_like_ages(column.texts)
    is_left_empty = not column.texts and not rest
    is_about_it = bool(roles & {"remark", "code"}) or is_age_at_death
    return bool(measure) and (column.is_numeric or is_left_empty) and not is_about_it


def _is_labelling(column: _Column) -> bool:
    """A heading counts only if the cells bear it out: `Number of people by age` holds no ages."""
    roles = roles_in(column.heading)
    texts = column.texts
    if _is_whole_label(column.heading):
        return False
    if roles & {"code", "area", "remark", "cohort"} or (
        "metadata" in roles and "value" not in roles
    ):
        return True
    is_years = sum(not read_time(text) for text in texts) <= len(texts) // 10 + ("year" in roles)
    is_repeated = 3 * len(texts) <= column.rows
    is_ages = 2 * sum(read_age_label(text) is not None for text in texts) > len(texts)
    is_counted = "value" in roles or any(map(is_label, column.above))
    is_sexes = len(texts) <= MOST_SEX_CODES
    if (is_years and "year" in roles) or (is_ages and "age" in roles):
        return True
    if is_sexes and "sex" in roles:
        return True
    if is_counted:
        return False
    if is_years and (is_repeated or column.number == 0):
        return True
    return is_ages and looks_like_ages(texts)


def _under_labels(free: list[_Column], measured: set[int]) -> list[_Column]:
    """`Decile (IMD 2020)` holds a year, but before the counts it heads a column of labels."""
    across = [column for column in free if any(map(is_label, filter(None, column.above)))]
    plainly = [column for column in across if any(map(_is_whole_label, column.above))]
    if 2 * len(plainly) > len(across):
        return plainly
    return [c for c in across if c in plainly or c.number > min(measured, default=-1)]


def _is_whole_label(text: str) -> bool:
    return bool(read_age_label(text) or read_time(text) or sex_counted_under(text))


def _is_flags(column: _Column) -> bool:
    return not column.heading and all(
        len(text) < 4 and not text.isdecimal() for text in column.texts
    )
