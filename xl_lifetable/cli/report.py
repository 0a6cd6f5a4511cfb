"""Notes and failures, on standard error."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from xl_lifetable.cli.flags import as_flag
from xl_lifetable.core import errors
from xl_lifetable.core.notes import Note
from xl_lifetable.jobs.outcome import Outcome


def say(*notes: Note | str, about: str = "") -> None:
    for note in notes:
        if isinstance(note, str) or note.level != "step":
            text = note if isinstance(note, str) else note.labelled
            click.echo(printable(errors.about(about, text)), err=True)


def _spelled(setting: re.Match[str]) -> str:
    flag = as_flag(setting[1])
    if setting[2] in (None, "True"):
        return flag
    value = setting[2].strip("'")
    return f'{flag} "{value}"' if " " in value and value != setting[2] else f"{flag} {value}"


def printable(text: str) -> str:
    """Settings are spelled as flags. Text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", errors.SETTING.sub(_spelled, text))


@contextmanager
def reporting() -> Iterator[Outcome]:
    """Prints a job's notes as they come. The exit status is 1 if anything failed."""
    outcome = Outcome(listener=say, tracker=_with_progress_bar)
    yield outcome
    if not outcome.ok:
        raise SystemExit(1)


def _with_progress_bar(name: str, steps: Iterable[Any], total: int) -> Iterable[Any]:
    """It is shown only on a terminal, and only for several steps."""
    if total <= 1 or not sys.stderr.isatty():
        return steps
    from rich.console import Console
    from rich.progress import track

    return track(steps, name, total, console=Console(stderr=True), transient=True)
