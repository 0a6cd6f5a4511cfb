"""Which columns of a file of single deaths are used."""

import re
from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.arrays import Ints
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.words import WORDS, Vocabulary, plain
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.labels import roles_in
from xl_lifetable.reading.records.dates import are_day_numbers, date_parts
from xl_lifetable.reading.request import DATES, Request
from xl_lifetable.reading.unpivot.block import NoDataError
from xl_lifetable.reading.unpivot.columns import named_columns

HEADER_ROWS = 20
SAMPLE = 300
_DATE_WORDS = Vocabulary(WORDS["dates"])


@dataclass(frozen=True)
class RecordColumns:
    """Columns count from 0, but for `named`, which has the headings that flags gave."""

    rows: Ints
    roles: dict[str, int]
    by: dict[str, int]
    named: dict[int, str]


def _headings_and_rows(grid: Grid) -> tuple[dict[int, str], Ints]:
    widths = grid.filled.sum(axis=1)
    top = widths[:HEADER_ROWS]
    header = int((top >= min(int(top.max(initial=0)), 2)).argmax()) if len(top) else 0
    headings = grid.texts(header) if len(top) else {}
    if grid.damaged_lines:
        raise FileError(
            f"the quotation marks in line {grid.damaged_lines[0] + 1} do not pair up. Correct them."
        )
    # A line of one cell is a title or a footnote, unless it stands among the records.
    is_full = widths >= min(len(headings), 2)
    is_among = np.logical_or.accumulate(is_full[::-1])[::-1]
    is_data = is_full | (is_among & (widths > 0))
    is_data &= (grid.codes != grid.codes[header]).any(axis=1) if headings else False
    rows = np.flatnonzero(is_data[header + 1 :]) + header + 1
    if not len(rows):
        raise NoDataError("it has no rows of deaths under a header row.")
    if grid.separator and (beyond := grid.filled[rows, max(headings) + 1 :].any(axis=1)).any():
        raise FileError(
            f"line {rows[beyond.argmax()] + 1} has more fields than the header. Put quotation "
            "marks around any text that holds the separator."
        )

    return headings, rows


def find_columns(grid: Grid, request: Request) -> RecordColumns:
    headings, rows = _headings_and_rows(grid)
    roles = named_columns(headings, request)
    if absent := request.columns.keys() - roles.keys():
        raise FileError(f"it has no column with the name given in `{min(absent)}_column`.")
    named = {column + 1: headings[column] for column in roles.values()}
    by = _key_columns(headings, request)
    sample = rows[:: len(rows) // SAMPLE + 1]
    cells = {c: grid.distinct(sample, c) for c in headings if c not in roles.values()}
    roles = _dates(headings, cells) | roles
    for role in ("age", "year", "sex"):
        is_in_dates = "died" in roles and (role == "year" or (role == "age" and "born" in roles))
        if role not in roles and not is_in_dates:
            free = {c: texts for c, texts in cells.items() if c not in roles.values()}
            roles |= _column_for(role, headings, free)
    by = {name: column for name, column in by.items() if column not in roles.values()}
    return RecordColumns(rows, roles, by, named)


def _key_columns(headings: dict[int, str], request: Request) -> dict[str, int]:
    """Those that `by`, `add` and `where` name."""
    by = {}
    for name in (*request.by, *request.add, *dict(request.where)):
        found = [column for column, heading in headings.items() if plain(heading) == plain(name)]
        if found:
            by[headings[found[0]]] = found[0]
        elif name in request.by:
            raise FileError(f"it has no column '{name}' for `by`. Copy the heading from the file.")
    return by


def _column_for(role: str, headings: dict[int, str], cells: dict[int, list[str]]) -> dict[str, int]:
    """A heading of one word beats a longer one, such as the mother's age."""
    fitting = [c for c in cells if _holds(role, headings[c], cells[c])]
    best = [
        c for c in fitting if len(headings[c].split()) == 1 and "_" not in headings[c]
    ] or fitting
    if len(best) > 1:
        raise FileError(f"several columns could hold the {role}. Choose one with `{role}_column`.")
    return {role: best[0]} if best else {}


def _dates(headings: dict[int, str], cells: dict[int, list[str]]) -> dict[str, int]:
    """By their headings. Of two columns of dates that do not say, the earlier is the birth."""
    parts = {c: [p for text in texts if (p := date_parts(text))] for c, texts in cells.items()}
    dated = [c for c, texts in cells.items() if 2 * len(parts[c]) > len(texts)]
    # A column that is headed as such a date is one, even if it then proves unreadable.
    dated += [c for c in cells.keys() - dated if _is_headed_as_a_date(headings[c], cells[c])]
    stated = {c: _DATE_WORDS.take(headings[c])[0] for c in dated}
    found = _by_their_headings(stated)
    rest = sorted(
        (c for c in dated if not stated[c]), key=lambda c: np.mean([p.year for p in parts[c]])
    )
    lacking = [role for role in DATES if role not in found]
    if len(rest) == len(lacking):
        found |= zip(lacking, rest, strict=True)
    elif len(rest) == 1 and roles_in(headings[rest[0]]) == {"year"}:
        found["died"] = rest[0]
    return found


def _by_their_headings(stated: dict[int, set[str]]) -> dict[str, int]:
    found: dict[str, int] = {}
    for role in DATES:
        own = [column for column, roles in stated.items() if roles == {role}]
        if len(own) > 1:
            raise FileError(
                f"several columns could hold that date. Choose one with `{role}_column`."
            )
        found |= {role: own[0]} if own else {}
    return found


def _is_headed_as_a_date(heading: str, cells: list[str]) -> bool:
    is_short = (re.fullmatch(r"\d\d?[-/. ]+\w+[-/. ]+\d\d", text) for text in cells)
    is_named = _DATE_WORDS.take(heading)[0] & set(DATES)
    is_a_day = "date" in plain(heading) or not _DATE_WORDS.take(heading)[1]
    is_written = 2 * sum(map(bool, is_short)) > len(cells)
    return bool(is_named and (is_written or (is_a_day and are_day_numbers(cells))))


def _holds(role: str, heading: str, cells: list[str]) -> bool:
    roles = roles_in(heading)
    stated = _DATE_WORDS.take(heading)[0]
    if role not in roles or roles & {"cohort", "metadata"} or "born" in stated:
        return False
    if role == "year":
        return 2 * sum(bool(re.fullmatch(YEAR, text)) for text in cells) > len(cells)
    is_age = (isinstance(read_age_label(re.sub(r"[.,]\d+$", "", text)), Span) for text in cells)
    return role == "sex" or 2 * sum(is_age) > len(cells)
