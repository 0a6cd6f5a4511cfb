"""Calculating a workbook, and saving or checking the results."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import read_bytes, require_workbook_name, write_bytes
from xl_lifetable.production.outcome import Outcome
from xl_lifetable.workbooks.calculate import Result, calculate
from xl_lifetable.workbooks.differences import differences
from xl_lifetable.workbooks.print_areas import fit_print_areas
from xl_lifetable.workbooks.store import store
from xl_lifetable.workbooks.workbook import Workbook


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
    outcome = Outcome()
    recalculate(Path(book), Path(output) if output else None, values, check, outcome)
    return outcome.with_python_warnings()


def recalculate(
    path: Path, output: Path | None, values: bool, check: bool, outcome: Outcome
) -> None:
    if check and (output or values):
        raise LifeTableError("--check writes nothing, so it cannot go with -o or --values.")
    require_workbook_name(output or path, path)
    with _without_collecting():
        book = Workbook(read_bytes(path), path.name)
        results = calculate_and_report(book, outcome)
        if not check:
            save(book, results, path, output or path, values, outcome)
            return
        for place, *pair in differences(book, results):
            stored, calculated = ("blank" if value in (None, "") else value for value in pair)
            outcome.differences.append(f"{place}: stored {stored}, calculated {calculated}")


def calculate_and_report(book: Workbook, outcome: Outcome) -> list[Result]:
    """Say what each LT_CHECK and LT_EXPLAIN found, and name every cell that failed."""
    results, reported = calculate(book), set()
    for result in results:
        status = result.values.get(result.formula.position)
        is_status = status in result.statuses or str(status).startswith(("ERROR: ", "WARNING: "))
        if isinstance(status, str) and is_status and ":" in status and status not in reported:
            reported.add(status)
            level = "note" if status.startswith("OK") else "warning"
            outcome.pass_on(Note(f"{result.formula.place}: {status}", level=level))  # type: ignore[arg-type]
        if result.note:
            outcome.say(result.note, name=result.formula.place)
    for result in results:
        if result.failure:
            outcome.fail(result.failure, result.formula.place)
    return results


def save(
    book: Workbook,
    results: list[Result],
    origin: Path,
    output: Path,
    as_values: bool,
    outcome: Outcome,
    *,
    is_refilled: bool = False,
) -> None:
    failed = any(result.failure for result in results)
    if failed and as_values and os.path.realpath(output) == os.path.realpath(origin):
        outcome.say(
            f"{origin} is unchanged, since --values would put errors in place of its formulas."
        )
        return
    store(book, results, as_values=as_values)
    if as_values or is_refilled:
        fit_print_areas(book)
    write_bytes(output, book.to_bytes())
    outcome.wrote(output)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Nearly all that is made is kept to the end, so collecting garbage only costs time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()  # With unfreeze, this makes it all old, so that no collection is due.
        gc.unfreeze()
        gc.enable()
