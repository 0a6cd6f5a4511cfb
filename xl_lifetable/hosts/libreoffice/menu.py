"""Carries out the replies of a menu command. This file runs in LibreOffice's own Python."""

from __future__ import annotations

import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import uno
import xl_lifetable_dialogs as dialogs
from com.sun.star.beans import PropertyValue
from com.sun.star.task import XJob, XJobExecutor
from xl_lifetable_link import Part, Worker, service
from xl_lifetable_writing import WRITERS, write

WORKER = Worker()  # Its own, so that a long job does not hold up the cells.
TICK = 0.03  # seconds
_BUSY = threading.Lock()
_REFUSED = (
    "Nothing was changed, because LibreOffice refused: is the workbook protected or read-only?"
)


class NoPythonError(Exception):
    pass


class Menu(Part, XJobExecutor, XJob):  # type: ignore[misc]
    def trigger(self, key: str) -> None:
        _run(key, None)

    def execute(self, arguments: Any) -> tuple[str, ...]:
        """For a macro: the `key` and the `answers`, in order. Gives all that would be shown."""
        given = {argument.Name: argument.Value for argument in arguments}
        return tuple(_run(given["key"], list(given.get("answers", ()))))


def _run(key: str, answers: list[str] | None) -> list[str]:
    shown: list[str] = []

    def put(action: str, prompt: str, more: list[str]) -> str | None:
        shown.append(prompt)
        if answers is None:
            return getattr(dialogs, f"ask_{action}")(prompt, more)  # type: ignore[no-any-return]
        return answers.pop(0) if answers and action != "tell" else None

    if _BUSY.acquire(blocking=False):
        try:
            _converse(key, put)
        except NoPythonError as error:
            put("tell", str(error), [])
        except Exception:
            put("tell", _REFUSED, [])
        finally:
            WORKER.ask("menu", "close")
            _BUSY.release()
    return shown


def _converse(key: str, put: Any) -> None:
    book: Any = service("frame.Desktop").CurrentComponent
    book = book if hasattr(book, "Sheets") else None
    if book:  # What is being typed in a cell counts too.
        service("frame.DispatchHelper").executeDispatch(
            book.CurrentController.Frame, ".uno:AcceptFormula", "", 0, ()
        )
    if copy := _ask("begin", key, *_described(book)):
        book.storeToURL(Path(copy).as_uri(), _properties(FilterName="Calc MS Excel 2007 XML"))
    while True:
        replies = _ask("replies")
        write(book, [reply for reply in replies if reply[0] in WRITERS])
        answer = None
        for action, content, _, _, more in replies:
            if action == "open":
                as_new = _properties(AsTemplate=True)
                service("frame.Desktop").loadComponentFromURL(
                    Path(content).as_uri(), "_blank", 0, as_new
                )
            elif action == "browse":
                service("system.SystemShellExecute").execute(content, "", 0)
            elif action not in WRITERS:
                answer = put(action, content, more)
        if answer is None:
            return
        _ask("answer", answer)


def _described(book: Any) -> list[str]:
    """Its copy's name, its own file, and the selection."""
    if book is None:
        return [""]
    origin = uno.fileUrlToSystemPath(book.URL) if book.URL.startswith("file:") else ""
    selection = dialogs.address_of(book, book.CurrentSelection)
    return [f"{Path(origin).stem or book.Title}.xlsx", origin, selection]


def _ask(*words: str) -> Any:
    """Meanwhile the window goes on painting, and its status bar shows that we are working."""
    replies: list[Any] = []
    thread = threading.Thread(target=lambda: replies.append(WORKER.ask("menu", *words)))
    thread.start()
    thread.join(10 * TICK)
    if thread.is_alive():
        _show_working(thread)
    if "result" not in replies[0]:
        raise NoPythonError(replies[0]["cause"])
    return replies[0]["result"]


def _show_working(thread: threading.Thread) -> None:
    toolkit = service("awt.Toolkit")
    bar = None
    ticks = 0
    with suppress(Exception):  # There may be no window.
        bar = service("frame.Desktop").CurrentFrame.createStatusIndicator()
        bar.start("Life tables: working", 100)
    while thread.is_alive():
        toolkit.reschedule()
        if bar:
            ticks += 1
            bar.setValue(ticks % 100)
        thread.join(TICK)
    if bar:
        bar.end()


def _properties(**values: object) -> tuple[Any, ...]:
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())
