"""Which populations stand for the people at risk of a year's, or a period's, deaths."""

from collections.abc import Collection
from dataclasses import dataclass

from xl_lifetable.core.notes import Note, warning
from xl_lifetable.reading.request import Request

Time = tuple[str, str]  # a year, and perhaps a month and day
DAYS = {"1-january": "01-01", "31-december": "12-31"}
MID_YEAR = ("06-30", "07-01")


@dataclass(frozen=True)
class Exposure:
    """The populations that are averaged for a year's deaths, and how many years those span."""

    sources: tuple[Time, ...]
    years: int = 1
    note: Note | None = None


def exposure_of(year: str, people: Collection[Time], request: Request, timing: str) -> Exposure:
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
    is_undated = not any(y for y, _ in people) or (not year and len(people) == 1)
    if is_undated:
        return Exposure(tuple(people), note=_doubt_of_one_day(next(iter(dates))[1], request))
    return _from_dates(year, dates, request)


def _doubt_of_one_day(day: str, request: Request) -> Note | None:
    is_stated = request.by_age_reached or request.population_on is not None
    return _one_end_only(day) if day in DAYS.values() and not is_stated else None


def _from_dates(year: str, dates: dict[Time, Time], request: Request) -> Exposure:
    """The year's own mean or mid-year figure; else its two ends; else its day nearest to July."""
    on = request.population_on
    for day in ("", *(() if request.by_age_reached else MID_YEAR)):
        for label in (f"{year}+", year):
            if (label, day) in dates:
                return Exposure((dates[label, day],))
    ends = _from_ends(year, dates, request, strict=on is not None)
    if on != "mid-year" and ends.sources:
        return ends
    days = sorted((day for y, day in dates if y == year), key=_months_from_mid_year)
    if not days or on in DAYS:
        return Exposure(())
    return Exposure(
        (dates[year, days[0]],),
        note=Note(f"The population of {year}-{days[0]} is taken as mid-year."),
    )


def _months_from_mid_year(day: str) -> float:
    return abs(int(day[:2] or 0) - 6.5)


def _from_ends(year: str, dates: dict[Time, Time], request: Request, *, strict: bool) -> Exposure:
    """The mean of the populations at a year's start and end. period-cohort takes the start."""
    if not year.isdecimal():
        return Exposure(())

    def at_start_of(number: int, side: str) -> Time | None:
        # Where the borders changed, HMD gives 1 January both before (-) and after (+).
        labels = (f"{number}{side}", "01-01"), (str(number), "01-01"), (str(number - 1), "12-31")
        return next((dates[label] for label in labels if label in dates), None)

    start = at_start_of(int(year), "+")
    end = at_start_of(int(year) + 1, "-")
    if request.by_age_reached:
        return Exposure((start,) if start else ())
    if start and end:
        return Exposure(
            (start, end),
            note=Note("Each year's population is the mean of those at its start and its end."),
        )
    one = start or end
    if strict or not one:
        return Exposure(())
    return Exposure((one,), note=_one_end_only("01-01" if start else "12-31"))


def _one_end_only(day: str) -> Note:
    has, lacks = ("start", "end") if day == "01-01" else ("end", "start")
    return warning(
        f"The population is that at the {has} of the year, and is used as it is, since that at "
        f"its {lacks} is missing. Add it, or confirm with `population_on='mid-year'`.",
        "population_on",
    )


def is_mid_year_to_mid_year(period: str) -> bool:
    """As in the United Nations' 2005-2010."""
    return (
        len(period) == len("2005-2010")
        and int(period[-4:]) - int(period[:4]) == 5
        and period[3] in "05"
    )


def _for_period(period: str, people: Collection[Time], request: Request, timing: str) -> Exposure:
    """Deaths of several years need the person-years of as many."""
    first, last = int(period[:4]), int(period[-4:])
    if own := [time for time in people if time[0] == period]:
        note = Note(f"Deaths and population for {period} are taken to be both sums, or both means.")
        return Exposure(tuple(own[:1]), note=note)
    years = 5 if is_mid_year_to_mid_year(period) else last - first + 1
    each = [exposure_of(str(year), people, request, timing) for year in range(first, last + 1)]
    sources = tuple(source for exposure in each for source in exposure.sources)
    is_whole = all(exposure.sources for exposure in each) and len(set(sources)) > 1
    if len(set(sources)) == 1:
        return Exposure(
            sources[:1], years, Note(f"The one population is used for each of the {years} years.")
        )
    kind = Note if is_whole else warning
    return Exposure(
        sources,
        years,
        kind(f"The mean of {len(set(sources))} populations is used for each of the {years} years."),
    )
