"""`xl-lifetable table`: a life table for each year, sex and area in a data file."""

from pathlib import Path
from typing import Any

import click

from xl_lifetable.cli.flags import FILE, table_flags


@click.command()
@click.argument("data", type=FILE)
@click.option("-o", "--output", type=FILE, help="OUT.csv, or OUT.xlsx for a whole publication.")
@click.option("--standard", type=FILE, help="For topals: a file of age and mx; else all the areas.")
@table_flags()
def table(data: Path, **flags: Any) -> None:
    """Make a life table for each year, sex and area in DATA.

    DATA is an office's export, as text or a workbook; the command read shows how it is understood.
    Without -o, a terminal gets a rounded table and a pipe gets unrounded CSV.
    """
    from xl_lifetable.cli.production import produce

    if flags["output"] and flags["output"].suffix.lower() not in (".csv", ".xlsx"):
        raise click.BadParameter("the name must end in .csv or .xlsx.", param_hint="-o")
    if not produce(data, flags):
        raise SystemExit(1)
