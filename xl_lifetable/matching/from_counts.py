"""Matching a published table to counts that are at hand: in cells, or in Python."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS, Pairs, Sex, read_options
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align
from xl_lifetable.inputs.values import as_text, is_blank
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.matching.from_files import match_files, published_tables
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.result import Match
from xl_lifetable.matching.search import Basis, best_trial, methods_for
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.interpret import interpret
from xl_lifetable.reading.labels import roles_in
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.unpivot import unpivot

_SEXES: tuple[Sex, ...] = ("total", "male", "female")


def match(*arguments: Any, **keywords: Any) -> Match:
    """The method and options that come closest to a published table.

    Call it as the worksheet function, where `published` is a DataFrame or rows under a header:

        match(ages, deaths, population, published, method=None, sex=None, **options)

    or as the command, with paths and flags:

        match(published, data, population=None, **flags)
    """
    is_files = "data" in keywords or (arguments and isinstance(arguments[0], str | Path))
    return (_of_files if is_files else _of_counts)(*arguments, **keywords)


def match_rows(
    rows: Rows, block: Sequence[Sequence[object]], method: object, sex: object, pairs: Pairs
) -> Match:
    fixed = {
        key.strip().lower().replace("-", "_"): as_text(v) or v
        for key, v in pairs
        if not is_blank(v)
    }
    counts, _ = read_counts(rows, read_options(fixed.items(), MEANINGS, "LT_MATCH"))
    bases = [Basis(counts, one) for one in ([read_sex(sex)] if as_text(sex) else _SEXES)]
    methods = methods_for(find_method(method) if as_text(method) else None, fixed)
    found = Match.of(best_trial(_read_block(block, counts.ages.labels), bases, methods, fixed))
    rows.notes.extend(
        [(Note if found.exact else warning)(found.verdict), *map(Note, found.findings())]
    )
    return found


def _of_counts(
    ages: Any,
    deaths: Any,
    population: Any,
    published: Any,
    method: str | None = None,
    sex: str | None = None,
    **options: object,
) -> Match:
    if hasattr(published, "items"):
        published = list(zip(*([key, *column] for key, column in published.items()), strict=True))
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return match_rows(rows, published, method, sex, options.items())


def _of_files(
    published: str | Path,
    data: str | Path,
    population: str | Path | None = None,
    method: str | None = None,
    **flags: Any,
) -> Match:
    fixed = {key: flags.pop(key) for key in MEANINGS if key in flags}
    paths = Path(published), Path(data), Path(population) if population else None
    found = match_files(*paths, flags, method, fixed, [])
    if len(found) > 1:
        raise LifeTableError(
            f"{published} has {len(found)} tables. Choose with year, sex and where."
        )
    return found[0]


def _read_block(block: Sequence[Sequence[object]], ages: Sequence[str]) -> Published:
    """Through the reader of files. Without a column of ages, its rows are those of the counts."""
    cells = [["" if is_blank(cell) else cell for cell in row] for row in block]
    if not any("age" in roles_in(as_text(cell)) for row in cells[:3] for cell in row):
        cells = [[age, *row] for age, row in zip(["age", *ages], cells, strict=False)]
    request = Request(is_life_table=True)
    try:
        tables = published_tables(
            interpret(unpivot(Grid.of(cells), "published", request, []), request)
        )
    except FileError as error:
        raise LifeTableError(f"Cannot read published: {error}") from None
    if len(tables) > 1:
        raise LifeTableError(
            f"published has {len(tables)} tables. Select one, with its header row."
        )
    return Published.of(next(iter(tables.values())))
