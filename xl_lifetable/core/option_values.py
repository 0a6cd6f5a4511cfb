"""Readers of options' values. Each raises a ValueError that says what it expected."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import cast

from xl_lifetable.core.limits import MAX_AGE, MAX_KNOTS, MAX_NUMBER, MAX_ROWS


def _number(value: object) -> float:
    """The number, with a decimal point or comma; NaN, which fails every test, if it is none."""
    with suppress(ValueError):
        return float("".join(str(value).split()).replace(",", ".").replace("_", "?"))
    return math.nan


def _keyword(value: object) -> str:
    return re.sub(r"[ _–]", "-", str(value).strip().lower())


def _joined(value: object) -> str:
    """The value as text, with spaces between the items of a Python sequence."""
    is_sequence = isinstance(value, Iterable) and not isinstance(value, str)
    return " ".join(map(str, cast("Iterable[object]", value))) if is_sequence else str(value)


def count(value: object) -> float:
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", value.strip()):
        raise ValueError("a number without a thousands separator, which could be a decimal mark")
    if not 0 < (number := _number(value)) <= MAX_NUMBER:
        raise ValueError("a number above 0")
    return number


def probability(value: object) -> float:
    if not 0 <= (number := _number(value)) < 1:
        raise ValueError("a number from 0 to below 1")
    return number


def share(value: object) -> float:
    """An estimate of completeness can lie somewhat above 1."""
    text = str(value).strip()
    number = _number(text[:-1]) / 100 if text.endswith("%") else _number(value)
    if not 0.05 <= number <= 1.5:
        raise ValueError("a share from 0.05 to 1.5, such as 0.8 for 80%")
    return number


def level(value: object) -> float:
    text = str(value).strip()
    number = _number(text[:-1]) / 100 if text.endswith("%") else _number(text)
    if not 0.5 <= number < 1:
        raise ValueError("a level from 0.5 to below 1, such as 0.95")
    return number


def whole(low: int, high: int) -> Callable[[object], int]:
    def reader(value: object) -> int:
        number = _number(str(value).strip().removesuffix("+"))
        if not (low <= number <= high and number.is_integer()):
            raise ValueError(f"a whole number from {low} to {high}")
        return int(number)

    return reader


def one_of(*choices: str) -> Callable[[object], str]:
    def reader(value: object) -> str:
        if _keyword(value) not in choices:
            raise ValueError(f"one of: {', '.join(choices)}")
        return _keyword(value)

    return reader


def either(reader: Callable[[object], object], *choices: str) -> Callable[[object], object]:
    """One of the keywords, or else what `reader` takes."""

    def read(value: object) -> object:
        if isinstance(value, str) and _keyword(value) in choices:
            return _keyword(value)
        try:
            return reader(value)
        except ValueError as expected:
            raise ValueError(f"{expected}, or one of: {', '.join(choices)}") from None

    return read


def between(low: float, high: float) -> Callable[[object], float]:
    def reader(value: object) -> float:
        if not low <= (number := _number(value)) <= high:
            raise ValueError(f"a number from {low:g} to {high:g}")
        return number

    return reader


def years_by_row(value: object) -> tuple[float | None, ...]:
    """None for a row that a column leaves blank."""
    parts = re.split(r",?\s+", _joined(value).strip())
    numbers = tuple(None if part in ("nan", "None") else _number(part) for part in parts)
    if len(numbers) > MAX_ROWS or not all(x is None or 0 <= x <= MAX_AGE for x in numbers):
        raise ValueError("a number of years for each of the first rows, separated by spaces")
    return numbers


def switch(value: object) -> bool:
    if _keyword(value) in ("true", "yes", "1", "1.0"):
        return True
    if _keyword(value) in ("false", "no", "0", "0.0"):
        return False
    raise ValueError("true or false")


def words(value: object) -> tuple[str, ...]:
    if not (found := tuple(_joined(value).replace(",", " ").split())):
        raise ValueError("at least one name")
    return found


def age_range(value: object) -> tuple[int, int]:
    match = re.fullmatch(r"\s*(\d+)\s*(?:-|–|to| )\s*(\d+)\s*", _joined(value))
    if not match or not int(match[1]) < int(match[2]) <= MAX_AGE:
        raise ValueError("a range of ages such as 70-90")
    return int(match[1]), int(match[2])


def positions(value: object) -> tuple[float, ...]:
    parts = re.split(r",?\s+", _joined(value).strip())
    numbers = sorted(map(_number, parts))
    if not 0 < len(numbers) <= MAX_KNOTS or not all(0 < number < MAX_AGE for number in numbers):
        raise ValueError(f"1 to {MAX_KNOTS} ages, separated by spaces")
    return tuple(numbers)
