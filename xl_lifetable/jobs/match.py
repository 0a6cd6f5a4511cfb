"""Finding the method of a published table, from files or from counts."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from xl_lifetable.api.from_files import request_for
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.options import MEANINGS, read_options
from xl_lifetable.files.disk import is_same_file
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import align
from xl_lifetable.inputs.words import plain
from xl_lifetable.jobs.keywords import MatchKeywords
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import MatchRequest
from xl_lifetable.matching.finding import tables_in_file
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search import bases
from xl_lifetable.matching.search.entry import match_rows
from xl_lifetable.matching.search.naming import best_trial
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.trials import Basis
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.source import Source


def match(*arguments: Any, **keywords: Unpack[MatchKeywords]) -> Match:
    """Find the method and options that give a published table.

    Call it with paths and flags, as the command, or with counts, as the worksheet function:

        match(published, data=None, population=None, method=None, **options)
        match(ages, deaths, population, published, method=None, sex=None, **options)

    Parameters
    ----------
    *arguments
        `published` is a file, or with counts a DataFrame or rows. `data` is the file of counts. It
        is not needed if the publication prints its counts.
    **keywords
        `method` and any options are held fixed. With files, the command's flags work too, such as
        `year`, `sex`, `where` and `published_sheet`. They must select one table.

    Returns
    -------
    Match
        `exact` is True if every printed digit agrees. `method`, `sex` and `options` can be given to
        `life_table`. `steps` says what was found at each step, and `formula` is for a cell.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> ages = range(0, 100, 5)
    >>> deaths = [90] + [round(15 * 1.4**row) for row in range(1, 20)]  # synthetic
    >>> theirs = lt.life_table(ages, deaths, [50_000] * 20, qx="exponential", ax="midpoint")
    >>> lt.match(ages, deaths, [50_000] * 20, theirs.to_frame()).options_text
    'qx=exponential; ax=midpoint'
    """
    is_files = isinstance(arguments[0] if arguments else keywords.get("published"), str | Path)
    find: Callable[..., Match] = _of_files if is_files else _of_counts
    return find(*arguments, **keywords)


def run_match(request: MatchRequest, outcome: Outcome) -> Iterator[Match]:
    """A match for each published table that the request selects."""
    outcome.say(*request.unused)
    tables = selected_tables(request, outcome)
    counts = CountsAtHand(request, outcome)
    yield from match_tables(tables, counts, request)


def selected_tables(request: MatchRequest, outcome: Outcome) -> list[Published]:
    reading = request.reading
    theirs = Request(where=reading.where, label=reading.label, sheet=request.published_sheet)
    if _is_one_file(request):
        sheet = theirs.sheet or reading.sheet
        theirs = replace(theirs, sheet=sheet, encoding=reading.encoding, decimal=reading.decimal)
    found = tables_in_file(request.published, theirs, "published_sheet", outcome.tracker)
    return _selected(found, reading)


class CountsAtHand:
    """Those that a table prints, or else those in the file of counts."""

    def __init__(self, request: MatchRequest, outcome: Outcome) -> None:
        self._request = request
        self._outcome = outcome
        self._reading = request_for(find_method(request.method), request.reading)
        self._source: Source | None = None

    def bases_for(self, table: Published) -> list[Basis]:
        request = self._request
        reading = self._reading
        if _is_one_file(request) and (counts := table.counts()):
            sex = reading.sex or table.sex
            return bases.for_each_sex(counts, sex, {"printed_counts": table.corner})
        if request.data is None:
            raise LifeTableError(
                f"{request.published.name} does not print its deaths and population. Give the file "
                "of counts after it.",
                "data",
            )
        if self._source is None:
            self._source = Source(request.data, request.population, reading)
            self._outcome.say(*self._source.notes)
        options = read_options(request.options.items(), MEANINGS, "match")
        return bases.from_files(self._source, reading, table, request.stated_pool, options)


def match_tables(
    tables: Sequence[Published], counts: CountsAtHand, request: MatchRequest
) -> Iterator[Match]:
    fixed = dict(request.options)
    likely = None
    read_options(fixed.items(), MEANINGS, "match")
    named = find_method(request.method) if request.method else None
    for table in tables:
        trial = best_trial(table, counts.bases_for(table), named, fixed, likely)
        likely = likely if trial.misses else trial.method
        yield Match.of(trial, fixed)


def _is_one_file(request: MatchRequest) -> bool:
    data = request.data
    return data is None or (not request.population and is_same_file(request.published, data))


def _of_counts(
    ages: Any,
    deaths: Any,
    population: Any,
    published: Any,
    method: str | None = None,
    sex: str | None = None,
    **options: object,
) -> Match:
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return match_rows(rows, published, method, sex, options.items())


def _of_files(
    published: str | Path,
    data: str | Path | None = None,
    population: str | Path | None = None,
    method: str | None = None,
    **flags: Any,
) -> Match:
    files = {"published": published, "data": data, "population": population}
    request = MatchRequest.of(**files, method=method, **flags)
    found = list[Match]()
    Outcome.of(lambda job, outcome: found.extend(run_match(job, outcome)), request)
    if len(found) > 1:
        raise LifeTableError(
            f"{published} has {len(found)} tables. Choose with `year`, `sex`, `where` and "
            "`published_sheet`."
        )
    return found[0]


def _of_the_period(tables: list[Published], first: int, last: int, pool: int) -> list[Published]:
    """Years that name one period mean that period, and not the others that overlap it."""
    period = str(first) if first == last else f"{first}-{last}"
    if exact := [table for table in tables if table.year == period]:
        return exact
    earliest = min(table.year for table in tables)
    return [table for table in tables if table.year == earliest or pool <= last - first]


def _selected(tables: Sequence[Published], request: Request) -> list[Published]:
    areas = {plain(name) for table in tables for name in table.area}
    wanted = {plain(value) for _, value in request.where} & areas
    chosen = [table for table in tables if request.wants(table.year, table.sex)]
    if wanted:
        chosen = [table for table in chosen if wanted & set(map(plain, table.area))]
    if request.year and chosen:
        chosen = _of_the_period(chosen, *request.year, request.pool or 1)
    if not chosen:
        names = listing(dict.fromkeys(table.name for table in tables))
        raise LifeTableError(
            f"The published file has no table for that year and sex. It has: {names}."
        )
    return chosen
