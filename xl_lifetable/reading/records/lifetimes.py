"""What the dates say: each death's year and age, and the days that an infant lived."""

from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.errors import listing
from xl_lifetable.core.limits import MAX_AGE
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import LABELS
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.records.dates import (
    are_day_numbers,
    as_date,
    date_parts,
    day_number_parts,
    is_month_first,
)
from xl_lifetable.reading.request import DATES, Request
from xl_lifetable.xlsx.values import as_text

_NAMES = {"born": "birth", "died": "death"}
_UNKNOWN = -1
_UNREADABLE = -2
MISSED_DEATHS = 20  # So many, in the days before the first or after the last, are no chance.
PART_OF_YEAR = 20  # days
THIN_MONTH = 0.6  # of the usual month's deaths; no season takes a month so low


@dataclass(frozen=True)
class Lifetimes:
    """An age is -1 where the birth is unknown. `infant_days` is blank for everybody older."""

    years: Ints
    completed: Ints | None = None
    reached: Ints | None = None
    infant_days: Floats | None = None


def read_lifetimes(
    grid: Grid, rows: Ints, roles: dict[str, int], request: Request, notes: list[Note]
) -> Lifetimes | None:
    if "died" not in roles:
        return None
    columns = {role: grid.codes[rows, roles[role]] for role in DATES if role in roles}
    known = _calendar(grid, np.concatenate(list(columns.values())), request)
    dates = {role: known[codes].T for role, codes in columns.items()}
    for role, (day, _, _) in dates.items():
        if (faulty := (day == _UNREADABLE) | ((day == _UNKNOWN) & (role == "died"))).any():
            raise FileError(
                f"the date of {_NAMES[role]} in line {rows[faulty.argmax()] + 1} is missing or "
                "cannot be read. Write it as year-month-day, with all four digits of the year."
            )
    died, year, day_of_year = dates["died"]
    notes += _part_years(year, day_of_year)
    if "born" not in dates:
        return Lifetimes(year)
    born, birth_year, birthday = dates["born"]
    is_known = born >= 0
    if (faulty := is_known & ((died < born) | (year - birth_year > MAX_AGE))).any():
        raise FileError(
            f"in line {rows[faulty.argmax()] + 1}, the death is before the birth, or over "
            f"{MAX_AGE} years after it. Correct the dates."
        )
    # Someone born on 29 February has a birthday on 1 March in other years.
    reached = np.where(is_known, year - birth_year, -1)
    completed = np.where(is_known, reached - (day_of_year < birthday), -1)
    return Lifetimes(year, completed, reached, np.where(completed == 0, died - born, np.nan))


def _calendar(grid: Grid, codes: Ints, request: Request) -> Ints:
    """For each of the grid's values in use: its day's number, its year, and 31 × month + day."""
    used = np.flatnonzero(np.bincount(codes)).tolist()
    texts = [as_text(grid.values[code]) for code in used]
    parts = [date_parts(text) for text in texts]
    if are_day_numbers(texts):
        parts = [one or day_number_parts(text) for one, text in zip(parts, texts, strict=True)]
    month_first = is_month_first(parts, request.date_order)
    known = np.zeros((used[-1] + 1, 3), dtype=np.int32)
    for code, text, one in zip(used, texts, parts, strict=True):
        if date := as_date(one, month_first):
            known[code] = date.toordinal(), date.year, 31 * (date.month - 1) + date.day
        elif not text or LABELS.meaning(text) in ("unknown", "withheld"):
            known[code, 0] = _UNKNOWN
        else:
            known[code, 0] = _UNREADABLE
    return known


def _part_years(years: Ints, days: Ints) -> list[Note]:
    notes = []
    for year in np.flatnonzero(np.bincount(years)).tolist():
        own = days[years == year]
        span = int(np.ptp(own)) + 1
        missed = 12 * 31 - span
        if missed > PART_OF_YEAR and missed * len(own) / max(span, 31) > MISSED_DEATHS:
            notes.append(
                warning(
                    f"The deaths of {year} cover only about {span / 31:.0f} months. Add the rest, "
                    "or leave that year out with `year`."
                )
            )
        elif lacking := _thin_months(own):
            notes.append(
                warning(
                    f"{year} has far too few deaths in month(s) {listing(lacking, 12)}. Add the "
                    "missing records, or leave that year out with `year`."
                )
            )
    return notes


def _thin_months(days: Ints) -> list[int]:
    """A register that has only each death's year writes the same day for all."""
    deaths = np.bincount((days - 1) // 31, minlength=12)
    usual = np.median(deaths)
    is_thin = deaths < THIN_MONTH * usual - 3 * np.sqrt(usual)
    return [month + 1 for month in np.flatnonzero(is_thin).tolist()]
