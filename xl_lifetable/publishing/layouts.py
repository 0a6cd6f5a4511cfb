"""Each method's published layout, declared once for templates, publications and the terminal."""

import math
from dataclasses import dataclass, field, replace

from xl_lifetable.core.options import RADIX


@dataclass(frozen=True)
class Column:
    """In `heading`, `_x` is a subscript, `^0` a superscript and `*age*` italic."""

    heading: str
    number_format: str
    width: float = 10.5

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
    "age": Column("Age x", "0", 7),
    "n": Column("n", "0", 6),
    "deaths": Column("Deaths", "#,##0", 9),
    "population": Column("Population", "#,##0"),
    "mx": Column("_nm_x", "0.000000", 9),
    "ax": Column("_na_x", "0.000", 7),
    "qx": Column("_nq_x", "0.000000", 9),
    "px": Column("_np_x", "0.000000", 9),
    "lx": Column("l_x", "#,##0", 8),
    "dx": Column("_nd_x", "#,##0", 8),
    "nLx": Column("_nL_x", "#,##0", 9),
    "Tx": Column("T_x", "#,##0"),
    "ex": Column("e_x", "0.00", 7),
    "ex_lower": Column("e_x lower", "0.00", 8),
    "ex_upper": Column("e_x upper", "0.00", 8),
}
_SEXES = {"male": "Males", "female": "Females", "total": "Both sexes"}

LAYOUTS = {
    "standard": Layout(_SEXES),
    "czso": Layout(
        {"male": "Muži  *Males*", "female": "Ženy  *Females*", "total": "Celkem  *Total*"},
        {
            "age": Column("věk (x) *age*", "0"),
            "deaths": Column("D_x", "0"),
            "population": Column("P_x", "0"),
            "mx": Column("m_x", "0.000000"),
            "qx": Column("q_x", "0.000000"),
            "lx": Column("l_x", "0"),
            "dx": Column("d_x", "0"),
            "nLx": Column("L_x", "0"),
            "Tx": Column("T_x", "0"),
            "ex": Column("e_x", "0.00"),
        },
    ),
    "cso": Layout(
        {
            sex: f"{word} life table, B-spline"
            for sex, word in (("male", "Male"), ("female", "Female"), ("total", "Both-sexes"))
        },
        {
            "age": Column("Age x", "0"),
            "lx": Column("l_x", "0"),
            "dx": Column("d_x", "0"),
            "px": Column("p_x", "0.0000000", 12),
            "qx": Column("q_x", "0.00000000", 12),
            "nLx": Column("L_x", "#,##0"),
            "Tx": Column("T_x", "#,##0", 12),
            "ex": Column("e^0_x", "0.00"),
        },
    ),
    "period-cohort": Layout(
        {sex: f"Annual period-cohort life table: {word.lower()}" for sex, word in _SEXES.items()},
        {
            "age": Column("Age", "0", 6),
            "population": Column("Population on 1 January", "#,##0"),
            "births": Column("Live births", "#,##0", 8),
            "deaths": Column("Deaths by age reached during the year", "#,##0"),
            "base_population": Column("Base population (P_x)", "#,##0"),
            "qx": Column("Probability of dying within the year (q_x)", "0.00000"),
            "px": Column("Probability of surviving the year (p_x)", "0.00000"),
            "lx": Column("Synthetic cohort on 1 January (l_x)", "#,##0"),
            "lx_end": Column("Survivors at the end of the year", "#,##0"),
            "dx": Column("Synthetic deaths (d_x)", "#,##0"),
            "ax": Column("Mean time lived by those who die (a_x)", "0.00000"),
            "nLx": Column("Person-years (L_x)", "#,##0"),
            "Tx": Column("Remaining person-years (T_x)", "#,##0"),
            "ex": Column("Life expectancy (e_x)", "0.0"),
        },
        header_height=50,
        landscape=True,
        marks_open_age=True,
    ),
}
