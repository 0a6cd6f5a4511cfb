"""Dates of birth and death, in the forms that registers write."""

import datetime as dt
import re
from collections.abc import Iterable
from typing import NamedTuple

from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.labels import month_in

# The day is the one that was written: a time and its offset do not move it.
_TIME = r"\.?(?:[ T:]\d\d?:[\d:.]+ ?(?:[AP]M|Z|UTC|[-+]\d\d:?(?:\d\d)?)?)?"
_EXCELS_FIRST_DAY = dt.date(1899, 12, 30)
DAY_NUMBERS = range(3000, 80_000)  # Excel's, for the years 1908 to 2118; no year is so high.
_YEAR_FIRST = re.compile(
    rf"(1[89]\d\d|2[01]\d\d)(?:[-/.] ?(\d\d?)[-/.] ?(\d\d?)|(\d\d)(\d\d)){_TIME}"
)
_YEAR_LAST = re.compile(rf"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{{4}}){_TIME}")
_WITH_NAME = re.compile(rf"(\d\d?)[-./ ]*([^\W\d_]{{3,}})[-./ ]*(\d{{4}}){_TIME}")


class DateParts(NamedTuple):
    """Unless `is_certain`, the month and the day may be the other way round."""

    year: int
    month: int
    day: int
    is_certain: bool


def date_parts(text: str) -> DateParts | None:
    if match := _YEAR_FIRST.fullmatch(text):
        parts = DateParts(int(match[1]), int(match[2] or match[4]), int(match[3] or match[5]), True)
        return parts if parts.month <= 12 and parts.day <= 31 else None
    if match := _YEAR_LAST.fullmatch(text):
        return DateParts(int(match[3]), int(match[2]), int(match[1]), False)
    if (match := _WITH_NAME.fullmatch(text)) and (month := month_in(match[2])):
        return DateParts(int(match[3]), month, int(match[1]), True)
    return None


def day_number_parts(text: str) -> DateParts | None:
    if not (match := re.fullmatch(r"(-?\d{1,5})(?:[.,]\d+)?", text)):
        return None
    date = _EXCELS_FIRST_DAY + dt.timedelta(int(match[1]))
    return DateParts(date.year, date.month, date.day, True)


def are_day_numbers(texts: Iterable[str]) -> bool:
    found = [
        int(match[1]) for text in texts if (match := re.fullmatch(r"(\d{4,5})([.,]\d+)?", text))
    ]
    return bool(found) and max(found) in DAY_NUMBERS


def is_month_first(dates: Iterable[DateParts | None], stated: str | None) -> bool:
    """One number above 12 settles it for the whole file."""
    doubtful = [date for date in dates if date and not date.is_certain and date.day != date.month]
    if stated or not doubtful:
        return stated == "month-day"
    month_first, day_first = any(d.month > 12 for d in doubtful), any(d.day > 12 for d in doubtful)
    if month_first == day_first:
        fault = (
            "use both orders of day and month"
            if day_first
            else "could have the day or the month first"
        )
        raise FileError(
            f"its dates {fault}. Give `date_order='day-month'` or `date_order='month-day'`."
        )
    return month_first


def as_date(parts: DateParts | None, month_first: bool) -> dt.date | None:
    if parts is None:
        return None
    year, month, day, is_certain = parts
    try:
        return dt.date(year, *((day, month) if month_first and not is_certain else (month, day)))
    except ValueError:
        return None
