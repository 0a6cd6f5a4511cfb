"""What a command is given, and how it asks a question."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from xl_lifetable.core.errors import SETTING, LifeTableError
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.files.disk import FileError
from xl_lifetable.hosts.menu.replies import Question, Reply
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.reading.request import FLAGS
from xl_lifetable.xlsx.workbook import Workbook

_T = TypeVar("_T")
MOST_LINES = 12
_FILES = {"data": "Choose the file of deaths", "population": "Choose the file with the population"}
_QUESTIONS = {
    "year": "Which year or period?",
    "sex": "Which sex?",
    "where": "Which area?",
    "method": "By which method are your rates made from these counts?",
    "population_on": "On which day of the year was the population counted?",
    "sheet": "Which sheet holds the deaths?",
    "population_sheet": "Which sheet holds the population?",
    "published_sheet": "Which sheet of the publication?",
    "template_sheet": "Which sheet is to be filled?",
    "date_order": "How are the dates written?",
}


_ABSENT = "Some tables lack some ages. Does the file leave out the ages at which nobody died?"


class UnansweredError(Exception):
    """The command runs again from its start once the host has the answer."""

    def __init__(self, key: str, *replies: Reply) -> None:
        self.key = key
        self.replies = replies


@dataclass
class Context:
    """`book` is a copy of the open workbook, `origin` its own file, and `folder` for any others.

    `settings` are the answers that jobs have asked for. `adoption` is what adopt has said.
    """

    folder: Path
    book: Path
    origin: str = ""
    selection: str = ""
    answers: dict[str, str] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    adoption: Outcome = field(default_factory=Outcome)

    def ask(
        self,
        key: str,
        kind: Question,
        prompt: str,
        more: Sequence[str] = (),
        first: Sequence[Reply] = (),
    ) -> str:
        """`first` is carried out before the question is put."""
        if key not in self.answers:
            raise UnansweredError(key, *first, Reply(kind, prompt, more=more))
        return self.answers[key]

    def deaths(self, prompt: str = _FILES["data"]) -> Path:
        return Path(self.ask("data", "file", prompt))

    def settled(self, job: Callable[[dict[str, Any], Outcome], _T]) -> tuple[_T, Outcome]:
        """Runs a job, and asks for each setting that it turns out to need."""
        while True:
            outcome = Outcome()
            try:
                result = job(dict(self.settings), outcome)
            except LifeTableError as error:
                if not self._learns(error):
                    raise
                continue
            lacks_ages = any("`absent" in failure for failure in outcome.failures)
            if (
                lacks_ages
                and "absent" not in self.settings
                and self.ask("absent", "choice", _ABSENT, ("yes", "no")) == "yes"
            ):
                self.settings["absent"] = "zero"
                continue
            in_doubt = any(note.code == "population_on" for note in outcome.records)
            doubt = LifeTableError("", "population_on", FLAGS["population_on"].choices)
            if not in_doubt or not self._learns(doubt):
                return result, outcome

    def _learns(self, error: LifeTableError) -> bool:
        key = error.setting
        option, _, whose = key.partition(" ")
        if key in self.settings or key in self.settings.get("figures", ()):
            return False
        if whose:
            prompt = f"Type this period's {option} for: {whose}.\n\n{option}: {MEANINGS[option]}"
            self.settings.setdefault("figures", {})[key] = self.ask(key, "text", prompt)
        elif key == "revise":
            self.settings[key] = bool(self.ask(key, "yes", f"{in_words(str(error))} Replace it?"))
        elif key in _FILES:
            self.settings[key] = self.ask(key, "file", _FILES[key])
        elif key in _QUESTIONS:
            self.settings[key] = self.ask(
                key, "choice" if error.choices else "text", _QUESTIONS[key], error.choices
            )
        return key in self.settings or bool(whose)

    @cached_property
    def workbook(self) -> Workbook | None:
        """None if it is in a format that we do not edit."""
        try:
            return Workbook.open(self.book)
        except FileError:
            return None

    def require_room_for_a_sheet(self) -> None:
        if self.workbook and self.workbook.is_locked:
            raise LifeTableError("The workbook's structure is protected, so unprotect it first.")


def in_words(message: str) -> str:
    """A dialog has no settings to type, so the sentences that name one are left out."""
    first, *others = re.split(r"(?<=[a-z)`]\.) (?=[A-Z])", message)
    kept = " ".join([first, *(sentence for sentence in others if not SETTING.search(sentence))])
    return SETTING.sub(lambda setting: f"the {setting[1].replace('_', ' ')}", kept)


def report(outcome: Outcome) -> str:
    """Failures, then warnings, then notes."""
    notes = sorted(
        (n for n in outcome.records if n.level != "step"), key=lambda n: not n.is_warning
    )
    lines = list(dict.fromkeys(map(in_words, [*outcome.failures, *(n.labelled for n in notes)])))
    rest = [f"And {len(lines) - MOST_LINES} more notes."] if len(lines) > MOST_LINES else []
    return "\n".join([*lines[:MOST_LINES], *rest])
