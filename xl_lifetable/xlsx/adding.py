"""Adding a sheet and names to someone else's workbook.

Its styles and other parts stay as they are.
"""

import itertools
import posixpath
from collections.abc import Mapping, Sequence

from lxml import etree

from xl_lifetable.xlsx.package import CONTENT_TYPES, escape_text, links_part
from xl_lifetable.xlsx.sheet import Sheet
from xl_lifetable.xlsx.workbook import Workbook

_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")


def add_sheet(book: Workbook, name: str, widths: Sequence[float]) -> Sheet:
    """As the last tab. `widths` are those of the first columns; the last holds for the rest."""
    part = add_tab(book, name, len(book.tabs))
    namespace = etree.QName(book.package.xml(book.main_part)).namespace
    sheet = etree.Element(f"{{{namespace}}}worksheet", nsmap={None: namespace})
    columns = child(sheet, "cols")
    for first, width in enumerate(widths, 1):
        last = first if first < len(widths) else 200
        child(columns, "col", min=str(first), max=str(last), width=str(width), customWidth="1")
    child(sheet, "sheetData")
    book.sheets[name] = Sheet(name, sheet, [])
    book.sheet_parts[name] = part
    return book.sheets[name]


def add_tab(book: Workbook, name: str, place: int) -> str:
    """Gives the name of the part that is to hold the sheet."""
    package = book.package
    main = book.main_part
    root, links, types = map(package.xml, (main, links_part(main), CONTENT_TYPES))
    tabs = root.find("{*}sheets")
    folder = posixpath.dirname(main)
    part = package.free_name(posixpath.join(folder, "worksheets/sheet.xml"))
    used = {link.get("Id") for link in links}
    link_id = next(one for number in itertools.count(1) if (one := f"rId{number}") not in used)
    kind = next(link.get("Type") for link in links if link.get("Type").endswith("/worksheet"))
    child(links, "Relationship", Id=link_id, Type=kind, Target=posixpath.relpath(part, folder))
    child(types, "Override", PartName=f"/{part}", ContentType=_SHEET_TYPE)
    number = max(int(tab.get("sheetId")) for tab in tabs) + 1
    link_key = next(key for key in tabs[0].attrib if key.endswith("}id"))
    tab = child(tabs, "sheet", name=escape_text(name), sheetId=str(number))
    tabs.insert(place, tab)
    tab.set(link_key, link_id)
    # These count the tabs from the left.
    for tag, key in (("definedName", "localSheetId"), ("workbookView", "activeTab")):
        for element in root.iter(f"{{*}}{tag}"):
            if (index := int(element.get(key, -(tag == "definedName")))) >= place:
                element.set(key, str(index + 1))
    for path, xml in ((main, root), (links_part(main), links), (CONTENT_TYPES, types)):
        package.store(path, xml)
    package.parts[part] = b""
    book.tabs.insert(place, name)
    return part


def add_names(book: Workbook, names: Mapping[str, str], owner: str | None = None) -> None:
    """`owner` is the sheet that they are local to. A name that exists is pointed anew."""
    root = book.package.xml(book.main_part)
    if (listed := root.find("{*}definedNames")) is None:
        before = [element for element in root if etree.QName(element).localname in _BEFORE_NAMES]
        listed = child(root, "definedNames")
        before[-1].addnext(listed)
    scope = {} if owner is None else {"localSheetId": str(book.tabs.index(owner))}
    known = {(entry.get("name").lower(), entry.get("localSheetId")): entry for entry in listed}
    for name, definition in names.items():
        if (entry := known.get((name.lower(), scope.get("localSheetId")))) is None:
            entry = child(listed, "definedName", name=name, **scope)
        entry.text = book.names[owner, name.lower()] = definition
    book.package.store(book.main_part, root)


def child(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{tag}", attributes)
