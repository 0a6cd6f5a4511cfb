"""Age labels in words that we do not know, read from their digits and their neighbours."""

import math
import re
from collections import Counter
from collections.abc import Sequence

from xl_lifetable.core.ages import age_label
from xl_lifetable.core.limits import MAX_AGE
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.words import LABELS, plain
from xl_lifetable.reading.interpret.age_plan import days_of_infancy

FEWEST_ALIKE = 5
OLD_ENOUGH_TO_BE_OPEN = 60
Extent = tuple[int, float]


def infer_ages(labels: Sequence[str]) -> dict[str, str]:
    """The meaning of each label that cannot be read alone, but that fits among the others."""
    read = {label: read_age_label(label) for label in labels}
    known = {
        t: (s.start, s.end or s.start + 1)
        for t, s in read.items()
        if isinstance(s, Span) and s.start is not None
    }
    digits = {
        label: _numbers(label) for label in labels if read[label] is None and _may_be_age(label)
    }
    found: dict[str, Extent] = _ranges(digits, known) | _single_years(digits)
    if closed := [extent for extent in (known | found).values() if extent[1] < math.inf]:
        lone = {t: ages[0] for t, ages in digits.items() if len(ages) == 1 and t not in found}
        found |= _oldest(lone, known, int(max(end for _, end in closed)))
        found |= _youngest(lone, min(start for start, _ in closed))
    return {label: age_label(*extent) for label, extent in found.items()}


def _oldest(lone: dict[str, int], known: dict[str, Extent], top: int) -> dict[str, Extent]:
    """The one label whose only number is where the closed groups end."""
    if top < OLD_ENOUGH_TO_BE_OPEN or (top, math.inf) in known.values():
        return {}
    labels = {label for label, age in lone.items() if age in (top, top - 1)}
    # After 80-84, `over 85` means 85 and over.
    labels |= {
        t for t, extent in known.items() if extent == (top + 1, math.inf) and top in _numbers(t)
    }
    return {labels.pop(): (top, math.inf)} if len(labels) == 1 else {}


def _youngest(lone: dict[str, int], first: int) -> dict[str, Extent]:
    """The one label whose only number is where the other groups begin."""
    labels = [label for label, age in lone.items() if age in (first, first - 1)]
    return {labels[0]: (0, first)} if len(labels) == 1 and 0 < first <= 5 else {}


def _numbers(label: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,9}", plain(label))]


def _may_be_age(label: str) -> bool:
    is_summary = "%" in label or LABELS.take(label)[0] & {"summary", "total", "unknown"}
    is_decimal = re.fullmatch(r"[-+]?\d*[.,]?\d+", label)
    return not (
        is_summary
        or is_decimal
        or days_of_infancy(label)
        or max(_numbers(label), default=0) > MAX_AGE
    )


def _ranges(digits: dict[str, list[int]], known: dict[str, Extent]) -> dict[str, Extent]:
    """Two numbers are a range if it starts where another ends, or ends where another starts."""
    pairs = {
        label: (ages[0], ages[1])
        for label, ages in digits.items()
        if len(ages) == 2 and ages[0] <= ages[1]
    }
    starts = {start for start, _ in (*known.values(), *pairs.values())}
    like_5_until_10 = sum(b in starts and a < b for a, b in pairs.values())
    like_5_to_9 = sum(b + 1 in starts for _, b in pairs.values())
    extents = {}
    for label, (a, b) in pairs.items():
        leaves_out_end = like_5_until_10 > like_5_to_9 and a < b
        extents[label] = a, float(b if leaves_out_end else b + 1)
    ends = {end for _, end in (*known.values(), *extents.values())}
    return {label: (a, b) for label, (a, b) in extents.items() if a in ends or b in starts}


def _single_years(digits: dict[str, list[int]]) -> dict[str, Extent]:
    """Many labels in the same words, each with one number, are single ages if they count up."""
    words = {t: re.sub(r"\d+", "", plain(t)) for t, ages in digits.items() if len(ages) == 1}
    usual = {text for text, times in Counter(words.values()).items() if times >= FEWEST_ALIKE}
    ages = {label: digits[label][0] for label, text in words.items() if text in usual}
    if not ages or len(set(ages.values())) < max(ages.values()) - min(ages.values()) + 1:
        return {}
    # A language may have other words after 1 and 2.
    ages |= {
        t: digits[t][0]
        for t in words
        if digits[t][0] < max(ages.values()) and digits[t][0] not in ages.values()
    }
    if len(set(ages.values())) < len(ages):
        return {}
    return {label: (age, age + 1) for label, age in ages.items()}
