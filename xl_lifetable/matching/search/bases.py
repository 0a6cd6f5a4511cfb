"""Which counts a published table rests on: their years, sex, area and population date."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.counts import Counts, regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.inputs.words import plain, read_sex
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.read_off import implied_qx
from xl_lifetable.matching.search.trials import Basis
from xl_lifetable.reading.pair.gathering import gather
from xl_lifetable.reading.pair.periods import Plan
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.source import Source

USUAL_POOLS = (1, 2, 3, 5)
LIKELIEST = 3
ADULT_AGES = 10, 85
SEXES_TO_TRY: tuple[Sex, ...] = ("total", "male", "female")
# As chi-square for each age group. A table's own counts stay below these; another year's do not.
LARGEST_RAW_MISFIT = 0.5
LARGEST_SMOOTH_MISFIT = 1.0
FEWEST_TESTED = 8  # ages. Fewer tell nothing.
RULES_DIFFER_BY = 0.004  # The share of q by which offices' formulas differ, for a year of age.
GROUP_WIDTH = 5
SECOND_DIFFERENCE_VARIANCE = 6  # 1 + 4 + 1, from its weights 1, -2, 1.
ROUGH = 0.4
_NO_COUNTS = "No counts go with the published table. Check `year`, `sex` and `where`."


def for_each_sex(counts: Counts, sex: str, flags: dict[str, str] | None = None) -> list[Basis]:
    """Counts that are at hand. If their sex is not known, the infant rule may show it."""
    sexes = [read_sex(sex)] if sex else SEXES_TO_TRY
    return [Basis(counts, one, flags=(flags or {}) | {"sex": one}) for one in sexes]


def from_files(
    source: Source, request: Request, table: Published, pool: int | None, options: Options
) -> list[Basis]:
    """The likeliest of the ways to select and pair the counts that the flags and the labels
    leave."""
    bases: dict[tuple[bytes, str], Basis] = {}
    failure = LifeTableError(_NO_COUNTS)
    dates = [request.population_on] if request.population_on else [None, "1-january", "31-december"]
    is_dated = any(key.year for key in source.files[0].series["deaths"])
    periods = list(_periods(request, table.year if is_dated else "", pool))
    for attempt in (periods, list(_periods(request, "", pool))):  # The data may be of other years.
        for (years, length), date in product(attempt if not bases else (), dates):
            pairing = replace(request, year=years, pool=length, population_on=date)
            try:
                for basis in _of_one_pairing(source, pairing, table, options):
                    bases.setdefault((np.array(basis.counts.both).tobytes(), basis.sex), basis)
            except LifeTableError as error:
                failure = error if date == dates[0] else failure
    if not bases:
        raise failure
    return sorted(bases.values(), key=lambda basis: misfit(table, basis.counts))[:LIKELIEST]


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
    source: Source, request: Request, table: Published, options: Options
) -> Iterator[Basis]:
    wanted = request.sex or table.sex
    stated = {k.sex for k in source.files[0].series["deaths"]}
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
        for plan in _in_area(plans, table):
            with suppress(LifeTableError) if len(plans) > 1 else nullcontext():
                data = gather(plan, options)
                place = tuple(value for name, value in plan.identity.items() if name != "sex")
                basis = Basis(data.counts, plan.sex, data.options, _flags(plan, request))
                found.setdefault(place, {})[plan.sex] = basis
    for by_sex in found.values():
        is_paired = has_both and {"female", "male"} <= by_sex.keys()
        both = (by_sex["female"].counts, by_sex["male"].counts) if is_paired else ()
        for sex, basis in sorted(by_sex.items(), key=lambda item: item[0] != "total"):
            if wanted in ("", sex):
                yield replace(basis, counts=replace(basis.counts, sexes=both))


def _in_area(plans: list[Plan], table: Published) -> list[Plan]:
    names = set(map(plain, table.area))
    shared = [len(names & set(map(plain, plan.identity.values()))) for plan in plans]
    return [plan for plan, count in zip(plans, shared, strict=True) if count == max(shared)]


def _flags(plan: Plan, request: Request) -> dict[str, str]:
    flags = {"year": plan.identity.get("year", ""), "population_on": request.population_on or ""}
    flags |= {"pool": str(len(plan.years)) if len(plan.years) > 1 else "", "sex": plan.sex}
    return {name: value for name, value in flags.items() if value}


def _deaths_and_expected(table: Published, counts: Counts) -> tuple[Floats, Floats]:
    """At the adult ages that both have: the deaths, and those that the table's rates would give."""
    shared = [age for age in table.ages.starts if age in counts.ages.starts]
    rows = np.searchsorted(table.ages.x, shared)
    is_adult = (table.ages.x[rows] >= ADULT_AGES[0]) & (table.ages.x[rows] < ADULT_AGES[1])
    is_used = np.append(np.diff(rows) == 1, False) & is_adult
    if not is_used.any():
        return np.zeros(0), np.zeros(0)
    deaths, people = (regroup(values, counts.ages, shared)[is_used] for values in counts.both)
    qx = implied_qx(table)[rows][is_used]
    n = table.ages.widths[rows][is_used]
    printed = table.columns.get("mx")
    rates = printed.values[rows][is_used] if printed else ratio(qx, n * (1 - qx / 2))
    return deaths, np.where(np.isnan(rates), deaths, rates * people)


def misfit(table: Published, counts: Counts) -> float:
    deaths, expected = _deaths_and_expected(table, counts)
    return float(((deaths - expected) ** 2 / (expected + 1)).sum() / (deaths.sum() + 1))


def counts_fit(table: Published, counts: Counts) -> bool:
    """A raw table has its counts' own noise. A smoothed one keeps their deaths over ten ages."""
    deaths, expected = _deaths_and_expected(table, counts)
    if len(deaths) < FEWEST_TESTED:
        return True
    leeway = RULES_DIFFER_BY * (1 if table.ages.is_single else GROUP_WIDTH)
    variance = expected + 1 + (leeway * expected) ** 2
    if not table.ages.is_single or _is_rough(table, expected):
        return bool(np.mean((deaths - expected) ** 2 / variance) < LARGEST_RAW_MISFIT)
    decades = np.arange(0, len(deaths), 10)
    gaps = np.add.reduceat(deaths - expected, decades)
    return bool(np.mean(gaps**2 / np.add.reduceat(variance, decades)) < LARGEST_SMOOTH_MISFIT)


def _is_rough(table: Published, expected: Floats) -> bool:
    """Whether ln q bends from age to age as much as the noise of so many deaths would make it."""
    qx = implied_qx(table)[ADULT_AGES[0] : ADULT_AGES[0] + len(expected)]
    log_qx = np.log(ratio(expected + 0.5, ratio(expected, qx)))
    bends = np.diff(log_qx, 2) ** 2 * expected[1:-1] / SECOND_DIFFERENCE_VARIANCE
    return bool(np.nanmean(bends) > ROUGH)
