"""From a data file and a template to a workbook for each area and period.

data         the counts or rates for each workbook
joining      the slot that each table goes to; `rates` makes its qx
edition      one workbook, from its template to its proof
sheets       a new sheet for a new period
earlier      the values for a period before the latest
headings     the period and the area, wherever they are spelled
leftovers    the old figures that we cannot calculate
unfilled     the tables that take no new data
before       the new counts against those that the workbook held
file_names   a safe name for each workbook, from the braces in the output's
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.files.disk import is_same_file, read_bytes, require_workbook_name
from xl_lifetable.jobs.fill.data import Edition, editions_of
from xl_lifetable.jobs.fill.edition import fill_edition
from xl_lifetable.jobs.fill.file_names import file_names, has_braces
from xl_lifetable.jobs.keywords import FillFlags
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.recalc import save, without_collecting
from xl_lifetable.jobs.record import add_record, record_of
from xl_lifetable.jobs.request import FillRequest
from xl_lifetable.templates.built_in import FILLABLE, template_path
from xl_lifetable.templates.inputs import named_inputs
from xl_lifetable.templates.template import Template
from xl_lifetable.xlsx.workbook import Workbook


def fill(
    template: str | Path, data: str | Path, output: str | Path, **flags: Unpack[FillFlags]
) -> Outcome:
    """Write new counts or rates into a template, calculate it, and prove the result.

    Parameters
    ----------
    template : str or path
        A built-in template such as "czso", a workbook that `adopt` has made, or any workbook with
        named inputs.
    data : path
        The deaths, and the population unless `population` names another file.
    output : path
        The workbook to write. With braces, as in "{area} {year}.xlsx", there is one for each area
        and period.
    **flags
        The flags of the command `fill`, such as `year`, `sex`, `a0`, `area`, `revise` and `values`.

    Returns
    -------
    Outcome
        `files`, `notes`, `warnings` and `failures`. A workbook that fails does not stop the rest.

    Examples
    --------
    >>> import pathlib, xl_lifetable as lt
    >>> rows = ["0,40,10000", "1-14,25,150000", "15-64,1500,640000", "65+,7500,180000"]
    >>> _ = pathlib.Path("synthetic.csv").write_text("\\n".join(["age,deaths,population", *rows]))
    >>> lt.fill("standard", "synthetic.csv", "filled.xlsx", area="Synthetic").ok
    True
    """
    request = FillRequest.of(template=template, data=data, output=output, **flags)
    return Outcome.of(run_fill, request)


def run_fill(request: FillRequest, outcome: Outcome) -> None:
    outcome.say(*request.unused)
    path = template_path(str(request.template)) or Path(request.template)
    if not path.is_file():
        raise LifeTableError(
            f"There is no template {path}. Give a workbook, or one of {', '.join(FILLABLE)}."
        )
    require_workbook_name(request.output, path)
    if request.values and is_same_file(path, request.output):
        raise LifeTableError(
            f"`values` would take the formulas out of {path}. Choose another name."
        )
    content = read_bytes(path)
    book = Workbook(content, path.name)
    editions = editions_of(Template(book, named_inputs(book)), request, outcome)
    if request.edition:
        editions = [one for one in editions if one.name == request.edition]
        if not editions:
            raise LifeTableError(f"The data has nothing for {request.edition}. Check the file.")
    if has_braces(str(request.output)):
        _fill_each(content, path, editions, request, outcome)
    elif len(editions) == 1:
        _fill_one(book, editions[0], request, request.output, outcome)
    else:
        years = sorted({edition.year for edition in editions})
        raise LifeTableError(
            f"A workbook takes one area and period, but the data has {len(editions)}: "
            f"{listing(sorted(edition.name for edition in editions), 4)}. Choose with `year` and "
            '`where`, or put braces in `output`, as in "{area} {year}.xlsx".',
            *(("year", years) if len(years) > 1 else ("where", [one.where for one in editions])),
        )


def _fill_each(
    content: bytes, path: Path, editions: Sequence[Edition], request: FillRequest, outcome: Outcome
) -> None:
    taken = [path, *filter(None, [request.data, request.population])]
    targets = file_names(str(request.output), [edition.keys for edition in editions], taken)
    steps = zip(editions, targets, strict=True)
    for edition, target in outcome.tracker("Workbooks", steps, len(editions)):
        own = outcome.part(edition.name)
        try:
            _fill_one(Workbook(content, path.name), edition, request, target, own)
        except LifeTableError as error:
            own.fail(f"Error: {error}")
        outcome.take_in(own, edition.name)


def _fill_one(
    book: Workbook, edition: Edition, request: FillRequest, output: Path, outcome: Outcome
) -> None:
    with without_collecting():
        filled = fill_edition(book, edition, request, outcome)
    one_of_several = {"edition": edition.name} if has_braces(str(request.output)) else {}
    add_record(filled.book, record_of(request, **one_of_several))
    if one_of_several:
        output.parent.mkdir(parents=True, exist_ok=True)
    save(filled.book, filled.results, output, request.values, outcome, is_refilled=True)
    outcome.say(*filled.comparison)
