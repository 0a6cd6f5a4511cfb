"""A finished table's lx and nLx, and other columns beside them, from aligned ranges."""

import math

import numpy as np

from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.checks.deaths import check_against_table, check_shape
from xl_lifetable.checks.open_interval import person_years_are_cut_short
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.last_row import judged_by_person_years
from xl_lifetable.inputs.series import ByAge

ROUNDING = 1e-4  # of the radix, so that a printed table passes
THIN_TOP = 1e-3  # Some printed tables, such as Ireland's, do not add up at the last ages.


def read_lx(data: ByAge, name: str) -> Floats:
    lx = data.numbers(name)
    if (rising := np.diff(lx, prepend=lx[0]) > 0).any():
        raise LifeTableError(f"{name} rises at {data.ages.named(rising)}. Select the survivors.")
    if lx[0] == 0:
        raise LifeTableError(f"{name} starts at 0. Select the survivors.")
    return lx


def read_survivors(data: ByAge, survivors: str = "lx", person_years: str = "nLx") -> Survivors:
    """The rows that a table leaves blank, having merged them into its open one, are left out."""
    data = data.without_merged_rows(survivors, person_years)
    ages = data.ages
    lx = read_lx(data, survivors)
    nLx = data.numbers(person_years)
    n = ages.closed_widths
    margin = ROUNDING * lx[0]
    too_many = np.append(nLx[:-1] > n[:-1] * (lx[:-1] + margin), False)
    too_few = np.append(nLx[:-1] < n[:-1] * (lx[1:] - THIN_TOP * lx[0]), False)
    if (odd := too_many | too_few).any() or not nLx.any():
        fault = "is larger than n ×" if too_many.any() else "is smaller than n × the next"
        raise LifeTableError(
            f"{person_years} {fault} {survivors} at {ages.named(odd | (not nLx.any()))}. "
            "Check the order of the arguments, and that both have the same rows and radix."
        )
    judged = judged_by_person_years(ages, nLx, lx)
    looks_closed = judged != ages
    ages = judged
    if person_years_are_cut_short(ages, lx, nLx):
        data.rows.notes.append(
            warning(
                f"The last row, {ages.starts[-1]}, is taken as open, but looks closed. Check that "
                "the ranges reach the end of the table, and label that row."
            )
        )
    if not ages.is_closed:
        return Survivors(AgeGroups(ages.starts, math.inf), lx, nLx)
    if nLx[-1] > n[-1] * (lx[-1] + margin):
        raise LifeTableError(
            f"The last group, {ages.labels[-1]}, is closed, but its {person_years} is that of an "
            f"open one. Label it {ages.starts[-1]}+."
        )
    data.rows.notes.append(
        (warning if looks_closed else Note)(
            f"The last row, {ages.labels[-1]}, is closed, so no later years are counted. Its "
            "deaths are taken to fall at its midpoint."
        )
    )
    return Survivors(ages, lx, nLx, float(np.clip(2 * nLx[-1] / n[-1] - lx[-1], 0, lx[-1])))


def counts_for(table: Survivors, data: ByAge, name: str, column: int | None = None) -> Floats:
    """Counts on the table's rows. Those of the older ages go into its last."""
    size = len(table)
    counts = data.numbers(name, column=column, blanks_from=size, dashes=True)
    return np.append(counts[: size - 1], np.nansum(counts[size - 1 :]))


def check_deaths(table: Survivors, data: ByAge, name: str, deaths: Floats, counted: str) -> None:
    """Against the table's shape, and against its own deaths if the range `counted` has them."""
    found = check_shape(name[0].lower() + name[1:], deaths, table.dx, table.nLx)
    if not found and counted in data.rows.ranges:
        found = check_against_table(name, deaths, counts_for(table, data, counted))
    data.rows.notes.extend(found)
