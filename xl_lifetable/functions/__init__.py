"""The worksheet functions. Every host takes its list, wrappers and help from `FUNCTIONS`."""

from xl_lifetable.functions import tables, status, columns, fits, analyses, series, publications  # noqa: F401, I001
from xl_lifetable.functions.registry import FUNCTIONS, WorksheetFunction

__all__ = ["FUNCTIONS", "WorksheetFunction"]
