"""`xl-lifetable compare`: what changed between two editions."""

import sys
from pathlib import Path

import click

from xl_lifetable.cli.flags import FILE, command
from xl_lifetable.cli.report import printable, reporting


@command("examples/synthetic_series.xlsx examples/synthetic_series.xlsx")
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@click.option("-o", "--output", type=FILE, help="BOOK.xlsx or OUT.csv.")
def compare(old: Path, new: Path, output: Path | None) -> None:
    """Compare the life tables in OLD and NEW, by period, sex and area.

    Each may be any file that audit reads. The exit status is 0 if nothing differs, and otherwise 1.
    """
    from xl_lifetable.jobs.compare import CompareRequest, run_compare
    from xl_lifetable.matching.revisions import Revision
    from xl_lifetable.reports.revisions import as_csv, rows_of

    with reporting() as outcome:
        found = run_compare(CompareRequest(old, new, output), outcome)
        if output is None and not sys.stdout.isatty():
            click.echo(as_csv(found), nl=False)
        elif output is None:
            import pandas as pd

            rows = [
                [printable(c) if isinstance(c, str) else f"{c:.2f}" for c in row]
                for row in rows_of(found)
            ]
            click.echo(pd.DataFrame(rows, columns=Revision.KEYS).to_string(index=False))
