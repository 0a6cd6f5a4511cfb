"""What is worth saying about a result: an adjustment, a warning, or a step that was taken."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, Self

from xl_lifetable.core.errors import about

NOTES_FOLLOW = " Notes: "


@dataclass(frozen=True, slots=True)
class Note:
    """Code that acts on a note goes by its `level`, `code` and `ages`, never by its `text`."""

    text: str
    level: Literal["note", "warning", "step"] = "note"
    code: str = ""
    ages: tuple[int, ...] = ()

    def __str__(self) -> str:
        return self.text

    @property
    def is_warning(self) -> bool:
        return self.level == "warning"

    @property
    def labelled(self) -> str:
        """As it is shown to people."""
        return f"Warning: {self.text}" if self.is_warning else self.text

    def about(self, name: str) -> Self:
        """Under the name of its table or file, if that has one."""
        return replace(self, text=about(name, self.text))


def warning(text: str, code: str = "") -> Note:
    """A note that calls for a second look, as opposed to one that reports an adjustment."""
    return Note(text, "warning", code)


def texts(notes: Iterable[Note], *levels: str) -> tuple[str, ...]:
    """Of the notes at these levels; by default, the adjustments and the warnings."""
    return tuple(note.text for note in notes if note.level in (levels or ("note", "warning")))


def status(notes: Iterable[Note]) -> str:
    """OK or WARNING, then the warnings, then the adjustments."""
    distinct = dict.fromkeys(notes)
    warnings = texts(distinct, "warning")
    routine = " ".join(texts(distinct, "note"))
    if warnings:
        return f"WARNING: {' '.join(warnings)}{NOTES_FOLLOW + routine if routine else ''}"
    return f"OK: {routine}" if routine else "OK"
