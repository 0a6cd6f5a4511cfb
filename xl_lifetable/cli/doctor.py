"""`xl-lifetable doctor`: check each link between a cell and the calculation."""

import click

from xl_lifetable.cli.flags import command


@command()
def doctor() -> None:
    """Check the installation, and say how to correct any fault."""
    from xl_lifetable.hosts.diagnosis import examine

    healthy = True
    for finding in examine():
        click.echo(f"{finding.state:<5}{finding.text}")
        healthy &= finding.state != "FAIL"
    if not healthy:
        raise SystemExit(1)
