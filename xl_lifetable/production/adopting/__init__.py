"""Making last year's publication into this year's template.

our_sheet    the sheet that is added: each table's options, status and formula
linking      the published cells, as references to that sheet
stale        what the user must still update by hand
proving      the result, calculated and compared with the publication
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import read_bytes, require_workbook_name, write_bytes
from xl_lifetable.matching.auditing.faults import find_faults
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.entry import match_tables, selected_tables
from xl_lifetable.matching.search.result import Match
from xl_lifetable.production.adopting.linking import link_cells, name_labels
from xl_lifetable.production.adopting.our_sheet import SHEET_NAME, OurSheet
from xl_lifetable.production.adopting.proving import proved
from xl_lifetable.production.adopting.stale import stale_things
from xl_lifetable.production.outcome import Outcome
from xl_lifetable.workbooks.adding import add_names
from xl_lifetable.workbooks.calculate import learn_from_excel
from xl_lifetable.workbooks.inputs import named_inputs
from xl_lifetable.workbooks.workbook import Workbook


def adopt(
    published: str | Path,
    data: str | Path | None = None,
    output: str | Path | None = None,
    **flags: Any,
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
    adopt_sheet(Path(published), Path(data) if data else None, Path(output), flags, outcome)
    return outcome.with_python_warnings()


def adopt_sheet(
    published: Path, data: Path | None, output: Path, flags: Mapping[str, Any], outcome: Outcome
) -> None:
    population = Path(flags["population"]) if flags.get("population") else None
    if os.path.realpath(output) in {
        os.path.realpath(p) for p in (published, data, population) if p
    }:
        raise LifeTableError(f"-o {output} would replace an input file. Choose another name.")
    book = _opened(published)
    require_workbook_name(output, published)
    asked = {key: value for key, value in flags.items() if key not in ("formulas", "population")}
    tables, notes = selected_tables(published, data, population, asked), list[Note]()
    _refuse_unless_one_sheet(tables)
    for fault in (fault for table in tables for fault in find_faults(table)):
        outcome.fail(fault.text, fault.place)
    matches = (
        []
        if outcome.failures
        else list(match_tables(tables, published, data, population, asked, notes))
    )
    outcome.say(*notes)
    for found in matches:
        if not found.exact:
            unexplained = [str(step) for step in found.steps if step.state == "not explained"]
            outcome.fail(" ".join([found.verdict, *unexplained]), found.name)
    if not outcome.failures:
        content = _template(book, tables, matches, bool(flags.get("formulas")), outcome)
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
            f"adopt takes one sheet. Choose with --published-sheet: {listing(sheets)}."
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
            "each, or choose with --year and --where."
        )
    learn_from_excel(book)
    assert tables[0].sheet is not None
    theirs = book.sheets[tables[0].sheet.name]
    with_formulas = {at for f in book.formulas if f.sheet == theirs.name for at in f.area.cells()}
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
    add_names(book, ours.all_names(has_year="lt_in_year" in names, year=tables[0].year) | names)
    book.forget_calculation_chain()
    outcome.say(*(f"Update by hand: {text}" for text in stale))
    return proved(Workbook(book.to_bytes(), book.name), theirs.name, tables, blocks, outcome)
