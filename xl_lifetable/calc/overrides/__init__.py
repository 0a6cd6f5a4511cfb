"""The functions and operators that the engine calculates differently from Excel, done here."""

from xl_lifetable.calc.overrides import (  # noqa: F401
    arrays,
    conditions,
    dates,
    logic,
    lookups,
    numbers,
    places,
    statistics,
    text,
)
from xl_lifetable.calc.overrides.registry import OVERRIDES

__all__ = ["OVERRIDES"]
