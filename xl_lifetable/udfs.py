"""What the Excel add-in calls through xlwings. "Import Functions" finds the same."""

import xlwings as _xw

from xl_lifetable.functions import FUNCTIONS as _FUNCTIONS
from xl_lifetable.hosts.excel.adapter import as_udf as _as_udf
from xl_lifetable.hosts.excel.ribbon import Exchange as _Exchange

globals().update({name: _as_udf(function) for name, function in _FUNCTIONS.items()})
_EXCHANGE = _Exchange()


@_xw.sub
def life_tables_menu(step, *words):  # type: ignore[no-untyped-def]  # xlwings would convert by types.
    """One step of a ribbon command."""
    return getattr(_EXCHANGE, step)(*("" if word is None else word for word in words))
