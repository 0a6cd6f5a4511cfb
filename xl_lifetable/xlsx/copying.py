"""Copying and renaming a sheet. Both work on the package, so load the workbook again afterwards."""

import posixpath
import re
from collections.abc import Callable, Iterable
from copy import deepcopy

from lxml import etree

from xl_lifetable.xlsx.adding import add_tab, child
from xl_lifetable.xlsx.areas import qualified
from xl_lifetable.xlsx.package import CONTENT_TYPES, Package, escape_text, links_part
from xl_lifetable.xlsx.workbook import Workbook

_SHARED_PARTS = ("image", "pivotCacheDefinition")  # Two sheets may use one of these.
_WITH_REFERENCES = ("f", "formula", "formula1", "formula2", "definedName")
_TEXT_IN_A_FORMULA = r'"(?:[^"]|"")*"'


def with_sheet_renamed(formula: str, old: str, new: str) -> str:
    quoted = re.escape(qualified(old, ""))
    bare = rf"(?<![\w.'\]]){re.escape(old)}!"
    reference = re.compile(f"{_TEXT_IN_A_FORMULA}|({quoted}|{bare})", re.IGNORECASE)
    return reference.sub(lambda found: qualified(new, "") if found[1] else found[0], formula)


def rename_sheet(book: Workbook, old: str, new: str) -> None:
    parts = [part for part in book.package.parts if part.endswith(".xml")]
    repoint(book.package, parts, lambda text: with_sheet_renamed(text, old, new), old)
    root = book.package.xml(book.main_part)
    root.find("{*}sheets")[book.tabs.index(old)].set("name", escape_text(new))
    book.package.store(book.main_part, root)
    book.distrusted = {
        re.sub(f"^{re.escape(old)}!", lambda _: f"{new}!", p) for p in book.distrusted
    }


def copy_sheet(book: Workbook, old: str, new: str, place: int) -> None:
    """The copy's drawings, charts, tables, names and print settings are its own."""
    package = book.package
    part = add_tab(book, new, place)
    copies = _copy_part(package, book.sheet_parts[old], part)
    tables = _renumber_tables(package, [one for one in copies if "/tables/" in one], book)

    def on_the_copy(text: str) -> str:
        for was, now in tables.items():
            text = re.sub(rf"(?i)(?<![\w.]){re.escape(was)}(?=\[)", now, text)
        return with_sheet_renamed(text, old, new)

    sheet = package.xml(part)
    for element in sheet.iter("{*}worksheet", "{*}sheetPr", "{*}sheetView"):
        for key in [
            key for key in element.attrib if key.endswith(("}uid", "codeName", "Selected"))
        ]:
            del element.attrib[key]
    package.store(part, sheet)
    repoint(package, [one for one in copies if one.endswith(".xml")], on_the_copy)
    root = package.xml(book.main_part)
    for entry in list(root.iter("{*}definedName")):
        if entry.get("localSheetId") == str(book.tabs.index(old)):
            own = deepcopy(entry)
            entry.addnext(own)
            own.set("localSheetId", str(place))
            own.text = on_the_copy(own.text or "")
    package.store(book.main_part, root)


def pass_selection(book: Workbook, old: str, new: str) -> None:
    """If the workbook opened on the old sheet, it now opens on the new one."""
    root = book.package.xml(book.main_part)
    window = root.find("{*}bookViews/{*}workbookView")
    if window is None or int(window.get("activeTab", 0)) != book.tabs.index(old):
        return
    window.set("activeTab", str(book.tabs.index(new)))
    window.attrib.pop("firstSheet", None)  # Or the new tab could be scrolled out of sight.
    book.package.store(book.main_part, root)
    for name in (old, new):
        book.sheets[name].changed = True
        for view in book.sheets[name].root.iterfind("{*}sheetViews/{*}sheetView"):
            view.set("tabSelected", "1" if name == new else "0")


def repoint(
    package: Package, parts: Iterable[str], change: Callable[[str], str], only_with: str = ""
) -> None:
    """Change each formula and link in these parts. One that has none to change keeps its bytes."""
    clue = max(re.findall(r"[\w ]+", only_with), key=len, default="").encode()
    for part in (part for part in parts if clue in package.parts[part]):
        root = package.xml(part)
        is_changed = False
        for element in root.iter("{*}hyperlink", *(f"{{*}}{tag}" for tag in _WITH_REFERENCES)):
            text = element.get("location") or element.text or ""
            if (changed := change(text)) == text:
                continue
            if element.get("location"):
                element.set("location", changed)
            else:
                element.text = changed
            is_changed = True
        if is_changed:
            package.store(part, root)


def parts_of(package: Package, part: str) -> list[str]:
    """The drawings of a sheet, and their charts."""
    own = [target for kind in ("drawing", "chart") for target in package.links(part, kind).values()]
    return [one for target in own for one in (target, *parts_of(package, target))]


def _copy_part(package: Package, source: str, target: str) -> list[str]:
    """With all that it refers to. Gives the names of the copies."""
    package.parts[target] = package.parts[source]
    copies = [target]
    if links_part(source) not in package.parts:
        return copies
    links = package.xml(links_part(source))
    targets = package.links(source)
    for link in links:
        old = targets.get(link.get("Id"), "")
        if old not in package.parts:
            continue
        new = old if link.get("Type").endswith(_SHARED_PARTS) else package.free_name(old)
        link.set("Target", posixpath.relpath(new, posixpath.dirname(target)))
        if new != old:
            copies += _copy_part(package, old, new)
            _declare_like(package, old, new)
    package.store(links_part(target), links)
    return copies


def _declare_like(package: Package, old: str, new: str) -> None:
    types = package.xml(CONTENT_TYPES)
    for entry in [entry for entry in types if entry.get("PartName") == f"/{old}"]:
        child(types, "Override", PartName=f"/{new}", ContentType=entry.get("ContentType"))
    package.store(CONTENT_TYPES, types)


def _renumber_tables(package: Package, copies: list[str], book: Workbook) -> dict[str, str]:
    """Gives each table's new name."""
    every = [package.xml(p) for p in package.parts if "/tables/" in p and p.endswith(".xml")]
    taken = {table.get("displayName").lower() for table in every} | {name for _, name in book.names}
    number = max((int(table.get("id")) for table in every), default=0)
    names = {}
    for part in copies:
        table: etree._Element = package.xml(part)
        old = table.get("displayName")
        while (name := f"{old}_{(number := number + 1)}").lower() in taken:
            pass
        table.attrib.update({"id": str(number), "name": name, "displayName": name})
        for key in [key for key in table.attrib if key.endswith("}uid")]:
            del table.attrib[key]
        package.store(part, table)
        names[old] = name
    return names
