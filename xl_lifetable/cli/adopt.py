"""`xl-lifetable adopt`: make a publication into the office's template."""

from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, command, flags_of
from xl_lifetable.cli.report import reporting
from xl_lifetable.jobs.keywords import AdoptFlags


@command("examples/synthetic_series.xlsx -o template.xlsx")
@click.argument("published", type=FILE)
@click.argument("data", type=FILE, required=False)
@click.option("-o", "--output", type=FILE, required=True, help="The template to write.")
@flags_of(AdoptFlags, "holds", "columns", "header", "confidence")
def adopt(published: Path, data: Path | None, output: Path, **flags: Any) -> None:
    """Make the PUBLISHED workbook into the template for its next edition.

    If counts are at hand, printed or in DATA, and a method gives every digit, fill will take
    counts. So it will if you state a method or options. Otherwise it takes your own qx or mx.
    """
    from xl_lifetable.jobs.adopt import run_adopt
    from xl_lifetable.jobs.request import AdoptRequest

    with reporting() as outcome:
        run_adopt(AdoptRequest.of(published=published, data=data, output=output, **flags), outcome)
