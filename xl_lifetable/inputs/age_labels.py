"""Reading one age label."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from xl_lifetable.core.limits import MAX_AGE
from xl_lifetable.inputs.words import DAMAGED, WORDS, Vocabulary, plain, words_of
from xl_lifetable.xlsx.values import as_text


@dataclass(frozen=True)
class Span:
    """`end` is exclusive, or None if not stated. A `start` of None follows the other groups."""

    start: int | None
    end: float | None = None
    from_date: bool = False

    @property
    def order(self) -> float:
        return math.inf if self.start is None else self.start


Label = Span | Literal["total", "unknown"]

_AGE = Vocabulary({"age": WORDS["roles"]["age"]})
# Labels without a number, less any word for age: `Age - total` is `total`.
_KINDS = Vocabulary(
    WORDS["ages"]
    | {"total": f"{WORDS['labels']['total']}, {WORDS['ages']['total']}"}
    | {"unknown": WORDS["labels"]["unknown"]}
)
_PARTS = Vocabulary(WORDS["age_parts"])
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_DATE_PRONE_GROUPS = ((1, 4), (5, 9), (10, 14), (5, 14), (1, 9), (1, 14))
_FIRST_DATE_SERIAL = 3000
_LAST_DATE_SERIAL = 80_000


def read_age_label(value: object) -> Label | None:
    """The age group, total or unknown age that a label names, or else None."""
    if isinstance(value, dt.date):
        return _undated(value.day, value.month, value.year)
    return _read_text(as_text(value))


@lru_cache(4096)
def _read_text(written: str) -> Label | None:
    text = plain(written).lstrip("'")
    if len(text) > 80:
        return None
    kind = _KINDS.meaning(" ".join(_AGE.extract(words_of(text))[1]))
    if kind == "infant" or re.fullmatch(r"(in|on) (the )?(1st|first) year( of life)?", text):
        return Span(0, 1)
    if kind == "open":
        return Span(None, math.inf)
    if kind:
        return "total" if kind == "total" else "unknown"
    if re.fullmatch(r"\d+([.,]\d*)?(e[-+]?\d{1,2})?", text):
        if not (number := float(text.replace(",", "."))).is_integer():
            return None
        age = int(number)
        if _FIRST_DATE_SERIAL < age < _LAST_DATE_SERIAL:
            return read_age_label(dt.date(1899, 12, 30) + dt.timedelta(age))
        return Span(age) if age <= MAX_AGE else None
    if match := re.fullmatch(r"age[a-z ]*, (.+)", text):  # Age at time of death, 5 years
        return _read_text(match[1])
    return (
        _from_interval(text)
        or _from_date_text(text)
        or _from_shape(text)
        or _from_code_and_label(text)
        or _without_remark(text)
    )


def _without_remark(text: str) -> Label | None:
    """The label without a footnote's mark, or a repeat of itself in brackets."""
    if not (match := re.fullmatch(r"(.+?) ?(?:\*+|\(([^()]*)\)|(?<=[ +])\d\))", text)):
        return None
    label = _read_text(match[1])
    # The Czech office's `5 až 10 (více nebo rovno 5 a méně než 10)` leaves its upper end out.
    if isinstance(label, Span) and (below := re.search(r"(?:<|nez|than) ?(\d+)$", match[2] or "")):
        return Span(label.start, int(below[1])) if int(below[1]) > (label.start or 0) else None
    return label


def _from_interval(text: str) -> Span | None:
    """As R's cut and pandas.cut write them: [1,5), [85,Inf), (4,9]."""
    match = re.fullmatch(
        r"([\[(]) ?(-?\d+)(?:\.0)?[,;] ?(?:(\d+)(?:\.0)?|\+?inf\w*) ?([])[])", text
    )
    if not match:
        return None
    start = int(match[2]) + (match[1] == "(")
    end = int(match[3]) + (match[4] == "]") if match[3] else math.inf
    # (5,10] is ages 6 to 10 or 5 to 9, as the ages were whole or exact; (4,9] can only be whole.
    is_doubtful = match[1] == "(" and start > 1 and start % 5 == 1 and end > start + 1
    return Span(start, end) if 0 <= start < min(end, MAX_AGE + 1) and not is_doubtful else None


def _from_code_and_label(text: str) -> Label | None:
    """SDMX writes `code: label` and PxWeb `code label`. A note such as `Version: 3` is neither."""
    if not (match := re.fullmatch(r"([^ :]+)(: ?| )(.+)", text)):
        return None
    code, label = _read_text(match[1]), _read_text(match[3])
    if match[2] == " ":
        agree = isinstance(code, Span) and isinstance(label, Span) and code.start == label.start
        return label if agree and not match[3].isdecimal() else None
    if isinstance(label, str) or (label and match[2] == ": " and re.search(r"\d", match[1])):
        return label
    return None if text[0].isdecimal() else code


def _from_shape(text: str) -> Span | None:
    """Reduce the label to numbers and signs, such as `N - N`, and read that."""
    text = re.sub(r"(?<=\d)-(?=[^\W\d])", " ", text.replace(">=", "≥").replace("<=", "≤"))
    text = re.sub(rf"(?<=\d) ?[_~\u301c{DAMAGED}] ?(?=\d)", "-", text).replace("_", " ")
    text = re.sub(r"^\(([^()]*)\)", r"\1 ", text).replace("&", " and ")
    shape = ""
    numbers = []
    for token in re.findall(rf"\d+|(?:[^\W\d]|[ {DAMAGED}])+|\S", text):
        if token.isdecimal():
            shape += "N"
            numbers.append(int(token))
        elif token in "<>≥≤+-":
            shape += token
        else:
            parts, unknown = _PARTS.extract(token.split())
            if unknown:
                return None
            shape += "".join(sorted(parts - {"unit"}))
    if not numbers or max(numbers) > MAX_AGE + 1:
        return None
    first, last = numbers[0], numbers[-1]
    span = {
        "N": Span(first),
        "<N": Span(0, first),
        "N-N": Span(first, last + 1),
        "N-<N": Span(first, last),
        "NtotN": Span(first, last),
        "≤N": Span(0, first + 1),
        "N≤": Span(0, first + 1),
        "N+": Span(first, math.inf),
        "N-": Span(first, math.inf),
        "≥N": Span(first, math.inf),
        ">N": Span(first + 1, math.inf),
    }.get(shape)
    return span if span and (span.end is None or span.end > (span.start or 0)) else None


def _from_date_text(text: str) -> Span | None:
    if match := re.fullmatch(r"(\d+)[-./] ?(\d+)[-./] ?(\d+)(?:[ t]00:00(?::00)?)?", text):
        first, second, third = map(int, match.groups())
        if first > 31:
            return _undated(third, second, first)
        return _undated(first, second, third) or _undated(second, first, third)
    names = re.findall(r"[a-z]+", text)
    numbers = re.findall(r"\d+", text)
    if len(names) == 1 and names[0][:3] in _MONTHS and len(numbers) == 1:
        return _undated(int(numbers[0]), _MONTHS.index(names[0][:3]) + 1, 0)
    return None


def _undated(day: int, month: int, year: int) -> Span | None:
    """The group that a spreadsheet took for a day and a month, or for a month and a year."""
    readings = [(min(day, month), max(day, month)), *([(month, year % 100)] if day == 1 else [])]
    for low, high in _DATE_PRONE_GROUPS:
        if (low, high) in readings:
            return Span(low, high + 1, from_date=True)
    return None
