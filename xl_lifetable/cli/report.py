"""Notes and failures, on standard error."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from xl_lifetable.core import errors
from xl_lifetable.core.notes import Note
from xl_lifetable.production.outcome import Outcome


def say(*notes: Note | str, about: str = "") -> None:
    for note in notes:
        if isinstance(note, str) or note.level != "step":
            text = note if isinstance(note, str) else note.labelled
            click.echo(printable(errors.about(about, text)), err=True)


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


@contextmanager
def reporting() -> Iterator[Outcome]:
    """Prints a job's notes as they come. The exit status is 1 if anything failed."""
    outcome = Outcome(listener=say)
    yield outcome
    if not outcome.ok:
        raise SystemExit(1)


def progress_bar(name: str) -> Callable[[Iterable[Any], int], Iterable[Any]]:
    """It is shown only on a terminal, and only for several steps."""

    def tracked(steps: Iterable[Any], total: int) -> Iterable[Any]:
        if total <= 1 or not sys.stderr.isatty():
            return steps
        from rich.console import Console
        from rich.progress import track

        return track(steps, name, total, console=Console(stderr=True), transient=True)

    return tracked
