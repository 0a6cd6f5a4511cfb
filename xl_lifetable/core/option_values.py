"""Readers of options' values. Each raises a ValueError that says what it expected."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import cast

from xl_lifetable.core.limits import MAX_AGE, MAX_KNOTS, MAX_NUMBER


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


def fraction_or(*choices: str) -> Callable[[object], float | str]:
    def reader(value: object) -> float | str:
        if _keyword(value) in choices:
            return _keyword(value)
        if not 0 <= (number := _number(value)) <= 1:
            raise ValueError(f"a number from 0 to 1, or one of: {', '.join(choices)}")
        return number

    return reader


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
