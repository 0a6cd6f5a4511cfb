"""The Life tables tab of Excel's ribbon, and the Python side of its one callback."""

import threading
from typing import Any
from xml.sax.saxutils import quoteattr

from xl_lifetable.hosts.menu.commands import TITLE, by_group
from xl_lifetable.xlsx.adding import child
from xl_lifetable.xlsx.package import Package

RIBBON_PART = "customUI/customUI14.xml"
CALLBACK = "LifeTablesClick"
LONGEST_PROMPT = 1000  # Excel cuts a longer one off.
_RELATIONSHIP = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


def ribbon() -> bytes:
    groups = ""
    for name, commands in by_group().items():
        buttons = "".join(
            f'<button id="lt_{one.key}" tag="{one.key}" label={quoteattr(one.label)} size="large" '
            f'imageMso="{one.icon}" screentip={quoteattr(one.label)} supertip={quoteattr(one.tip)} '
            f'onAction="{CALLBACK}"/>\n'
            for one in commands
        )
        groups += f'<group id="lt_group_{name}" label="{name}">\n{buttons}</group>\n'
    return (
        '<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui"><ribbon><tabs>\n'
        f'<tab id="lt_tab" label="{TITLE}">\n{groups}</tab></tabs></ribbon></customUI>\n'
    ).encode()


def add_ribbon(package: Package) -> None:
    package.parts[RIBBON_PART] = ribbon()
    links = package.xml("_rels/.rels")
    child(links, "Relationship", Id="rIdRibbon", Type=_RELATIONSHIP, Target=RIBBON_PART)
    package.store("_rels/.rels", links)


class Exchange:
    """A `Conversation` in the words of `Ribbon.bas`, which takes only flat arrays.

    The server has one thread, so the replies are worked out in another, and VBA polls.
    """

    def begin(self, key: str, name: str, origin: str, selection: str) -> str:
        from xl_lifetable.hosts.menu.conversation import Conversation

        if name and not origin:  # It has never been saved.
            name += ".xlsx"
        self._conversation = Conversation(key, name, origin, selection)
        return self._conversation.copy

    def start(self) -> str:
        self._replies: list[Any] = []
        self._thread = threading.Thread(
            target=lambda: self._replies.extend(self._conversation.replies())
        )
        self._thread.start()
        return ""

    def poll(self) -> int:
        """How many replies there are, or -1 while we are working."""
        self._thread.join(0.1)
        return -1 if self._thread.is_alive() else len(self._replies)

    def reply(self, number: float) -> list[Any]:
        """The action, its content, the sheet, the address, and two more words."""
        action, content, sheet, address, more = self._replies[int(number)]
        if action == "choice":
            numbered = "\n".join(f"{n}   {choice}" for n, choice in enumerate(more, 1))
            content = f"{content} Type its number or its name.\n\n{numbered}"
        if action in ("yes", "tell", "choice") and len(content) > LONGEST_PROMPT:
            content = f"{content[: LONGEST_PROMPT - 100]} ... {content[-90:]}"
        return [action, "" if action == "cells" else content, sheet, address, *(*more, "", "")[:2]]

    def block(self, number: float) -> list[list[Any]]:
        rows = self._replies[int(number)].content
        return [[_as_typed(cell) for cell in row] for row in rows]

    def answer(self, text: str) -> str:
        """A choice that is none of those offered is asked again."""
        action, *_, choices = self._replies[-1]
        if action == "choice":
            by_number = {str(number): choice for number, choice in enumerate(choices, 1)}
            by_name = {choice.partition(":")[0].casefold(): choice for choice in choices}
            text = (by_number | by_name).get(text.strip().casefold(), "")
        if text:
            self._conversation.answer(text)
        return ""

    def close(self) -> str:
        self._conversation.close()
        return ""


def _as_typed(cell: object) -> object:
    """An apostrophe keeps Excel from making a date or a formula of a text."""
    if not isinstance(cell, str):
        return cell
    return f"'{cell}" if cell else None
