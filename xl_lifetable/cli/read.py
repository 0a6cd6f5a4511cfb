"""`xl-lifetable read`: a data file as it is understood."""

import sys
from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, command, flags_of
from xl_lifetable.cli.report import reporting
from xl_lifetable.files.disk import require_suffix, whole_file
from xl_lifetable.jobs.keywords import DataFlags
from xl_lifetable.jobs.request import JobRequest


@command("examples/synthetic.csv")
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, help="OUT.csv")
@flags_of(DataFlags)
def read(data: Path, output: Path | None, **flags: Any) -> None:
    """Show DATA as it is understood.

    A terminal gets a summary. A pipe, or -o, gets tidy CSV with a row for each age group, which
    can be corrected by hand and given to table.
    """
    from xl_lifetable.cli.terminal import show_summary
    from xl_lifetable.jobs.read import run_read
    from xl_lifetable.reports.csv_output import write_csv

    if output:
        require_suffix(output, ".csv")
    with reporting() as outcome:
        tidy = run_read(JobRequest.of(data=data, output=output, **flags), outcome)
        if tidy.rows and output:
            with whole_file(output) as file:
                write_csv(file, tidy.keys(), *tidy.columns())
        elif tidy.rows and sys.stdout.isatty():
            show_summary(tidy)
        elif tidy.rows:
            write_csv(sys.stdout.buffer, tidy.keys(), *tidy.columns())
