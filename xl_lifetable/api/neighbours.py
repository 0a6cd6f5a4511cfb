"""The checks between a batch's tables: which of them are each other's neighbours."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
import pandas as pd

from xl_lifetable.api.stacks import Stack
from xl_lifetable.checks.across_tables import check_ages, check_sexes
from xl_lifetable.checks.levels import (
    Yearly,
    check_nearby_years,
    check_sexes_differ,
    in_broad_groups,
)
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.words import sex_in
from xl_lifetable.reading.labels import read_time, roles_in
from xl_lifetable.xlsx.values import as_text

Found = Iterator[tuple[int, Note]]


def key_for(keys: pd.DataFrame, role: str) -> list[Hashable]:
    """The keys that hold the year or the sex, by their values or by their name in any language."""

    def holds(name: Hashable) -> bool:
        texts = [as_text(value) for value in keys[name].unique()[:50]]
        roles = roles_in(str(name))
        if role == "sex":
            return {"male", "female"} <= set(map(sex_in, texts)) or roles == {role}
        return role in roles or (not roles & {"area", "code"} and all(map(read_time, texts)))

    return [role] if role in keys else list(filter(holds, keys))


def alike_but_for(keys: pd.DataFrame, *names: Hashable) -> Ints:
    """A number for each table, which is the same for those that differ only in these keys."""
    others = [name for name in keys if name not in names]
    if not others:
        return np.zeros(len(keys), dtype=np.intp)
    return keys.groupby(others, dropna=False, observed=True).ngroup().to_numpy(np.intp)


def _lacking_ages(stacks: Sequence[Stack]) -> Found:
    patterns: Counter[AgeGroups] = Counter()
    for stack in stacks:
        patterns[stack.counts.ages.assuming(True)] += len(stack)
    lacking = check_ages(patterns)
    for stack in stacks:
        if note := lacking.get(stack.counts.ages.assuming(True)):
            yield from ((table, note) for table in stack.tables.tolist())


def compare_tables(keys: pd.DataFrame, stacks: Sequence[Stack]) -> Found:
    yield from _lacking_ages(stacks)
    if "sex" in keys:
        yield from check_sexes(alike_but_for(keys, "sex").tolist(), keys["sex"].tolist()).items()

    years, sexes = (key_for(keys, role)[:1] for role in ("year", "sex"))
    by_first_age: dict[int, list[Stack]] = {}
    for stack in stacks if years or sexes else ():
        by_first_age.setdefault(stack.counts.ages.starts[0], []).append(stack)
    for alike in by_first_age.values():
        if not (broad := in_broad_groups([stack.counts for stack in alike])):
            continue
        tables = np.concatenate([stack.tables for stack in alike])
        spans = np.concatenate([np.full(len(c.deaths), float(c.years)) for c in broad])
        deaths, people = (np.concatenate([c.both[side] for c in broad]) for side in (0, 1))
        counts = Counts(broad[0].ages, deaths, people)
        own = keys.iloc[tables]
        found = [_by_year(own, name, counts, spans) for name in years]
        found += [_by_sex(own, name, counts) for name in sexes]
        yield from ((int(tables[row]), note) for notes in found for row, note in notes)


def _by_year(keys: pd.DataFrame, name: Hashable, counts: Counts, spans: Floats) -> Found:
    # A key that tells no tables apart, such as "provisional", must not part a year from the rest.
    for other in keys.columns if len(keys.columns) > 1 else ():
        is_remark = other not in (name, "sex") and not roles_in(str(other)) & {"area", "code"}
        if is_remark and not keys.drop(columns=other).duplicated().any():
            keys = keys.drop(columns=other)
    codes, labels = pd.factorize(keys[name], use_na_sentinel=False)
    stated = [[*map(float, re.findall(YEAR, as_text(label)))] or [np.nan] for label in labels]
    years = np.array([np.mean(ends) for ends in stated])[codes]
    lengths = np.array([ends[-1] - ends[0] + 1 for ends in stated])[codes]
    # A period is compared only with others of its own length.
    series = pd.Series(range(len(keys))).groupby([alike_but_for(keys, name), lengths]).indices
    for rows in series.values():
        if len(rows) > 1:
            yearly = (values[rows] / spans[rows, None] for values in counts.both)
            found = check_nearby_years(Yearly(years[rows], next(yearly), next(yearly), spans[rows]))
            yield from ((int(rows[row]), note) for row, note in found.items())


def _by_sex(keys: pd.DataFrame, name: Hashable, counts: Counts) -> Found:
    codes, labels = pd.factorize(keys[name], use_na_sentinel=False)
    sexes = np.array([sex_in(as_text(label)) or "" for label in labels])[codes]
    places = alike_but_for(keys, name)
    women, men = (np.flatnonzero(sexes == sex) for sex in ("female", "male"))
    _, hers, his = np.intersect1d(places[women], places[men], return_indices=True)
    women = women[hers]
    men = men[his]
    for pair, note in check_sexes_differ(counts.table(women), counts.table(men)).items():
        yield from ((int(women[pair]), note), (int(men[pair]), note))
