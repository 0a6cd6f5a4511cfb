"""`xl-lifetable fill`: write data into a template and recalculate it."""

from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, command, flags_of
from xl_lifetable.cli.report import reporting
from xl_lifetable.jobs.keywords import FillFlags

_OUTPUT = 'The workbook to write. With braces, as in "{area} {year}.xlsx", one for each.'


@command("standard examples/synthetic.csv --sex male -o men.xlsx")
@click.argument("template")
@click.argument("data", type=FILE)
@click.option("-o", "--output", metavar="FILE", required=True, help=_OUTPUT)
@flags_of(FillFlags, "holds", "columns", "header", "abridged")
def fill(template: str, data: Path, output: str, **flags: Any) -> None:
    """Write DATA into TEMPLATE and calculate it.

    TEMPLATE is czso, cso, period-cohort, standard, hmd, ons, a workbook that adopt has made, or any
    workbook with named inputs. One workbook takes one area and period; the years of
    --year Y1-Y2 are pooled.
    """
    from xl_lifetable.jobs.fill import run_fill
    from xl_lifetable.jobs.request import FillRequest

    with reporting() as outcome:
        run_fill(FillRequest.of(template=template, data=data, output=output, **flags), outcome)
