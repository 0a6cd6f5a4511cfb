"""Which tables to make: each place, for each year or rolling period."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Sex
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.reading.pair.exposure import Exposure, Time, exposure_of
from xl_lifetable.reading.pair.places import Part, Place
from xl_lifetable.reading.request import Request

MOST_YEARS_ON_ONE_POPULATION = 5
_NO_YEAR = "no stated year"


@dataclass(frozen=True)
class Plan:
    """One table."""

    identity: dict[str, str]
    parts: list[Part]
    years: dict[Time, Exposure]

    @property
    def sex(self) -> Sex:
        return read_sex(self.identity.get("sex"))

    @property
    def name(self) -> str:
        return " ".join(self.identity.values())


def plan_tables(
    places: Sequence[Place], request: Request, timing: str, notes: list[Note]
) -> list[Plan]:
    """A place without one whole period gets a plan without years, to fail by name."""
    plans = []
    left_out = set[str]()
    known: dict[object, list[dict[Time, Exposure]] | None] = {}
    for place in places:
        times = _times(place.parts, "deaths"), _times(place.parts, "population")
        if len(place.parts) > 1:  # A year that only one of the sexes has cannot be added up.
            every = {year for part in place.parts for year, _ in part.get("deaths", ())}
            left_out |= set(filter(request.wants, every - {year for year, _ in times[0]}))
        if times not in known:  # Most places have the same years.
            known[times] = _periods(*times, request, timing, left_out, notes)
        for period in (periods := known[times]) or ():
            years = [year for year, _ in period]
            # Where the data has no years, `year` states them.
            ends = (years[0], years[-1]) if years[0] else request.year or ()
            span = {"year": "-".join(map(str, dict.fromkeys(ends)))} if ends else {}
            plans.append(Plan(span | place.identity, place.parts, period))
        if periods == []:
            plans.append(Plan(place.identity, place.parts, {}))
    if not any(plan.years for plan in plans):
        raise FileError(
            f"No table can be made: the deaths cover {_range(places, 'deaths')}, and the "
            f"population {_range(places, 'population')}. Check `year`, `pool` and `population_on`. "
            'If a year is wrong, correct it with `label="2020=2019"`.'
        )
    made = {time[0] for plan in plans for time in plan.years}
    if len(made) > MOST_YEARS_ON_ONE_POPULATION and _range(places, "population") == _NO_YEAR:
        notes.append(
            warning(
                f"The population has no year, and is used for all {len(made)} years of deaths. "
                "Give each year's, or select with `year`."
            )
        )
    notes += _about_years(left_out, made, request)
    return sorted(plans, key=lambda plan: plan.identity.get("year", ""))


def _about_years(left_out: set[str], made: set[str], request: Request) -> Iterator[Note]:
    lacking = "Years without both deaths and population are left out"
    if everywhere := sorted(left_out - made):
        yield Note(f"{lacking}: {listing(everywhere)}.")
    if in_places := sorted(left_out & made):
        yield Note(f"{lacking} for some areas or sexes, but not all: {listing(in_places)}.")
    if request.year and all(map(str.isdecimal, made)):
        asked = map(str, range(request.year[0], request.year[1] + 1))
        if absent := [year for year in asked if year not in made | left_out]:
            yield Note(f"The data has nothing for {listing(absent)}, which `year` includes.")


def _times(parts: Sequence[Part], measure: str) -> tuple[Time, ...]:
    return tuple(
        sorted(set.intersection(*(set(part[measure]) for part in parts if measure in part)))
    )


def _exposures(
    wanted: Sequence[Time], people: Sequence[Time], request: Request, timing: str
) -> dict[Time, Exposure]:
    """For each year of deaths that has a population. One census can serve the years around it."""
    pool = request.pool or len(wanted)
    is_census = len(people) == 1 and pool > 1 and people[0][0] in dict(wanted)
    if is_census and request.population_on in (None, "mid-year"):
        found = {time: _from_census(time[0], people[0], pool) for time in wanted}
    else:
        found = {time: exposure_of(time[0], people, request, timing) for time in wanted}
    return {time: exposure for time, exposure in found.items() if exposure.sources}


def _periods(
    deaths: Sequence[Time],
    people: Sequence[Time],
    request: Request,
    timing: str,
    left_out: set[str],
    notes: list[Note],
) -> list[dict[Time, Exposure]] | None:
    """None if the place has no deaths in the years asked for."""
    if len({year for year, _ in deaths}) < len(deaths):
        raise FileError("The deaths have several dates in one year. Add them up with `add='date'`.")
    wanted = [time for time in deaths if request.wants(time[0])]
    usable = _exposures(wanted, people, request, timing)
    used = {source for exposure in usable.values() for source in exposure.sources}
    left_out |= {time[0] for time in wanted if time not in usable}
    accounted_for = {year for year, _ in (*used, *wanted)}
    left_out |= {year for year, _ in people if request.wants(year)} - accounted_for
    runs = _runs(list(usable), request.pool or len(usable), notes)
    return [{time: usable[time] for time in run} for run in runs] if wanted else None


def _from_census(year: str, census: Time, pool: int) -> Exposure:
    """A year this far from it lies only in periods that do not hold the census."""
    if not (year.isdecimal() and census[0].isdecimal()) or abs(int(year) - int(census[0])) < pool:
        return Exposure((census,))
    text = (
        f"The only population is that of {census[0]}, which lies outside this period. Add the "
        "population of these years, or select with `year`."
    )
    return Exposure((census,), note=warning(text))


def _runs(times: list[Time], length: int, notes: list[Note]) -> Iterator[list[Time]]:
    if length > 1 and not all(year.isdecimal() for year, _ in times):
        raise FileError("`pool` needs single calendar years. Name their column with `year_column`.")
    for start in range(len(times) - length + 1 if length else 0):
        run = times[start : start + length]
        if length == 1 or int(run[-1][0]) - int(run[0][0]) == length - 1:
            yield run
        elif (note := warning("Periods that span a missing year are left out.")) not in notes:
            notes.append(note)


def _range(places: Sequence[Place], measure: str) -> str:
    years = sorted({year for place in places for year, _ in _times(place.parts, measure) if year})
    return " to ".join(dict.fromkeys([years[0], years[-1]])) if years else _NO_YEAR


def area_of(identity: Mapping[str, str]) -> str:
    return ", ".join(value for name, value in identity.items() if name not in ("year", "sex"))
