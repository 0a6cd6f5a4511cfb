"""A workbook's sheets, names and tables. Saving rewrites only the sheets that changed."""

import base64
import zlib
from dataclasses import dataclass
from pathlib import Path

from xl_lifetable.files.disk import FileError, read_bytes
from xl_lifetable.xlsx.areas import ADDRESS, Area, Position, split_reference
from xl_lifetable.xlsx.package import Package, unescape_text
from xl_lifetable.xlsx.sheet import Sheet, Value, rich_text

_DISTRUSTED = b"xl-lifetable keeps: "
PRINT_AREA = "_xlnm.Print_Area"
LONGEST_COMMENT = 65_535


@dataclass(frozen=True)
class Table:
    sheet: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int


class Workbook:
    """`names` is keyed by (the sheet that owns the name or None, the name in lower case).

    `distrusted` has the places of the formulas that we calculate differently from Excel. It is
    kept in the zip's comment, which Excel ignores, and drops when it saves.
    """

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.package = Package(data, name)
        parts = self.package.parts
        if b"opendocument" in parts.get("mimetype", b"") or "xl/workbook.bin" in parts:
            raise FileError(f"{name} is an .ods or .xlsb workbook. Save it as .xlsx first.")
        self.sheets: dict[str, Sheet] = {}
        self.tables: dict[str, Table] = {}
        self.names: dict[tuple[str | None, str], str] = {}
        self.sheet_parts: dict[str, str] = {}
        self._data = data
        self._formula_cells: dict[str, dict[Position, str]] = {}
        try:
            self.distrusted = _read_distrusted(self.package.comment)
            self._load()
        except FileError:
            raise
        except (AttributeError, LookupError, StopIteration, TypeError, ValueError, zlib.error):
            raise self.package.damaged() from None

    @classmethod
    def open(cls, path: Path) -> "Workbook":
        return cls(read_bytes(path), path.name)

    def _load(self) -> None:
        package = self.package
        self.main_part = next(iter(package.links("", "officeDocument").values()))
        root = package.xml(self.main_part)
        self._strings = package.find_linked(self.main_part, "sharedStrings", "{*}si")
        texts = list(map(rich_text, self._strings))
        worksheets = package.links(self.main_part, "worksheet")
        tabs = root.findall("{*}sheets/{*}sheet")
        for tab in tabs:
            link = next(value for key, value in tab.items() if key.endswith("}id"))
            if link in worksheets:
                self._add_sheet(unescape_text(tab.get("name")), worksheets[link], texts)
        for entry in root.iterfind("{*}definedNames/{*}definedName"):
            local = entry.get("localSheetId")
            owner = None if local is None else unescape_text(tabs[int(local)].get("name"))
            self.names[owner, entry.get("name").lower()] = unescape_text(entry.text or "")

        def setting(tag: str, key: str) -> str | None:
            return next((element.get(key) for element in root.iterfind(f"{{*}}{tag}")), None)

        self.dates_from_1904 = setting("workbookPr", "date1904") in ("1", "true")
        self.is_locked = setting("workbookProtection", "lockStructure") in ("1", "true")
        self.rounds_as_displayed = setting("calcPr", "fullPrecision") in ("0", "false")
        self.tabs = [unescape_text(tab.get("name")) for tab in tabs]
        self.calculates_manually = setting("calcPr", "calcMode") == "manual"
        is_automatic = setting("calcPr", "calcMode") in (None, "auto")
        is_due = setting("calcPr", "fullCalcOnLoad") in ("1", "true")
        is_cut_off = setting("calcPr", "calcCompleted") in ("0", "false")
        self._is_calculated = is_automatic and not is_due and not is_cut_off
        self.formulas = [formula for sheet in self.sheets.values() for formula in sheet.formulas()]

    def _add_sheet(self, name: str, part: str, texts: list[str]) -> None:
        self.sheets[name] = Sheet(name, self.package.xml(part), texts, self._strings)
        self.sheet_parts[name] = part
        for table in map(self.package.xml, self.package.links(part, "table").values()):
            columns = table.iterfind("{*}tableColumns/{*}tableColumn")
            headings = tuple(unescape_text(column.get("name")).lower() for column in columns)
            area = Area.parse(table.get("ref"))
            bands = int(table.get("headerRowCount", 1)), int(table.get("totalsRowCount", 0))
            self.tables[table.get("displayName").lower()] = Table(name, area, headings, *bands)

    @property
    def is_as_excel_saved_it(self) -> bool:
        """Then its stored values are Excel's own, for the inputs that it has now."""
        is_unchanged = not any(sheet.changed for sheet in self.sheets.values())
        return self.package.is_zipped_by_office and self._is_calculated and is_unchanged

    def sheet_named(self, name: str) -> str | None:
        return next((own for own in self.sheets if own.lower() == name.lower()), None)

    def definition(self, name: str, sheet: str | None) -> str | None:
        return self.names.get((sheet, name.lower()), self.names.get((None, name.lower())))

    def cells_at(self, reference: str) -> tuple[Sheet, Area] | None:
        """None unless it is a plain address on one of the sheets."""
        written, address = split_reference(reference)
        name = self.sheet_named(written or "")
        if name is None or not ADDRESS.fullmatch(address):
            return None
        return self.sheets[name], Area.parse(address)

    def named(self, name: str) -> tuple[Sheet, Area] | None:
        """The cells that a name of the whole workbook stands for."""
        return self.cells_at(self.definition(name, None) or "")

    def formulas_in(self, sheet: str, area: Area | None = None) -> dict[Position, str]:
        """The text of the formula that fills each cell, as the workbook was loaded."""
        if sheet not in self._formula_cells:
            own = (formula for formula in self.formulas if formula.sheet == sheet)
            self._formula_cells[sheet] = {at: f.text for f in own for at in f.area.cells()}
        found = self._formula_cells[sheet]
        return found if area is None else {at: found[at] for at in area.cells() if at in found}

    def is_protected(self, sheet: Sheet, area: Area) -> bool:
        """Whether a spreadsheet program would refuse to change one of these cells."""
        guards = sheet.root.iterfind("{*}sheetProtection")
        if not any(guard.get("sheet") in ("1", "true") for guard in guards):
            return False
        styles = self.package.find_linked(self.main_part, "styles", "{*}cellXfs/*")
        locks = [[lock.get("locked") for lock in xf.iterfind("{*}protection")] for xf in styles]
        free = {str(number) for number, own in enumerate(locks) if {"0", "false"} & set(own)}
        return any(sheet.cells[at].get("s") not in free for at in area.cells() if at in sheet.cells)

    def constant(self, name: str) -> str | None:
        """The text that a name of the whole workbook stands for."""
        text = self.definition(name, None)
        return text and text.strip('"')

    def listed(self, name: str, width: int = 1) -> list[list[Value]]:
        """The rows that a name covers, from its first column."""
        found = self.named(name)
        return found[0].block(found[1]._replace(right=found[1].left + width - 1)) if found else []

    def texts_at(self, name: str) -> list[str]:
        return [text for (text,) in self.listed(name) if isinstance(text, str)]

    def forget_calculation_chain(self) -> None:
        """Excel calls a file damaged if its chain lists a cell that has lost its formula."""
        self.package.remove_linked(self.main_part, "calcChain")

    def reloaded(self) -> "Workbook":
        """With the formulas, names and sheets that have been written since it was loaded."""
        return Workbook(self.to_bytes(), self.name)

    def to_bytes(self) -> bytes:
        if not self.package.is_changed and not any(s.changed for s in self.sheets.values()):
            return self._data
        for name, sheet in self.sheets.items():
            if sheet.changed:
                self.package.store(self.sheet_parts[name], sheet.finish())
        places = zlib.compress("\n".join(sorted(self.distrusted)).encode())
        comment = _DISTRUSTED + base64.b64encode(places) if self.distrusted else b""
        if len(comment) > LONGEST_COMMENT:
            raise FileError(
                f"Too many formulas of {self.name} differ from Excel's. Calculate it there."
            )
        return self.package.to_bytes(comment)


def _read_distrusted(comment: bytes) -> set[str]:
    if not comment.startswith(_DISTRUSTED):
        return set()
    places = zlib.decompress(base64.b64decode(comment.removeprefix(_DISTRUSTED)))
    return set(places.decode().split("\n"))
