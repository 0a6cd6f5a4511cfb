"""Making last year's publication into this year's template.

our_sheet    the sheet that is added: each table's options, status and formula
linking      the published cells, as references to that sheet
stale        what the user must still update by hand
proving      the result, calculated and compared with the publication
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from xl_lifetable.calc.calculate import learn_from_excel
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.files.disk import read_bytes, require_workbook_name, write_bytes
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.jobs.adopt.linking import link_cells, name_labels
from xl_lifetable.jobs.adopt.proving import proved
from xl_lifetable.jobs.adopt.stale import stale_things
from xl_lifetable.jobs.keywords import AdoptFlags
from xl_lifetable.jobs.match import CountsAtHand, match_tables, selected_tables
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import AdoptRequest
from xl_lifetable.matching.auditing.faults import find_faults
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.result import Match
from xl_lifetable.templates.calculating import MANUAL
from xl_lifetable.templates.inputs import named_inputs
from xl_lifetable.templates.names import input_name
from xl_lifetable.templates.our_sheet import SHEET_NAME, OurSheet
from xl_lifetable.xlsx.adding import add_names
from xl_lifetable.xlsx.workbook import Workbook


def adopt(
    published: str | Path,
    data: str | Path | None = None,
    output: str | Path | None = None,
    **flags: Unpack[AdoptFlags],
) -> Outcome:
    """Make one sheet of a publication into a template, which `fill` can give next year's counts.

    Parameters
    ----------
    published : path
        An .xlsx workbook, as it was issued.
    data : path, optional
        The counts, if the publication does not print them.
    output : path
        The template to write.
    **flags
        The flags of the command `adopt`, such as `published_sheet`, `method` and `formulas`.

    Returns
    -------
    Outcome
        `ok` is False, and nothing is written, if a table has a fault or is not matched exactly.
        `notes` lists what `fill` will demand, and what must be updated by hand.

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
    outcome = Outcome()
    run_adopt(AdoptRequest.of(published=published, data=data, output=output, **flags), outcome)
    return outcome.with_python_warnings()


def run_adopt(request: AdoptRequest, outcome: Outcome) -> None:
    book, output = _opened(request.published), request.output
    require_workbook_name(output, request.published)
    outcome.say(*request.unused, *[MANUAL] * book.calculates_manually)
    tables = selected_tables(request, outcome)
    _refuse_unless_one_sheet(tables)
    for fault in (fault for table in tables for fault in find_faults(table)):
        outcome.fail(fault.text, fault.place)
    counts = CountsAtHand(request, outcome)
    matches = [] if outcome.failures else list(match_tables(tables, counts, request))
    for found in matches:
        if not found.exact:
            unexplained = [str(step) for step in found.steps if step.state == "not explained"]
            outcome.fail(" ".join([found.verdict, *unexplained]), found.name)
    if not outcome.failures:
        content = _template(book, tables, matches, request.formulas, outcome)
    if outcome.failures:
        outcome.say("Nothing was written. The commands audit and match say more.")
        return
    write_bytes(output, content)
    outcome.wrote(output)


def _opened(path: Path) -> Workbook:
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise LifeTableError(
            f"adopt needs an .xlsx workbook. Open {path.name}, and save it as .xlsx."
        )
    book = Workbook(read_bytes(path), path.name)
    if book.sheet_named(SHEET_NAME) or named_inputs(book):
        raise LifeTableError(
            f"{path.name} is a template already. Use fill on it, or adopt the original."
        )
    return book


def _refuse_unless_one_sheet(tables: Sequence[Published]) -> None:
    sheets = dict.fromkeys(table.sheet.name if table.sheet else "" for table in tables)
    if "" in sheets:
        raise LifeTableError("adopt needs a table with its survivors, lx, from age 0.")
    if len(sheets) > 1:
        raise LifeTableError(
            f"adopt takes one sheet. Choose with `published_sheet`: {listing(sheets)}."
        )


def _template(
    book: Workbook,
    tables: Sequence[Published],
    matches: Sequence[Match],
    as_formulas: bool,
    outcome: Outcome,
) -> bytes:
    if len({found.sex for found in matches}) < len(matches):
        raise LifeTableError(
            "The tables on the sheet must each be for another sex, but they are: "
            f"{listing(f'{table.corner} {table.name}' for table in tables)}. Write the sex above "
            "each, or choose with `year` and `where`."
        )
    learn_from_excel(book, FUNCTIONS)
    assert tables[0].sheet is not None
    theirs = book.sheets[tables[0].sheet.name]
    with_formulas = set(book.formulas_in(theirs.name))
    names, labels = name_labels(theirs, tables, with_formulas)
    stale = stale_things(book, theirs, tables, with_formulas | labels)
    ours = OurSheet(book, stale, len(tables) > 1, as_formulas)
    blocks = []
    for table, found in zip(tables, matches, strict=True):
        blocks.append(ours.add(theirs, table, found))
        link_cells(theirs, table, blocks[-1], with_formulas)
        outcome.say(
            f"{found.verdict} Method: {found.method}. Options: "
            f"{found.options_text or 'the defaults'}.",
            name=found.name,
        )
        if blocks[-1].demanded:
            outcome.say(
                f"fill will ask for each period's own {listing(blocks[-1].demanded)}.",
                name=found.name,
            )
    names |= ours.all_names(has_year=input_name("year") in names, year=tables[0].year)
    add_names(book, {name: text for name, text in names.items() if not book.constant(name)})
    book.forget_calculation_chain()
    outcome.say(*(f"Update by hand: {text}" for text in stale))
    return proved(Workbook(book.to_bytes(), book.name), theirs.name, tables, blocks, outcome)
