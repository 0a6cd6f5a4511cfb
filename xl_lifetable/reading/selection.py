"""Which tables to make: each sex and area, for each year or rolling period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xl_lifetable.core.errors import Caution, listing
from xl_lifetable.core.options import Sex
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.reading.matching import ByYear, Matched, Part, Place

Year = str | None


@dataclass(frozen=True)
class Request:
    """`pool=None` pools all the years selected."""

    years: tuple[int, int] | None = None
    sex: Sex | None = None
    where: Sequence[tuple[str, str]] = ()
    pool: int | None = 1
    population_on: str | None = None
    by_age_reached: bool = False


@dataclass(frozen=True)
class Plan:
    """One table. `years` maps each year of deaths to the years whose populations are averaged."""

    identity: dict[str, str]
    parts: list[Part]  # Two, where the sexes are added.
    years: dict[Year, list[Year]]

    @property
    def sex(self) -> Sex:
        return read_sex(self.identity.get("sex"))

    @property
    def name(self) -> str:
        return " ".join(self.identity.values())


def plan_tables(data: Matched, request: Request, notes: list[str]) -> list[Plan]:
    """A sex and area without one whole period gets a plan without years, to fail by name."""
    plans, left_out = [], set[Year]()
    for identity, parts in data.populations(request.sex, notes):
        deaths, people = (_shared_years(parts, measure) for measure in ("deaths", "population"))
        years = [year for year in deaths if _is_wanted(year, request)]
        sources = {year: _population_years(year, years, people, request) for year in years}
        used = {source for found in sources.values() for source in found}
        left_out |= {year for year in years if not sources[year]}
        left_out |= {year for year in people if _is_wanted(year, request)} - used - set(years)
        usable = [year for year in years if sources[year]]
        periods = list(_periods(usable, request.pool or len(usable), notes))
        for period in periods:
            # Where the data has no years, --year states them.
            ends = (period[0], period[-1]) if period[0] else request.years or ()
            span = {"year": "-".join(map(str, dict.fromkeys(ends)))} if ends else {}
            plans.append(Plan(span | identity, parts, {year: sources[year] for year in period}))
        if years and not periods:
            plans.append(Plan(identity, parts, {}))
    if not any(plan.years for plan in plans):
        raise FileError(
            f"No table can be made: the deaths cover {_year_range(data.series['deaths'])}, and the "
            f"population {_year_range(data.series['population'])}. Check --year, --pool and "
            "--population-on."
        )
    if left_out:
        years_named = listing(sorted(map(str, left_out)))
        notes.append(f"Years without both deaths and population are left out: {years_named}.")
    return sorted(plans, key=lambda plan: plan.identity.get("year", ""))


def _shared_years(parts: Sequence[Part], measure: str) -> list[Year]:
    return sorted(set.intersection(*(set(part[measure]) for part in parts)), key=str)


def _is_wanted(year: Year, request: Request) -> bool:
    if year is None or request.years is None:
        return True
    return request.years[0] <= int(year[:4]) <= request.years[1]


def _population_years(
    year: Year, years: Sequence[Year], people: Sequence[Year], request: Request
) -> list[Year]:
    """The years whose populations are averaged for this year's deaths; none if any is missing."""
    on = request.population_on
    if year is None and request.years and request.years[0] == request.years[1]:
        year = str(request.years[0])
    if on in (None, "mid-year") or (request.by_age_reached and on == "1-january"):
        is_census = (
            len(people) == 1 and (request.pool or len(years)) > 1 and set(people) <= set(years)
        )
        if None in people or is_census or (year is None and len(people) == 1):
            return list(people)
        return next(([y] for y in (f"{year}+", year) if y in people), [])
    if not (year or "").isdigit():
        return []
    start = int(year or 0) - (on == "31-december")
    # Where the territory changed, HMD gives 1 January both before (-) and after (+).
    ends = [(start, "+")] if request.by_age_reached else [(start, "+"), (start + 1, "-")]
    found: list[Year] = [
        next((y for y in (f"{end}{side}", str(end)) if y in people), None) for end, side in ends
    ]
    return found if all(found) else []


def _periods(years: list[Year], length: int, notes: list[str]) -> Iterator[list[Year]]:
    if length > 1 and not all((year or "").isdigit() for year in years):
        raise FileError("--pool needs single calendar years. Name their column with --year-column.")
    for start in range(len(years) - length + 1 if length else 0):
        period = years[start : start + length]
        if length == 1 or int(period[-1] or 0) - int(period[0] or 0) == length - 1:
            yield period
        elif (note := Caution("Periods that span a missing year are left out.")) not in notes:
            notes.append(note)


def _year_range(tables: dict[Place, ByYear]) -> str:
    years = sorted({year for by_year in tables.values() for year in by_year if year})
    return " to ".join(dict.fromkeys([years[0], years[-1]])) if years else "no stated year"
