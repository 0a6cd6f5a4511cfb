"""What a heading or a label says: a role, a measure, a time, a unit."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from xl_lifetable.core.options import NUMBER_OPTIONS
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.per_table import PER_TABLE_OPTIONS
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.words import (
    SEXES,
    WORDS,
    Vocabulary,
    is_total,
    one_sex,
    plain,
    sex_in,
    tidied,
    words_of,
)

MOST_SEX_CODES = 5
LONGEST_TITLE = 60  # words
ROLE_WORDS, MEASURES = Vocabulary(WORDS["roles"]), Vocabulary(WORDS["measures"])
_TABLE_WORDS, _MONTHS = Vocabulary(WORDS["life_table"]), Vocabulary(WORDS["months"])
_UNITS, _NOT_UNITS = Vocabulary(WORDS["units"]), Vocabulary(WORDS["not_units"])
_PARTS_OF_YEAR = Vocabulary(WORDS["parts_of_year"])
_NOT_SEXES = Vocabulary(WORDS["not_sexes_in_titles"])
_TIMING = Vocabulary(WORDS["timing"])
_COUNT_SYMBOLS = dict.fromkeys(("d", "dx", "ndx"), "deaths") | {"a0": "a0", "nax": "ax"}
_COUNT_SYMBOLS |= dict.fromkeys(("p", "px", "npx", "nx", "nnx"), "population")
_TABLE_SYMBOLS = {"m": "mx", "M": "mx", "q": "qx", "Q": "qx", "p": "px", "a": "ax", "l": "lx"}
_TABLE_SYMBOLS |= {"d": "dx", "L": "nLx", "T": "Tx", "t": "Tx", "e": "ex", "E": "ex"}


class Time(NamedTuple):
    """`year` may be a period, as in 2010-2012. `day` is a month and a day, as in 12-31."""

    year: str
    day: str = ""


@lru_cache(4096)
def roles_in(heading: str) -> frozenset[str]:
    """`area` counts only if the heading says nothing else: North Region is an area's name."""
    roles, rest = ROLE_WORDS.take(heading)
    if plain(heading) == "x":
        return frozenset(["age"])
    if plain(heading) == "status":
        return frozenset(["remark"])
    return frozenset(roles - {"area"} if rest else roles)


def is_worded_age(text: str) -> bool:
    return not is_number(text) and isinstance(read_age_label(text), Span)


@lru_cache(4096)
def is_label(text: str) -> bool:
    """Whether it is an age, a sex, a time or a total, as opposed to the name of such a thing."""
    return bool(read_age_label(text) or sex_counted_under(text) or take_time(text)[0])


@lru_cache(4096)
def sex_counted_under(heading: str) -> str | None:
    """As in `Males`, or `Number of men`."""
    if sex := sex_in(heading):
        return sex
    sexes = sexes_in_title(heading)
    roles, rest = ROLE_WORDS.take(SEXES.take(heading)[1])
    is_count = "value" in roles and all(len(word) < 4 for word in words_of(rest))
    return one_sex(set(sexes)) if sexes and is_count and "%" not in heading else None


def count_symbol(heading: str) -> str | None:
    """An option's column has exactly its name: Q1 is a quarter."""
    if heading in PER_TABLE_OPTIONS:
        return heading
    return _COUNT_SYMBOLS.get(re.sub(r"[\s_()]", "", plain(heading)))


@lru_cache(4096)
def take_measure(text: str) -> tuple[str | None, str]:
    """What the text says is counted, and the rest of it."""
    if symbol := count_symbol(text):
        return symbol, ""
    measures, rest = MEASURES.take(text)
    if "%" in plain(text) or "‰" in text or "rate" in measures:
        return "rate", text
    return (measures.pop(), rest) if len(measures) == 1 else (None, text)


@lru_cache(4096)
def take_table_column(text: str) -> tuple[str | None, str]:
    """The column of a life table that a heading names. Letter case tells lx from Lx."""
    symbol = re.search(
        r"(?<![^\W_])(?:1000 ?)?n? ?([A-Za-z])[°º0o]? ?[_(]?[xX](?:, ?n)?\)?(?![^\W_])", text
    )
    if symbol and (key := _TABLE_SYMBOLS.get(symbol[1])):
        rest = tidied(text.replace(symbol[0], " "))
        is_variant = "_" in text and rest.isalpha() and not sex_in(rest)  # Such as ex_lower.
        return (None, text) if is_variant else (key, _TABLE_WORDS.take(rest)[1])
    keys, rest = _TABLE_WORDS.take(text)
    return (keys.pop(), rest) if len(keys) == 1 else (None, text)


def take_rate_column(text: str) -> tuple[str | None, str]:
    """Beside a table's rates, a column may give an option, such as a0."""
    return (text, "") if text in NUMBER_OPTIONS else take_table_column(text)


