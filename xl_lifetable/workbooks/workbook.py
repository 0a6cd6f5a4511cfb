"""A workbook's sheets, names and tables. Saving rewrites only the sheets that changed."""

from dataclasses import dataclass

from xl_lifetable.files.disk import FileError
from xl_lifetable.files.package import Package, unescape_text
from xl_lifetable.workbooks.areas import Area
from xl_lifetable.workbooks.sheet import Sheet, rich_text


@dataclass(frozen=True)
class Table:
    sheet: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int


class Workbook:
    """`names` is keyed by (the sheet that owns the name or None, the name in lower case)."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name, self.package = name, Package(data, name)
        self.sheets: dict[str, Sheet] = {}
        self.tables: dict[str, Table] = {}
        self.names: dict[tuple[str | None, str], str] = {}
        self._parts: dict[str, str] = {}
        try:
            self._load()
        except FileError:
            raise
        except (AttributeError, LookupError, StopIteration, TypeError, ValueError):
            raise FileError(
                f"{name} is damaged or is no .xlsx workbook. Open it and save it again as .xlsx."
            ) from None

    def _load(self) -> None:
        package = self.package
        self._main = next(iter(package.links("", "officeDocument").values()))
        root = package.xml(self._main)
        strings = [
            rich_text(item)
            for part in package.links(self._main, "sharedStrings").values()
            for item in package.xml(part).iterfind("{*}si")
        ]
        worksheets = package.links(self._main, "worksheet")
        tabs = root.findall("{*}sheets/{*}sheet")
        for tab in tabs:
            link = next(value for key, value in tab.items() if key.endswith("}id"))
            if link in worksheets:
                self._add_sheet(unescape_text(tab.get("name")), worksheets[link], strings)
        for entry in root.iterfind("{*}definedNames/{*}definedName"):
            local = entry.get("localSheetId")
            owner = None if local is None else unescape_text(tabs[int(local)].get("name"))
            self.names[owner, entry.get("name").lower()] = entry.text or ""

        def setting(tag: str, key: str) -> str | None:
            return next((element.get(key) for element in root.iterfind(f"{{*}}{tag}")), None)

        self.dates_from_1904 = setting("workbookPr", "date1904") in ("1", "true")
        self.rounds_as_displayed = setting("calcPr", "fullPrecision") in ("0", "false")
        self.formulas = [formula for sheet in self.sheets.values() for formula in sheet.formulas()]

    def _add_sheet(self, name: str, part: str, strings: list[str]) -> None:
        self.sheets[name], self._parts[name] = Sheet(name, self.package.xml(part), strings), part
        for table in map(self.package.xml, self.package.links(part, "table").values()):
            columns = table.iterfind("{*}tableColumns/{*}tableColumn")
            self.tables[table.get("displayName").lower()] = Table(
                name,
                Area.parse(table.get("ref")),
                tuple(unescape_text(column.get("name")).lower() for column in columns),
                int(table.get("headerRowCount", 1)),
                int(table.get("totalsRowCount", 0)),
            )

    def sheet_named(self, name: str) -> str | None:
        return next((own for own in self.sheets if own.lower() == name.lower()), None)

    def definition(self, name: str, sheet: str | None) -> str | None:
        return self.names.get((sheet, name.lower()), self.names.get((None, name.lower())))

    def forget_calculation_chain(self) -> None:
        """Excel calls a file damaged if its chain lists a cell that has lost its formula."""
        self.package.remove_linked(self._main, "calcChain")

    def to_bytes(self) -> bytes:
        for name, sheet in self.sheets.items():
            if sheet.changed:
                self.package.store(self._parts[name], sheet.finish())
        return self.package.to_bytes()
