"""Where a table's last interval starts, and how it is closed."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, Mask, none_before, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import CENTENARIAN, OLD_AGE, Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.identities import mx_ax_to_qx, survival_columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options
from xl_lifetable.steps.old_age.law import Fit
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.probability import conversion

ROUTINE_MERGING_FROM = 90
MODEL_OPEN_AGE = 110
HIGHEST_RATE = 1.99  # At 2, the midpoint rule gives q = 1.


def last_row_stays_closed(ages: AgeGroups, options: Options, notes: Sequence[list[Note]]) -> bool:
    """A last group whose label says where it ends is opened only if an option asks for that."""
    if options.closing == "truncated" or not ages.is_closed:
        return options.closing == "truncated"
    last = ages.labels[-1]
    is_asked = options.is_given("closing") or options.is_given("open_age")
    lacks_little = (ages.end or 0) >= CENTENARIAN
    if not is_asked and not lacks_little:
        raise LifeTableError(
            f"The last group, {last}, is closed, so the older ages are missing. Add them. If it "
            f"holds them all, label it {ages.starts[-1]}+; to end the table with it, use "
            "closing=truncated."
        )
    if is_asked:
        kind = Note if lacks_little or options.closing in LAWS else warning
        note = kind(f"The last group, {last}, is closed, but is taken as open, as asked.")
    else:
        kind = warning if ages.end == CENTENARIAN else Note
        note = kind(f"The last group, {last}, is closed, so ex counts no years beyond it.")
    for table_notes in notes:
        table_notes.append(note)
    return not is_asked


def last_rows(counts: Counts, options: Options, notes: Sequence[list[Note]]) -> Ints:
    """The row at which each table of a stack ends: its last, or the highest that works."""
    ages = counts.ages
    empty = counts.population == 0
    last = np.full(len(empty), len(ages) - 1)
    if options.closing == "truncated":
        if empty.any():
            raise LifeTableError(
                f"There is no population at {ages.named(empty.any(axis=0))}. End the data "
                "earlier, or use closing=rate."
            )
        return last
    needs_deaths = options.closing in (None, "rate")
    if given_expectancy(options) is not None:
        empty[:, -1] = False
    faulty = np.flatnonzero(empty.any(axis=1) | (needs_deaths & (counts.deaths[:, -1] == 0)))
    empty = empty[faulty]
    deaths = counts.deaths[faulty]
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
    ages: AgeGroups, works: Mask, cause: str, options: Options, notes: list[Note]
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
        # Among the few people at the top of a district this is routine, and barely moves e0.
        is_routine = age >= ROUTINE_MERGING_FROM - (5 if ages.is_single else 0)
        kind = Note if is_routine else warning
        notes.append(kind(f"{cause}. The open interval starts at {age}; later rows are blank."))
    return row


def merged_from(values: Floats, last: Ints) -> Floats:
    """With each table's rows from `last` up added together in that row."""
    early = np.flatnonzero(last < values.shape[1] - 1)
    if len(early):
        values = values.copy()
        values[early, last[early]] = tail_sums(values[early])[np.arange(len(early)), last[early]]
    return values


def widths_open_at(ages: AgeGroups, last: Ints, stays_closed: bool) -> Floats:
    """n for a stack. A table that ends early is open there, whatever its last label."""
    widths = ages.closed_widths if stays_closed else ages.widths
    ends_early = last < len(ages) - 1
    if not ends_early.any():
        return widths
    return np.where((np.arange(len(ages)) >= last[:, None]) & ends_early[:, None], np.inf, widths)


def blank_after(values: Floats, last: Ints, blank: float = np.nan) -> Floats:
    """A row for each table, blank in the age groups that were merged into its last."""
    size = values.shape[-1]
    if last.min() == size - 1:
        return values if values.ndim == 2 else np.tile(values, (len(last), 1))
    return np.where(np.arange(size) > last[:, None], blank, values)


def rate_by_law(counts: Counts, open_age: float, options: Options, notes: list[Note]) -> float:
    fit = LAWS[options.closing].fit(counts, options)
    notes.extend(note for note in fit.notes if note not in notes)
    return open_rate(fit, open_age)


def open_rate(fit: Fit, open_age: float) -> float:
    """The open row's d/L, from a table of the law's single-year rates that is open at 110."""
    rates = fit.rates(np.arange(open_age, max(open_age, MODEL_OPEN_AGE) + 1))
    if not 0 < rates[0] < (HIGHEST_RATE if open_age < CENTENARIAN else np.inf):
        raise NoSolutionError(
            f"The fitted law gives impossible rates from age {open_age:g}. Use closing=rate."
        )
    rates = np.minimum(rates, HIGHEST_RATE)
    n = np.ones_like(rates)
    ax = np.full_like(rates, 0.5)
    n[-1] = np.inf
    ax[-1] = 1 / rates[-1]
    return 1 / float(survival_columns(mx_ax_to_qx(rates, ax, n), ax, n, 1)["ex"][0])


def given_expectancy(options: Options) -> float | None:
    """The last row's ex, where `closing` fixes it."""
    if options.closing == "half":
        return 0.5
    return options.closing if isinstance(options.closing, float) else None


def with_open_width(table: Columns, options: Options) -> Columns:
    """The open row shows the q and d of an ordinary interval. Its person-years stay."""
    if options.open_width is None:
        return table
    n = np.array(float(options.open_width))
    is_open = np.isinf(table["n"])
    if_closed = np.minimum(conversion(options).to_qx(table["mx"], n / 2, n), 1)
    qx = np.where(is_open, if_closed, table["qx"])
    return table | {"qx": qx, "px": 1 - qx, "dx": table["lx"] * qx}
