"""How an office prints its table. Templates, publications and the terminal all follow it."""

import math
from dataclasses import dataclass, field, replace

from xl_lifetable.core.options import RADIX


@dataclass(frozen=True)
class Column:
    """In `heading`, `_x` is a subscript, `^0` a superscript and `*age*` italic."""

    heading: str
    number_format: str
    width: float = 10.5
    is_plain: bool = False  # Whether the heading is the user's text, without such marks.

    @property
    def decimals(self) -> int:
        return len(self.number_format.partition(".")[2])


@dataclass(frozen=True)
class Layout:
    captions: dict[str, str]
    columns: dict[str, Column] = field(default_factory=dict)
    header_height: float = 15
    landscape: bool = False
    marks_open_age: bool = False
    has_plain_captions: bool = False
    title: str = "Life tables"  # It runs at the top of each page.

    def column(self, key: str, radix: float = RADIX) -> Column:
        """A column that the office does not print takes the textbook's form."""
        column = self.columns.get(key) or _TEXTBOOK.get(key)
        if column is None:
            return Column(key.replace("_", " "), "0.000000", 12)
        if key in ("lx", "lx_end", "dx", "nLx", "Tx") and radix < RADIX:
            # A small cohort needs decimals to show the same digits.
            return replace(column, number_format="0." + "0" * math.ceil(math.log10(RADIX / radix)))
        return column


_TEXTBOOK = {
    "age": Column("Age x", "0", 6),
    "n": Column("n", "0", 5),
    "deaths": Column("Deaths", "#,##0", 8.2),
    "population": Column("Population", "#,##0", 10),
    "mx": Column("_nm_x", "0.000000", 9),
    "ax": Column("_na_x", "0.000", 6),
    "qx": Column("_nq_x", "0.000000", 9),
    "px": Column("_np_x", "0.000000", 9),
    "lx": Column("l_x", "#,##0", 8),
    "dx": Column("_nd_x", "#,##0", 7),
    "nLx": Column("_nL_x", "#,##0", 8.5),
    "Tx": Column("T_x", "#,##0", 9.5),
    "ex": Column("e_x", "0.00", 6),
    "Sx": Column("S_x", "0.000000", 9),
    "ex_lower": Column("e_x lower", "0.00", 7),
    "ex_upper": Column("e_x upper", "0.00", 7.8),
}
SEXES = {"male": "Males", "female": "Females", "total": "Both sexes"}
