"""The ways into `match`: from files, from cells and from Python."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xl_lifetable.api.from_files import request_for
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS, Pairs, option_key, read_options
from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align
from xl_lifetable.inputs.values import as_text, is_blank
from xl_lifetable.inputs.words import plain
from xl_lifetable.matching.finding import as_rows, tables_in_block, tables_in_file
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search import bases
from xl_lifetable.matching.search.naming import best_trial
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.trials import Settings
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.reading.labels import roles_in
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.source import Source


def match(*arguments: Any, **keywords: Any) -> Match:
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
    return (_of_files if is_files else _of_counts)(*arguments, **keywords)


def match_files(
    published: Path,
    data: Path | None,
    population: Path | None,
    flags: Mapping[str, Any],
    notes: list[Note],
) -> Iterator[Match]:
    """A match for each published table that the flags select.

    `notes` is filled before the first.
    """
    tables = selected_tables(published, data, population, flags)
    yield from match_tables(tables, published, data, population, flags, notes)


def selected_tables(
    published: Path, data: Path | None, population: Path | None, flags: Mapping[str, Any]
) -> list[Published]:
    request = _request(flags)
    theirs = Request(where=request.where, label=request.label, sheet=flags.get("published_sheet"))
    if _is_one_file(published, data, population):
        sheet = theirs.sheet or request.sheet
        theirs = replace(theirs, sheet=sheet, encoding=request.encoding, decimal=request.decimal)
    return _selected(tables_in_file(published, theirs, "--published-sheet"), request)


def match_tables(
    tables: Sequence[Published],
    published: Path,
    data: Path | None,
    population: Path | None,
    flags: Mapping[str, Any],
    notes: list[Note],
) -> Iterator[Match]:
    fixed: Settings = {key: flags[key] for key in MEANINGS if flags.get(key) is not None}
    options, request = read_options(fixed.items(), MEANINGS, "match"), _request(flags)
    named = find_method(flags["method"]) if flags.get("method") else None
    source = None
    if not (_is_one_file(published, data, population) and all(table.counts() for table in tables)):
        if data is None:
            raise LifeTableError(
                f"{published.name} does not print its deaths and population. Give the file of "
                "counts after it."
            )
        source = Source(data, population, request)
        notes += source.notes
    likely = None
    for table in tables:
        if source is None and (counts := table.counts()):
            found = bases.for_each_sex(
                counts, request.sex or table.sex, {"printed_counts": table.corner}
            )
        elif source:
            found = bases.from_files(source, request, table, flags.get("pool"), options)
        trial = best_trial(table, found, named, fixed, likely)
        likely = likely if trial.misses else trial.method
        yield Match.of(trial, fixed)


def match_rows(rows: Rows, block: Any, method: object, sex: object, pairs: Pairs) -> Match:
    fixed = {option_key(key): value for key, value in pairs if not is_blank(value)}
    counts, _ = read_counts(rows, read_options(fixed.items(), MEANINGS, "LT_MATCH"))
    tables = tables_in_block(_with_ages(as_rows(block), counts.ages.labels), "published")
    if len(tables) > 1:
        raise LifeTableError(
            f"published has {len(tables)} tables. Select one, with its header row."
        )
    named = find_method(method) if as_text(method) else None
    trial = best_trial(tables[0], bases.for_each_sex(counts, as_text(sex)), named, fixed)
    found = Match.of(trial, fixed)
    rows.notes.append((Note if found.exact else warning)(found.verdict))
    rows.notes.extend(map(Note, (*map(str, found.steps), *found.findings())))
    return found


def _request(flags: Mapping[str, Any]) -> Request:
    others = (*MEANINGS, "method", "published_sheet")
    reading = {
        key: value for key, value in flags.items() if key not in others and value is not None
    }
    return request_for(find_method(flags.get("method")), Request.of(reading))


def _is_one_file(published: Path, data: Path | None, population: Path | None) -> bool:
    return data is None or (population is None and published.resolve() == data.resolve())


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
    paths = (Path(path) if path else None for path in (data, population))
    first, *others = match_files(
        Path(published), next(paths), next(paths), flags | {"method": method}, []
    )
    if others:
        raise LifeTableError(
            f"{published} has {len(others) + 1} tables. Choose with year, sex, where and "
            "published_sheet."
        )
    return first


def _with_ages(
    cells: Sequence[Sequence[object]], ages: Sequence[str]
) -> Sequence[Sequence[object]]:
    """Without a column of ages, a block's rows are those of the counts."""
    is_headed = any("age" in roles_in(as_text(cell)) for row in cells[:3] for cell in row)
    starts = [{read_age_label(cell) for cell in column[:4]} for column in zip(*cells, strict=False)]
    if is_headed or any(len(found - {None}) > 2 and read_age_label(0) in found for found in starts):
        return cells
    return [[age, *row] for age, row in zip(["age", *ages], cells, strict=False)]


def _selected(tables: Sequence[Published], request: Request) -> list[Published]:
    areas = {plain(name) for table in tables for name in table.area}
    wanted = {plain(value) for _, value in request.where} & areas
    chosen = [
        t
        for t in tables
        if request.wants(t.year, t.sex) and (not wanted or wanted & set(map(plain, t.area)))
    ]
    if request.year and chosen:
        period = "-".join(map(str, dict.fromkeys(request.year)))
        if any(table.year == period for table in chosen):
            chosen = [table for table in chosen if table.year == period]
        elif (request.pool or 1) > request.year[1] - request.year[0]:  # One period.
            chosen = [
                table for table in chosen if table.year == min(other.year for other in chosen)
            ]
    if not chosen:
        names = listing(dict.fromkeys(table.name for table in tables))
        raise LifeTableError(
            f"The published file has no table for that year and sex. It has: {names}."
        )
    return chosen
