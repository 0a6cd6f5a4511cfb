"""Dates as days since 1900. Excel's first two months, with their 29 February, are not supported."""

import calendar
import datetime as dt

from xl_lifetable.calc.overrides.registry import override
from xl_lifetable.calc.overrides.values import Cell, ExcelError, UnprovedError, number

EPOCH = dt.date(1899, 12, 30)
FIRST_SOUND_DAY = 61
DATE_FUNCTIONS = ("DATE", "YEAR", "MONTH", "DAY", "EDATE", "EOMONTH")

override("YEAR", "n -> n")(lambda serial: _date(serial).year)
override("MONTH", "n -> n")(lambda serial: _date(serial).month)
override("DAY", "n -> n")(lambda serial: _date(serial).day)
override("DAYS", "nn -> n")(lambda end, start: (_date(end) - _date(start)).days)
override("EDATE", "vv -> n")(lambda serial, months: _later(serial, months, to_the_end=False))
override("EOMONTH", "vv -> n")(lambda serial, months: _later(serial, months, to_the_end=True))


@override("DATE", "nnn -> n")
def _serial(year: float, month: float, day: float) -> float:
    if year < 1901 or month % 1 or day % 1:
        raise UnprovedError("DATE is supported for whole days from 1901")
    years, months = divmod(int(month) - 1, 12)
    serial = (dt.date(int(year) + years, months + 1, 1) - EPOCH).days + day - 1
    return (_date(serial) - EPOCH).days


def _date(serial: float) -> dt.date:
    if serial < 0:
        raise ValueError(serial)
    if serial < FIRST_SOUND_DAY:
        raise UnprovedError("dates before March 1900 are not supported")
    return EPOCH + dt.timedelta(int(serial))


def _later(serial: Cell, months: Cell, *, to_the_end: bool) -> float:
    if isinstance(serial, bool) or isinstance(months, bool):
        raise ExcelError("Value")
    start = _date(number(serial))
    first = _date(_serial(start.year, start.month + int(number(months)), 1))
    day = 31 if to_the_end else start.day
    return (first - EPOCH).days + min(day, calendar.monthrange(first.year, first.month)[1]) - 1