@lru_cache(4096)
def read_time(written: str) -> Time | None:
    """A year, a period or a date, and nothing else. HMD's 1959+ and 1959- mark new borders."""
    text = plain(written).lstrip("'")
    if re.fullmatch(rf"{YEAR}[-+]?", text):
        return Time(text)
    if period := re.fullmatch(rf"({YEAR}) ?(?:[-/]|to) ?({YEAR})", text):
        return Time("-".join(dict.fromkeys(period.groups())))
    marked = rf"[xy]?({YEAR})(?:[.,]0+|jj00| ?\*+| ?\(?[a-z]\)?| ?\(\w+\.?\))?"
    if (match := re.fullmatch(marked, text)) and unit_in(text) == 1:
        return Time(match[1])
    if match := re.fullmatch(rf"({YEAR})[-/.](\d\d?)[-/.](\d\d?)(?:[ t][\d:.z]+)?", text):
        return Time(match[1], _day(match[2], match[3]))
    if match := re.fullmatch(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?({YEAR})(?: [\d:]+)?", text):
        # Populations are counted on a month's first or last day, which tells 7/1 from 30/6.
        is_american = match[2] == "/" and (
            int(match[3]) > 12 or int(match[3]) == 1 < int(match[1]) <= 12
        )
        return Time(match[4], _day(*(match.group(1, 3) if is_american else match.group(3, 1))))
    day, rest = take_day(text)
    year = re.fullmatch(rf"(?:(?:de|of|on|at|au|al|am|as at) )*({YEAR})", rest)
    return Time(year[1], day) if day and year else None


@lru_cache(4096)
def take_time(text: str) -> tuple[Time | None, str]:
    """The one year in a text such as `Males 2019`, and the rest of it."""
    if time := read_time(text):
        return time, ""
    found = re.findall(rf"(?:\d\d?\. ?\d\d?\. ?)?{YEAR}(?: ?[-–] ?{YEAR})?", text)
    if len(found) != 1 or not (time := read_time(found[0])):
        return None, text
    day, rest = take_day(tidied(text.replace(found[0], " ")))
    return Time(time.year, time.day or day), rest


@lru_cache(4096)
def take_day(text: str) -> tuple[str, str]:
    """A day named with its month, as in `1 January` or `July 1`, and the rest of the text."""
    day = r"(?<![\d.])(?P<day>\d\d?)(?!\d)(?:\.|st|th|er|º|°|o)?"
    month = r"(?P<month>[^\W\d_]{3,})\.?"
    for pattern in (rf"{day} ?(?:de |of )?{month}", rf"{month} {day}"):
        for match in re.finditer(pattern, text):
            if (number := _MONTHS.meaning(match["month"])) and 1 <= int(match["day"]) <= 31:
                return _day(number, match["day"]), tidied(text.replace(match[0], " "))
    return "", text


def timing_in(text: str) -> set[str]:
    """What a title says of when a population was counted: 01-01, 12-31, mean or doubtful."""
    found = _TIMING.take(text)[0]
    day = take_day(text)[0]
    numeric = re.search(r"(?<![\d.])(?:0?(1)\. ?0?1|(31)\. ?12)\.(?!\d{1,3}\b)", text)
    return found | ({day} if day else {"01-01" if numeric[1] else "12-31"} if numeric else set())


@lru_cache(4096)
def unit_in(text: str) -> float:
    """1000 for `(thousands)`, but not for `per thousand`."""
    text = re.sub(r"(?<!\d)10(?:⁶|\^6|\*\*6)(?!\d)", " millions ", text)
    text = re.sub(r"(?<!\d)10(?:³|\^3|\*\*3)(?!\d)", " thousands ", text)
    in_brackets = r"[(\[] ?1[,. ]?000 ?[^\W\d]*[)\]]"
    words = words_of(re.sub(rf"[('\u2019]000\)?(?!\d)|{in_brackets}", " thousands ", plain(text)))
    if _NOT_UNITS.extract(words)[0] and words != ["ths", "per"]:
        return 1
    return max(map(float, _UNITS.extract(words)[0]), default=1)


def parts_in_a_year(name: str, labels: Sequence[str]) -> int:
    """12 for a dimension of months, 52 for weeks, and 0 if it does not divide the year."""
    if named := _PARTS_OF_YEAR.take(name)[0]:
        return max(map(int, named))
    patterns = {52: r"(\d{4}-?)?(w|week ?)\d\d?", 12: r"(\d{4})?m\d\d", 4: r"(\d{4}-?)?q[1-4]"}
    parts = [plain(label) for label in labels if label and not is_total(label)]
    if parts and all(map(month_in, parts)):
        return 12
    return next(
        (n for n, p in patterns.items() if parts and all(re.fullmatch(p, t) for t in parts)), 0
    )


def month_in(text: str) -> int | None:
    return int(number) if (number := _MONTHS.meaning(text)) else None


@lru_cache(4096)
def subject_of(title: str) -> str:
    """A title up to its remarks about the file, such as a source or `last modified`."""
    words = title.split()[:LONGEST_TITLE]
    for end in range(len(words)):
        if (
            roles_in(" ".join(words[max(end - 1, 0) : end + 1])) & {"metadata", "remark"}
            or "©" in words[end]
        ):
            start = end - (end > 0 and not roles_in(words[end]) & {"metadata", "remark"})
            # In `2020 revision` and `2011-based`, the year before the word goes with it.
            return re.sub(rf"\(?{YEAR}$", "", " ".join(words[:start]))
    return " ".join(words)


@lru_cache(4096)
def sexes_in_title(title: str) -> frozenset[str]:
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", title)
    return frozenset(SEXES.extract(_NOT_SEXES.extract(words_of(spaced))[1])[0])


def _day(month: str, day: str) -> str:
    return f"{int(month):02}-{int(day):02}"
