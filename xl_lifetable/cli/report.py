"""Notes and failures, on standard error."""

import re
from collections.abc import Mapping, Sequence

import click

from xl_lifetable.core import errors
from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note

MOST_REPEATS = 5


def say(*notes: Note | str, about: str = "") -> None:
    for note in notes:
        if isinstance(note, str) or note.level != "step":
            text = note if isinstance(note, str) else note.labelled
            click.echo(printable(errors.about(about, text)), err=True)


def printable(text: str) -> str:
    """Text from a file must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def report_tables(
    identities: Sequence[Mapping[str, str]],
    notes: Mapping[int, Sequence[Note]],
    failures: Mapping[int, Exception],
) -> None:
    """A note that many tables share is said once. Failures come last, where they are seen."""
    names = [" ".join(identity.values()) for identity in identities]
    made, tables_of = len(names) - len(failures), dict[Note, list[int]]()
    for table in sorted(notes.keys() - failures.keys()):
        for note in dict.fromkeys(notes[table]):
            tables_of.setdefault(note, []).append(table)
    for note, tables in tables_of.items():
        if len(tables) == made:
            say(note, about="All tables" if len(names) > 1 else "")
    for note, tables in tables_of.items():
        if len(tables) == made:
            continue
        if len(tables) > MOST_REPEATS and not note.is_warning:
            say(note, about=listing((names[table] for table in tables), 3))
        else:
            for table in tables:
                say(note, about=names[table])
    failed_for: dict[str, list[str]] = {}
    for table, error in sorted(failures.items()):
        failed_for.setdefault(str(error), []).append(names[table])
    for cause, failed in failed_for.items():
        for name in failed if len(failed) <= MOST_REPEATS else [listing(failed, 3)]:
            say(f"Error: {cause}", about=name)
