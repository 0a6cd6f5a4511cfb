"""Drives a real Calc over UNO, a JSON line per command. It runs in the system's Python."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from pathlib import Path

import uno
from com.sun.star.awt import Point
from com.sun.star.beans import NamedValue, PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.util.MeasureUnit import MM_100TH

TEXT_INSET = 800  # hundredths of a millimetre

USE_CONFIGURED_MACRO_SECURITY = 3
PATIENCE = 300  # seconds, after which a frozen Calc fails its test


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Calc:
    def __init__(self):
        address = f"pipe,name={uuid.uuid4().hex};urp;"
        command = [
            "soffice",
            "--norestore",
            "--nodefault",
            f"--accept={address}",
            *["--headless"] * ("DISPLAY" not in os.environ),
        ]
        self.process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)
        local = uno.getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        for _ in range(600):
            try:
                context = resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
                break
            except NoConnectException:
                time.sleep(0.1)
        self.services = context.ServiceManager
        self.desktop = self.services.createInstance("com.sun.star.frame.Desktop")
        self.book = None

    def open(self, path, calculate=True):
        if self.book:
            self.book.close(True)
        url = Path(path).as_uri() if path else "private:factory/scalc"
        settings = properties(MacroExecutionMode=USE_CONFIGURED_MACRO_SECURITY)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, settings)
        if calculate:
            self.book.calculateAll()

    def values(self):
        """Every sheet's cells; an error is its text."""
        found = {}
        for sheet in self.book.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(True)
            rows = sheet.getCellRangeByPosition(
                0, 0, cursor.RangeAddress.EndColumn, cursor.RangeAddress.EndRow
            ).getDataArray()
            found[sheet.Name] = [
                [
                    sheet.getCellByPosition(c, r).String if v is None else v
                    for c, v in enumerate(row)
                ]
                for r, row in enumerate(rows)
            ]
        return found

    def type(self, sheet, address, text):
        cells = self.book.Sheets[sheet].getCellRangeByName(address)
        cells.setArrayFormula(text) if ":" in address else cells.setFormula(text)

    def _named(self, name):
        return self.book.NamedRanges[name].ReferredCells

    def read(self, name):
        cells = self._named(name)
        column = (cells.getCellByPosition(0, row) for row in range(cells.Rows.Count))
        return [c.Value if c.FormulaResultType2 == 1 else c.String for c in column]

    def paste(self, name, columns, row=0):
        """From the name's corner, whether or not they fit it."""
        cells, rows = self._named(name), tuple(zip(*columns, strict=True))
        left, top = cells.RangeAddress.StartColumn, cells.RangeAddress.StartRow + row
        right, bottom = left + len(columns) - 1, top + len(rows) - 1
        cells.Spreadsheet.getCellRangeByPosition(left, top, right, bottom).setDataArray(rows)

    def rows(self, name, row, change):
        """Insert or delete whole rows, from that row of the name."""
        cells = self._named(name)
        rows, at = cells.Spreadsheet.Rows, cells.RangeAddress.StartRow + row
        rows.insertByIndex(at, change) if change > 0 else rows.removeByIndex(at, -change)

    def unprotect(self):
        for sheet in self.book.Sheets:
            sheet.unprotect("")

    def is_protected(self, name):
        return self._named(name).Spreadsheet.isProtected()

    def columns(self, name, change):
        cells = self._named(name)
        columns, at = cells.Spreadsheet.Columns, cells.RangeAddress.StartColumn
        columns.insertByIndex(at, change) if change > 0 else columns.removeByIndex(at, -change)

    def corner(self, name):
        address = self._named(name).RangeAddress
        return address.Sheet, address.StartColumn, address.StartRow

    def cut(self, name, sheet, column, row):
        """As Cut and Paste, which take the references along."""
        target = self.book.Sheets[sheet].getCellByPosition(column, row).CellAddress
        self.book.Sheets[sheet].moveRange(target, self._named(name).RangeAddress)

    def locale(self, name):
        provider = self.services.createInstance("com.sun.star.configuration.ConfigurationProvider")
        settings = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationUpdateAccess",
            properties(nodepath="/org.openoffice.Setup/L10N"),
        )
        settings.setPropertyValue("ooSetupSystemLocale", name)
        settings.commitChanges()

    def shows_a_cause(self):
        time.sleep(1.5)
        return self.book.CurrentController.hasInfobar("org.xllifetable.Functions")

    def last_printed_row(self, name):
        time.sleep(1.5)
        return self._named(name).Spreadsheet.PrintAreas[0].EndRow + 1

    def print_down_to(self, name, row):
        (area,) = (sheet := self._named(name).Spreadsheet).PrintAreas
        area.EndRow = row - 1
        sheet.setPrintAreas((area,))

    def is_changed(self):
        return self.book.isModified() or self.book.UndoManager.isUndoPossible()

    def compiles(self, source):
        """In VBA mode. A module that does not compile gives nothing."""
        library = self.book.BasicLibraries.createLibrary(name := f"L{uuid.uuid4().hex}")
        probe = "Function Probe()\nProbe = 1\nEnd Function"
        library.insertByName("Tried", f"Option VBASupport 1\n{source}\n{probe}")
        address = f"vnd.sun.star.script:{name}.Tried.Probe?language=Basic&location=document"
        try:
            return self.book.ScriptProvider.getScript(address).invoke((), (), ())[0] == 1
        except Exception:
            return False

    def show(self, sheet):
        self.book.CurrentController.Frame.ContainerWindow.setPosSize(0, 0, 1600, 900, 15)
        self.book.CurrentController.ActiveSheet = self.book.Sheets[sheet]

    def save(self, path, kind="Calc MS Excel 2007 XML"):
        self.book.storeToURL(Path(path).as_uri(), properties(FilterName=kind))

    def wizard(self, name):
        listed = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        entry = {item.Name: item.Value for item in listed.getByName(name)}
        return entry["Description"], [(a.Name, a.IsOptional) for a in entry["Arguments"] or ()]

    def menu(self, key, *answers):
        """Gives all that the command would have shown."""
        given = {"key": key, "answers": answers}
        job = self.services.createInstance("org.xllifetable.Menu")
        shown = job.execute(tuple(NamedValue(name, value) for name, value in given.items()))
        self.follow()
        return shown

    def click(self, key):
        """As the menu's item does."""
        helper = self.services.createInstance("com.sun.star.frame.DispatchHelper")
        address = f"service:org.xllifetable.Menu?{key}"
        helper.executeDispatch(self.book.CurrentController.Frame, address, "", 0, ())

    def follow(self):
        """Turn to the workbook that was opened last."""
        books = [one for one in self.desktop.Components if hasattr(one, "Sheets")]
        self.book = max(books, key=lambda book: int(book.RuntimeUID), default=None)
        if self.book:
            self.book.CurrentController.Frame.activate()
        return self.book and self.book.Title

    def close_all(self):
        for book in list(self.desktop.Components):
            book.close(True)
        self.book = None

    def select(self, sheet, address):
        self.book.CurrentController.select(self.book.Sheets[sheet][address])

    def selection(self):
        return self.book.CurrentSelection.AbsoluteName

    def on_screen(self, address):
        """The pixel at the start of a cell's text, while the active sheet shows A1."""
        view = self.book.CurrentController
        grid, cell = view.VisibleAreaOnScreen, view.ActiveSheet[address]
        inside = Point(cell.Position.X + TEXT_INSET, cell.Position.Y + cell.Size.Height // 2)
        offset = view.ComponentWindow.convertPointToPixel(inside, MM_100TH)
        return grid.X + offset.X, grid.Y + offset.Y

    def charts(self, sheet):
        return self.book.Sheets[sheet].Charts.Count

    def sheets(self):
        return self.book.Sheets.ElementNames

    def without_tips(self):
        provider = self.services.createInstance("com.sun.star.configuration.ConfigurationProvider")
        for path, settings in (
            ("Office.Common/Misc", {"ShowTipOfTheDay": False, "FirstRun": False}),
            ("Setup/Product", {"ooSetupLastVersion": "99.0"}),
        ):
            node = provider.createInstanceWithArguments(
                "com.sun.star.configuration.ConfigurationUpdateAccess",
                properties(nodepath=f"/org.openoffice.{path}"),
            )
            for name, value in settings.items():
                node.setPropertyValue(name, value)
            node.commitChanges()

    def protect(self):
        self.book.protect("")

    def undo(self):
        titles = self.book.UndoManager.AllUndoActionTitles
        self.book.UndoManager.undo()
        return titles

    def _offices(self):
        """Calc itself, a child of the launcher that was started here."""
        offices = []
        for status in Path("/proc").glob("[0-9]*/status"):
            with suppress(OSError):
                lines = set(status.read_text().splitlines())
                if {"Name:\tsoffice.bin", f"PPid:\t{self.process.pid}"} <= lines:
                    offices.append(int(status.parent.name))
        return offices

    def crash(self):
        """Says how many died."""
        for office in (offices := self._offices()):
            os.kill(office, signal.SIGKILL)
        return len(offices)

    def delay(self, name):
        """As on a busy machine: Calc's threads of this name run last. Says how many."""
        (office,) = self._offices()
        family = [office, os.getpid()]
        for children in Path(f"/proc/{office}/task").glob("*/children"):
            family += map(int, children.read_text().split())
        core, delayed = {min(os.sched_getaffinity(0))}, 0
        for process in family:
            for thread in Path(f"/proc/{process}/task").iterdir():
                with suppress(OSError):  # It may have ended.
                    os.sched_setaffinity(int(thread.name), core)
                    if process == office and name in (thread / "comm").read_text():
                        os.sched_setscheduler(int(thread.name), os.SCHED_IDLE, os.sched_param(0))
                        delayed += 1
        return delayed

    def quit(self):
        try:
            self.close_all()
            self.desktop.terminate()
        except Exception:  # Calc has gone, perhaps before it could answer.
            pass
        self.process.wait(60)


if __name__ == "__main__":
    calc = Calc()
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        (watch := threading.Timer(PATIENCE, calc.crash)).start()
        try:
            reply = {"result": getattr(calc, name)(*arguments)}
        except Exception as error:
            reply = {"error": repr(error)}
        watch.cancel()
        print(json.dumps(reply), flush=True)
    calc.quit()
