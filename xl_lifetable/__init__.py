"""Official life tables, computed in the spreadsheet."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xl_lifetable.api.comparisons import decompose, decompose_causes, ungroup
    from xl_lifetable.api.deficient import (
        brass_table,
        completeness,
        heaping,
        makeham_fit,
        standardised,
        whittaker_smooth,
    )
    from xl_lifetable.api.frames import life_tables
    from xl_lifetable.api.from_files import read
    from xl_lifetable.api.single import (
        hmd_table,
        life_table,
        life_table_from_mx,
        life_table_from_qx,
        topals_table,
    )
    from xl_lifetable.api.summary import summary
    from xl_lifetable.api.table import LifeTable
    from xl_lifetable.core.errors import LifeTableError
    from xl_lifetable.jobs.adopt import adopt
    from xl_lifetable.jobs.audit import audit
    from xl_lifetable.jobs.compare import compare
    from xl_lifetable.jobs.fill import fill
    from xl_lifetable.jobs.match import match
    from xl_lifetable.jobs.recalc import recalc
    from xl_lifetable.jobs.rerun import rerun
    from xl_lifetable.jobs.table import publish, release

__version__ = "1.3.0"
__all__ = [
    "LifeTable",
    "LifeTableError",
    "adopt",
    "audit",
    "brass_table",
    "compare",
    "completeness",
    "decompose",
    "decompose_causes",
    "fill",
    "heaping",
    "hmd_table",
    "life_table",
    "life_table_from_mx",
    "life_table_from_qx",
    "life_tables",
    "makeham_fit",
    "match",
    "publish",
    "read",
    "recalc",
    "release",
    "rerun",
    "standardised",
    "summary",
    "topals_table",
    "ungroup",
    "whittaker_smooth",
]

_HOMES = {
    "LifeTable": "api.table",
    "LifeTableError": "core.errors",
    "decompose": "api.comparisons",
    "decompose_causes": "api.comparisons",
    "hmd_table": "api.single",
    "life_table": "api.single",
    "life_table_from_mx": "api.single",
    "life_table_from_qx": "api.single",
    "life_tables": "api.frames",
    "match": "jobs.match",
    "audit": "jobs.audit",
    "adopt": "jobs.adopt",
    "fill": "jobs.fill",
    "publish": "jobs.table",
    "recalc": "jobs.recalc",
    "release": "jobs.table",
    "compare": "jobs.compare",
    "rerun": "jobs.rerun",
    "summary": "api.summary",
    "read": "api.from_files",
    "topals_table": "api.single",
    "ungroup": "api.comparisons",
    "brass_table": "api.deficient",
    "completeness": "api.deficient",
    "heaping": "api.deficient",
    "makeham_fit": "api.deficient",
    "standardised": "api.deficient",
    "whittaker_smooth": "api.deficient",
}


def __getattr__(name: str) -> object:
    # Late, so that the command line starts without numpy.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
