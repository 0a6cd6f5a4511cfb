"""Ranges side by side: finding their header and data rows, and reading their numbers."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.limits import MAX_NUMBER, MAX_ROWS
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.inputs.numbers import Unreadable, is_number, read_number
from xl_lifetable.xlsx.values import as_text, is_blank

Column = Sequence[object]
YEAR = r"(?<!\d)(?:1[7-9]|2[01])\d\d(?!\d)"
_MISSING_WORDS = re.compile(r"open|na|n/a|n\.a\.|nan|null|none|nil|missing|#.*", re.IGNORECASE)


@dataclass(frozen=True)
class Rows:
    """The data rows of aligned ranges. `places` are their positions among `size` rows.

    `notes` collects every adjustment and warning, from here to the result.
    """

    ranges: dict[str, list[Column]]
    places: list[int]
    size: int
    header_rows: int
    headings: dict[str, list[str]]
    notes: list[Note]

    def column(self, name: str) -> Column:
        if len(self.ranges[name]) != 1:
            raise LifeTableError(f"{name} must be a single row or column. Select just one.")
        return self.ranges[name][0]

    @property
    def numbering(self) -> list[int]:
        return [place + 1 for place in self.places]


def align(ranges: dict[str, list[Column]], notes: list[Note] | None = None) -> Rows:
    """Line up ranges of one or more columns, and set header rows and blank rows aside."""
    sizes = {len(columns[0]) for columns in ranges.values()}
    size = max(sizes)
    lead = _header_rows(ranges)
    notes = [] if notes is None else notes
    headings = _headings(ranges, dict.fromkeys(ranges, lead))
    if len(sizes) > 1 or not lead:
        # Perhaps only some of the ranges took in their header, or run on past their data.
        leads = {name: _header_rows({name: columns}) for name, columns in ranges.items()}
        bare = {name: [c[leads[name] :] for c in columns] for name, columns in ranges.items()}
        if _must_be_moved(bare, leads, differ_in_size=len(sizes) > 1):
            lead = next(iter(leads.values()))
            headings = _headings(ranges, leads)
            notes.extend(_moved_up(leads, headings))
            size = lead + max(len(columns[0]) for columns in bare.values())
            ranges = {
                name: [[*[None] * lead, *c, *[None] * (size - lead - len(c))] for c in columns]
                for name, columns in bare.items()
            }
    places = _data_rows(ranges, lead)
    data: dict[str, list[Column]] = {
        name: [[column[row] for row in places] for column in columns]
        for name, columns in ranges.items()
    }
    return Rows(data, places, min(size, MAX_ROWS), lead, headings, notes)


def _must_be_moved(
    bare: dict[str, list[Column]], leads: dict[str, int], differ_in_size: bool
) -> bool:
    """`bare` are the ranges without their own header rows, of which each has its `leads`."""
    used = {name: _used_rows(columns) for name, columns in bare.items()}
    end_together = len(set(used.values())) == 1
    are_even = len({len(columns[0]) for columns in bare.values()}) == 1
    if differ_in_size and not are_even and not end_together:
        lengths = ", ".join(f"{name} has {count} rows" for name, count in used.items())
        raise LifeTableError(f"The ranges differ in length: {lengths}. Select the same rows.")
    return differ_in_size or (end_together and any(leads.values()))


def _data_rows(ranges: dict[str, list[Column]], lead: int) -> list[int]:
    everything = [column for columns in ranges.values() for column in columns]
    end = _used_rows(everything)
    if end > MAX_ROWS:
        raise LifeTableError(
            f"The data has {end:,} rows; a table may have {MAX_ROWS:,}. Select one."
        )
    # Without ages to go by, a blank row in the middle could be a missing age.
    blank = list(range(lead, end)) if "ages" in ranges else []
    for column in everything:
        blank = [row for row in blank if is_blank(column[row])]
    places = sorted(set(range(lead, end)).difference(blank))
    if not places:
        raise LifeTableError(f"There is no data in {' or '.join(ranges)}. Check the ranges.")
    return places


def _headings(ranges: dict[str, list[Column]], leads: dict[str, int]) -> dict[str, list[str]]:
    """The lowest text above each column."""
    return {
        name: [next(filter(None, map(as_text, c[: leads[name]][::-1])), "") for c in columns]
        for name, columns in ranges.items()
    }


def _moved_up(leads: dict[str, int], headings: dict[str, list[str]]) -> list[Note]:
    """A heading explains why a range starts lower than the others. A blank does not."""
    return [
        warning(
            f"{name} starts with a blank cell, so its rows are moved up to meet the others. Check "
            "that it was not pasted too low."
        )
        for name, lead in leads.items()
        if lead > min(leads.values()) and not any(headings[name])
    ]


def read_column(
    values: Column,
    mark: str | None,
    place: Callable[[int], str],
    *,
    blanks_from: float = math.inf,
    signed: bool = False,
) -> Floats:
    """The numbers in a column. `place(i)` names the i-th cell in an error."""
    if set(map(type, values)) <= {float, int}:
        numbers = np.array(values, dtype=float)
        if ((numbers >= 0) & (numbers <= MAX_NUMBER)).all():
            return numbers
    numbers = np.empty(len(values))
    for row, value in enumerate(values):
        number = math.nan if row >= blanks_from and is_blank(value) else read_number(value, mark)
        if isinstance(number, Unreadable):
            raise LifeTableError(f"{place(row)} {number.reason}.")
        if number < 0 and not signed:
            raise LifeTableError(f"{place(row)} is negative ({number:g}). Correct it.")
        numbers[row] = number
    return numbers


def _used_rows(columns: Sequence[Column]) -> int:
    rows = range(len(columns[0]), 0, -1)
    return next((r for r in rows if not all(is_blank(column[r - 1]) for column in columns)), 0)


def _header_rows(ranges: dict[str, list[Column]]) -> int:
    """How many leading rows hold only blanks and headings."""
    size = min(len(columns[0]) for columns in ranges.values())
    for row in range(size):
        cells = {name: [column[row] for column in columns] for name, columns in ranges.items()}
        ages = cells.pop("ages", None)
        values = [value for row_values in cells.values() for value in row_values]
        if ages and read_age_label(ages[0]) is not None:
            return row
        # Years may head the columns, if something else shows that the row is a header.
        distinct = {tuple(map(as_text, own)) for own in cells.values()}
        by_year = bool(ages) or (len(cells) > 1 and len(distinct) == 1)
        if not all(is_heading(v) or (by_year and _is_year(v)) for v in values):
            return row
        if ages and not values and not is_heading(ages[0]):
            return row
    return size


def is_heading(value: object) -> bool:
    if is_blank(value):
        return True
    wordy = isinstance(value, str) and any(c.isalpha() for c in value) and not is_number(value)
    return wordy and not _MISSING_WORDS.fullmatch(str(value).strip())


def _is_year(value: object) -> bool:
    return bool(re.fullmatch(YEAR, as_text(value)))
