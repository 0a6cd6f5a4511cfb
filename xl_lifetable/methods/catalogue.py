"""The methods by name, with the options that each uses and the columns that it shows."""

import math
import re
from dataclasses import dataclass

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Options, Pairs, read_options

OUTPUT_OPTIONS = ("radix", "columns", "header")
KANNISTO_OPTIONS = ("kannisto", "fit_ages", "constant")
KNOT_OPTIONS = ("knots", "min_knots", "max_knots", "seed")
RATE_COLUMNS = ("age", "n", "mx", "ax", "qx", "px", "lx", "dx", "nLx", "Tx", "ex")


@dataclass(frozen=True)
class Method:
    """The recipe is the function of the same name in the module of the same name."""

    name: str
    options: tuple[str, ...]
    columns: tuple[str, ...]
    parallel_from: float = math.inf  # so many tables repay the second that workers take to start

    def read_options(self, pairs: Pairs) -> Options:
        return read_options(pairs, (*self.options, *OUTPUT_OPTIONS), f"The {self.name} method")

    def default_columns(self, options: Options) -> tuple[str, ...]:
        return self.columns + (("ex_lower", "ex_upper") if options.confidence else ())


_METHODS = (
    Method(
        "standard",
        ("a0", "ax", "open_age", "closing", *KANNISTO_OPTIONS, "confidence"),
        ("age", "n", "deaths", "population", *RATE_COLUMNS[2:]),
    ),
    Method(
        "czso",
        ("a0", *KANNISTO_OPTIONS),
        ("age", "deaths", "population", "mx", "qx", "lx", "dx", "nLx", "Tx", "ex"),
        parallel_from=60,
    ),
    Method(
        "cso",
        ("a0", "births", "q0", "q1", *KNOT_OPTIONS, "closing", *KANNISTO_OPTIONS),
        ("age", "lx", "dx", "px", "qx", "nLx", "Tx", "ex"),
        parallel_from=2,
    ),
    Method(
        "period-cohort",
        ("births", "a0", "open_age"),
        (
            *("age", "population", "births", "deaths", "base_population", "qx", "px", "lx"),
            *("lx_end", "dx", "ax", "nLx", "Tx", "ex"),
        ),
    ),
)
METHODS = {method.name: method for method in _METHODS}


def find_method(name: object) -> Method:
    key = re.sub(r"[ _]", "-", str(name or "").strip().lower()) or "standard"
    if key not in METHODS:
        raise LifeTableError(f"There is no method '{name}'. Choose from: {', '.join(METHODS)}.")
    return METHODS[key]
