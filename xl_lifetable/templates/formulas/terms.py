"""A piece of a formula, which numpy's operators and functions build on."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

COMPARISON, SUM, PRODUCT, POWER, WHOLE = range(5)  # How tightly a piece holds together.
LONGEST = 500  # A longer piece gets a cell of its own, if it is used again.
_OPERATORS = {
    "add": ("+", SUM),
    "subtract": ("-", SUM),
    "multiply": ("*", PRODUCT),
    "divide": ("/", PRODUCT),
    "power": ("^", POWER),
    "less": ("<", COMPARISON),
    "less_equal": ("<=", COMPARISON),
    "greater": (">", COMPARISON),
    "greater_equal": (">=", COMPARISON),
    "equal": ("=", COMPARISON),
}
_FUNCTIONS = {
    "exp": "EXP",
    "log": "LN",
    "sqrt": "SQRT",
    "minimum": "MIN",
    "maximum": "MAX",
    "bitwise_and": "AND",
    "bitwise_or": "OR",
}
_REWRITTEN: dict[str, Callable[[Any], Any]] = {
    "expm1": lambda x: np.exp(x) - 1,
    "log1p": lambda x: np.log(1 + x),
    "square": lambda x: np.power(x, 2),
}


class Term(NDArrayOperatorsMixin):
    """`set_aside` puts a long piece in a cell of its own, and gives that cell."""

    def __init__(self, text: str, set_aside: Callable[["Term"], "Term"], rank: int = WHOLE) -> None:
        self.text = text
        self.set_aside = set_aside
        self.rank = rank

    def call(self, name: str, *arguments: object) -> "Term":
        return Term(f"{name}({','.join(map(_written, arguments))})", self.set_aside)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **_: Any) -> Any:
        name = ufunc.__name__
        if name in _REWRITTEN:
            return _REWRITTEN[name](self)
        if name == "negative":
            return Term(f"-{_written(self, WHOLE)}", self.set_aside, SUM)
        if (simpler := _simplified(name, *operands)) is not None:
            return simpler
        if name in _FUNCTIONS:
            return self.call(_FUNCTIONS[name], *operands)
        sign, rank = _OPERATORS[name]
        text = _written(operands[0], rank) + sign + _written(operands[1], rank + 1)
        return Term(text, self.set_aside, rank)

    def __array_function__(self, function: Any, types: Any, arguments: Any, _: Any) -> Any:
        if function is not np.where:
            return NotImplemented
        condition, if_so, if_not = arguments
        if not isinstance(condition, Term):
            return if_so if condition else if_not
        if isinstance(if_so, float) and math.isnan(if_so):
            return if_not  # Where numpy leaves a blank, Excel shows an error of its own.
        return self.call("IF", condition, if_so, if_not)


def _simplified(name: str, first: Any, second: Any = None) -> Any:
    """Without a factor of 1, a term of 0, or a condition that is already known."""
    for known, other, is_second in ((second, first, True), (first, second, False)):
        if known is None or isinstance(known, Term):
            continue
        if name in ("bitwise_and", "bitwise_or"):
            return other if bool(known) == (name == "bitwise_and") else np.bool_(known)
        if name == "multiply" and known in (0, 1):
            return other if known else 0.0
        if (name, known == 0) == ("add", True):
            return other
        if is_second and (name, float(known)) in (("subtract", 0), ("divide", 1)):
            return other
    return None


def _written(value: object, rank: int = COMPARISON) -> str:
    if isinstance(value, Term):
        value = value.set_aside(value) if len(value.text) > LONGEST else value
        return value.text if value.rank >= rank else f"({value.text})"
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    number = min(float(value), 1e99)  # type: ignore[arg-type]
    text = repr(number).removesuffix(".0").upper()
    return f"({text})" if number < 0 and rank > SUM else text
