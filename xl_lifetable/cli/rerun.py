"""`xl-lifetable rerun`: make a workbook again from its record."""

from pathlib import Path

import click

from xl_lifetable.cli.flags import FILE, command
from xl_lifetable.cli.report import reporting


@command("release.xlsx --check --data examples")
@click.argument("book", type=FILE)
@click.option(
    "--check", is_flag=True, help="Name each changed input and figure; exit with 1 if any."
)
@click.option("-o", "--output", type=FILE, help='Default, without --check: "BOOK rerun.xlsx".')
@click.option(
    "--data",
    metavar="FOLDER",
    type=click.Path(file_okay=False, path_type=Path),
    help="Where the inputs are. Default: beside BOOK.",
)
def rerun(book: Path, check: bool, output: Path | None, data: Path | None) -> None:
    """Make BOOK again, from the record that table, release, adopt or fill left in it."""
    from xl_lifetable.jobs.rerun import RerunRequest, run_rerun

    with reporting() as outcome:
        run_rerun(RerunRequest(book, check, output, data), outcome)
