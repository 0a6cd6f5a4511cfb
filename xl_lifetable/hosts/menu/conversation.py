"""One run of a command, from the click to the last reply. A failure is a reply too."""

import re
import shutil
from importlib import import_module
from pathlib import Path
from tempfile import mkdtemp

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.hosts.menu.commands import COMMANDS
from xl_lifetable.hosts.menu.context import Context, UnansweredError, in_words
from xl_lifetable.hosts.menu.replies import Reply, tell

NO_WORKBOOK = "Open a workbook first, or choose New from template."


class Conversation:
    """The host saves a copy of its workbook as `copy`, unless that is empty.

    It then carries out `replies`. If the last is a question, it gives the `answer`, and calls
    `replies` again. To cancel, it only closes.
    """

    def __init__(self, key: str, name: str, origin: str = "", selection: str = "") -> None:
        """`name` is the open workbook's, with the suffix that its copy will have."""
        self._command = COMMANDS[key]
        self._asked = ""
        folder = Path(mkdtemp(prefix="xl-lifetable-"))
        (folder / "open").mkdir()
        book = folder / "open" / re.sub(r'[<>:"/\\|?*]', "_", name or "none")
        self.copy = str(book) if name and self._command.needs_workbook else ""
        self.context = Context(folder, book, origin, selection)

    def replies(self) -> list[Reply]:
        if self._command.needs_workbook and not self.copy:
            return [tell(NO_WORKBOOK)]
        module, function = self._command.home.split(".")
        try:
            return list(
                getattr(import_module(f"xl_lifetable.hosts.menu.{module}"), function)(self.context)
            )
        except UnansweredError as question:
            self._asked = question.key
            return list(question.replies)
        except LifeTableError as error:
            return [tell(self._without_our_folder(in_words(str(error))))]
        except Exception as error:  # A host would show a traceback, or nothing at all.
            return [tell(f"Nothing was changed, because of an unexpected {error!r}.")]

    def answer(self, text: str) -> None:
        self.context.answers[self._asked] = text

    def close(self) -> None:
        shutil.rmtree(self.context.folder, ignore_errors=True)

    def _without_our_folder(self, message: str) -> str:
        return message.replace(str(self.context.book), self.context.book.name)
