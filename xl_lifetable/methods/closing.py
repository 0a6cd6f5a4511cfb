"""Where a table's last interval starts, and how it is closed."""

import math
from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, Mask
from xl_lifetable.core.counts import CENTENARIAN, OLD_AGE, Counts, none_before, tail_sums
from xl_lifetable.core.errors import Caution, LifeTableError
from xl_lifetable.core.options import Options
from xl_lifetable.methods.catalogue import KANNISTO_OPTIONS


def last_rows(counts: Counts, options: Options, notes: Sequence[list[str]]) -> Ints:
    """The row at which each table of a stack ends: its last, or the highest that works."""
    ages, empty = counts.ages, counts.population == 0
    last = np.full(len(empty), len(ages) - 1)
    if options.closing == "truncated":
        if empty.any():
            raise LifeTableError(
                f"There is no population at {ages.named(empty.any(axis=0))}. End the data "
                "earlier, or use closing=rate."
            )
        return last
    if ages.end is not None and ages.end < math.inf and len(ages) > 1:
        kind = Caution if ages.end < CENTENARIAN else str
        for said in notes:
            said.append(kind(f"The last group, {ages.labels[-1]}, is taken as open."))

    needs_deaths = options.closing != "kannisto"
    faulty = np.flatnonzero(empty.any(axis=1) | (needs_deaths & (counts.deaths[:, -1] == 0)))
    empty, deaths = empty[faulty], counts.deaths[faulty]
    has_people = tail_sums(counts.population[faulty]) > 0
    if (holes := empty & (ages.x < OLD_AGE) & (has_people | (deaths > 0))).any():
        raise LifeTableError(
            f"The population is zero at {ages.named(holes.any(axis=0))}, so there is no death "
            "rate. Check the count, pool more years or use wider age groups."
        )
    works = none_before(empty) & (has_people & (tail_sums(deaths) > 0) | (not needs_deaths))
    for table, works_at, none_at in zip(faulty.tolist(), works, empty, strict=True):
        cause = "No population at " + ages.named(none_at) if none_at.any() else ""
        cause = cause or f"No deaths in the open interval, from age {ages.starts[-1]}"
        last[table] = highest_working_row(ages, works_at, cause, options, notes[table])
    return last


def highest_working_row(
    ages: AgeGroups, works: Mask, cause: str, options: Options, notes: list[str]
) -> int:
    """The highest row at which the open interval can start, with a note if it is not the last."""
    if not works.any():
        raise LifeTableError(f"{cause}, and no lower open age works. Pool more years.")
    row = int(works.nonzero()[0][-1])
    if row < len(ages) - 1:
        age = ages.starts[row]
        if options.open_age is not None:
            raise LifeTableError(
                f"open_age={options.open_age} cannot work. {cause}. Use {age}, or leave it out."
            )
        # At the very top this is routine, and moves ex by next to nothing.
        kind = Caution if age < CENTENARIAN else str
        notes.append(kind(f"{cause}. The open interval starts at {age}; later rows are blank."))
    return row


def merged_from(values: Floats, last: Ints) -> Floats:
    """With each table's rows from `last` up added together in that row."""
    early = np.flatnonzero(last < values.shape[1] - 1)
    if len(early):
        values = values.copy()
        values[early, last[early]] = tail_sums(values[early])[np.arange(len(early)), last[early]]
    return values


def widths_open_at(ages: AgeGroups, last: Ints) -> Floats:
    if last.min() == len(ages) - 1:
        return ages.widths
    return np.where(np.arange(len(ages)) >= last[:, None], np.inf, ages.widths)


def blank_after(values: Floats, last: Ints, blank: float = np.nan) -> Floats:
    """A row for each table, blank in the age groups that were merged into its last."""
    size = values.shape[-1]
    if last.min() == size - 1:
        return values if values.ndim == 2 else np.tile(values, (len(last), 1))
    return np.where(np.arange(size) > last[:, None], blank, values)


def kannisto_rate(counts: Counts, open_age: float, options: Options, notes: list[str]) -> float:
    """The open row's d/L when the model's rates supply its person-years."""
    from xl_lifetable.graduation.kannisto import fit_kannisto

    model = fit_kannisto(counts, options)
    notes.extend(model.notes)
    return 1 / model.expectancy(open_age)


def refuse_idle_model_options(options: Options) -> None:
    idle = [k for k in KANNISTO_OPTIONS if getattr(options, k) != getattr(Options, k)]
    if idle and options.closing != "kannisto":
        raise LifeTableError(
            f"The option {idle[0]} is used only with closing=kannisto. Add that, or remove it."
        )
