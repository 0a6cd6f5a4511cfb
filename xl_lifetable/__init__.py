"""Official life tables, computed in the spreadsheet."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xl_lifetable.core.errors import LifeTableError
    from xl_lifetable.tables.analyses import decompose, decompose_causes, ungroup
    from xl_lifetable.tables.frames import life_tables
    from xl_lifetable.tables.from_files import read
    from xl_lifetable.tables.matching.from_counts import match
    from xl_lifetable.tables.single import (
        hmd_table,
        life_table,
        life_table_from_mx,
        life_table_from_qx,
        topals_table,
    )
    from xl_lifetable.tables.table import LifeTable

__version__ = "1.1.0"
__all__ = [
    "LifeTable",
    "LifeTableError",
    "decompose",
    "decompose_causes",
    "hmd_table",
    "life_table",
    "life_table_from_mx",
    "life_table_from_qx",
    "life_tables",
    "match",
    "read",
    "topals_table",
    "ungroup",
]

_HOMES = {
    "LifeTable": "tables.table",
    "LifeTableError": "core.errors",
    "decompose": "tables.analyses",
    "decompose_causes": "tables.analyses",
    "hmd_table": "tables.single",
    "life_table": "tables.single",
    "life_table_from_mx": "tables.single",
    "life_table_from_qx": "tables.single",
    "life_tables": "tables.frames",
    "match": "tables.matching.from_counts",
    "read": "tables.from_files",
    "topals_table": "tables.single",
    "ungroup": "tables.analyses",
}


def __getattr__(name: str) -> object:
    # Late, so that the command line starts without numpy.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
