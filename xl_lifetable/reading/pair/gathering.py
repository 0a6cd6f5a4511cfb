"""One planned table's counts and options, gathered from its series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import CENTENARIAN, Counts, regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options
from xl_lifetable.inputs.counts import pooled_counts
from xl_lifetable.inputs.totals import settle_unknown
from xl_lifetable.reading.dataset import Series
from xl_lifetable.reading.pair.own_options import options_in_data
from xl_lifetable.reading.pair.periods import Plan
from xl_lifetable.reading.request import ABSENT_HINT

_Counted = tuple[AgeGroups, Floats]


@dataclass(frozen=True)
class TableData:
    """`by_year` has the deaths and the population of each year, and `counts` their sum."""

    counts: Counts
    by_year: Floats
    options: dict[str, object]
    notes: tuple[Note, ...]


def gather(plan: Plan, options: Options) -> TableData:
    if not plan.years:
        raise LifeTableError("Deaths and population share too few years. Add the missing ones.")
    notes = [exposure.note for exposure in plan.years.values() if exposure.note]
    terms: list[tuple[int, int, float]] = []  # Each series' year, measure and weight.
    series: list[_Counted] = []
    for year, (time, exposure) in enumerate(plan.years.items()):
        weight = exposure.years / len(exposure.sources)
        wanted = [(0, "deaths", time, 1), *((1, "population", t, weight) for t in exposure.sources)]
        for side, measure, at, share in wanted:
            for part in (part for part in plan.parts if measure in part):
                try:
                    series.append(_counted(part[measure][at], measure, options, notes))
                except LifeTableError as error:
                    raise LifeTableError(
                        f"In {at[0]}: {error}" if len(plan.years) > 1 else str(error)
                    ) from None
                terms.append((year, side, share))

    ages, values = _on_shared_ages(series, options, notes)
    counts = np.zeros((len(plan.years), 2, len(ages)))
    for (year, side, share), column in zip(terms, values, strict=True):
        counts[year, side] += share * column
    names = [year for year, _ in plan.years]
    span = sum(e.years for e in plan.years.values())
    pooled = pooled_counts(ages, counts[:, 0], counts[:, 1], names, notes, span)
    if len(names) > 1 and len({exposure.sources for exposure in plan.years.values()}) == 1:
        notes.append(Note(f"The one population is used for each of the {len(names)} years."))
    own = options_in_data(plan, ages, notes)
    return TableData(pooled, counts, own, tuple(dict.fromkeys(notes)))


def _counted(series: Series, measure: str, options: Options, notes: list[Note]) -> _Counted:
    ages = series.ages
    values = series.values
    notes += series.notes
    if series.fault:
        size = int(np.isnan(values).argmax())
        is_at_top = size > 1 and np.isnan(values[size:]).all()
        if not (is_at_top and options.closing == "truncated"):
            hint = (
                " To end the table below that age, use `closing='truncated'`." if is_at_top else ""
            )
            raise LifeTableError(series.fault + hint)
        notes.append(
            Note(
                f"The {measure} is not given from age {ages.starts[size]}, so the table ends there."
            )
        )
        ages = AgeGroups(ages.starts[:size], ages.starts[size])
        values = values[:size]
    if series.unknown:
        values = values * settle_unknown(
            measure, values.sum(), series.unknown, options.unknown, notes
        )
    return ages, values


def _on_shared_ages(
    series: Sequence[_Counted], options: Options, notes: list[Note]
) -> tuple[AgeGroups, list[Floats]]:
    """The series in the finest groups that they all allow. The lowest open age wins."""
    if all(ages == series[0][0] for ages, _ in series if ages is not series[0][0]):
        return series[0][0], [values for _, values in series]
    end = _earliest_end([ages for ages, _ in series])
    if options.closing == "truncated" and end < math.inf:
        series = [_below(ages, values, end) for ages, values in series]
    elif end < CENTENARIAN and any(_runs_past(ages, end) for ages, _ in series):
        raise LifeTableError(
            f"Some of the counts end before age {end:g}, but others have older ages. Add the "
            f"missing ages. {ABSENT_HINT}"
        )
    all_ages = [ages for ages, _ in series]
    if len({ages.starts for ages in all_ages}) == 1:
        ends = filter(None, (ages.end for ages in all_ages))
        return AgeGroups(all_ages[0].starts, max(ends, default=None)), [v for _, v in series]
    if len(firsts := {ages.starts[0] for ages in all_ages}) > 1:
        raise LifeTableError(
            f"Age {min(firsts)} is missing from some of the counts. Add it. {ABSENT_HINT}"
        )
    shared = _shared_groups(all_ages, end, notes)
    return shared, [regroup(values, ages, shared.starts) for ages, values in series]


def _runs_past(ages: AgeGroups, end: float) -> bool:
    return (ages.end or ages.starts[-1] + 1) > end


def _earliest_end(all_ages: Sequence[AgeGroups]) -> float:
    return min(ages.end if ages.is_closed and ages.end else math.inf for ages in all_ages)


def _shared_groups(all_ages: Sequence[AgeGroups], end: float, notes: list[Note]) -> AgeGroups:
    starts = tuple(sorted(set.intersection(*(set(ages.starts) for ages in all_ages))))
    is_closed = all(ages.end == end < math.inf for ages in all_ages)
    if len({ages.starts[-1] for ages in all_ages}) > 1 and not is_closed:
        notes.append(
            Note(f"The counts end at different ages, so all are merged into {starts[-1]}+.")
        )
    most_groups = max(sum(age <= starts[-1] for age in ages.starts) for ages in all_ages)
    if is_closed or most_groups > len(starts):
        notes.append(
            Note("The counts have different age groups, so the finer are merged to match.")
        )
    return AgeGroups(starts, end if is_closed else math.inf)


def _below(ages: AgeGroups, values: Floats, end: float) -> _Counted:
    size = len(ages) if ages.end == end else ages.row_of(end, "The end of the shorter counts")
    return AgeGroups(ages.starts[:size], end), values[:size]
