"""Drives a real Calc over UNO, a JSON line per command. It runs in the system's Python."""

import json
import subprocess
import sys
import time
import uuid
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

USE_CONFIGURED_MACRO_SECURITY = 3


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


class Calc:
    def __init__(self):
        address = f"pipe,name={uuid.uuid4().hex};urp;"
        command = ["soffice", "--headless", "--norestore", f"--accept={address}"]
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

    def open(self, path):
        if self.book:
            self.book.close(True)
        url = Path(path).as_uri() if path else "private:factory/scalc"
        settings = properties(Hidden=True, MacroExecutionMode=USE_CONFIGURED_MACRO_SECURITY)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, settings)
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

    def save(self, path, kind="Calc MS Excel 2007 XML"):
        self.book.storeToURL(Path(path).as_uri(), properties(FilterName=kind))

    def wizard(self, name):
        listed = self.services.createInstance("com.sun.star.sheet.FunctionDescriptions")
        entry = {item.Name: item.Value for item in listed.getByName(name)}
        return entry["Description"], [(a.Name, a.IsOptional) for a in entry["Arguments"] or ()]

    def quit(self):
        try:
            if self.book:
                self.book.close(True)
            self.desktop.terminate()
        except Exception:  # Calc has gone, perhaps before it could answer.
            pass
        self.process.wait(60)


if __name__ == "__main__":
    calc = Calc()
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        try:
            reply = {"result": getattr(calc, name)(*arguments)}
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps(reply), flush=True)
    calc.quit()
