"""`xl-lifetable recalc`: calculate a workbook without a spreadsheet program."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from xl_lifetable.cli.flags import FILE
from xl_lifetable.cli.report import printable, say
from xl_lifetable.files.disk import read_bytes


@click.command()
@click.argument("path", metavar="BOOK", type=FILE)
@click.option("-o", "--output", type=FILE, help="Write here instead of replacing BOOK.")
@click.option("--values", is_flag=True, help="Replace the formulas by their results.")
@click.option("--check", is_flag=True, help="Write nothing; list the cells that are out of date.")
def recalc(path: Path, output: Path | None, values: bool, check: bool) -> None:
    """Calculate every formula in BOOK and store the results."""
    from xl_lifetable.cli.workbooks import calculate_and_report, calculate_and_save
    from xl_lifetable.workbooks.differences import differences
    from xl_lifetable.workbooks.workbook import Workbook

    if check and (output or values):
        raise click.UsageError("--check writes nothing, so it cannot go with -o or --values.")
    click.get_current_context().with_resource(_without_collecting())
    book = Workbook(read_bytes(path), path.name)
    if not check:
        calculate_and_save(book, path, output or path, values)
        return
    results = calculate_and_report(book)
    stale = list(differences(book, results))
    for place, *pair in stale:
        stored, calculated = ("blank" if value in (None, "") else value for value in pair)
        click.echo(printable(f"{place}: stored {stored}, calculated {calculated}"))
    say(f"{len(stale)} cell(s) differ." if stale else "No stored value differs.")
    if stale or any(result.failure for result in results):
        raise SystemExit(1)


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
