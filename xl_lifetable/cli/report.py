"""Notes and failures, on standard error."""

import re

import click

from xl_lifetable.core.errors import labelled


def say(*notes: str, about: str = "") -> None:
    for note in notes:
        click.echo(printable(f"{about}: {labelled(note)}" if about else labelled(note)), err=True)


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
