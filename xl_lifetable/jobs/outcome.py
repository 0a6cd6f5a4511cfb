"""What a job did, and what it has to say."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self, TypeVar

from xl_lifetable.core.errors import LifeTableError, about, listing
from xl_lifetable.core.notes import Note, texts
from xl_lifetable.core.progress import Tracker, untracked

_R = TypeVar("_R")
MOST_REPEATS = 5


@dataclass
class Outcome:
    """The files that were written, the notes, and the tables or cells that failed.

    `listener` hears each note and failure as it comes, so that a command can print it at once.
    """

    files: list[Path] = field(default_factory=list)
    records: list[Note] = field(default_factory=list, repr=False)
    failures: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)
    listener: Callable[[Note], object] = field(default=lambda _: None, repr=False)
    tracker: Tracker = field(default=untracked, repr=False)

    @classmethod
    def of(cls, run: Callable[[_R, Self], object], request: _R) -> Self:
        """A script may never look at the outcome, so its worst news is also raised as a warning."""
        run(request, outcome := cls())
        if said := [*outcome.failures, *outcome.warnings]:
            warnings.warn(listing(said, 3), stacklevel=3)
        return outcome

    @property
    def ok(self) -> bool:
        return not self.failures and not self.differences

    @property
    def notes(self) -> tuple[str, ...]:
        return texts(self.records)

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.records, "warning")

    def say(self, *notes: Note | str, name: str = "") -> None:
        for note in (Note(note) if isinstance(note, str) else note for note in notes):
            self.records.append(note.about(name))
            self.listener(replace(note, text=about(name, note.labelled), level="note"))

    def pass_on(self, note: Note) -> None:
        """A note whose text already says whether it is a warning."""
        self.records.append(note)
        self.listener(replace(note, level="note"))

    def part(self, name: str) -> "Outcome":
        """For one file of several. What it says is heard at once, under its name."""
        return Outcome(listener=lambda note: self.listener(note.about(name)), tracker=self.tracker)

    def take_in(self, part: "Outcome", name: str) -> None:
        self.files += part.files
        self.records += [note.about(name) for note in part.records]
        self.failures += [about(name, failure) for failure in part.failures]

    def fail(self, cause: object, name: str = "") -> None:
        self.failures.append(about(name, cause))
        self.listener(Note(self.failures[-1]))

    def wrote(self, path: Path) -> None:
        self.files.append(path)
        self.listener(Note(f"Wrote {path}."))

    def say_for_tables(
        self,
        identities: Sequence[Mapping[str, str]],
        notes: Mapping[int, Sequence[Note]],
        failures: Mapping[int, LifeTableError],
    ) -> None:
        """What many tables share is said once. Failures come last, where they are seen."""
        names = [" ".join(identity.values()) for identity in identities]
        made = len(names) - len(failures)
        tables_of = dict[Note, list[str]]()
        for table in sorted(notes.keys() - failures.keys()):
            for note in dict.fromkeys(notes[table]):
                tables_of.setdefault(note, []).append(names[table])
        for note, own in sorted(tables_of.items(), key=lambda item: len(item[1]) < made):
            if len(own) == made:
                self.say(note, name="All tables" if len(names) > 1 else "")
                continue
            for name in own if note.is_warning else _few(own):
                self.say(note, name=name)
        failed_for: dict[str, list[str]] = {}
        for table, error in sorted(failures.items()):
            failed_for.setdefault(str(error), []).append(names[table])
        for cause, own in failed_for.items():
            for name in _few(own):
                self.fail(f"Error: {cause}", name)


def _few(names: list[str]) -> list[str]:
    return names if len(names) <= MOST_REPEATS else [listing(names, 3)]
