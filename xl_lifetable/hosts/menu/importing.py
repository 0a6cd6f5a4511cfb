"""Import counts: into a template's inputs, or into a tidy sheet."""

from typing import Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.files.disk import FileError
from xl_lifetable.hosts.menu import publishing
from xl_lifetable.hosts.menu.context import Context, in_words, report
from xl_lifetable.hosts.menu.pointing import point_at_cells
from xl_lifetable.hosts.menu.replies import Reply, cells, new_sheet
from xl_lifetable.jobs.fill import run_fill
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.read import run_read
from xl_lifetable.jobs.request import FillRequest, JobRequest
from xl_lifetable.templates.inputs import named_inputs
from xl_lifetable.templates.template import Template
from xl_lifetable.xlsx.workbook import Workbook

TIDY_WIDTH = 13


def import_counts(context: Context) -> list[Reply]:
    inputs = named_inputs(context.workbook) if context.workbook else []
    if context.workbook and inputs and Template(context.workbook, inputs).is_adopted:
        return publishing.edition(context)  # Its titles and its proof need the whole job.
    into = _into_template if inputs else _into_a_sheet
    context.settings.setdefault("data", context.deaths())
    try:
        return into(context)
    except FileError as error:
        if "cells" in context.settings:
            raise
        point_at_cells(context, in_words(str(error)))
        return into(context)


def _into_a_sheet(context: Context) -> list[Reply]:
    context.require_room_for_a_sheet()

    def read(settings: dict[str, Any], outcome: Outcome) -> list[list[object]]:
        tidy = run_read(JobRequest.of(**settings), outcome)
        if not tidy.rows:
            raise FileError(outcome.failures[0] if outcome.failures else "It holds no counts.")
        if "population" not in (frame := tidy.frame()):
            raise LifeTableError("The file holds no population.", "population")
        return [list(frame), *frame.replace(float("inf"), "open").to_numpy(object).tolist()]

    rows, outcome = context.settled(read)
    context.ask(
        "sure", "yes", f"{report(outcome)}\n\nAdd these {len(rows) - 1:,} rows as a new sheet?"
    )
    return new_sheet("Counts", rows, [TIDY_WIDTH] * len(rows[0]))


def _into_template(context: Context) -> list[Reply]:
    book = context.workbook
    output = context.folder / context.book.name
    assert book is not None
    if locked := next(
        (one for one in named_inputs(book) if book.is_protected(one.sheet, one.area)), None
    ):
        raise LifeTableError(f"The sheet {locked.sheet.name} is protected, so unprotect it first.")

    def fill(settings: dict[str, Any], outcome: Outcome) -> None:
        run_fill(FillRequest.of(template=context.book, output=output, **settings), outcome)

    _, outcome = context.settled(fill)
    context.ask("sure", "yes", f"{report(outcome)}\n\nReplace the workbook's inputs by these?")
    filled = zip(named_inputs(book), named_inputs(Workbook.open(output)), strict=True)
    changed = (new for old, new in filled if old.block != new.block)
    return [cells(one.block, one.area.top, one.area.left, one.sheet.name) for one in changed]
