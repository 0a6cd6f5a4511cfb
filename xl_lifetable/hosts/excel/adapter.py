"""A registered function as an xlwings function."""

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any

import xlwings as xw

from xl_lifetable.functions import WorksheetFunction
from xl_lifetable.functions.registry import CATEGORY
from xl_lifetable.xlsx.values import CellError

# COM hands an error over as an integer, and xlwings knows only the old ones. Numbers are floats.
COM_ERRORS = range(-2146826288, -2146826188)


def as_udf(function: WorksheetFunction) -> Callable[..., object]:
    """Python cannot return an error value through COM, so a failure is the text `#VALUE! cause`.

    The add-in's VBA turns that text into the real error.
    """

    def udf(*arguments: object) -> object:
        result = function(*map(_with_errors, arguments))
        return f"{result.code} {result.cause}" if isinstance(result, CellError) else result

    wrapped: Any = udf
    wrapped.__name__ = wrapped.__qualname__ = function.name
    wrapped.__doc__ = function.summary
    wrapped.__signature__ = Signature(
        [
            Parameter(
                p.name,
                Parameter.POSITIONAL_OR_KEYWORD,
                default=None if p.optional else Parameter.empty,
            )
            for p in function.parameters
        ]
    )
    wrapped.__annotations__ = {}  # xlwings would read them as converters.
    for parameter in function.parameters:
        wrapped = xw.arg(parameter.name, ndim=2, err_to_str=True, doc=parameter.help)(wrapped)
    xw.func(category=CATEGORY)(wrapped)
    return udf


def _with_errors(value: object) -> object:
    if isinstance(value, list | tuple):
        return [_with_errors(item) for item in value]
    return CellError("#VALUE!") if isinstance(value, int) and value in COM_ERRORS else value
