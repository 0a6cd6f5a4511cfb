"""The one table of options behind the worksheet, the command line and Python."""

import math
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from xl_lifetable.core import option_values as read
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.limits import MAX_AGE, MAX_KNOTS

Sex = Literal["male", "female", "total"]
AX_RULES = ("graduated", "midpoint", "constant-force")
RADIX = 100_000.0
OUTPUT_OPTIONS = ("radix", "columns", "header")
KANNISTO_OPTIONS = ("kannisto", "fit_ages", "constant")
KNOT_OPTIONS = ("knots", "min_knots", "max_knots", "seed")


def _option(reader: Callable[[Any], object], meaning: str, default: object = None) -> Any:
    return field(default=default, metadata={"reader": reader, "meaning": meaning})


@dataclass(frozen=True)
class Options:
    """None leaves the choice to the method."""

    radix: float = _option(read.count, "l0, the size of the cohort; 100000.", RADIX)
    a0: float | str | None = _option(
        read.fraction_or("coale-demeny", "andreev-kingkade"),
        "Years lived by infants who die: a number, coale-demeny or andreev-kingkade.",
    )
    ax: str | None = _option(read.one_of(*AX_RULES), "graduated, midpoint or constant-force.")
    open_age: int | None = _option(
        read.whole(1, MAX_AGE), "Merge the rows from this age up into the open interval."
    )
    closing: str | None = _option(
        read.one_of("rate", "kannisto", "truncated"),
        "How the table ends: rate (L = l/m), kannisto (model rates up to 110+) or truncated "
        "(the last row is an ordinary interval).",
    )
    births: float | None = _option(read.count, "Live births in the year, or the yearly mean.")
    q0: float | None = _option(read.probability, "A directly measured q0.")
    q1: float | None = _option(read.probability, "A directly measured q1.")
    unknown: str = _option(
        read.one_of("drop", "spread"),
        "Counts of unknown age: drop (default), or spread them over the ages in proportion.",
        "drop",
    )
    abridged: bool = _option(
        read.switch, "Give the finished table in the groups 0, 1-4, 5-9, ...; false.", False
    )
    model_from: int | None = _option(
        read.whole(80, 110), "The age from which hmd uses model rates; by the number of deaths."
    )
    kannisto: str | None = _option(
        read.one_of("official", "converged"),
        "official (the Czech office's search; the default for czso) or converged.",
    )
    fit_ages: tuple[int, int] = _option(
        read.age_range, "The ages of the Kannisto fit; 70-90.", (70, 90)
    )
    constant: bool = _option(read.switch, "Whether the Kannisto model has c; true.", True)
    knots: tuple[float, ...] | None = _option(
        read.positions, "Fixed knot positions, separated by spaces, instead of a search."
    )
    min_knots: int | None = _option(read.whole(1, MAX_KNOTS), "The fewest knots to try; 3.")
    max_knots: int | None = _option(read.whole(1, MAX_KNOTS), "The most knots to try; 12.")
    seed: int = _option(read.whole(0, 2**32), "The seed of the knot search; 0.", 0)
    symmetric: bool = _option(
        read.switch, "Average the decomposition over both directions; false.", False
    )
    confidence: float | None = _option(
        read.level, "A level such as 0.95: adds ex_lower and ex_upper."
    )
    columns: tuple[str, ...] | None = _option(
        read.words, "Which columns to give and in what order, separated by spaces."
    )
    header: bool = _option(read.switch, "Whether to give the header row; true.", True)


MEANINGS: dict[str, str] = {option.name: option.metadata["meaning"] for option in fields(Options)}
_READERS = {option.name: option.metadata["reader"] for option in fields(Options)}

Pairs = Iterable[tuple[str, object]]


def split_options(text: str) -> list[tuple[str, object]]:
    """The pairs in `"a0=0.17; radix=1"`."""
    pairs: list[tuple[str, object]] = []
    for part in filter(str.strip, re.split(r"[;\n]", text)):
        key, equals, value = part.partition("=")
        if not equals or "=" in value:
            raise LifeTableError(
                f"Cannot read the option '{part.strip()}'. Write key=value, with semicolons "
                "between options, as in a0=0.17; radix=1."
            )
        pairs.append((key, value))
    return pairs


def read_options(pairs: Pairs, valid: Collection[str], user: str) -> Options:
    """Check the options given to `user`, a method or a function. A blank value is the default."""
    values: dict[str, Any] = {}
    for written, value in pairs:
        key = re.sub(r"[- ]", "_", written.strip().lower())
        blank = (
            value is None
            or (isinstance(value, str) and not value.strip())
            or (isinstance(value, float) and math.isnan(value))
        )
        if blank and key in _READERS:
            continue
        if key not in valid:
            fault = "does not use the option" if key in _READERS else "has no option"
            raise LifeTableError(
                f"{user} {fault} '{written.strip()}'. Its options are: {', '.join(valid)}."
            )
        if key in values:
            raise LifeTableError(f"The option {key} is given twice. Remove one.")
        try:
            values[key] = _READERS[key](value)
        except ValueError as expected:
            shown = str(value).strip()
            raise LifeTableError(f"The option {key} is '{shown}'. Give {expected}.") from None
    return Options(**values)
