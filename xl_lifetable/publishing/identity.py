"""What tells one table from another: its year, its sex and the data's own columns."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xl_lifetable.tables.table import LifeTable

Identified = tuple[dict[str, str], "LifeTable"]


def area_of(identity: dict[str, str]) -> str:
    return ", ".join(value for name, value in identity.items() if name not in ("year", "sex"))
