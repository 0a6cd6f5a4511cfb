"""Declaring an override once: its coercions, and its work cell by cell, follow from its letters."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple, TypeVar

from xl_lifetable.calc.overrides.values import (
    Cell,
    ExcelError,
    Matrix,
    UnprovedError,
    as_matrix,
    error,
    flat,
    logical,
    number,
    text_of,
)
from xl_lifetable.core.limits import MAX_CELLS

SKIP = "\x03"  # An argument that was skipped, as in F(1,,3).
BLANK = "\x04"  # A blank result, which the engine would make 0.
BLANKS_KEPT = "_KEEPING_BLANKS"
AS_LIST = "_AS_LIST"  # Cells picked from a range, for SUM and its like: blanks and text stay.
_F = TypeVar("_F", bound=Callable[..., Any])


class Kind(StrEnum):
    """What a function takes, by its letter in a `Signature`."""

    NUMBER = "n"
    TEXT = "t"
    LOGICAL = "b"
    VALUE = "v"  # One value, as it is.
    RANGE = "r"
    ARRAY = "a"  # A range, with arithmetic on ranges even outside an array formula.
    NUMBERS = "l"  # These three are ranges, or single values that are converted.
    LOGICALS = "k"
    COUNTED = "c"


# Over a range, a function that takes one of these works cell by cell.
ONE_VALUE = frozenset((Kind.NUMBER, Kind.TEXT, Kind.LOGICAL, Kind.VALUE))
_COERCIONS: dict[Kind, Callable[[Cell], Any]] = {
    Kind.NUMBER: number,
    Kind.TEXT: text_of,
    Kind.LOGICAL: logical,
}


class Parameter(NamedTuple):
    kind: Kind
    has_default: bool  # Whether a skipped argument takes the default, instead of being a blank.


@dataclass(frozen=True)
class Signature:
    """Such as `vr[nB] -> v`. Those in brackets are optional, and `*` repeats the last group.

    Each letter is a `Kind`, in capitals if it has a default.
    """

    required: str
    optional: str
    repeated: str
    gives: str

    @classmethod
    def parse(cls, text: str) -> "Signature":
        match = re.fullmatch(r"(\w*?)(?:\[(\w+)\])?(?:\(?((?<=\()\w+|\w)\)?\*)? ?-> (\w)", text)
        assert match, text
        required, optional, repeated, gives = (part or "" for part in match.groups())
        return cls(required + repeated, optional, repeated, gives)

    @cache  # noqa: B019  Signatures last as long as the program.
    def parameters(self, name: str, count: int) -> tuple[Parameter, ...]:
        kinds = self.required + self.optional + self.repeated * count
        extra = count - len(self.required)
        if extra < 0 or count > len(kinds) or extra % (len(self.repeated) or 1):
            raise UnprovedError(f"{name} has a number of arguments that is not supported")
        return tuple(Parameter(Kind(letter.lower()), letter.isupper()) for letter in kinds[:count])


@dataclass(frozen=True)
class Override:
    name: str
    signature: Signature
    body: Callable[..., Any]
    is_excels: bool  # As opposed to an operator or a helper, which no formula may call by name.

    def __call__(self, arguments: Sequence[Any]) -> Cell | Matrix:
        kinds = self.signature.parameters(self.name, len(arguments))
        spread = [
            i
            for i, value in enumerate(arguments)
            if isinstance(value, list) and kinds[i].kind in ONE_VALUE
        ]
        if not spread:
            return self._one(kinds, arguments)
        if all(len(arguments[i]) == len(arguments[i][0]) == 1 for i in spread):
            cells = [value[0][0] if i in spread else value for i, value in enumerate(arguments)]
            return self._one(kinds, cells)
        height = max(len(arguments[i]) for i in spread)
        width = max(len(arguments[i][0]) for i in spread)
        within_the_limit(height, width)
        columns = [
            flat(fitted(value, height, width)) if i in spread else [value] * (height * width)
            for i, value in enumerate(arguments)
        ]
        results: list[Cell] = []
        previous: Sequence[Cell] = ()
        for given in zip(*columns, strict=True):
            # Padded ranges repeat the same blank for hundreds of rows.
            if given != previous or list(map(type, given)) != list(map(type, previous)):
                result = self._one_cell(kinds, given)
                previous = given
            results.append(result)
        return [results[start : start + width] for start in range(0, len(results), width)]

    def _one_cell(self, kinds: Sequence[Parameter], arguments: Sequence[Any]) -> Cell:
        if not isinstance(result := self._one(kinds, arguments), list):
            return result
        if len(result) > 1 or len(result[0]) > 1:
            raise UnprovedError(f"{self.name} would give an array of arrays")
        return result[0][0]

    def _one(self, kinds: Sequence[Parameter], arguments: Sequence[Any]) -> Cell | Matrix:
        try:
            result = self.body(*map(_prepared, kinds, arguments))
        except ExcelError as failure:
            return error(failure.args[0])
        except ZeroDivisionError:
            return error("Div")
        except (OverflowError, ValueError):
            return error("Num")
        if self.signature.gives == "n" and not isinstance(result, dict):
            return float(result) + 0.0 if math.isfinite(result) else error("Num")
        return result


OVERRIDES: dict[str, Override] = {}


def override(names: str, signature: str, *, is_excels: bool = True) -> Callable[[_F], _F]:
    def register(body: _F) -> _F:
        for name in names.split():
            OVERRIDES[name] = Override(name, Signature.parse(signature), body, is_excels)
        return body

    return register


def helper(name: str, signature: str) -> Callable[[_F], _F]:
    return override(name, signature, is_excels=False)


def within_the_limit(height: float, width: float) -> None:
    if height * width > MAX_CELLS:
        raise UnprovedError(f"it makes an array of more than {MAX_CELLS:,} cells")


def fitted(value: Cell | Matrix, height: int, width: int) -> Matrix:
    """Cropped, repeated or padded with #N/A, as in a fixed-size array formula."""

    def stretched(items: list[Any], size: int, filler: object) -> list[Any]:
        return items * size if len(items) == 1 else (items + [filler] * size)[:size]

    rows = stretched(as_matrix(value), height, [error("Na")])
    return [row if len(row) == width else stretched(row, width, error("Na")) for row in rows]


def _prepared(parameter: Parameter, value: Any) -> Any:
    kind, has_default = parameter
    if type(value) is str and value in (SKIP, BLANK):
        if value == SKIP and has_default:
            return None
        value = None
    if kind in _COERCIONS:
        return value if type(value) is float and kind is Kind.NUMBER else _COERCIONS[kind](value)
    return value if kind is Kind.VALUE else as_matrix(value)
