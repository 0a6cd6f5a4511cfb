"""What follows a calculation in Calc. This file runs in LibreOffice's own Python."""

from __future__ import annotations

import threading
import time
from contextlib import suppress
from functools import lru_cache
from typing import Any

import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.document import XDocumentEventListener
from xl_lifetable_link import Part, books, service
from xl_lifetable_printing import fit_print_areas

BAR = "org.xllifetable.Functions"
PAUSE = 0.3  # seconds
WARNING = 2  # the kind of bar


class Afterwards(unohelper.Base, XCallback):  # type: ignore[misc]
    """The print areas, and a bar with the cause of the first failure.

    Calc itself says only "No value". Both wait for a pause in the calls: they repaint the sheet,
    which in the middle of a calculation would make a circular reference.
    """

    def __init__(self) -> None:
        self._document: Any = None
        self._cause = ""
        self._is_due = False
        self._is_shown = False
        self.quiet_from = 0.0

    def record(self, document: Any, cause: str) -> None:
        self.quiet_from = time.monotonic() + PAUSE
        if not self._cause:
            self._document = document
            self._cause = cause
        if not self._is_due:
            self._is_due = True
            self._come_back()

    def _come_back(self) -> None:
        timer = threading.Timer(PAUSE, service("awt.AsyncCallback").addCallback, (self, None))
        timer.daemon = True
        timer.start()

    def notify(self, _data: Any) -> None:
        if time.monotonic() < self.quiet_from:
            self._come_back()
            return
        document = self._document
        cause = self._cause
        self._document = None
        self._cause = ""
        self._is_due = False
        if cause or self._is_shown:
            self._is_shown = bool(cause)
            _show_bar(document, cause)
        _fit_print_areas(document)


def _show_bar(document: Any, cause: str) -> None:
    with suppress(Exception):  # It may have been closed, or have no window.
        view = (document or service("frame.Desktop").CurrentComponent).CurrentController
        if view.hasInfobar(BAR):
            view.removeInfobar(BAR)
        if cause and not view.Model.NamedRanges.hasByName("lt_expects_errors"):
            view.appendInfobar(BAR, "", cause, WARNING, (), True)


class BeforeExport(unohelper.Base, XDocumentEventListener):  # type: ignore[misc]
    """For a conversion to PDF by command, which makes no pause after the calculation."""

    def documentEventOccured(self, event: Any) -> None:
        # Any answer from Calc shows that its sending thread has let go of the event. Left holding
        # a closed workbook, that thread would wait for a lock, and Calc would freeze.
        Part.calc.getValueByName("")
        if event.EventName == "OnCopyTo":
            _fit_print_areas(event.Source)

    def disposing(self, _event: Any) -> None:
        pass


@lru_cache(1)
def watch_exports() -> None:
    service("frame.GlobalEventBroadcaster").addDocumentEventListener(BeforeExport())


def _fit_print_areas(document: Any) -> None:
    with suppress(Exception):  # It may have been closed.
        for book in books(document):
            fit_print_areas(book)
