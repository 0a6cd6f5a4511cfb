"""From a data file and a template to a workbook for each area and period.

fillings     what each sex's inputs are to hold
file_names   a safe name for each workbook, from the braces in -o
before       the new counts against those that the workbook held
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.files.disk import read_bytes, require_workbook_name
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.production.filling.before import compare_with_before, held_tables
from xl_lifetable.production.filling.file_names import file_names, has_braces
from xl_lifetable.production.filling.fillings import fillings_of, option_cells
from xl_lifetable.production.job import Job
from xl_lifetable.production.outcome import Outcome
from xl_lifetable.production.recalculating import calculate_and_report, save
from xl_lifetable.publishing.identity import area_of
from xl_lifetable.reading.pair.periods import Plan
from xl_lifetable.reading.source import Source
from xl_lifetable.workbooks import fill as filler
from xl_lifetable.workbooks.calculate import learn_from_excel
from xl_lifetable.workbooks.inputs import inputs_to_fill, named_inputs
from xl_lifetable.workbooks.templates import FILLABLE, template_path
from xl_lifetable.workbooks.workbook import Workbook

Progress = Callable[[Iterable[Any], int], Iterable[Any]]


def fill(template: str | Path, data: str | Path, output: str | Path, **flags: Any) -> Outcome:
    """Write new counts into a template, and calculate it.

    Parameters
    ----------
    template : str or path
        A built-in template such as "czso", a workbook that `adopt` has made, or any workbook with
        the lt_in_ names.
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
    fill_workbooks(template, data, output, flags, outcome)
    return outcome.with_python_warnings()


def fill_workbooks(
    template: str | Path,
    data: str | Path,
    output: str | Path,
    flags: Mapping[str, Any],
    outcome: Outcome,
    progress: Progress = lambda steps, _: steps,
) -> None:
    path, job = template_path(str(template)) or Path(template), Job.of(data, output, flags)
    if not path.is_file():
        raise LifeTableError(
            f"There is no template {template}. Give a workbook, or one of {', '.join(FILLABLE)}."
        )
    content = read_bytes(path)
    book = Workbook(content, path.name)
    require_workbook_name(Path(output), path)
    periods = _periods(book, job, outcome)
    if not has_braces(str(output)):
        if len(periods) > 1:
            raise LifeTableError(
                f"A workbook takes one area and period, but the data has {len(periods)}: "
                f"{listing(sorted(map(_name, periods)), 4)}. Choose with --year and --where, or "
                "put "
                'braces in -o, as in "{area} {year}.xlsx".'
            )
        _fill_one(book, path, periods[0], job, Path(output), outcome)
        return
    taken = [path, job.data, *filter(None, [job.population])]
    targets = file_names(str(output), [_keys(plans, job) for plans in periods], taken)
    for plans, target in progress(zip(periods, targets, strict=True), len(periods)):
        own = outcome.part(_name(plans))
        try:
            _fill_one(Workbook(content, path.name), path, plans, job, target, own)
        except LifeTableError as error:
            own.fail(f"Error: {error}")
        outcome.take_in(own, _name(plans))


def _periods(book: Workbook, job: Job, outcome: Outcome) -> list[list[Plan]]:
    """For each area and period, a plan for each sex."""
    named, declared = job.flags.get("method"), book.template_method
    method = find_method(named or declared)
    if declared and method is not find_method(declared):
        raise LifeTableError(f"{book.name} is a {declared} template. Leave out --method.")
    option_cells(job, {target.key for target in named_inputs(book)})
    pool = job.flags.get("pool") or (None if job.request.year else 1)
    request = replace(job.request, pool=pool, by_age_reached=method.by_age_reached)
    source = Source(job.data, job.population, request)
    plans = source.plans(request, source.notes)
    wants_total = book.is_adopted and any(target.sex == "total" for target in named_inputs(book))
    if wants_total and {plan.sex for plan in plans} == {"male", "female"}:
        plans += source.plans(replace(request, sex="total"), source.notes)
    outcome.say(*source.notes)
    job.refuse_shared_births(len(plans))
    periods: dict[tuple[str, ...], list[Plan]] = {}
    for plan in plans:
        periods.setdefault(tuple(v for k, v in plan.identity.items() if k != "sex"), []).append(
            plan
        )
    if "{sex}" in str(job.output).lower():
        return [[plan] for plan in plans]
    return list(periods.values())


def _fill_one(
    book: Workbook, origin: Path, plans: Sequence[Plan], job: Job, output: Path, outcome: Outcome
) -> None:
    learn_from_excel(book)
    inputs = inputs_to_fill(book, job.flags.get("template_sheet"), list(plans[0].identity.values()))
    fillings, held = fillings_of(plans, job, inputs, outcome), held_tables(book, inputs)
    outcome.say(*filler.fill(book, inputs, fillings))
    filled = Workbook(book.to_bytes(), book.name)
    results = calculate_and_report(filled, outcome)
    if has_braces(str(job.output)):
        try:
            output.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LifeTableError(
                f"Cannot make the folder {output.parent}: {error.strerror}."
            ) from None
    save(filled, results, origin, output, bool(job.flags.get("values")), outcome, is_refilled=True)
    outcome.say(*compare_with_before(filled, held, fillings))


def _name(plans: Sequence[Plan]) -> str:
    return f"{plans[0].identity.get('year', '')} {area_of(plans[0].identity)}".strip()


def _keys(plans: Sequence[Plan], job: Job) -> dict[str, str]:
    identity = plans[0].identity
    area = {"area": area} if (area := job.flags.get("area") or area_of(identity)) else {}
    return area | identity | {"sex": plans[0].sex}
