"""A batch as a workbook, of values or of formulas."""

import math
from collections.abc import Sequence

from xl_lifetable.api.batch import Batch
from xl_lifetable.api.table import LifeTable
from xl_lifetable.core.errors import LifeTableError, about
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.record import record_of
from xl_lifetable.jobs.request import ReleaseRequest, TableRequest
from xl_lifetable.reports.drawing import FIRST_ROW
from xl_lifetable.reports.publication import Imprint, publication
from xl_lifetable.reports.release.figures import Release
from xl_lifetable.reports.summary import Entry
from xl_lifetable.reports.words import load_words
from xl_lifetable.templates.formulas.rates import Calculation
from xl_lifetable.xlsx.workbook import Workbook

FORMULA_TOLERANCE = 1e-10  # relative; formulas and Python round in another order


def publication_bytes(
    batch: Batch, provenance: Sequence[tuple[str, str]], request: TableRequest, outcome: Outcome
) -> bytes:
    outcomes = dict(batch.tables()) | batch.failures
    calculations = {
        table: Calculation(batch.method, stack.counts.table(row), stack.sex, stack.options)
        for stack in (batch.stacks if request.formulas else ())
        for row, table in enumerate(stack.tables.tolist())
    }
    identities = enumerate(batch.identities())
    entries = [Entry(identity, outcomes[t], calculations.get(t)) for t, identity in identities]
    words = load_words(request.language)
    release = None
    if isinstance(request, ReleaseRequest):
        options = [stack.options for stack in batch.stacks]
        is_single = batch.stacks[0].counts.ages.is_single
        release = Release(batch.method, options, entries, words, is_single)
    imprint = Imprint(words, request.title, request.source, provenance, record_of(request))
    made = publication(batch.method, entries, imprint, release)
    if not calculations:
        return made.content
    if any(work.is_fitted for work in calculations.values()):
        outcome.say("The fitted rates are values. A sheet warns if one of its counts is changed.")
    return _calculated(made.content, entries, made.sheets)


def _calculated(content: bytes, entries: Sequence[Entry], sheets: Sequence[str | None]) -> bytes:
    """The formulas are calculated as they were written, and must give Python's table."""
    from xl_lifetable.templates.calculating import recalculate

    recalculate(book := Workbook(content, "The publication"))
    for entry, name in zip(entries, sheets, strict=True):
        if name is None or not isinstance(table := entry.outcome, LifeTable):
            continue
        for row, values in enumerate(table.rows()):
            for column, (key, value) in enumerate(zip(table.shown, values, strict=True), 1):
                cell = book.sheets[name].values.get((FIRST_ROW + row, column))
                if isinstance(value, float) and key != "age" and not _is_near(cell, value):
                    fault = (
                        f"Plain formulas give {cell} for {key} at age {table.ages.labels[row]}, "
                        f"and the method gives {value}. Nothing was written. Leave out `formulas`."
                    )
                    raise LifeTableError(about(" ".join(entry.identity.values()), fault))
    return book.to_bytes()


def _is_near(cell: object, value: float) -> bool:
    return isinstance(cell, float) and math.isclose(
        cell, value, rel_tol=FORMULA_TOLERANCE, abs_tol=1e-14
    )
