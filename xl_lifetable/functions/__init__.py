"""The worksheet functions. Every host takes its list, wrappers and help from `FUNCTIONS`."""

from importlib import import_module

from xl_lifetable.functions.registry import FUNCTIONS, WorksheetFunction

__all__ = ["FUNCTIONS", "WorksheetFunction"]

# Each declares its functions as it loads. The manual lists them in this order.
_MODULES = "tables", "status", "columns", "fits", "analyses", "series", "publications", "deficient"
for _name in _MODULES:
    import_module(f"{__name__}.{_name}")
