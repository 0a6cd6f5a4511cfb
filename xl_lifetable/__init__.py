"""Official life tables, computed in the spreadsheet."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xl_lifetable.core.errors import LifeTableError
    from xl_lifetable.core.table import LifeTable
    from xl_lifetable.tables.frames import life_tables
    from xl_lifetable.tables.single import life_table, life_table_from_mx, life_table_from_qx

__version__ = "1.0.0"
__all__ = [
    "LifeTable",
    "LifeTableError",
    "life_table",
    "life_table_from_mx",
    "life_table_from_qx",
    "life_tables",
]

_HOMES = {
    "LifeTable": "core.table",
    "LifeTableError": "core.errors",
    "life_table": "tables.single",
    "life_table_from_mx": "tables.single",
    "life_table_from_qx": "tables.single",
    "life_tables": "tables.frames",
}


def __getattr__(name: str) -> object:
    # Late, so that the command line starts without numpy.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
