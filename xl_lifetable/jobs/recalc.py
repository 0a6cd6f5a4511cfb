"""Calculating a workbook, and saving or checking the results."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from xl_lifetable.calc.calculate import Result
from xl_lifetable.calc.store import store
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import is_same_file, require_workbook_name, write_bytes
from xl_lifetable.jobs.differences import differences
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.templates.print_areas import fit_print_areas
from xl_lifetable.templates.values_only import mark_as_values
from xl_lifetable.xlsx.workbook import Workbook


@dataclass(frozen=True)
class RecalcRequest:
    book: Path
    output: Path | None = None
    values: bool = False
    check: bool = False


def recalc(
    book: str | Path, output: str | Path | None = None, *, values: bool = False, check: bool = False
) -> Outcome:
    """Calculate every formula of a workbook, without a spreadsheet program.

    Parameters
    ----------
    book : path
        An .xlsx or .xlsm workbook.
    output : path, optional
        Where to write it. Default: in place of `book`.
    values : bool
        Replace the formulas by their results.
    check : bool
        Write nothing, and list the cells whose stored values are out of date.

    Returns
    -------
    Outcome
        `failures` names each cell that could not be calculated, and `differences` each that is out
        of date. `ok` is True if there is neither.

    Examples
    --------
    >>> import openpyxl, xl_lifetable as lt
    >>> book = openpyxl.Workbook()
    >>> book.active["A1"] = "=6*7"
    >>> book.save("book.xlsx")
    >>> lt.recalc("book.xlsx").ok, lt.recalc("book.xlsx", check=True).differences
    (True, [])
    """
    request = RecalcRequest(Path(book), Path(output) if output else None, values, check)
    return Outcome.of(run_recalc, request)


def run_recalc(request: RecalcRequest, outcome: Outcome) -> None:
    if request.check and (request.output or request.values):
        raise LifeTableError("`check` writes nothing, so it cannot go with `output` or `values`.")
    path = request.book
    output = request.output or request.book
    require_workbook_name(output, path)
    with without_collecting():
        book = Workbook.open(path)
        results = calculate_and_report(book, outcome)
        if request.values and outcome.failures and is_same_file(path, output):
            outcome.say(f"{path} is unchanged, since `values` would put errors in its cells.")
        elif not request.check:
            store(book, results)
            save(book, results, output, request.values, outcome)
        else:
            _list_differences(book, results, outcome)


def _list_differences(book: Workbook, results: list[Result], outcome: Outcome) -> None:
    for place, *pair in differences(book, results):
        stored, calculated = ("blank" if value in (None, "") else value for value in pair)
        outcome.differences.append(f"{place}: stored {stored}, calculated {calculated}")


def calculate_and_report(book: Workbook, outcome: Outcome) -> list[Result]:
    """Name every cell that failed."""
    results = calculate(book)
    report_statuses(results, outcome)
    for result in results:
        if result.failure:
            outcome.fail(result.failure, result.formula.place)
    return results


def report_statuses(results: Iterable[Result], outcome: Outcome) -> None:
    """Say once what each LT_CHECK and LT_EXPLAIN found."""
    reported = set()
    for result in results:
        status = result.values.get(result.formula.position)
        is_status = status in result.statuses or str(status).startswith(("ERROR: ", "WARNING: "))
        if isinstance(status, str) and is_status and ":" in status and status not in reported:
            reported.add(status)
            say = Note if status.startswith("OK") else warning
            outcome.pass_on(say(f"{result.formula.place}: {status}"))
        if result.note:
            outcome.say(result.note, name=result.formula.place)


def save(
    book: Workbook,
    results: list[Result],
    output: Path,
    as_values: bool,
    outcome: Outcome,
    *,
    is_refilled: bool = False,
) -> None:
    """`book` has its results stored already."""
    if as_values:
        store(book, results, as_values=True)
        mark_as_values(book)
    if as_values or is_refilled:
        fit_print_areas(book)
    write_bytes(output, book.to_bytes())
    outcome.wrote(output)


@contextmanager
def without_collecting() -> Iterator[None]:
    """Nearly all that is made is kept to the end, so collecting garbage only costs time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # With unfreeze, this makes it all old, so that no collection is due.
        gc.unfreeze()
        gc.enable()
