"""Tables for people to read, rounded as in their published layout."""

from collections.abc import Sequence

import click

from xl_lifetable.cli.report import printable
from xl_lifetable.core.columns import as_cell
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.methods.layout import Layout
from xl_lifetable.publishing.identity import Identified
from xl_lifetable.tables.table import LifeTable


def show(method: str, tables: Sequence[Identified]) -> None:
    """Plain columns, since a table fitted to a narrow terminal would lose digits."""
    for identity, table in tables:
        columns = [[key, *_texts(METHODS[method].layout, table, key)] for key in table.shown]
        widths = [max(map(len, column)) for column in columns]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in zip(*columns, strict=True)]
        click.secho(printable(" ".join([*identity.values(), f"({method})"])), bold=True)
        click.secho(lines[0], underline=True)
        click.echo("\n".join(lines[1:]) + "\n")


def _texts(layout: Layout, table: LifeTable, key: str) -> Sequence[str]:
    if key == "age":
        return table.ages.labels
    decimals = layout.column(key, table.lx[0]).decimals
    cells = map(as_cell, table.columns[key].tolist())
    return [cell if isinstance(cell, str) else f"{cell:.{decimals}f}" for cell in cells]
