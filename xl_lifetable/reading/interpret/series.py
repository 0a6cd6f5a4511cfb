"""Sorting a cube's numbers into series by age. Series with the same labels are settled together."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from xl_lifetable.core.arrays import Ints, alike_rows
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.counts import SUBJECTS
from xl_lifetable.reading.cube import Dimension, combinations, first_of_each
from xl_lifetable.reading.dataset import Key, Series
from xl_lifetable.reading.interpret.age_plan import plan_ages
from xl_lifetable.reading.interpret.age_role import ONLY_TOTALS
from xl_lifetable.reading.interpret.labelled_data import LabelledData
from xl_lifetable.reading.interpret.sums import Stated, check_sexes_add_up, checked
from xl_lifetable.reading.request import COUNTS, Request
from xl_lifetable.reading.unpivot.block import NoDataError


def as_series(
    meaning: LabelledData, request: Request, notes: list[Note]
) -> dict[str, dict[Key, Series]]:
    if request.absent:
        meaning = _with_absent_ages(meaning, notes)
    keyed = _keyed_by(meaning)
    numbers = combinations(keyed, len(meaning))
    firsts = first_of_each(numbers)
    labels = [np.array(d.labels, dtype=object)[d.codes[firsts]].tolist() for d in keyed]
    found: dict[int, Series] = {}
    for members, cells in _alike(meaning, numbers):
        found |= _settled(meaning, members, cells)
    if not found:
        raise NoDataError(ONLY_TOTALS, 4)
    series: dict[str, dict[Key, Series]] = defaultdict(dict)
    for number, (measure, year, day, sex, *area) in enumerate(zip(*labels, strict=True)):
        if number in found:
            series[measure][Key(year, day, sex, tuple(area))] = found[number]
    for measure in series.keys() & COUNTS:
        check_sexes_add_up(measure, series[measure], notes)
    return dict(series)


def _keyed_by(meaning: LabelledData) -> list[Dimension]:
    return [meaning.measure, meaning.year, meaning.day, meaning.sex, *meaning.others]


def _alike(meaning: LabelledData, numbers: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Sets of series with the same measure, labels and gaps, each with a row of its cells."""
    order = np.argsort(numbers, kind="stable")
    sizes = np.bincount(numbers)
    starts = np.cumsum(sizes) - sizes
    for size in np.unique(sizes):
        members = np.flatnonzero(sizes == size)
        cells = order[starts[members, None] + np.arange(size)]
        patterns = 2 * meaning.age.codes[cells] + np.isnan(meaning.numbers[cells])
        for same in alike_rows(np.column_stack([patterns, meaning.measure.codes[cells[:, 0]]])):
            yield members[same], cells[same]


def _settled(meaning: LabelledData, members: Ints, cells: Ints) -> dict[int, Series]:
    cube = meaning.cube
    first = cells[0]
    measure = meaning.measure.labels[meaning.measure.codes[first[0]]]
    labels = [meaning.age.labels[code] for code in meaning.age.codes[first].tolist()]
    numbers = meaning.numbers[cells]

    @cache
    def line_of(label: str) -> int:
        """Its first in the whole file, so that every table has the same message."""
        return int(cube.lines[meaning.age.where(label.__eq__).argmax()])

    plan = plan_ages(labels, np.isnan(numbers[0]).tolist(), line_of)
    if plan is None:
        return {}
    values = numbers[:, plan.used]
    if plan.infants and plan.used:
        values[:, 0] = numbers[:, plan.infants].sum(axis=1)
    unknown = np.nansum(numbers[:, plan.unknown], axis=1).tolist()
    shared = tuple(plan.notes)
    gaps = np.flatnonzero(np.isnan(values[0])).tolist()
    sums = plan.totals or plan.unlabelled or plan.subtotals
    has_sums = measure in COUNTS and bool(plan.used and sums)
    found = {}
    for row, number in enumerate(members.tolist()):
        series = Series(plan.rows, values[row], shared, unknown[row])
        if gaps:
            if not any(cube.values[cube.cells[cells[row]]]):  # Nothing but blanks: padding.
                continue
            at = next(i for i in (*plan.infants, *plan.used) if np.isnan(numbers[row, i]))
            cause = meaning.faults[cube.cells[cells[row, at]]]
            groups = plan.rows.groups
            age = labels[at] if isinstance(groups, Exception) else groups.labels[gaps[0]]
            series = replace(
                series,
                fault=f"{SUBJECTS.get(measure, measure)} at age {age} {cause.reason}.",
                is_doubtful=cause.code != "missing",
            )
        elif has_sums:
            stated = Stated(measure, labels, numbers[row], line_of, meaning.rounding)
            series = checked(series, plan, stated)
        found[number] = series
    return found


def _with_absent_ages(meaning: LabelledData, notes: list[Note]) -> LabelledData:
    """Give each series of deaths a zero at every age that another has and it lacks."""
    numbers = combinations(_keyed_by(meaning), len(meaning))
    firsts = first_of_each(numbers)
    age = meaning.age
    are_deaths = meaning.measure.where(lambda label: label == "deaths")
    present = np.zeros((len(firsts), len(age.labels)), dtype=bool)
    present[numbers, age.codes] = True
    is_group = age.where(lambda label: plan_ages([label], [False], len) is not None) & are_deaths
    absent = (
        ~present
        & are_deaths[firsts, None]
        & np.isin(np.arange(len(age.labels)), age.codes[is_group])
    )
    series, ages = absent.nonzero()
    if not len(series):
        return meaning
    notes.append(Note(f"{len(series):,} absent row(s) are taken to have no deaths."))
    grown = meaning.kept(np.append(np.arange(len(meaning)), firsts[series]))
    return replace(
        grown,
        age=replace(age, codes=np.append(age.codes, ages)),
        numbers=np.append(meaning.numbers, np.zeros(len(series))),
    )
