"""`xl-lifetable table` and `release`: a life table for each year, sex and area in a data file."""

import sys
from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, command, flags_of
from xl_lifetable.cli.report import reporting
from xl_lifetable.jobs.keywords import TableFlags

_standard_flag = click.option(
    "--standard", type=FILE, help="For topals: a file of age and mx. Default: all the areas."
)


@command("examples/synthetic.csv --title Synthetic --confidence 0.95 -o release.xlsx")
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, help="BOOK.xlsx, or BOOK.pdf.")
@flags_of(TableFlags, "holds", "csv_style")
@_standard_flag
def release(data: Path, output: Path, **flags: Any) -> None:
    """Make the annual release from DATA.

    Its headline figures, charts, causes of change and method stand before all the tables.
    """
    from xl_lifetable.jobs.request import ReleaseRequest
    from xl_lifetable.jobs.table import run_table

    with reporting() as outcome:
        run_table(ReleaseRequest.of(data=data, output=output, **flags), outcome)
        if outcome.files:
            outcome.say(f"Wrote {output}.")


@command("examples/synthetic.csv --method czso -o tables.xlsx")
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, help="OUT.csv; or OUT.xlsx or OUT.pdf, to publish.")
@flags_of(TableFlags, "holds")
@_standard_flag
def table(data: Path, output: Path | None, **flags: Any) -> None:
    """Make a life table for each year, sex and area in DATA.

    DATA is an office's export, as text or a workbook; the command read shows how it is understood.
    Without -o, a terminal gets a rounded table and a pipe gets unrounded CSV.
    """
    from xl_lifetable.cli.terminal import show_tables
    from xl_lifetable.jobs.request import TableRequest
    from xl_lifetable.jobs.table import make_tables, write_as_csv, write_tables

    with reporting() as outcome:
        job = TableRequest.of(data=data, output=output, **flags)
        tables = make_tables(job, outcome)
        if output or not (batch := tables.batch).made:
            write_tables(tables, job, outcome)
        elif sys.stdout.isatty():
            show_tables(batch)
        else:
            write_as_csv(sys.stdout.buffer, batch, job)
