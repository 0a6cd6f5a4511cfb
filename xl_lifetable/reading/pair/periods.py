"""Which tables to make: each place, for each year or rolling period."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from xl_lifetable.core.errors import Caution, listing
from xl_lifetable.core.options import Sex
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.reading.pair.places import Part, Place
from xl_lifetable.reading.request import Request

Time = tuple[str, str]  # a year, and perhaps a month and day
DAYS = {"1-january": "01-01", "31-december": "12-31"}
MID_YEAR = ("06-30", "07-01")


@dataclass(frozen=True)
class Exposure:
    """The populations that are averaged for a year's deaths, and how many years those span."""

    sources: tuple[Time, ...]
    years: int = 1
    note: str = ""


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
    places: Sequence[Place], request: Request, timing: str, notes: list[str]
) -> list[Plan]:
    """A place without one whole period gets a plan without years, to fail by name."""
    plans, left_out = [], set[str]()
    known: dict[object, list[dict[Time, Exposure]] | None] = {}
    for place in places:
        times = _times(place.parts, "deaths"), _times(place.parts, "population")
        if times not in known:  # Most places have the same years.
            known[times] = _periods(*times, request, timing, left_out, notes)
        for period in (periods := known[times]) or ():
            years = [year for year, _ in period]
            # Where the data has no years, --year states them.
            ends = (years[0], years[-1]) if years[0] else request.year or ()
            span = {"year": "-".join(map(str, dict.fromkeys(ends)))} if ends else {}
            plans.append(Plan(span | place.identity, place.parts, period))
        if periods == []:
            plans.append(Plan(place.identity, place.parts, {}))
    if not any(plan.years for plan in plans):
        raise FileError(
            f"No table can be made: the deaths cover {_range(places, 'deaths')}, and the "
            f"population {_range(places, 'population')}. Check --year, --pool and --population-on."
        )
    if left_out:
        notes.append(
            f"Years without both deaths and population are left out: {listing(sorted(left_out))}."
        )
    return sorted(plans, key=lambda plan: plan.identity.get("year", ""))


def is_wanted(year: str, request: Request) -> bool:
    return not year or request.year is None or request.year[0] <= int(year[:4]) <= request.year[1]


def _times(parts: Sequence[Part], measure: str) -> tuple[Time, ...]:
    return tuple(
        sorted(set.intersection(*(set(part[measure]) for part in parts if measure in part)))
    )


def _periods(
    deaths: Sequence[Time],
    people: Sequence[Time],
    request: Request,
    timing: str,
    left_out: set[str],
    notes: list[str],
) -> list[dict[Time, Exposure]] | None:
    """None if the place has no deaths in the years asked for."""
    if len({year for year, _ in deaths}) < len(deaths):
        raise FileError("The deaths have several dates in one year. Add them up with --add date.")
    wanted = [time for time in deaths if is_wanted(time[0], request)]
    pool = request.pool or len(wanted)
    is_census = len(people) == 1 and pool > 1 and people[0][0] in dict(wanted)
    if is_census and request.population_on in (None, "mid-year"):
        found = {time: Exposure(tuple(people)) for time in wanted}
    else:
        found = {time: _exposure(time[0], people, request, timing) for time in wanted}
    usable = {time: exposure for time, exposure in found.items() if exposure.sources}
    used = {source for exposure in usable.values() for source in exposure.sources}
    left_out |= {time[0] for time in wanted if time not in usable}
    left_out |= {t[0] for t in people if is_wanted(t[0], request)} - {
        t[0] for t in (*used, *wanted)
    }
    runs = _runs(list(usable), request.pool or len(usable), notes)
    return [{time: usable[time] for time in run} for run in runs] if wanted else None


