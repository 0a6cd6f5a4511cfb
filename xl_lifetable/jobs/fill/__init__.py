"""From a data file and a template to a workbook for each area and period.

fillings     the data for each workbook, and the slot that each table goes to
file_names   a safe name for each workbook, from the braces in -o
before       the new counts against those that the workbook held
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Unpack

from xl_lifetable.calc.calculate import learn_from_excel
from xl_lifetable.calc.store import store
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import read_bytes, require_workbook_name
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.jobs.fill.before import compare_with_before, held_tables
from xl_lifetable.jobs.fill.file_names import file_names, has_braces
from xl_lifetable.jobs.fill.fillings import Period, joined, periods_of
from xl_lifetable.jobs.keywords import FillFlags
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.recalc import calculate_and_report, is_same_file, save
from xl_lifetable.jobs.request import FillRequest
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.templates import names
from xl_lifetable.templates.built_in import FILLABLE, template_path
from xl_lifetable.templates.calculating import MANUAL, recalculated
from xl_lifetable.templates.printed import printed_tables
from xl_lifetable.templates.proof import prove
from xl_lifetable.templates.template import Template
from xl_lifetable.templates.writing import Pairs, write_inputs
from xl_lifetable.xlsx.workbook import Workbook


def fill(
    template: str | Path, data: str | Path, output: str | Path, **flags: Unpack[FillFlags]
) -> Outcome:
    """Write new counts into a template, and calculate it.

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
        The flags of the command `fill`, such as `year`, `sex`, `a0`, `area` and `values`.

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
    outcome = Outcome()
    run_fill(FillRequest.of(template=template, data=data, output=output, **flags), outcome)
    return outcome.with_python_warnings()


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
    periods = periods_of(book, request, outcome)
    if has_braces(str(request.output)):
        _fill_each(content, path, periods, request, outcome)
    elif len(periods) == 1:
        _fill_one(book, periods[0], request, request.output, outcome)
    else:
        years = sorted({period.keys.get("year", "") for period in periods})
        raise LifeTableError(
            f"A workbook takes one area and period, but the data has {len(periods)}: "
            f"{listing(sorted(period.name for period in periods), 4)}. Choose with `year` and "
            '`where`, or put braces in `output`, as in "{area} {year}.xlsx".',
            *(("year", years) if len(years) > 1 else ("where", [p.where for p in periods])),
        )


def _fill_each(
    content: bytes, path: Path, periods: Sequence[Period], request: FillRequest, outcome: Outcome
) -> None:
    taken = [path, *filter(None, [request.data, request.population])]
    targets = file_names(str(request.output), [period.keys for period in periods], taken)
    steps = zip(periods, targets, strict=True)
    for period, target in outcome.tracker("Workbooks", steps, len(periods)):
        own = outcome.part(period.name)
        try:
            _fill_one(Workbook(content, path.name), period, request, target, own)
        except LifeTableError as error:
            own.fail(f"Error: {error}")
        outcome.take_in(own, period.name)


def _fill_one(
    book: Workbook, period: Period, request: FillRequest, output: Path, outcome: Outcome
) -> None:
    learn_from_excel(book, FUNCTIONS)
    choice = request.template_sheet, period.labels
    template, notes = Template.load(book, *choice), list[Note]()
    pairs = joined(template, period, request, notes)
    notes += _check_formulas(template, pairs)
    is_stored = all(f.position in book.sheets[f.sheet].values for f in book.formulas)
    old = (
        template if is_stored else Template.load(recalculated(book.to_bytes(), book.name), *choice)
    )
    before, held = printed_tables(old), held_tables(old)
    notes += _to_update_by_hand(template, pairs)
    written = write_inputs(template, pairs, notes)
    outcome.say(*dict.fromkeys(notes))

    filled = Workbook(book.to_bytes(), book.name)
    results = calculate_and_report(filled, outcome)
    store(filled, results)
    new = Template.load(filled, *choice)
    prove(new, before, written)
    if has_braces(str(request.output)):
        output.parent.mkdir(parents=True, exist_ok=True)
    save(filled, results, output, request.values, outcome, is_refilled=True)
    outcome.say(*compare_with_before(new, held, pairs))


def _check_formulas(template: Template, pairs: Pairs) -> list[Note]:
    """That they will follow new counts."""
    book = template.book
    if not book.formulas:
        raise LifeTableError(
            f"{book.name} has no formulas, so new counts would change no result. Fill a workbook "
            "that has them. To make a published table into one, use adopt."
        )
    if any(book.definition(names.FITTED_NAME, one.sheet.name) for one in template.inputs):
        raise LifeTableError(
            f"The fitted rates in {book.name} are values, so they would not follow new counts. "
            "Make the workbook without `formulas`, and fill that. `values` then gives one that "
            "needs no add-in."
        )
    notes = [MANUAL] if book.calculates_manually else []
    if template.is_adopted or template.declared_method:
        return notes
    counts = (slot.inputs[key] for slot, _ in pairs for key in COUNTS)
    return notes + [note for target in counts for note in template.readers.check(target)]


def _to_update_by_hand(template: Template, pairs: Pairs) -> list[Note]:
    texts = template.book.texts_at(names.STALE_NAME)
    if all(slot.held("sex") == filling.sex for slot, filling in pairs):
        texts = [text for text in texts if not text.startswith(names.STALE_SEX)]
    return [warning(f"Update these by hand: {' '.join(texts)}")] if texts else []
