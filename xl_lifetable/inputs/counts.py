"""From aligned ranges of ages, deaths and population to checked counts."""

from collections.abc import Callable, Sequence

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import Caution, LifeTableError, listing
from xl_lifetable.inputs.age_column import AgeColumn, read_age_column
from xl_lifetable.inputs.numbers import column_marks, flag_of, is_dash, read_number
from xl_lifetable.inputs.rows import Column, Rows, read_column
from xl_lifetable.inputs.values import is_blank

_SUBJECTS = {"deaths": "The death count", "population": "The population"}
TOTAL_TOLERANCE = 0.005


def read_counts(rows: Rows, notes: list[str]) -> tuple[Counts, AgeColumn]:
    """Several columns are years to pool."""
    ages = read_age_column(rows.column("ages"), rows.numbering)
    notes.extend(ages.notes)
    deaths, population, columns = pooled(
        rows,
        ages.rows,
        lambda cells, mark, name, at: read_series(ages, cells, mark, name, notes, at),
    )
    if columns[1] < columns[0]:
        notes.append(f"The one population column stands for each of the {columns[0]} years.")
    notes[:] = dict.fromkeys(notes)
    return Counts(ages.groups, deaths, population, columns[0]), ages


def pooled(
    rows: Rows, used: Sequence[int], read: Callable[[Column, str | None, str, str], Floats]
) -> tuple[Floats, Floats, tuple[int, int]]:
    """Deaths and population summed over the columns that are not blank, and how many each has.

    `read` takes a column, its decimal mark, its range's name, and its place for messages.
    """

    def filled(name: str) -> dict[str, Column]:
        columns = rows.ranges[name]
        found = {
            f" in column {number}" if len(columns) > 1 else "": column
            for number, column in enumerate(columns, 1)
            if not all(is_blank(column[row]) for row in used)
        }
        if not found:
            raise LifeTableError(f"The {name} range is blank. Enter the counts.")
        return found

    deaths, population = filled("deaths"), filled("population")
    if len(population) not in (1, len(deaths)):
        raise LifeTableError(
            f"Deaths have {len(deaths)} column(s) and population {len(population)}. Give one "
            "population column for each year of deaths, or a single one for them all."
        )
    marks = iter(column_marks([*deaths.values(), *population.values()]))
    dead, living = (
        np.sum([read(column, next(marks), name, at) for at, column in columns.items()], axis=0)
        for name, columns in (("deaths", deaths), ("population", population))
    )
    return dead, living * (len(deaths) // len(population)), (len(deaths), len(population))


def read_series(
    ages: AgeColumn, column: Column, mark: str | None, name: str, notes: list[str], at: str = ""
) -> Floats:
    """One column of counts, in order of age."""
    cells, labels = [column[row] for row in ages.rows], ages.groups.labels
    if any(isinstance(cell, str) for cell in cells):
        if (dashes := np.array([is_dash(cell) for cell in cells])).any():
            notes.append(f"A dash in the {name} is read as 0 at {ages.groups.named(dashes)}.")
        if flags := sorted({flag_of(cell) for cell in cells} - {""}):
            notes.append(f"Flags after the numbers in the {name} are ignored: {listing(flags)}.")
        cells = [0 if is_dash(cell) else cell for cell in cells]
    values = read_column(cells, mark, lambda i: f"{_SUBJECTS[name]} at age {labels[i]}{at}")

    def numbers(rows: list[int]) -> list[float]:
        return [n for row in rows if isinstance(n := read_number(column[row], mark), float)]

    if unknown := sum(numbers(ages.unknown)):
        notes.append(f"Left out of the {name}{at}: {unknown:,.10g} of unknown age.")
    if ages.totals:
        notes.append("Total rows are left out.")
    added = float(values.sum())
    for total in numbers(ages.totals)[:1] if len(ages.totals) == 1 else ():
        if min(abs(added - total), abs(added + unknown - total)) > TOTAL_TOLERANCE * total + 1:
            notes.append(
                Caution(
                    f"The ages of the {name}{at} add up to {added + unknown:,.10g}, but the total "
                    f"row says {total:,.10g}. Check for missing or mistyped rows."
                )
            )
    return values
