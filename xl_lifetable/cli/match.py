"""`xl-lifetable match`: find the method of a published table."""

import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xl_lifetable.cli.flags import FILE, as_flag, command, flags_of
from xl_lifetable.cli.report import printable, reporting
from xl_lifetable.core.errors import about
from xl_lifetable.jobs.keywords import MatchFlags
from xl_lifetable.reading.request import FLAGS

if TYPE_CHECKING:
    from xl_lifetable.matching.search.result import Match


@command("examples/synthetic_publication.xlsx")
@click.argument("published", type=FILE)
@click.argument("data", type=FILE, required=False)
@flags_of(MatchFlags, "holds", "columns", "header", "confidence")
def match(published: Path, data: Path | None, **flags: Any) -> None:
    """Find the method and options that give the PUBLISHED table from its counts.

    DATA holds the counts, unless the publication prints them. Flags that you give are held fixed.
    The exit status is 0 if every printed digit agrees, and 1 if not.
    """
    from xl_lifetable.jobs.match import run_match
    from xl_lifetable.jobs.request import MatchRequest

    request = MatchRequest.of(published=published, data=data, **flags)
    with reporting() as outcome:
        for found in run_match(request, outcome):
            reading = {key: flags.get(key) for key in ("population", *FLAGS)}
            if "printed_counts" in found.flags:
                reading = {"encoding": flags["encoding"]}
            _show(found, _command(found, data or published, reading))
            outcome.differences += [] if found.exact else [found.verdict]


def _show(found: "Match", command: str) -> None:
    from xl_lifetable.cli.terminal import show_columns
    from xl_lifetable.matching.search.result import HEADER

    click.secho(printable(about(found.name, found.verdict)), bold=True)
    if not found.counts_fit:
        click.echo()
        return
    for step in found.steps:
        click.echo(printable(f"  {step}"))
    click.echo(f"Method:  {found.method}\nOptions: {found.options_text or 'the defaults'}")
    if not found.exact:
        click.echo("The formula and the command are partial. They do not give the published table.")
    click.echo(f"Formula: {found.formula}\nCommand: {printable(command)}\n")
    rows = [[c if isinstance(c, str) else f"{c:.6g}" for c in row] for row in found.rows()]
    show_columns(list(zip(HEADER, *rows, strict=True)))
    click.echo("\n".join(found.findings()) + "\n")


def _command(found: "Match", data: Path, flags: dict[str, Any]) -> str:
    words = ["xl-lifetable", "table", str(data)]
    settings = flags | found.flags | {"method": found.method} | found.written_options
    for key, values in settings.items():
        flag = as_flag(key)
        for value in values if isinstance(values, tuple) else [values] if values else ():
            words += [flag] if value is True else [flag, str(value)]
    return " ".join(map(_quoted, words))


def _quoted(word: str) -> str:
    """For the user's own shell. Windows' shells take double quotes, and no single ones."""
    if os.name != "nt":
        return shlex.quote(word)
    as_posix = word.replace("\\", "/")
    return word if shlex.quote(as_posix) == as_posix else '"' + word.replace('"', '""') + '"'
