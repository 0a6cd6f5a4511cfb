"""Making a publication into the template for its next edition.

opening      the publication as an .xlsx workbook
ways         matched, stated, or from its own rates, which `reading_off` finds
our_sheet    the sheet that is added, with workings `from_counts` or `from_rates`
linking      the published cells, as references to that sheet
proving      the result, calculated and compared with the publication
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Unpack

import numpy as np

from xl_lifetable.calc.calculate import learn_from_excel
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.options import as_written
from xl_lifetable.files.disk import require_workbook_name, write_bytes
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.jobs.adopt.from_counts import add_counted
from xl_lifetable.jobs.adopt.from_rates import add_own_rates
from xl_lifetable.jobs.adopt.linking import link_cells
from xl_lifetable.jobs.adopt.opening import opened
from xl_lifetable.jobs.adopt.our_sheet import OurSheet
from xl_lifetable.jobs.adopt.proving import prove
from xl_lifetable.jobs.adopt.reading_off import ReadOff
from xl_lifetable.jobs.adopt.ways import Adoption, adoptions
from xl_lifetable.jobs.keywords import AdoptFlags
from xl_lifetable.jobs.match import selected_tables
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.recalc import without_collecting
from xl_lifetable.jobs.record import add_record, record_of
from xl_lifetable.jobs.request import AdoptRequest
from xl_lifetable.matching.periods import period_of
from xl_lifetable.matching.published import Published
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.templates.calculating import check_calculation_mode
from xl_lifetable.templates.names import NEW_SHEET, REFILL
from xl_lifetable.templates.workings import STATED_METHOD, STATED_OPTIONS
from xl_lifetable.xlsx.workbook import Workbook

_OWN_AX = "At some ages ax follows no rule. It is kept as read off, unless the data has its own."


def adopt(
    published: str | Path,
    data: str | Path | None = None,
    output: str | Path | None = None,
    **flags: Unpack[AdoptFlags],
) -> Outcome:
    """Make a publication into a template, from which `fill` makes its next edition.

    Parameters
    ----------
    published : path
        The workbook as it was issued. An .xls or .ods one needs LibreOffice.
    data : path, optional
        The counts, if the publication does not print them and you have them.
    output : path
        The template to write.
    **flags
        The flags of the command `adopt`, such as `published_sheet`, `method` and `formulas`.

    Returns
    -------
    Outcome
        `notes` says in which way it was adopted, what `fill` will demand, and what differs.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> deaths = [90] + [round(15 * 1.4**row) for row in range(1, 20)]  # synthetic
    >>> table = lt.life_table(range(0, 100, 5), deaths, [50_000] * 20)
    >>> table.to_frame().to_excel("published.xlsx", index=False)
    >>> lt.adopt("published.xlsx", output="template.xlsx").ok
    True
    """
    if output is None:
        raise LifeTableError("Give output, the name of the template to write.")
    request = AdoptRequest.of(published=published, data=data, output=output, **flags)
    return Outcome.of(run_adopt, request)


def run_adopt(request: AdoptRequest, outcome: Outcome) -> None:
    require_workbook_name(request.output, request.published)
    with without_collecting():
        book = opened(request.published, request.reading, outcome)
        outcome.say(*request.unused, *check_calculation_mode(book))
        tables, edition = _live_tables(book, _located(book, request, outcome), outcome)
        found = adoptions(tables, request, outcome)
        learn_from_excel(book, FUNCTIONS)
        _make_live(book, found, request, outcome).save_names(edition)
        book.forget_calculation_chain()
        book = book.reloaded()
        prove(book, found, outcome)
        add_record(book, record_of(request))
        write_bytes(request.output, book.to_bytes())
    outcome.wrote(request.output)


def _located(book: Workbook, request: AdoptRequest, outcome: Outcome) -> list[Published]:
    """In the workbook as it was converted."""
    with TemporaryDirectory() as folder:
        copy = (Path(folder) / request.published.name).with_suffix(".xlsx")
        copy.write_bytes(book.to_bytes())
        tables = selected_tables(replace(request, published=copy, data=copy), outcome)
    if not all(table.sheet and len(table.results) > 1 for table in tables):
        raise LifeTableError("adopt needs a table from age 0, with lx and one more of its columns.")
    return tables


def _live_tables(
    book: Workbook, tables: Sequence[Published], outcome: Outcome
) -> tuple[list[Published], str]:
    """Those of the latest period, and what a new period does to the workbook."""
    periods = [period_of(table.year) for table in tables]
    latest = max(filter(None, periods), default=None)
    live = [t for t, period in zip(tables, periods, strict=True) if period in (latest, None)]
    sheets = {table.sheet_name for table in live}
    named = [period for tab in book.tabs if tab not in sheets and (period := period_of(tab))]
    has_older = bool(named) or any(table.sheet_name not in sheets for table in tables)
    if latest and has_older and max(named, default=latest) <= latest:
        outcome.say(f"The tables of {latest} are made live. The older sheets stay as they are.")
        return live, NEW_SHEET
    return live, REFILL


def _make_live(
    book: Workbook, found: Sequence[Adoption], request: AdoptRequest, outcome: Outcome
) -> OurSheet:
    ours = OurSheet(book, next((one.table.year for one in found if one.table.year), ""))
    sexes = [_sex(one, request) for one in found]
    stated = _as_stated(request)
    said: dict[str, list[str]] = {}
    steps = zip(found, sexes, _suffixes(found, sexes), strict=True)
    for one, sex, suffix in outcome.tracker("Tables", steps, len(found)):
        table = one.table
        how = one.how
        theirs = book.sheets[one.table.sheet_name]
        if isinstance(how, ReadOff):
            block = add_own_rates(ours, table, how, sex, suffix, stated)
            texts = [] if np.isnan(how.own_ax).all() else [_OWN_AX]
        else:
            block = add_counted(ours, table, how, suffix, request.formulas)
            options = how.options_text or "the defaults"
            verdict = f"{how.verdict} Method: {how.method}. Options: {options}."
            texts = [verdict] if one.is_matched else []
        if block.demanded:
            texts.append(f"fill will ask for each period's own {listing(block.demanded)}.")
        for text in texts:
            said.setdefault(text, []).append(table.name)
        if not one.is_matched:  # Then the office's own formulas do not give our table.
            theirs.unshare_formulas()
        link_cells(theirs, table, block, book.formulas_in(theirs.name) if one.is_matched else ())
    for text, names in said.items():
        outcome.say(text, name="All tables" if len(names) == len(found) > 1 else listing(names, 3))
    return ours


def _as_stated(request: AdoptRequest) -> list[tuple[str, str]]:
    """The lines that tell fill how to make rates from counts."""
    if not request.method and not request.options:
        return []
    options = "; ".join(f"{key}={as_written(value)}" for key, value in request.options.items())
    return [(STATED_METHOD, find_method(request.method).name), (STATED_OPTIONS, options)]


def _sex(one: Adoption, request: AdoptRequest) -> str:
    if isinstance(one.how, ReadOff):
        return one.table.sex or request.reading.sex or "total"
    return one.how.sex


def _suffixes(found: Sequence[Adoption], sexes: Sequence[str]) -> list[str]:
    """For the names of each table's inputs."""
    tables = [one.table for one in found]
    identities = {(sex, t.area, t.ages.starts) for sex, t in zip(sexes, tables, strict=True)}
    if len(identities) < len(tables):
        raise LifeTableError(
            "The tables must each be for another sex or area, but they are: "
            f"{listing(f'{table.corner} {table.name}' for table in tables)}. Write the sex and the "
            "area above each, or choose with `published_sheet`.",
            "published_sheet",
            dict.fromkeys(table.sheet_name for table in tables),
        )
    if len(sexes) == 1:
        return [""]
    if len(set(sexes)) == len(sexes):
        return [f"_{sex}" for sex in sexes]
    return [f"_{sex}_{number}" for number, sex in enumerate(sexes, 1)]
