"""Which counts a published table rests on: their years, sex, area and population date."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts, regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import MEANINGS, Options, read_options
from xl_lifetable.inputs.words import plain
from xl_lifetable.matching.candidates import Settings
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.result import Match
from xl_lifetable.matching.search import Basis, best_trial, methods_for
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.reading.dataset import Dataset, Key, Series
from xl_lifetable.reading.files import read_dataset
from xl_lifetable.reading.pair.gathering import gather
from xl_lifetable.reading.pair.periods import Plan
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.source import Source

USUAL_POOLS = (1, 2, 3, 5)
LIKELIEST = 3
_NO_COUNTS = "No counts go with the published table. Check --year, --sex and --where."
_ADULT_AGES = 30, 80


def match_files(
    published: Path,
    data: Path,
    population: Path | None,
    flags: Mapping[str, Any],
    method: str | None,
    fixed: Settings,
    notes: list[Note],
) -> list[Match]:
    """A match for each published table that the flags select. The first sets the method for all."""
    named = find_method(method) if method else None
    options = read_options(fixed.items(), MEANINGS, "match")
    request = replace(Request.of(flags), by_age_reached=bool(named and named.by_age_reached))
    source = Source(data, population, request)
    theirs = Request(where=request.where, label=request.label, is_life_table=True, as_shown=True)
    if published.resolve() == data.resolve():
        theirs = replace(
            theirs, sheet=request.sheet, encoding=request.encoding, decimal=request.decimal
        )
    printed = read_dataset(published, theirs)
    notes += [*printed.notes, *source.notes]
    methods, pool, matches = methods_for(named, fixed), flags.get("pool"), []
    for key, series in _selected(published_tables(printed), request).items():
        table = Published.of(series)
        bases = sorted(
            _bases(source, request, key, pool, options),
            key=lambda b: _distance(table, b.counts),
        )
        trial = best_trial(table, bases[:LIKELIEST], methods, fixed)
        matches.append(Match.of(trial, " ".join(filter(None, (key.year, key.sex, *key.area)))))
        methods, pool = [trial.method], int(trial.basis.flags.get("pool", 1))
        request = replace(request, population_on=trial.basis.flags.get("population_on"))
    return matches


def published_tables(data: Dataset) -> dict[Key, dict[str, Series]]:
    tables: dict[Key, dict[str, Series]] = {}
    for column, found in data.series.items():
        for key, series in found.items():
            tables.setdefault(key, {})[column] = series
    return tables


def _selected(
    tables: dict[Key, dict[str, Series]], request: Request
) -> dict[Key, dict[str, Series]]:
    keys = [key for key in tables if request.wants(key.year, key.sex)]
    if request.year and (request.pool or 1) > request.year[1] - request.year[0]:  # One period.
        keys = [key for key in keys if key.year == min(other.year for other in keys)]
    if not keys:
        raise LifeTableError(
            "The published file has no table for that year and sex. Check the flags."
        )
    return {key: tables[key] for key in keys}


def _bases(
    source: Source, request: Request, key: Key, pool: int | None, options: Options
) -> list[Basis]:
    """Each way to select and pair the counts that the flags and the table's own labels leave."""
    bases: dict[tuple[bytes, str], Basis] = {}
    failure = LifeTableError(_NO_COUNTS)
    dates = [request.population_on] if request.population_on else [None, "1-january", "31-december"]
    for (years, length), date in product(_periods(request, key.year, pool), dates):
        pairing = replace(request, year=years, pool=length, population_on=date)
        try:
            for basis in _of_one_pairing(source, pairing, key, options):
                bases.setdefault((np.array(basis.counts.both).tobytes(), basis.sex), basis)
        except LifeTableError as error:
            failure = error if date == dates[0] else failure
    if not bases:
        raise failure
    return list(bases.values())


