"""`xl-lifetable table` and `release`: a life table for each year, sex and area in a data file."""

import sys
from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, FORMULAS, command, signing_flags, table_flags, together
from xl_lifetable.cli.report import reporting
from xl_lifetable.reports.languages import LANGUAGES

_publication_flags = together(
    click.option("--title", metavar="TEXT", help="The publication's title."),
    click.option("--source", metavar="TEXT", help="The source, to print under each table."),
    click.option(
        "--language",
        metavar="CODE|FILE",
        help=f"One of {', '.join(LANGUAGES)}, or a file from 'new words'.",
    ),
    table_flags(),
    FORMULAS,
    signing_flags,
    click.option(
        "--standard",
        type=FILE,
        help="For topals: a file of age and mx. Default: all the areas.",
    ),
    click.option(
        "--printed-counts",
        metavar="CELL",
        help="DATA is a publication: use the counts beside the table whose l0 is in this cell.",
    ),
)


@command("examples/synthetic.csv --title Synthetic --confidence 0.95 -o release.xlsx")
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, help="BOOK.xlsx, or BOOK.pdf.")
@_publication_flags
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
@click.option(
    "-o", "--output", type=FILE, help="OUT.csv, or OUT.xlsx or OUT.pdf for a publication."
)
@_publication_flags
@click.option(
    "--csv-style",
    type=click.Choice(["standard", "european"]),
    help="european has ; and decimal commas.",
)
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
            write_csv(
                sys.stdout.buffer, batch.keys, *batch.rows(), batch.options.header, job.csv_style
            )
