"""The options as types, so that an editor completes and checks them.

`core/options.py` decides what they are. A test keeps the two in step.
"""

from collections.abc import Sequence
from typing import Literal, TypedDict

from xl_lifetable.core.options import LawName, Sex
from xl_lifetable.reading.keywords import ReadingFlags

A0Rule = Literal["coale-demeny", "andreev-kingkade", "coale-demeny-q0", "constant-force"]
AxRule = Literal["graduated", "midpoint", "constant-force"]


class Showing(TypedDict, total=False):
    columns: str | Sequence[str]
    header: bool


class DecompositionOptions(Showing, total=False):
    symmetric: bool
    abridged: bool


class IntervalOptions(Showing, total=False):
    confidence: float


class CountOptions(Showing, total=False):
    unknown: Literal["drop", "spread"]


class ReadFlags(ReadingFlags, total=False):
    unknown: Literal["drop", "spread"]
    closing: str | float


class CompletenessOptions(Showing, total=False):
    fit_ages: str | tuple[int, int]
    e_open: float
    by_age: bool


class StandardisedOptions(CountOptions, IntervalOptions, total=False):
    pass


class WhittakerOptions(TypedDict, total=False):
    penalty: float
    order: int
    unknown: Literal["drop", "spread"]


class MakehamOptions(TypedDict, total=False):
    fit_ages: str | tuple[int, int]
    constant: bool
    unknown: Literal["drop", "spread"]


class RateOptions(Showing, total=False):
    radix: float
    open_age: int
    a0: float | A0Rule
    closing: float | Literal["rate", "truncated", "half", LawName]
    abridged: bool
    kannisto: Literal["official", "converged"]
    fit_ages: str | tuple[int, int]
    constant: bool
    model: Literal["none", LawName]
    model_from: int | Literal["blend"]


class TableOptions(RateOptions, CountOptions, IntervalOptions, total=False):
    min_exposure: float
    qx: Literal["linear", "exponential", "rate"]
    births: float
    q0: float | Literal["births"]
    q1: float
    q5: float
    completeness: float
    a1: float
    infant_sex: Sex
    ax: AxRule | Sequence[float]
    smoothing: Literal["none", "pspline", "freeknot", "moving-7", "king", "whittaker"]
    penalty: float
    order: int
    open_width: int
    knots: str | Sequence[float]
    min_knots: int
    max_knots: int
    seed: int
    standard: object
