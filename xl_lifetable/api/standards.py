"""What the tables of a batch borrow from one another: the other sex's counts, or a standard."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from xl_lifetable.api.batch import Batch
from xl_lifetable.api.neighbours import alike_but_for, key_for
from xl_lifetable.api.stacks import Stack
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts, added
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Sex
from xl_lifetable.inputs.rows import align
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.totals import find_total
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.steps.ungrouping import ungroup

# The rates of each sex, or under None those for any.
Standards = Mapping[Sex | None, Floats]
FEWEST_INFANT_DEATHS = 0.5  # in the place of none, since the rate's logarithm is needed


def pair_sexes(batch: Batch, wanted: Sex | None) -> None:
    """Give each table both sexes' counts. With `wanted`, only that sex's tables remain."""
    stacks = []
    for place in _differing_only_in(batch, "sex"):
        by_sex = {one.sex: one for one in place}
        if {"female", "male"} <= by_sex.keys():
            sexes = by_sex["female"].counts, by_sex["male"].counts
            if wanted == "total" and wanted not in by_sex:
                by_sex[wanted] = replace(by_sex["female"], counts=added(sexes), sex=wanted)
                batch.keys.loc[by_sex[wanted].tables[0], "sex"] = wanted
                batch.notes[by_sex[wanted].tables[0]] += batch.notes[by_sex["male"].tables[0]]
            place = [replace(s, counts=replace(s.counts, sexes=sexes)) for s in by_sex.values()]
        stacks += [one for one in place if wanted in (None, one.sex)]
    batch.stacks = stacks
    if wanted and "sex" in batch.keys:
        batch.keep_only(wanted)


def assign_standards(batch: Batch, given: Standards | None) -> None:
    """Give each table a standard: by default, all the areas of its period and sex together."""
    stacks = []
    shared = [*key_for(batch.keys, "year"), *key_for(batch.keys, "sex")]
    for areas in _differing_only_in(batch, *(name for name in batch.keys if name not in shared)):
        for sex in dict.fromkeys(one.sex for one in areas):
            members = [one for one in areas if one.sex == sex]
            notes = list[Note]()
            try:
                rates = _given(given, sex) if given else _pooled(members, notes)
            except LifeTableError as error:
                batch.failures |= {int(one.tables[0]): error for one in members}
                continue
            for one in members:
                batch.notes[int(one.tables[0])] += notes
                stacks.append(replace(one, counts=replace(one.counts, standard=rates[None])))
    batch.stacks = stacks


def read_standards(frame: pd.DataFrame) -> Standards:
    """From the columns age and mx, and sex if it has them by sex."""
    if not {"age", "mx"} <= set(frame):
        raise LifeTableError("The standard needs the columns age and mx, and sex if it has both.")
    standards: dict[Sex | None, Floats] = {}
    for sex, rows in frame.groupby("sex") if "sex" in frame else [(None, frame)]:
        data = ByAge.of(align({"ages": [rows["age"].tolist()], "mx": [rows["mx"].tolist()]}))
        data.ages.require_single_years("The standard")
        rates = data.without_merged_rows("mx").numbers("mx", signed=True)
        standards[None if sex is None else read_sex(sex)] = rates
    return standards


def _differing_only_in(batch: Batch, *differing: Hashable) -> list[list[Stack]]:
    """The tables one by one, in sets that differ only in these keys."""
    sets = defaultdict(list)
    numbers = alike_but_for(batch.keys, *differing)
    for stack in batch.stacks:
        for one in stack.split(1):
            sets[numbers[one.tables[0]]].append(one)
    return list(sets.values())


def _given(standards: Standards, sex: Sex) -> Floats:
    if sex not in standards and None not in standards:
        raise LifeTableError(f"The standard has no rates for the sex {sex}. Add them.")
    return standards[sex if sex in standards else None]


def _pooled(areas: Sequence[Stack], notes: list[Note]) -> Floats:
    parts = _without_total([one.counts.table(0) for one in areas], notes)
    if len(parts) < 2:
        raise LifeTableError(
            "topals needs a standard, and one area cannot be its own. Give several areas, or "
            "`standard`."
        )
    whole = added(parts)
    notes.append(Note(f"The standard is the {len(parts)} areas together, smoothed."))
    whole = whole if whole.ages.is_closed else whole.open_at(whole.ages.starts[-1])
    rates = ungroup(whole, [])["mx_smoothed"]
    rates[0] = rates[0] or FEWEST_INFANT_DEATHS / whole.population[0]
    return rates


def _without_total(areas: list[Counts], notes: list[Note]) -> list[Counts]:
    sizes = np.array([[area.deaths.sum(), area.population.sum()] for area in areas])
    if (total := find_total(["area"] * len(areas), sizes, 0.002)) is None:
        return areas
    notes.append(Note("One area is the total of the others, and is counted once in the standard."))
    return [area for row, area in enumerate(areas) if row != total.row]
