"""The first step: from the counts to an observed rate for each row of the table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, ratio
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import OLD_AGE, Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options
from xl_lifetable.steps.closing import last_row_stays_closed, last_rows, merged_from, widths_open_at


@dataclass(frozen=True)
class Rates:
    """A stack of tables on its way through the steps.

    Each table ends at its row in `last`. `qx` is blank but where a step has set q itself. `shown`
    holds the columns that only document the steps, such as `mx_observed`.
    """

    ages: AgeGroups
    n: Floats
    last: Ints
    mx: Floats
    shown: Columns
    qx: Floats | None = None
    q0: Floats | None = None  # If it is measured.


def observed_rates(counts: Counts, options: Options, notes: Sequence[list[Note]]) -> Rates:
    if options.closing == "truncated" and counts.ages.end == math.inf:
        raise LifeTableError(
            "closing=truncated treats the last row as an ordinary interval, but that row is open. "
            "Leave the open row out, or use closing=rate."
        )
    if "open_age" in options.from_preset:
        counts = at_the_offices_open_age(counts, options, notes)
        options = replace(options, open_age=None)
    stays_closed = last_row_stays_closed(counts.ages, options, notes)
    if options.open_age is not None:
        counts = counts.open_at(options.open_age)
    last = last_rows(with_min_exposure(counts, options, [[] for _ in notes]), options, notes)
    deaths, population = merged_from(counts.deaths, last), merged_from(counts.population, last)
    merged = replace(counts, deaths=deaths, population=population)
    mx = ratio(deaths, with_min_exposure(merged, options, notes).population)
    shown = {"deaths": deaths, "population": population, "mx_observed": mx}
    return Rates(counts.ages, widths_open_at(counts.ages, last, stays_closed), last, mx, shown)


def at_the_offices_open_age(
    counts: Counts, options: Options, notes: Sequence[list[Note]]
) -> Counts:
    """A preset's open age gives way to data that ends sooner."""
    oldest = counts.ages.starts[-1]
    top = options.open_age
    if top is None or oldest == top or options.closing == "truncated":
        return counts
    merged = Note(f"Ages above {top} are merged into {top}.")
    short = Note(f"The table ends at {oldest}, with the data. The office's is open at {top}.")
    for table_notes in notes:
        table_notes.append(merged if oldest > top else short)
    return counts.open_at(top) if oldest > top else counts


def exposure(deaths: Floats, population: Floats, least: float) -> Floats:
    return np.where(deaths >= population, deaths + least, population)


def with_min_exposure(counts: Counts, options: Options, notes: Sequence[list[Note]]) -> Counts:
    if options.min_exposure is None:
        return counts
    population = exposure(counts.deaths, counts.population, options.min_exposure)
    # Before old age, an empty row is a hole in the data, and must be reported as one.
    population = np.where((counts.population == 0) & (counts.ages.x < OLD_AGE), 0, population)
    counts.ages.note(
        notes,
        np.atleast_2d(population != counts.population),
        f"The deaths reach the population at {{}}, so it is taken as the deaths plus "
        f"{options.min_exposure:g}.",
    )
    return replace(counts, population=population)
