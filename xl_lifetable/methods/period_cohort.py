"""Eurostat's annual period-cohort table. Numbers in brackets are the note's equations."""

import numpy as np

from xl_lifetable.core.arrays import none_before, padded, ratio, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import OLD_AGE, Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.identities import survival_columns
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.methods.layout import SEXES, Column, Layout
from xl_lifetable.methods.method import Method, one_by_one
from xl_lifetable.steps.closing import highest_working_row, last_row_stays_closed
from xl_lifetable.steps.infants import infant_ax

OPEN_AGE = 100
A0 = 0.2


def period_cohort(counts: Counts, sex: Sex, options: Options, notes: list[Note]) -> Columns:
    """From births, the population on 1 January, and deaths by age reached during the year."""
    counts.ages.require_single_years("period-cohort")
    if options.births is None:
        raise LifeTableError("period-cohort needs the year's live births. Give the option births.")
    births = options.births * counts.years
    if last_row_stays_closed(counts.ages, options, [[]]):
        raise LifeTableError("period-cohort needs an open last group. Label it so, as in 100+.")
    notes.append(
        Note(
            "Deaths are taken to be by age reached during the year, and the population on 1 "
            "January. e0 runs about 0.5 above a conventional one."
        )
    )
    oldest = counts.ages.starts[-1]
    if options.open_age is None and oldest > OPEN_AGE:
        notes.append(Note(f"Ages above {OPEN_AGE} are merged into {OPEN_AGE}."))
    counts = counts.open_at(options.open_age or min(oldest, OPEN_AGE))
    ages = counts.ages
    counts = counts.open_at(_open_age(counts, births, options, notes))

    base = np.append(births, counts.population[:-1])
    base[-1] += counts.population[-1]
    qx = counts.deaths / base  # [5]
    ax = np.full(len(qx), 0.5)  # [15]
    ax[0] = infant_ax(qx[0], sex, options, A0, qx[0])
    ax[-1] = 1 / qx[-1]  # [19]
    # In the end, everybody in the open group dies: [13], [14], [20] to [22].
    table = survival_columns(np.append(qx[:-1], 1), ax, counts.ages.widths, options.radix)
    table |= {
        "population": counts.population,
        "births": np.array([births]),
        "deaths": counts.deaths,
        "base_population": base,
        "qx": qx,
        "px": 1 - qx,
        "lx_end": np.append(table["lx"][1:], table["lx"][-1]),
    }
    return {"age": ages.x} | {key: padded(v, len(ages)) for key, v in table.items()}


def _open_age(counts: Counts, births: float, options: Options, notes: list[Note]) -> int:
    """The highest age at which the open group works, with every q below it under 1."""
    ages = counts.ages
    base = np.append(births, counts.population[:-1])
    impossible = counts.deaths >= base
    impossible[-1] = False
    if (young := impossible & (ages.x < OLD_AGE)).any():
        raise LifeTableError(
            f"Deaths are not below the base population at {ages.named(young)}. Check the births, "
            "the deaths, and the population one year younger."
        )
    open_q = ratio(tail_sums(counts.deaths), base + tail_sums(counts.population))
    works = none_before(impossible) & (open_q > 0) & (open_q <= 1) & (ages.x > 0)
    if impossible.any():
        cause = f"Deaths are not below the base population at {ages.named(impossible)}"
    else:
        cause = "The open group has " + (
            "more deaths than people" if open_q[-1] > 1 else "no deaths"
        )
    return highest_working_row(ages, works, cause, options, notes)


METHOD = Method(
    "period-cohort",
    one_by_one(period_cohort),
    "q is the deaths by age reached over the population one year younger on 1 January",
    options=("births", "a0", "open_age"),
    columns=(
        *("age", "population", "births", "deaths", "base_population", "qx", "px", "lx"),
        *("lx_end", "dx", "ax", "nLx", "Tx", "ex"),
    ),
    layout=Layout(
        {sex: f"Annual period-cohort life table: {word.lower()}" for sex, word in SEXES.items()},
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
    by_age_reached=True,
)
