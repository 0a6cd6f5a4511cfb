"""Text, and numbers as text."""

import re

from xl_lifetable.calc.overrides.numbers import rounded
from xl_lifetable.calc.overrides.registry import override
from xl_lifetable.calc.overrides.values import (
    Cell,
    ExcelError,
    Matrix,
    UnprovedError,
    flat,
    folded,
    number,
    number_in,
    text_of,
    wildcards,
)

LONGEST_TEXT = 32_767
_LITERAL = r'((?:"[^"]*"|\\.|[ $()+:-])*)'
_FORMAT = re.compile(rf"{_LITERAL}(#,##|#*)(0+)(?:\.(0+)(#*))?(%|E\+0+)?{_LITERAL}")

override("CONCATENATE", "t* -> t")(lambda *texts: _fitting("".join(texts)))
override("CONCAT", "r* -> t")(lambda *values: _fitting("".join(map(text_of, flat(*values)))))
override("LEN", "t -> n")(lambda text: len(_plain(text)))
override("LOWER", "t -> t")(lambda text: "".join(c.lower()[0] for c in text))
override("UPPER", "t -> t")(
    lambda text: "".join(c if len(c.upper()) > 1 else c.upper() for c in text)
)
override("PROPER", "t -> t")(str.title)
override("TRIM", "t -> t")(lambda text: re.sub(" +", " ", text).strip(" "))
override("EXACT", "tt -> b")(str.__eq__)
override("LEFT", "t[n] -> t")(lambda text, count=1: _plain(text)[: _count(count)])
override("RIGHT", "t[n] -> t")(
    lambda text, count=1: _plain(text)[max(len(text) - _count(count), 0) :]
)
override("MID", "tnn -> t")(
    lambda text, start, count: _plain(text)[_count(start - 1) :][: _count(count)]
)
override("REPT", "tn -> t")(
    lambda text, count: _fitting(text * min(_count(count), LONGEST_TEXT + 1))
)
override("FIND", "tt[n] -> n")(
    lambda part, text, start=1: _found(re.compile(re.escape(part)), text, start)
)
override("SEARCH", "tt[n] -> n")(
    lambda part, text, start=1: _found(wildcards(part), folded(text), start)
)


@override("CHAR", "n -> t")
def _char(code: float) -> str:
    if not 1 <= code < 256:
        raise ExcelError("Value")
    if 3 <= code < 6 or (code >= 128 and int(code) != 160):  # We use 3 to 5 as markers.
        raise UnprovedError("CHAR of this code is not supported")
    return chr(int(code))


@override("REPLACE", "tnnt -> t")
def _replace(text: str, start: float, count: float, new: str) -> str:
    return _plain(text)[: _count(start - 1)] + new + text[_count(start - 1) + _count(count) :]


@override("SUBSTITUTE", "ttt[n] -> t")
def _substitute(text: str, old: str, new: str, which: float | None = None) -> str:
    place = None if which is None else _count(which - 1) + 1
    parts = text.split(old) if old else [text]
    if place is None:
        return _fitting(new.join(parts))
    return old.join(parts[:place]) + new + old.join(parts[place:]) if place < len(parts) else text


@override("TEXTJOIN", "abr* -> t")
def _textjoin(delimiters: Matrix, skip_blanks: bool, *values: Matrix) -> str:
    between, *more = map(text_of, flat(delimiters))
    if more:
        raise UnprovedError("TEXTJOIN is supported with one delimiter")
    return _fitting(between.join(t for t in map(text_of, flat(*values)) if t or not skip_blanks))


@override("VALUE", "v -> n")
def _value(cell: Cell) -> float:
    if isinstance(cell, bool):
        raise ExcelError("Value")
    return number(cell)


@override("FIXED", "n[Nb] -> t")
def _fixed(value: float, digits: float | None = 2, bare: bool = False) -> str:
    places = 2 if digits is None else int(digits)
    if places > 15:
        raise UnprovedError("FIXED with so many decimals is not supported")
    return f"{rounded(value, places) + 0:{'' if bare else ','}.{max(places, 0)}f}"


@override("TEXT", "vt -> t")
def _text(cell: Cell, code: str) -> str:
    """Plain formats of numbers only. Those of dates depend on Excel's language."""
    text = text_of(cell)
    match = _FORMAT.fullmatch(code)
    if not match or ("E" in (match[6] or "") and (match[2] or match[3] != "0" or match[5])):
        raise UnprovedError(f"TEXT with the format {code} is not supported")
    is_word = isinstance(cell, str) and number_in(cell) is None and not re.search(r"\d", cell)
    if is_word or isinstance(cell, bool):
        return text
    before, grouping, whole, fixed, spare, ending, after = (part or "" for part in match.groups())
    value = number(cell) * (100 if ending == "%" else 1)
    places = len(fixed + spare)
    if ending.startswith("E"):
        power = int(f"{value:.14e}".partition("e")[2])
        power += abs(rounded(value / 10.0**power, places)) >= 10
        value = value / 10.0**power
        ending = f"E{power:+0{len(ending) - 1}}"
    size = abs(rounded(value, places))
    digits, point, fraction = f"{size:{',' if ',' in grouping else ''}.{places}f}".partition(".")
    shown = digits.zfill(len(whole)) + point + fraction.rstrip("0").ljust(len(fixed), "0")
    before, after = (re.sub(r'"([^"]*)"|\\(.)', r"\1\2", part) for part in (before, after))
    sign = "-" if value < 0 and size else ""
    return sign + before + shown + ending + after


def _count(count: float) -> int:
    if count < 0:
        raise ExcelError("Value")
    return int(count)


def _plain(text: str) -> str:
    if not text.isascii() and max(text) > "\uffff":
        raise UnprovedError("versions of Excel count characters such as emoji differently")
    return text


def _fitting(text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise ExcelError("Value")
    return text


def _found(pattern: re.Pattern[str], text: str, start: float) -> int:
    match = pattern.search(_plain(text), _count(start - 1))
    if match is None or start >= len(text) + 2:
        raise ExcelError("Value")
    return match.start() + 1


@override("HYPERLINK", "t[v] -> v")
def _hyperlink(address: str, label: object = None) -> object:
    """What the cell shows. The link is never followed."""
    return address if label is None else label
