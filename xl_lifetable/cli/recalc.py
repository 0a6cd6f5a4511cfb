"""`xl-lifetable recalc`: calculate a workbook without a spreadsheet program."""

from pathlib import Path

import click

from xl_lifetable.cli.flags import FILE, command
from xl_lifetable.cli.report import printable, reporting, say


@command("standard.xlsx --check")
@click.argument("path", metavar="BOOK", type=FILE)
@click.option("-o", "--output", type=FILE, help="Write here instead of replacing BOOK.")
@click.option("--values", is_flag=True, help="Replace the formulas by their results.")
@click.option("--check", is_flag=True, help="Write nothing; list the cells that are out of date.")
def recalc(path: Path, output: Path | None, values: bool, check: bool) -> None:
    """Calculate every formula in BOOK and store the results."""
    from xl_lifetable.jobs.recalc import RecalcRequest, run_recalc

    with reporting() as outcome:
        run_recalc(RecalcRequest(path, output, values, check), outcome)
        for difference in outcome.differences:
            click.echo(printable(difference))
        if check:
            count = len(outcome.differences)
            say(f"{count} cell(s) differ." if count else "No stored value differs.")
