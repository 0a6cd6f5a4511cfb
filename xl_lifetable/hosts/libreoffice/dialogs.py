"""The menu's questions. Each gives None for Cancel. This file runs in LibreOffice's own Python."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import uno
import unohelper
from com.sun.star.awt import XActionListener
from com.sun.star.beans import PropertyValue
from com.sun.star.sheet import XRangeSelectionListener
from xl_lifetable_link import service

TITLE = "Life tables"
# These three are in a dialog's own units.
WIDTH = 280
MARGIN = 8
LINE = 9
LETTERS_IN_A_LINE = 72
OK = 1
CANCEL = 2
POSITION = 3  # as opposed to the size
OPEN_A_FILE = 0
SAVE_A_FILE = 1


def ask_tell(prompt: str, _more: list[str]) -> None:
    with _disposing(_Dialog(prompt)) as dialog:
        dialog.shown(can_cancel=False)


def ask_yes(prompt: str, _more: list[str]) -> str | None:
    with _disposing(_Dialog(prompt)) as dialog:
        return "yes" if dialog.shown() else None


def ask_text(prompt: str, _more: list[str]) -> str | None:
    with _disposing(_Dialog(prompt)) as dialog:
        field = dialog.add("Edit", 14)
        return field.Model.Text if dialog.shown(field) else None


def ask_choice(prompt: str, choices: list[str]) -> str | None:
    with _disposing(_Dialog(prompt)) as dialog:
        field = dialog.add("ListBox", LINE * min(len(choices), 14) + MARGIN)
        field.addItems(tuple(choices), 0)
        field.addActionListener(dialog)
        return field.SelectedItem if dialog.shown(field) else None


def ask_file(prompt: str, more: list[str]) -> str | None:
    kind = SAVE_A_FILE if more else OPEN_A_FILE
    with _disposing(service("ui.dialogs.FilePicker", kind)) as picker:
        picker.setTitle(prompt)
        if more:
            picker.setDefaultName(more[0])
        return uno.fileUrlToSystemPath(picker.SelectedFiles[0]) if picker.execute() else None


ask_save = ask_file


@contextmanager
def _disposing(dialog: Any) -> Iterator[Any]:
    """A dialog announces its end. Left to itself, it may do so just after Calc has answered us.

    In a process of our own, that call out of turn would break the link to Calc for good.
    """
    try:
        yield dialog
    finally:
        with suppress(AttributeError):  # A system's own file picker need not have it.
            dialog.dispose()


def ask_select(prompt: str, _more: list[str]) -> str | None:
    book = service("frame.Desktop").CurrentComponent
    view = book.CurrentController
    selection = _Selection()
    toolkit = service("awt.Toolkit")
    view.addRangeSelectionListener(selection)
    settings = {"Title": f"{prompt}, then press Enter", "CloseOnMouseRelease": True}
    view.startRangeSelection(tuple(PropertyValue(Name=k, Value=v) for k, v in settings.items()))
    while not selection.ended.wait(0.03):
        toolkit.reschedule()
    view.removeRangeSelectionListener(selection)
    if not selection.text:
        return None
    in_a_sheet = "." in selection.text
    cells = (
        book.Sheets.getCellRangesByName(selection.text)[0]
        if in_a_sheet
        else view.ActiveSheet[selection.text]
    )
    return address_of(book, cells)


def address_of(book: Any, cells: Any) -> str:
    """As Excel would write it. Of what is no block of cells, only the sheet is known."""
    if not hasattr(cells, "RangeAddress"):
        name = book.CurrentController.ActiveSheet.Name
        address = "-"
    else:
        name = cells.Spreadsheet.Name
        address = cells.AbsoluteName.rpartition(".")[2]
    return "'{}'!{}".format(name.replace("'", "''"), address)


class _Selection(unohelper.Base, XRangeSelectionListener):  # type: ignore[misc]
    def __init__(self) -> None:
        self.text = ""
        self.ended = threading.Event()

    def done(self, event: Any) -> None:
        self.text = event.RangeDescriptor
        self.ended.set()

    def aborted(self, _event: Any) -> None:
        self.ended.set()

    disposing = aborted


class _Dialog(unohelper.Base, XActionListener):  # type: ignore[misc]
    """A prompt, then the fields that are added, then the buttons."""

    def __init__(self, prompt: str) -> None:
        self._model = service("awt.UnoControlDialogModel")
        self._top = MARGIN
        self._control = service("awt.UnoControlDialog")
        self._control.setModel(self._model)
        lines = sum(len(line) // LETTERS_IN_A_LINE + 1 for line in prompt.split("\n"))
        self.add("FixedText", LINE * lines, Label=prompt, MultiLine=True, NoLabel=True)

    def add(self, kind: str, height: int, **settings: object) -> Any:
        model = self._model.createInstance(f"com.sun.star.awt.UnoControl{kind}Model")
        place = {"PositionX": MARGIN, "PositionY": self._top, "Width": WIDTH - 2 * MARGIN}
        for key, value in {**place, "Height": height, **settings}.items():
            setattr(model, key, value)
        name = f"{kind}{len(self._model.ElementNames)}"
        self._model.insertByName(name, model)
        self._top += height + MARGIN // 2
        return self._control.getControl(name)

    def shown(self, focus: Any = None, *, can_cancel: bool = True) -> bool:
        top = self._top
        width = 50
        buttons = [("Cancel", CANCEL), ("OK", OK)] if can_cancel else [("OK", OK)]
        for place, (label, kind) in enumerate(buttons, 1):
            left = WIDTH - place * (width + MARGIN)
            look = {"Label": label, "PushButtonType": kind, "DefaultButton": kind == OK}
            button = self.add("Button", 14, PositionX=left, PositionY=top, Width=width, **look)
        self._model.Title = TITLE
        self._model.Width = WIDTH
        self._model.Height = top + 14 + MARGIN
        frame = service("frame.Desktop").CurrentFrame
        self._control.createPeer(service("awt.Toolkit"), frame and frame.ContainerWindow)
        if frame:
            outer = frame.ContainerWindow.PosSize
            own = self._control.PosSize
            left, top = (outer.Width - own.Width) // 2, (outer.Height - own.Height) // 2
            self._control.setPosSize(max(left, 0), max(top, 0), 0, 0, POSITION)
        if hasattr(focus, "selectItemPos"):
            focus.selectItemPos(0, True)
        (focus or button).setFocus()
        return bool(self._control.execute())

    def dispose(self) -> None:
        self._control.dispose()

    def actionPerformed(self, _event: Any) -> None:
        self._control.endDialog(OK)  # A choice was double-clicked.

    def disposing(self, _event: Any) -> None:
        pass
