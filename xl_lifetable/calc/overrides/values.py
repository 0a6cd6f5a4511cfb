"""Values as the engine hands them over, and Excel's rules for turning one kind into another."""

import math
import re
from decimal import Decimal
from os.path import commonprefix
from typing import Any

# A number, text, a logical, None for a blank, or a dict for an error.
Cell = Any
Matrix = list[list[Cell]]
LONGEST_NUMBER = 20  # characters, beyond which Excel writes an exponent
_NUMBER = re.compile(r"([-+]?) *\$?((?:\d{1,3}(?:,\d{3})+|\d*)\.?\d*(?:[eE][-+]?\d+)?) *(%?)")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"


class UnprovedError(Exception):
    """Excel's result is not known here, so the stored value must be kept."""


class ExcelError(Exception):
    """One of Excel's own errors, by the engine's name for it: Value, Num, Na, Div or Ref."""


def error(kind: str) -> Cell:
    return {"type": "Error", "kind": kind}


def is_number(cell: Cell) -> bool:
    return type(cell) in (float, int)


def checked(cell: Cell) -> Cell:
    """An error goes straight through to the result."""
    if type(cell) is dict:
        raise ExcelError(cell["kind"])
    return cell


def as_matrix(value: Cell | Matrix) -> Matrix:
    return value if isinstance(value, list) else [[value]]


def flat(*values: Cell | Matrix) -> list[Cell]:
    return [cell for value in values for row in as_matrix(value) for cell in row]


def numbers_in(*values: Cell | Matrix) -> list[float]:
    """Text, logicals and blanks in a range are passed over."""
    return [cell for cell in map(checked, flat(*values)) if is_number(cell)]


def to_15_digits(number: float) -> float:
    return float(f"{number:.15g}")


def number(cell: Cell) -> float:
    if not isinstance(checked(cell), str):
        return float(cell or 0)
    if (value := number_in(cell)) is not None:
        return value
    text = cell.strip().lower()
    could_be_a_date = re.fullmatch(rf"(?:[-\d\s.,/:()'€£$%]|(?:{_MONTHS})[a-z]*|[ap]m?\b)+", text)
    if could_be_a_date and re.search(r"\d", text):
        raise UnprovedError(f"whether '{cell}' is a number or a date depends on Excel's settings")
    raise ExcelError("Value")


def number_in(text: str) -> float | None:
    """As Excel reads it with English settings."""
    text = text.strip(" ")
    if (match := _NUMBER.fullmatch(text)) and re.match(r"\.?\d", match[2]):
        if match[2].count(",") == 1 and "." not in match[2]:
            raise UnprovedError(f"what the comma in '{text}' means depends on Excel's settings")
        value = float(match[1] + match[2].replace(",", "")) / (100 if match[3] else 1)
        return value if math.isfinite(value) else None
    return None


def text_of(cell: Cell) -> str:
    if cell is None or isinstance(checked(cell), str):
        return cell or ""
    if isinstance(cell, bool):
        return str(cell).upper()
    digits = Decimal(f"{abs(cell):.15g}").normalize()
    plain = f"{digits:f}"
    if len(plain) > LONGEST_NUMBER:
        mantissa, _, exponent = f"{digits:E}".partition("E")
        plain = f"{mantissa}E{int(exponent):+03}"
    return f"-{plain}" if cell < 0 else plain


def logical(cell: Cell) -> bool:
    if not isinstance(checked(cell), str):
        return bool(cell)
    if cell.upper() in ("TRUE", "FALSE"):
        return bool(cell.upper() == "TRUE")
    raise ExcelError("Value")


def folded(text: str) -> str:
    return text.lower().replace("ς", "σ")  # noqa: RUF001


def compare(left: Cell, right: Cell, *, ordered: bool = True) -> int:
    """Below, at or above 0. Numbers come before text, and text before logicals."""
    if checked(left) is None:
        left = type(right)() if checked(right) is not None else 0
    if checked(right) is None:
        right = type(left)()
    ranks = [2 if isinstance(cell, bool) else int(isinstance(cell, str)) for cell in (left, right)]
    if ranks[0] != ranks[1]:
        return ranks[0] - ranks[1]
    if ranks[0] == 1:
        return _compare_texts(folded(left), folded(right), ordered)
    if left != right and abs(left - right) <= 1e-14 * abs(left):
        left, right = to_15_digits(left), to_15_digits(right)
    return int(left > right) - int(left < right)


def _compare_texts(left: str, right: str, ordered: bool) -> int:
    if left == right or not ordered:
        return int(left != right)
    differ = len(commonprefix([left, right]))
    if not all(re.fullmatch("[a-z0-9 ]*", text[: differ + 1]) for text in (left, right)):
        raise UnprovedError(f"the order of '{left}' and '{right}' depends on Excel's language")
    return 1 if left > right else -1


def wildcards(pattern: str) -> re.Pattern[str]:
    parts = re.findall(r"~[*?~]|.", folded(pattern), re.DOTALL)
    if "~" in parts:
        raise UnprovedError(f"Excel may take the ~ in '{pattern}' for an escape")
    text = "".join({"*": ".*?", "?": "."}.get(part) or re.escape(part[-1]) for part in parts)
    return re.compile(re.sub(r"(\.\*\?)+", ".*?", text), re.DOTALL)
