"""`xl-lifetable table`: a life table for each year, sex and area in a data file."""

import sys
from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, FORMULAS, table_flags
from xl_lifetable.cli.report import reporting


@click.command()
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, help="OUT.csv, or OUT.xlsx for a whole publication.")
@click.option("--title", metavar="TEXT", help="The publication's title.")
@click.option("--source", metavar="TEXT", help="The source, to print under each table.")
@FORMULAS
@click.option(
    "--standard", type=FILE, help="For topals: a file of age and mx. Default: all the areas."
)
@click.option(
    "--printed-counts",
    metavar="CELL",
    help="DATA is a publication: use the counts beside the life table whose l0 is in this cell.",
)
@table_flags()
def table(data: Path, output: Path | None, **flags: Any) -> None:
    """Make a life table for each year, sex and area in DATA.

    DATA is an office's export, as text or a workbook; the command read shows how it is understood.
    Without -o, a terminal gets a rounded table and a pipe gets unrounded CSV.
    """
    from xl_lifetable.cli.terminal import show_tables
    from xl_lifetable.jobs.request import TableRequest
    from xl_lifetable.jobs.table import make_tables, write_tables
    from xl_lifetable.reports.csv_output import write_csv

    with reporting() as outcome:
        job = TableRequest.of(data=data, output=output, **flags)
        tables = make_tables(job, outcome)
        if output or not (batch := tables.batch).made:
            write_tables(tables, job, outcome)
        elif sys.stdout.isatty():
            show_tables(batch)
        else:
            write_csv(sys.stdout.buffer, batch.keys, *batch.rows(), batch.options.header)
