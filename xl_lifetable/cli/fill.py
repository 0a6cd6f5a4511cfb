"""`xl-lifetable fill`: write data into a template and recalculate it."""

from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, command, signing_flags, table_flags
from xl_lifetable.cli.report import reporting


@command("standard examples/synthetic.csv --sex male -o men.xlsx")
@click.argument("template")
@click.argument("data", type=FILE)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    required=True,
    help='The workbook to write. With braces, as in "{area} {year}.xlsx", one for each.',
)
@click.option("--values", is_flag=True, help="Replace the formulas by their results.")
@click.option("--area", metavar="NAME", help="The area's name, for the titles.")
@click.option(
    "--template-sheet", metavar="NAME", help="The sheet to fill, if several have the same names."
)
@click.option("--revise", is_flag=True, help="Replace a period that has a sheet already.")
@table_flags("columns", "header", "abridged")
@signing_flags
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
