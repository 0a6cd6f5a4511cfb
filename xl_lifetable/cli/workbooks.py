"""What `recalc` and `fill` do with a workbook once it is ready."""

from pathlib import Path

from xl_lifetable.cli.report import say
from xl_lifetable.files.disk import write_bytes
from xl_lifetable.workbooks.calculate import Result, calculate
from xl_lifetable.workbooks.print_areas import fit_print_areas
from xl_lifetable.workbooks.store import store
from xl_lifetable.workbooks.workbook import Workbook


def calculate_and_report(book: Workbook) -> list[Result]:
    """Say what each LT_CHECK and LT_EXPLAIN found, and name every cell that failed."""
    results, said = calculate(book), set()
    for result in results:
        status = result.values.get(result.formula.position)
        is_status = status in result.statuses or str(status).startswith("ERROR: ")
        if isinstance(status, str) and is_status and ":" in status and status not in said:
            said.add(status)
            say(status, about=result.formula.place)
        if result.note:
            say(result.note, about=result.formula.place)
    for result in results:
        if result.failure:
            say(result.failure, about=result.formula.place)
    return results


def calculate_and_save(
    book: Workbook, origin: Path, output: Path, as_values: bool, *, is_refilled: bool = False
) -> None:
    results = calculate_and_report(book)
    failed = any(result.failure for result in results)
    if failed and as_values and output.resolve() == origin.resolve():
        say(f"{origin} is unchanged, since --values would put errors in place of its formulas.")
    else:
        store(book, results, as_values=as_values)
        if as_values or is_refilled:
            fit_print_areas(book)
        write_bytes(output, book.to_bytes())
        say(f"Wrote {output}.")
    if failed:
        raise SystemExit(1)
