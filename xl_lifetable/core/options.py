"""The one table of options behind the worksheet, the command line and Python."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal, get_args

from xl_lifetable.core import option_values as read
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.limits import MAX_AGE, MAX_KNOTS

Sex = Literal["male", "female", "total"]
SEXES: tuple[Sex, ...] = get_args(Sex)
AX_RULES = ("graduated", "midpoint", "constant-force")
A0_RULES = ("coale-demeny", "andreev-kingkade", "coale-demeny-q0", "constant-force")
# Each has a file in steps/old_age/.
LawName = Literal["kannisto", "king-hardy", "makeham", "gompertz"]
LAW_NAMES: tuple[str, ...] = get_args(LawName)
PLAIN_CLOSINGS = ("rate", *LAW_NAMES, "truncated")
RADIX = 100_000.0
OUTPUT_OPTIONS = ("radix", "columns", "header")
KANNISTO_OPTIONS = ("kannisto", "fit_ages", "constant")
KNOT_OPTIONS = ("knots", "min_knots", "max_knots", "seed")
WHITTAKER_OPTIONS = ("penalty", "order")
Reader = Callable[[Any], object]


def _option(reader: Reader, meaning: str, default: object = None, **more: object) -> Any:
    return field(default=default, metadata={"reader": reader, "meaning": meaning, **more})


def _number(reader: Reader, meaning: str, default: object = None, **more: object) -> Any:
    """An option that is one number. A column of the data may give it for each table."""
    return _option(reader, meaning, default, is_number=True, **more)


def _choice(choices: tuple[str, ...], meaning: str) -> Any:
    return _option(read.one_of(*choices), meaning, choices=choices)


@dataclass(frozen=True)
class Options:
    """The options of one table. None leaves the choice to the method.

    `from_preset` names those that the user did not give.
    """

    radix: float = _number(read.count, "l0, the size of the cohort. Default: 100000.", RADIX)
    open_age: int | None = _number(
        read.whole(1, MAX_AGE), "Merge the rows from this age up into the open interval."
    )
    min_exposure: float | None = _number(
        read.between(1e-9, 1000),
        "Where the deaths reach the population, take the population as the deaths plus this "
        "number.",
    )
    qx: str | None = _choice(
        ("linear", "exponential", "rate"),
        "How qx follows from mx: linear (default), exponential or rate.",
    )
    births: float | None = _number(read.count, "Live births in the year, or the yearly mean.")
    q0: float | str | None = _number(
        read.either(read.probability, "births"),
        "A directly measured q0, or the word births for infant deaths divided by births.",
    )
    q5: float | None = _number(
        read.probability, "The probability of dying before age 5, as from a survey."
    )
    completeness: float | None = _number(
        read.share, "The share of deaths that are registered, such as 0.8. They are divided by it."
    )
    q1: float | None = _number(read.probability, "A directly measured q1.")
    a0: float | str | None = _number(
        read.either(read.between(0, 1), *A0_RULES),
        f"Years lived by infants who die: a number, or one of {', '.join(A0_RULES)}.",
        choices=A0_RULES,
    )
    a1: float | None = _number(
        read.between(0, MAX_AGE), "Years lived in the second row by those who die in it."
    )
    infant_sex: Sex | None = _choice(  # noqa: RUF009
        get_args(Sex),
        "The sex whose infant rule is used: male, female or total. Default: the table's.",
    )
    ax: str | tuple[float | None, ...] | None = _option(
        read.either(read.years_by_row, *AX_RULES),
        "graduated, midpoint or constant-force; or numbers for the first rows, separated by "
        "spaces, with the midpoint after them.",
        choices=AX_RULES,
    )
    smoothing: str | None = _choice(
        ("none", "pspline", "freeknot", "moving-7", "king", "whittaker"),
        "none (default), pspline, freeknot, moving-7, king or whittaker.",
    )
    model: str | None = _choice(
        ("none", *LAW_NAMES), f"The law for old ages: none (default), {', '.join(LAW_NAMES)}."
    )
    model_from: int | str | None = _number(
        read.either(read.whole(1, MAX_AGE), "blend"),
        "The age from which the model is used, or blend for a gradual change where the curves are "
        "closest. Default: blend; in hmd, by the number of deaths.",
    )
    closing: str | float | None = _number(
        read.either(read.between(0, MAX_AGE), *PLAIN_CLOSINGS, "half"),
        "How the table ends: rate (L = l/m), a law of model (its rates up to 110+), truncated (the "
        "last row is an ordinary interval), half (L = l/2), or a number (the last row's ex).",
    )
    open_width: int | None = _number(
        read.whole(1, MAX_AGE),
        "The open row shows the qx and dx of an ordinary interval of this width. Its ex stays.",
    )
    unknown: str = _option(
        read.one_of("drop", "spread"),
        "Counts of unknown age: drop (default), or spread them over the ages in proportion.",
        "drop",
    )
    abridged: bool = _option(
        read.switch,
        "Give the finished table in the groups 0, 1-4, 5-9, .... Default: false.",
        False,
    )
    kannisto: str | None = _choice(
        ("official", "converged"),
        "official (the Czech office's search; the default for czso) or converged.",
    )
    fit_ages: tuple[int, int] | None = _option(
        read.age_range,
        "The ages to which the model is fitted. Default: 70-90 for kannisto, 60-83 for king-hardy, "
        "and the last closed groups for makeham and gompertz.",
    )
    constant: bool = _option(read.switch, "Whether the model has c. Default: true.", True)
    penalty: float | None = _number(
        read.between(1e-6, 1e12), "Whittaker's λ: the larger, the smoother. Default: from the data."
    )
    order: int = _option(read.whole(1, 4), "The order of Whittaker's differences. Default: 2.", 2)
    e_open: float | None = _option(
        read.between(0.1, 50), "Life expectancy at the open age. Default: from the corrected rates."
    )
    by_age: bool = _option(
        read.switch, "Give the points of the diagnostic charts instead. Default: false.", False
    )
    knots: tuple[float, ...] | None = _option(
        read.positions, "Fixed knot positions, separated by spaces, instead of a search."
    )
    min_knots: int | None = _number(
        read.whole(1, MAX_KNOTS), "The fewest knots to try. Default: 3."
    )
    max_knots: int | None = _number(read.whole(1, MAX_KNOTS), "The most knots to try. Default: 12.")
    seed: int = _number(read.whole(0, 2**32), "The seed of the knot search. Default: 0.", 0)
    symmetric: bool = _option(
        read.switch, "Average the decomposition over both directions. Default: false.", False
    )
    confidence: float | None = _option(
        read.level, "A level such as 0.95: adds ex_lower and ex_upper."
    )
    columns: tuple[str, ...] | None = _option(
        read.words, "Which columns to give and in what order, separated by spaces."
    )
    header: bool = _option(read.switch, "Whether to give the header row. Default: true.", True)
    from_preset: frozenset[str] = frozenset()

    def is_given(self, key: str) -> bool:
        """Whether the user, or the user's data, changed this option from its default."""
        return key not in self.from_preset and getattr(self, key) != getattr(Options, key)

    def written(self, key: str) -> str:
        """As `key=value`, for a message."""
        return f"{key}={as_written(getattr(self, key))}"