def _exposure(year: str, people: Collection[Time], request: Request, timing: str) -> Exposure:
    if not year and request.year and request.year[0] == request.year[1]:
        year = str(request.year[0])
    if len(year) == len("2017-2019"):
        return _for_period(year, people, request, timing)
    on = request.population_on
    if on in DAYS and not any(day for _, day in people):
        return _from_ends(year, {(y, DAYS[on]): (y, "") for y, _ in people}, request, strict=True)
    if on is not None and on not in DAYS:
        timing = ""
    dates = {(y, day or (timing if timing in DAYS.values() else "")): (y, day) for y, day in people}
    is_counted = not any(y for y, _ in people) or (not year and len(people) == 1)
    if is_counted:
        day = next(iter(dates))[1]
        needs_both_ends = day in DAYS.values() and not request.by_age_reached and on is None
        note = _one_end_only(day) if needs_both_ends else ""
        return Exposure(tuple(people), note=note)
    for day in ("", *(() if request.by_age_reached else MID_YEAR)):
        for label in (f"{year}+", year):
            if (label, day) in dates:
                return Exposure((dates[label, day],))
    if (
        on != "mid-year"
        and (ends := _from_ends(year, dates, request, strict=on is not None)).sources
    ):
        return ends
    days = sorted(
        (day for y, day in dates if y == year), key=lambda day: abs(int(day[:2] or 0) - 6.5)
    )
    if not days or on in DAYS:
        return Exposure(())
    return Exposure(
        (dates[year, days[0]],), note=f"The population of {year}-{days[0]} is taken as mid-year."
    )


def _from_ends(year: str, dates: dict[Time, Time], request: Request, *, strict: bool) -> Exposure:
    """The mean of the populations at a year's start and end. period-cohort takes the start."""
    if not year.isdigit():
        return Exposure(())

    def at_start_of(number: int, side: str) -> Time | None:
        # Where the borders changed, HMD gives 1 January both before (-) and after (+).
        labels = (f"{number}{side}", "01-01"), (str(number), "01-01"), (str(number - 1), "12-31")
        return next((dates[label] for label in labels if label in dates), None)

    start, end = at_start_of(int(year), "+"), at_start_of(int(year) + 1, "-")
    if request.by_age_reached:
        return Exposure((start,) if start else ())
    if start and end:
        return Exposure(
            (start, end),
            note="Each year's population is the mean of those at its start and its end.",
        )
    one = start or end
    if strict or not one:
        return Exposure(())
    return Exposure((one,), note=_one_end_only("01-01" if start else "12-31"))


def _one_end_only(day: str) -> Caution:
    has, lacks = ("start", "end") if day == "01-01" else ("end", "start")
    return Caution(
        f"The population is that at the {has} of the year, and is used as it is, since that at "
        f"its {lacks} is missing. Add it, or confirm with --population-on mid-year."
    )


def _for_period(period: str, people: Collection[Time], request: Request, timing: str) -> Exposure:
    """Deaths of several years need the person-years of as many."""
    first, last = int(period[:4]), int(period[-4:])
    if own := [time for time in people if time[0] == period]:
        note = f"Deaths and population for {period} are taken to be both sums, or both means."
        return Exposure(tuple(own[:1]), note=note)
    # The United Nations' 2005-2010 runs from mid-year to mid-year, and so is five years.
    years = last - first + (0 if last - first == 5 and first % 5 == 0 else 1)
    each = [_exposure(str(year), people, request, timing) for year in range(first, last + 1)]
    sources = tuple(source for exposure in each for source in exposure.sources)
    is_whole = all(exposure.sources for exposure in each) and len(set(sources)) > 1
    if len(set(sources)) == 1:
        return Exposure(
            sources[:1], years, f"The one population stands for each of the {years} years."
        )
    kind = str if is_whole else Caution
    return Exposure(
        sources,
        years,
        kind(f"The mean of {len(set(sources))} populations stands for each of the {years} years."),
    )


def _runs(times: list[Time], length: int, notes: list[str]) -> Iterator[list[Time]]:
    if length > 1 and not all(year.isdigit() for year, _ in times):
        raise FileError("--pool needs single calendar years. Name their column with --year-column.")
    for start in range(len(times) - length + 1 if length else 0):
        run = times[start : start + length]
        if length == 1 or int(run[-1][0]) - int(run[0][0]) == length - 1:
            yield run
        elif (note := Caution("Periods that span a missing year are left out.")) not in notes:
            notes.append(note)


def _range(places: Sequence[Place], measure: str) -> str:
    years = sorted({year for place in places for year, _ in _times(place.parts, measure) if year})
    return " to ".join(dict.fromkeys([years[0], years[-1]])) if years else "no stated year"
