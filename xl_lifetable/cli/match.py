"""`xl-lifetable match`: find the recipe of a published table."""

import subprocess
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xl_lifetable.cli.flags import FILE, given_options, table_flags
from xl_lifetable.cli.report import printable, say
from xl_lifetable.core.errors import about
from xl_lifetable.core.notes import Note
from xl_lifetable.reading.request import FLAGS

if TYPE_CHECKING:
    from xl_lifetable.matching.result import Match


@click.command()
@click.argument("published", type=FILE)
@click.argument("data", type=FILE)
@table_flags("columns", "header", "confidence")
def match(published: Path, data: Path, **flags: Any) -> None:
    """Find the method and options that give the PUBLISHED table from the counts in DATA.

    The two may be the same file. Flags that you give are held fixed. The exit status is 0 if
    every printed digit agrees, and 1 if not.
    """
    from xl_lifetable.matching.from_files import match_files

    reading, notes = {key: flags[key] for key in FLAGS if key in flags}, list[Note]()
    fixed: dict[str, object] = {**given_options(flags)}
    found = match_files(
        published, data, flags["population"], reading, flags["method"], fixed, notes
    )
    say(*notes)
    for one in found:
        _show(one, _command(one, data, {"population": flags["population"], **reading}))
    if not all(one.exact for one in found):
        raise SystemExit(1)


def _show(found: "Match", command: str) -> None:
    from xl_lifetable.cli.terminal import show_columns
    from xl_lifetable.matching.result import HEADER

    click.secho(printable(about(found.name, found.verdict)), bold=True)
    click.echo(f"Method:  {found.method}\nOptions: {found.options_text or 'the defaults'}")
    click.echo(f"Formula: {found.formula}\nCommand: {printable(command)}\n")
    rows = [
        [cell if isinstance(cell, str) else f"{cell:.6g}" for cell in row] for row in found.rows()
    ]
    show_columns(list(zip(HEADER, *rows, strict=True)))
    for finding in found.findings():
        click.echo(finding)
    click.echo()


def _command(found: "Match", data: Path, flags: dict[str, Any]) -> str:
    words = ["xl-lifetable", "table", str(data)]
    for key, values in (
        flags | found.flags | {"method": found.method} | found.written_options
    ).items():
        for value in values if isinstance(values, tuple) else [values] if values else ():
            words += [f"--{key.replace('_', '-')}", str(value)]
    return subprocess.list2cmdline(words)
