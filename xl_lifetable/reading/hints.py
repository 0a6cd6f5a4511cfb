"""What the user may state where guessing fails."""

from collections.abc import Mapping
from dataclasses import dataclass, field

ROLES = ("age", "deaths", "population", "year", "sex", "a0", "births")


@dataclass(frozen=True)
class Hints:
    """`columns` maps a role to a heading, or to a column's number counted from 1."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
