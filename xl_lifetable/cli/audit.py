"""`xl-lifetable audit`: test the arithmetic of any life table."""

from pathlib import Path

import click

from xl_lifetable.cli.flags import FILE, command
from xl_lifetable.cli.report import printable, reporting


@command("examples/synthetic_publication.xlsx")
@click.argument("published", type=FILE)
@click.option("--sheet", metavar="NAME", help="The one sheet to read. Default: all of them.")
def audit(published: Path, sheet: str | None) -> None:
    """Find every life table in PUBLISHED, and test each row of each identity.

    It needs no counts, and no headings. The exit status is 0 if every table is sound, 1 if one has
    a fault, and 2 if no table is found.
    """
    from xl_lifetable.jobs.audit import AuditRequest, run_audit

    with reporting() as outcome:
        found = run_audit(AuditRequest(published, sheet), outcome)
    for table in found.tables:
        state = f"{len(table.faults)} fault(s)" if table.faults else "sound"
        shape = f"{table.rows} rows of {' '.join(table.columns)}"
        lines = [f"{table.name or 'The table'}: {shape}: {state}."]
        lines += [f"  {fault.place}: {fault.text}" for fault in table.faults]
        lines += [f"  Warning: {text}" for text in table.warnings]
        click.echo("\n".join(map(printable, lines)))
    for note in found.notes:
        click.echo(f"Note: {note}")
    click.secho(printable(found.verdict), bold=True)
    if not found.sound:
        raise SystemExit(1)
