"""Reading numbers that arrive as text. The whole column decides what `1,234` means."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Literal

from xl_lifetable.core.limits import MAX_NUMBER
from xl_lifetable.xlsx.values import CellError, as_text, is_blank

DASHES = frozenset("-\u2010\u2011\u2012\u2013\u2014\u2212")
_NUMBER = re.compile(
    r"'?(?P<sign>[-+\u2212]?)(?P<body>[\d.,][\d.,\s'\u2019]*?)(?P<power>[eE][-+]?\d+)?"
    r"(?P<flag>\s+[bcdefimnprsuz]{1,4}|\s*\([bcdefimnprsuz]{1,4}\)|\s*\*+)?",
    re.ASCII,
)
# Invisible marks, the typographic apostrophe, and full-width digits and signs.
_PLAIN_SIGNS = {0x200B: "", 0x200E: "", 0xFEFF: "", 0x2019: "'"} | {
    code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)
}
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True)
class Unreadable:
    """Why a cell is no number, worded to follow `The count at age 5`."""

    reason: str
    code: Literal["missing", "ambiguous", "wrong"] = "missing"


def is_number(value: object) -> bool:
    """Whether the value is a number under some convention."""
    if isinstance(value, str):
        return bool(_readings(value))
    return isinstance(value, Real | Decimal) and not isinstance(value, bool) and not is_blank(value)


def decimal_mark(values: Iterable[object]) -> str | None:
    """The mark that the column uses, or None if it does not show."""
    values = list(values)
    if not any(isinstance(value, str) for value in values):
        return None
    votes = set[str]()
    bare = [0.0]
    doubtful = False
    for value in values:
        if not isinstance(value, str):
            if is_number(value) and (number := float(str(value))).is_integer():
                bare.append(min(number, 999))
            continue
        readings = _readings(value)
        if len(readings) == 1:
            votes.update(readings)
        elif readings and readings["."] == readings[","]:
            bare.append(readings["."])
        elif readings:
            doubtful = True
            grouping = "." if "." in value else ","
            votes.add(grouping + "?")
    certain = votes & set(_OTHER)
    if certain or not doubtful:
        return certain.pop() if len(certain) == 1 else None
    # A mark that appears only once the counts pass the hundreds separates thousands.
    return _OTHER[votes.pop()[0]] if len(votes) == 1 and 100 <= max(bare) < 1000 else None


def read_number(value: object, mark: str | None) -> float | Unreadable:
    """A finite number, read with the given decimal mark where the text leaves room for doubt."""
    if is_blank(value):
        return Unreadable("is blank. Enter it; a blank is not taken as 0")
    if isinstance(value, CellError):
        return Unreadable(f"is the error {value}. Correct that cell")
    if not is_number(value):
        return Unreadable(f"is '{as_text(value)}', not a number. Enter the number")
    if not isinstance(value, str):
        number = float(value)  # type: ignore[arg-type]
    else:
        readings = _readings(value)
        if mark is None and len(set(readings.values())) > 1:
            return Unreadable(
                f"is '{value.strip()}', which is ambiguous: the mark could be for thousands or "
                "for decimals. Remove the thousands separators, or use one convention throughout",
                "ambiguous",
            )
        if mark is not None and mark not in readings:
            return Unreadable(
                f"is '{value.strip()}', but the decimal mark here is '{mark}'. Use one convention",
                "wrong",
            )
        number = readings[mark] if mark else next(iter(readings.values()))
    return number if abs(number) <= MAX_NUMBER else Unreadable(f"is {number:g}. Check it")


def flag_of(value: object) -> str:
    """A statistical office's flag after a number, such as p for provisional."""
    match = _NUMBER.fullmatch(_spaced(value)) if isinstance(value, str) else None
    return (match["flag"] or "").strip() if match else ""


def is_dash(value: object) -> bool:
    return isinstance(value, str) and value.strip() in DASHES


def column_marks(columns: Sequence[Sequence[object]]) -> list[str | None]:
    """Each column's decimal mark. One that does not show follows its neighbours, if they agree."""
    marks = [decimal_mark(column) for column in columns]
    shown = {mark for mark in marks if mark}
    fallback = shown.pop() if len(shown) == 1 else None
    return [mark or fallback for mark in marks]


def _spaced(text: str) -> str:
    return " ".join(text.translate(_PLAIN_SIGNS).split())


def _readings(text: str) -> dict[str, float]:
    """The number under each decimal mark that makes sense of it."""
    if text.isdecimal() and len(text) < 20:
        return dict.fromkeys(_OTHER, float(text))
    match = _NUMBER.fullmatch(_spaced(text)) if len(text) < 60 else None
    if not match:
        return {}
    readings = {}
    for mark, grouping in _OTHER.items():
        whole, _, fraction = match["body"].partition(mark)
        grouped = not match["power"] and re.fullmatch(
            rf"[1-9]\d{{0,2}}([{grouping} '])\d{{3}}(\1\d{{3}})*", whole
        )
        if (grouped or re.fullmatch(r"\d*", whole)) and re.fullmatch(r"\d*", fraction):
            digits = re.sub(r"\D", "", whole)
            if digits or fraction:
                number = float(f"{digits}.{fraction}{match['power'] or ''}")
                readings[mark] = math.copysign(number, -1 if match["sign"] not in "+" else 1)
    return readings
