"""From aligned ranges of ages, deaths and population to checked counts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.checks.across_tables import check_years
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.counts import Counts, added
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.inputs.age_column import AgeColumn, read_age_column, with_width
from xl_lifetable.inputs.last_row import open_by_counts
from xl_lifetable.inputs.numbers import column_marks, flag_of, is_dash, read_number
from xl_lifetable.inputs.rows import Column, Rows, read_column
from xl_lifetable.inputs.totals import TOTALS_LEFT_OUT, check_total, settle_unknown
from xl_lifetable.xlsx.values import is_blank

SUBJECTS = {"deaths": "The death count", "population": "The population"}
POPULATION_OVER_DEATHS = 30  # at least, below middle age
# From a column, its decimal mark, its range's name, and its place for messages.
_Reader = Callable[[Column, str | None, str, str], Floats]


def read_counts(rows: Rows, options: Options, suffix: str = "") -> tuple[Counts, AgeColumn]:
    """One table's counts. Several columns are years to pool; a range n may close the last group."""
    ages = read_age_column(rows.column("ages"), rows.numbering)
    notes = rows.notes
    notes.extend(ages.notes)
    deaths, population, names = by_year(
        rows,
        ages.rows,
        lambda cells, mark, name, at: _read_series(ages, cells, mark, name, at, options, notes),
        suffix,
    )
    groups = (
        with_width(ages.groups, rows.column("n"), ages.rows) if "n" in rows.ranges else ages.groups
    )
    counts = pooled_counts(groups, deaths, population, names, notes)
    notes[:] = dict.fromkeys(notes)
    return counts, ages


def pooled_counts(
    ages: AgeGroups,
    deaths: Floats,
    population: Floats,
    names: Sequence[str],
    notes: list[Note],
    years: int | None = None,
) -> Counts:
    """One table's counts, with a row for each year in `names`. `years` is how many those span."""
    if len(names) > 1:
        notes.extend(check_years(ages, deaths[None], population[None], names)[0])
    sums = deaths.sum(axis=0, keepdims=True), population.sum(axis=0, keepdims=True)
    ((_, counts),) = as_counts(ages, *sums, years or len(names))
    return counts.table(0)


def as_counts(
    ages: AgeGroups, deaths: Floats, population: Floats, years: int = 1
) -> Iterator[tuple[Mask, Counts]]:
    """The one way from numbers to `Counts`, for cells, frames and files alike.

    It takes a row for each table, and gives a stack of those whose last row is open, and one of
    the rest, each with the tables that it holds.
    """
    is_open = open_by_counts(ages, deaths, population)
    for verdict in set(is_open.tolist()):
        tables = is_open == verdict
        rows = slice(None) if tables.all() else tables
        yield tables, Counts(ages.assuming(verdict), deaths[rows], population[rows], years)


def read_sexes_counts(rows: Rows, sex: Sex, options: Options) -> Counts:
    """The counts of one sex or of both, which carry those of each."""
    women, men = (read_counts(rows, options, suffix)[0] for suffix in ("_female", "_male"))
    if women.years != men.years:
        raise LifeTableError(
            f"The women's deaths have {women.years} column(s) and the men's {men.years}. Give the "
            "same years for both."
        )
    both = added([women, men])
    return replace({"female": women, "male": men, "total": both}[sex], sexes=(women, men))


def by_year(
    rows: Rows, used: Sequence[int], read: _Reader, suffix: str = ""
) -> tuple[Floats, Floats, list[str]]:
    """Deaths and population with a row for each column that is not blank, and the years' names."""

    def filled(name: str) -> dict[int, Column]:
        columns = enumerate(rows.ranges[name + suffix], 1)
        found = {i: column for i, column in columns if not all(is_blank(column[r]) for r in used)}
        if not found:
            raise LifeTableError(f"The {name}{suffix} range is blank. Enter the counts.")
        return found

    def place(name: str, number: int) -> str:
        among = f" of the {suffix[1:]}s" if suffix else ""
        return among + (f" in column {number}" if len(rows.ranges[name + suffix]) > 1 else "")

    deaths = filled("deaths")
    if number := _population_among(deaths, rows.ranges["population" + suffix], used):
        raise LifeTableError(
            f"Column {number} of the deaths{suffix} range looks like a population, not like "
            "a year's deaths. Move it to the population's cells."
        )
    population = filled("population")
    if len(population) not in (1, len(deaths)):
        raise LifeTableError(
            f"Deaths have {len(deaths)} column(s) and population {len(population)}. Give one "
            "population column for each year of deaths, or a single one for them all."
        )
    if len(population) < len(deaths):
        rows.notes.append(
            Note(f"The one population column is used for each of the {len(deaths)} years.")
        )
    marks = iter(column_marks([*deaths.values(), *population.values()]))
    dead, living = (
        np.array([read(column, next(marks), name, place(name, i)) for i, column in columns.items()])
        for name, columns in (("deaths", deaths), ("population", population))
    )
    headings = rows.headings["deaths" + suffix]
    names = [f"column {i}" + (f" ({headings[i - 1]})" if headings[i - 1] else "") for i in deaths]
    return dead, np.broadcast_to(living, dead.shape), names


def _population_among(
    deaths: dict[int, Column], population: Sequence[Column], used: Sequence[int]
) -> int | None:
    """As when ages, deaths and population are pasted side by side into a template.

    Beside a population that is far larger, it is the other column that is odd, and `check_years`
    names that one.
    """
    if len(deaths) < 2:
        return None

    def young(column: Column) -> float:
        cells = (column[row] for row in used[: len(used) // 2])
        return sum(cell for cell in cells if isinstance(cell, int | float))

    sums = {number: young(column) for number, column in deaths.items()}
    least = min(sums.values())
    most = max(sums.values())
    is_far_above = least > 0 and most > POPULATION_OVER_DEATHS * (least + 10)
    is_like_people = most * POPULATION_OVER_DEATHS > max(map(young, population))
    return max(sums, key=sums.__getitem__) if is_far_above and is_like_people else None


def _read_series(
    ages: AgeColumn,
    column: Column,
    mark: str | None,
    name: str,
    at: str,
    options: Options,
    notes: list[Note],
) -> Floats:
    """One column of counts, in order of age."""
    cells = [column[row] for row in ages.rows]
    labels = ages.groups.labels
    if any(isinstance(cell, str) for cell in cells):
        if (dashes := np.array([is_dash(cell) for cell in cells])).any():
            notes.append(Note(f"A dash in the {name} is read as 0 at {ages.groups.named(dashes)}."))
        if flags := sorted({flag_of(cell) for cell in cells} - {""}):
            notes.append(
                Note(f"Flags after the numbers in the {name} are ignored: {listing(flags)}.")
            )
        cells = [0 if is_dash(cell) else cell for cell in cells]
    values = read_column(cells, mark, lambda i: f"{SUBJECTS[name]} at age {labels[i]}{at}")

    def numbers(rows: list[int]) -> list[float]:
        return [n for row in rows if isinstance(n := read_number(column[row], mark), float)]

    known = float(values.sum())
    unknown = sum(numbers(ages.unknown))
    if ages.totals:
        notes.append(TOTALS_LEFT_OUT)
    if len(ages.totals) == 1 and (totals := numbers(ages.totals)):
        notes.extend(check_total(f"{name}{at}", known, unknown, totals[0]))
    return values * settle_unknown(f"{name}{at}", known, unknown, options.unknown, notes)
