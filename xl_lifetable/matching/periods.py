"""A period as publications spell it: 2019, 2016-2018, 2016/18, 2016 to 2018 or 1868_71."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from xl_lifetable.inputs.rows import YEAR

LONGEST_SHORT_PERIOD = 15  # years; 2019-06 is then a month
_JOINT = r"\s*[-–—/_~]\s*|\s+(?:to|bis|a|à|al|až|do|t/m|till)\s+"
_PERIOD = re.compile(rf"({YEAR})(?:({_JOINT})({YEAR}|\d\d(?!\d)))?")
_DATE = re.compile(rf"{YEAR}([-/.])\d\d?\1\d\d?(?!\d)|(?<!\d)\d\d?([-/.]) ?\d\d?\2 ?{YEAR}")


class Period(NamedTuple):
    first: int
    last: int

    def holds(self, year: int) -> bool:
        return self.first <= year <= self.last

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


def periods_in(text: str) -> list[Period]:
    """The year of a date, such as that of an export, is no period."""
    return list(dict.fromkeys(period for period, _ in _spelled(text)))


def period_of(text: str) -> Period | None:
    """None unless the text names exactly one."""
    found = periods_in(text)
    return found[0] if len(found) == 1 else None


def respelled(text: str, old: Period, new: Period) -> str:
    """With `new` for `old`, in the text's own spelling."""
    for period, match in reversed(list(_spelled(text))):
        if period == old:
            is_range = old.first < old.last
            joint, digits = (match[2], len(match[3])) if is_range else ("-", 4)
            end = f"{joint}{str(new.last)[-digits:]}" if new.first < new.last else ""
            rest = text[match.end() if is_range else match.end(1) :]
            text = f"{text[: match.start()]}{new.first}{end}{rest}"
    return text


def other_years(text: str, periods: Collection[Period | None]) -> list[int]:
    """Those that it names apart from these periods. The year of a date counts."""
    for period, match in reversed(list(_spelled(text))):
        if period in periods:
            text = f"{text[: match.start()]} {text[match.end() :]}"
    return [int(year) for year in re.findall(YEAR, text)]


def _spelled(text: str) -> Iterator[tuple[Period, re.Match[str]]]:
    for match in _PERIOD.finditer(_DATE.sub(lambda date: " " * len(date[0]), text)):
        first = int(match[1])
        end = match[3] or match[1]
        is_short = len(end) == 2
        last = first + (int(end) - first) % 100 if is_short else int(end)
        is_period = first <= last and not (is_short and last - first > LONGEST_SHORT_PERIOD)
        yield Period(first, last if is_period else first), match