_DECLARED = {option.name: option.metadata for option in fields(Options) if option.metadata}
MEANINGS: dict[str, str] = {key: one["meaning"] for key, one in _DECLARED.items()}
CHOICES: dict[str, tuple[str, ...]] = {
    key: one["choices"] for key, one in _DECLARED.items() if "choices" in one
}
NUMBER_OPTIONS = tuple(key for key, one in _DECLARED.items() if "is_number" in one)
_READERS: dict[str, Reader] = {key: one["reader"] for key, one in _DECLARED.items()}

Pairs = Iterable[tuple[str, object]]


def as_written(value: object) -> str:
    """An option's value as text that reads back as the same."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        is_range = len(value) == 2 and all(type(item) is int for item in value)
        return ("-" if is_range else " ").join(map(as_written, value))
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def option_key(written: str) -> str:
    return re.sub(r"[- ]", "_", written.strip().lower())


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


def read_options(
    pairs: Pairs, valid: Collection[str], user: str, narrower: Mapping[str, Reader] | None = None
) -> Options:
    """Check the options given to `user`, a method or a function."""
    return Options(**option_values(pairs, valid, user, narrower))


def option_values(
    pairs: Pairs, valid: Collection[str], user: str, narrower: Mapping[str, Reader] | None = None
) -> dict[str, Any]:
    """Those that are not blank. `narrower` has readers for options that `user` takes in part."""
    values: dict[str, Any] = {}
    for written, value in pairs:
        key = option_key(written)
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
            values[key] = (narrower or {}).get(key, _READERS[key])(value)
        except ValueError as expected:
            shown = str(value).strip()
            raise LifeTableError(f"The option {key} is '{shown}'. Give {expected}.") from None
    return values
