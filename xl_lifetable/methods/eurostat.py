"""Eurostat's conventional table: the textbook one with fixed settings."""

from collections.abc import Sequence
from dataclasses import replace

from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.methods.layout import SEXES, Column, Layout
from xl_lifetable.methods.method import Method
from xl_lifetable.methods.standard import standard

A0 = 0.2
OPEN_AGE = 95


def eurostat(counts: Counts, sex: Sex, options: Options, notes: Sequence[list[str]]) -> Columns:
    """The population is the mean of those on 1 January of the year and of the next."""
    counts.ages.require_single_years("eurostat")
    oldest = counts.ages.starts[-1]
    if options.open_age is None and oldest != OPEN_AGE:
        for said in notes:
            said.append(
                f"Ages above {OPEN_AGE} are merged into {OPEN_AGE}."
                if oldest > OPEN_AGE
                else f"The table ends at {oldest}, with the data. Eurostat's is open at {OPEN_AGE}."
            )
        counts = counts.open_at(OPEN_AGE) if oldest > OPEN_AGE else counts
    a0 = A0 if options.a0 is None else options.a0
    return standard(counts, sex, replace(options, a0=a0, ax="midpoint"), notes)


EUROSTAT = Method(
    "eurostat",
    eurostat,
    options=("a0", "q0", "open_age", "confidence"),
    columns=("age", "mx", "qx", "px", "lx", "nLx", "Tx", "ex"),
    layout=Layout(
        SEXES,
        {
            "age": Column("Age", "0", 7),
            "mx": Column("Age-specific death rate (M_x)", "0.00000", 11),
            "qx": Column("Probability of dying (q_x)", "0.00000", 11),
            "px": Column("Probability of surviving (p_x)", "0.00000", 11),
            "lx": Column("Number left alive (l_x)", "#,##0", 11),
            "nLx": Column("Person-years lived (L_x)", "#,##0", 11),
            "Tx": Column("Total person-years lived (T_x)", "#,##0", 12),
            "ex": Column("Life expectancy (e_x)", "0.0", 11),
        },
        header_height=38,
        marks_open_age=True,
    ),
)