def _periods(
    request: Request, year: str, pool: int | None
) -> Iterator[tuple[tuple[int, int] | None, int | None]]:
    """The years to select, and how many to pool. A table may be named for any year of its pool."""
    if len(year) == len("2012-2014"):
        yield (int(year[:4]), int(year[-4:])), None
        yield (int(year[:4]), int(year[:4])), 1
    elif year:
        is_bounded = request.year and request.year[1] > request.year[0]
        first, last = request.year if request.year and is_bounded else (0, 9999)
        named = int(year[:4])
        for length in [pool] if pool else USUAL_POOLS:
            yield (max(named - length + 1, first), min(named + length - 1, last)), length
    else:
        yield from ((request.year, length) for length in ([pool] if pool else (None, 1, 3)))


def _of_one_pairing(
    source: Source, request: Request, key: Key, options: Options
) -> Iterator[Basis]:
    wanted, stated = request.sex or key.sex, {k.sex for k in source.files[0].series["deaths"]}
    has_both = {"male", "female"} <= stated
    tries_all = has_both or not (wanted or any(stated))
    sexes: Sequence[Any] = ("female", "male", "total") if tries_all else [wanted or None]
    found: dict[tuple[str, ...], dict[str, Basis]] = {}
    for sex in sexes:
        plans = []
        try:
            plans = source.plans(replace(request, sex=sex), [])
        except LifeTableError:
            if sex in (wanted, sexes[-1]) and not found:
                raise
        for plan in _in_area(plans, key):
            with suppress(LifeTableError) if len(plans) > 1 else nullcontext():
                data = gather(plan, options)
                place = tuple(value for name, value in plan.identity.items() if name != "sex")
                found.setdefault(place, {})[plan.sex] = Basis(
                    data.counts, plan.sex, data.options, _flags(plan, request)
                )
    for by_sex in found.values():
        is_paired = has_both and {"female", "male"} <= by_sex.keys()
        both = (by_sex["female"].counts, by_sex["male"].counts) if is_paired else ()
        for sex, basis in sorted(by_sex.items(), key=lambda item: item[0] != "total"):
            if wanted in ("", sex):
                yield replace(basis, counts=replace(basis.counts, sexes=both))


def _in_area(plans: list[Plan], key: Key) -> list[Plan]:
    names = set(map(plain, key.area))
    shared = [len(names & set(map(plain, plan.identity.values()))) for plan in plans]
    return [plan for plan, count in zip(plans, shared, strict=True) if count == max(shared)]


def _flags(plan: Plan, request: Request) -> dict[str, str]:
    flags = {"year": plan.identity.get("year", ""), "population_on": request.population_on or ""}
    flags |= {"pool": str(len(plan.years)) if len(plan.years) > 1 else "", "sex": plan.sex}
    return {name: value for name, value in flags.items() if value}


def _distance(published: Published, counts: Counts) -> float:
    """How far the counts' raw rates lie from the table's, at the ages with plenty of deaths."""
    starts = [
        age
        for age in published.ages.starts
        if _ADULT_AGES[0] <= age <= _ADULT_AGES[1] and age in counts.ages.starts
    ]
    rows = np.searchsorted(published.ages.x, starts)
    if len(starts) < 3:
        return 0
    deaths, people = (regroup(values, counts.ages, starts)[:-1] for values in counts.both)
    n = np.diff(starts).astype(float)
    columns = {key: column[rows] for key, column in published.columns.items()}
    with np.errstate(all="ignore"):
        rates = _implied_rates(columns, n)
        expected = deaths if rates is None else rates * people
        return float(np.nansum((deaths - expected) ** 2 / (expected + 1)) / deaths.sum())


def _implied_rates(columns: Mapping[str, Floats], n: Floats) -> Floats | None:
    """Roughly, from whichever column the table has."""
    if "mx" in columns:
        return columns["mx"][:-1]
    if "qx" in columns or "lx" in columns:
        qx = columns["qx"][:-1] if "qx" in columns else -np.diff(columns["lx"]) / columns["lx"][:-1]
        return qx / n / (1 - qx / 2)
    if "ex" in columns:
        return np.asarray(np.log((columns["ex"][1:] + n / 2) / (columns["ex"][:-1] - n / 2)) / n)
    return None
