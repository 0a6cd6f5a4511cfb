"""Tables and summaries for people to read."""

from collections import Counter
from collections.abc import Sequence

import click
import numpy as np

from xl_lifetable.api.batch import Batch
from xl_lifetable.api.table import LifeTable
from xl_lifetable.cli.report import printable
from xl_lifetable.core.ages import age_label
from xl_lifetable.core.columns import as_cell
from xl_lifetable.core.errors import listing
from xl_lifetable.methods.layout import Layout
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.reading.tidy import Tidy

MOST_TOTALS = 20


def show_tables(batch: Batch) -> None:
    """Rounded as in their published layout."""
    identities = batch.identities()
    method = batch.method
    for number, table in batch.tables():
        heading = " ".join([*identities[number].values(), f"({method.name})"])
        click.secho(printable(heading), bold=True)
        show_columns([[key, *_texts(method.layout, table, key)] for key in table.shown])


def show_summary(tidy: Tidy) -> None:
    """Each dimension with its values, the age groups, and the totals."""
    keys = tidy.keys()
    for name in keys:
        values = keys[name].unique().tolist()
        click.echo(printable(f"{name} ({len(values)}): {_ends(values)}"))
    groups = Counter(
        tuple(map(age_label, r["age"], r["age"] + np.nan_to_num(r["n"], nan=1, posinf=np.inf)))
        for r in tidy.rows.values()
    )
    for labels, tables in groups.most_common(3):
        share = f", in {tables} table(s)" if len(groups) > 1 else ""
        click.echo(f"age ({len(labels)}): {_ends(labels)}{share}")
    shown = list(tidy.rows)[:MOST_TOTALS]
    columns = [[str(name), *map(printable, keys[name].iloc[shown])] for name in keys]
    for measure in (m for m in COUNTS if any(m in rows for rows in tidy.rows.values())):
        totals = (np.sum(tidy.rows[table].get(measure, np.nan)) for table in shown)
        columns.append([measure, *("incomplete" if np.isnan(t) else f"{t:,.0f}" for t in totals)])
    click.echo()
    show_columns(columns)
    if len(tidy.rows) > len(shown):
        click.echo(f"and {len(tidy.rows) - len(shown):,} more tables. -o FILE.csv gives them all.")


def show_columns(columns: Sequence[Sequence[str]]) -> None:
    """Plain columns, since a table fitted to a narrow terminal would lose digits."""
    widths = [max(map(len, column)) for column in columns]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in zip(*columns, strict=True)]
    click.secho(lines[0], underline=True)
    click.echo("\n".join(lines[1:]) + "\n")


def _ends(values: Sequence[str]) -> str:
    return listing(values if len(values) <= 9 else [*values[:5], "...", *values[-3:]], 9)


def _texts(layout: Layout, table: LifeTable, key: str) -> Sequence[str]:
    if key == "age":
        return table.ages.labels
    decimals = layout.column(key, table.lx[0]).decimals
    cells = map(as_cell, table.columns[key].tolist())
    return [cell if isinstance(cell, str) else f"{cell:.{decimals}f}" for cell in cells]
