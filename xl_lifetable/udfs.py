"""The worksheet functions for xlwings: the add-in calls these, and so does "Import Functions"."""

from xl_lifetable.functions import FUNCTIONS as _FUNCTIONS
from xl_lifetable.hosts.excel.adapter import as_udf as _as_udf

globals().update({name: _as_udf(function) for name, function in _FUNCTIONS.items()})
