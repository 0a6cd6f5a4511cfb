"""Options that may come from a column of the data, so that they vary by table."""

from collections.abc import Iterable

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.options import NUMBER_OPTIONS
from xl_lifetable.xlsx.values import as_text, is_blank

PER_TABLE_OPTIONS = (*NUMBER_OPTIONS, "ax")  # ax has a value for each age.


def one_value(name: str, cells: Iterable[object]) -> object:
    """The value written once in a table's rows, or repeated down them. None if there is none."""
    values = {as_text(cell): cell for cell in cells if not is_blank(cell)}
    if len(values) > 1:
        values.pop("0", None)  # Exports often pad the other ages with zeros.
    if len(values) > 1:
        raise LifeTableError(
            f"The {name} column has several values for one table: {listing(values, most=3)}. "
            "Give one, at age 0 or on every row."
        )
    return next(iter(values.values()), None)
