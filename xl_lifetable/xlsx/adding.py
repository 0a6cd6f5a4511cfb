"""Adding a sheet and names to someone else's workbook.

Its styles and other parts stay as they are.
"""

import itertools
import posixpath
from collections.abc import Mapping, Sequence

from lxml import etree

from xl_lifetable.xlsx.package import links_part
from xl_lifetable.xlsx.sheet import Sheet
from xl_lifetable.xlsx.workbook import Workbook

_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
PRINT_AREA_NAME = "_xlnm.Print_Area"
_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")


def add_sheet(book: Workbook, name: str, widths: Sequence[float]) -> Sheet:
    """As the last tab. `widths` are those of the first columns; the last holds for the rest."""
    package, main = book.package, book.main_part
    root, links, types = map(package.xml, (main, links_part(main), "[Content_Types].xml"))
    tabs, folder = root.find("{*}sheets"), posixpath.dirname(main)
    targets = (f"worksheets/sheet{number}.xml" for number in itertools.count(len(tabs) + 1))
    target = next(one for one in targets if posixpath.join(folder, one) not in package.parts)
    part, used = posixpath.join(folder, target), {link.get("Id") for link in links}
    link_id = next(one for number in itertools.count(1) if (one := f"rId{number}") not in used)
    kind = next(link.get("Type") for link in links if link.get("Type").endswith("/worksheet"))
    _child(links, "Relationship", Id=link_id, Type=kind, Target=target)
    _child(types, "Override", PartName=f"/{part}", ContentType=_SHEET_TYPE)
    number = max(int(tab.get("sheetId")) for tab in tabs) + 1
    link_key = next(key for key in tabs[0].attrib if key.endswith("}id"))
    _child(tabs, "sheet", name=name, sheetId=str(number)).set(link_key, link_id)
    for path, xml in ((main, root), (links_part(main), links), ("[Content_Types].xml", types)):
        package.store(path, xml)

    namespace = etree.QName(root).namespace
    sheet = etree.Element(f"{{{namespace}}}worksheet", nsmap={None: namespace})
    columns = _child(sheet, "cols")
    for first, width in enumerate(widths, 1):
        last = first if first < len(widths) else 200
        _child(columns, "col", min=str(first), max=str(last), width=str(width), customWidth="1")
    _child(sheet, "sheetData")
    book.sheets[name], book.sheet_parts[name] = Sheet(name, sheet, []), part
    return book.sheets[name]


def add_names(book: Workbook, names: Mapping[str, str]) -> None:
    root = book.package.xml(book.main_part)
    if (listed := root.find("{*}definedNames")) is None:
        before = [child for child in root if etree.QName(child).localname in _BEFORE_NAMES]
        before[-1].addnext(listed := _child(root, "definedNames"))
    for name, definition in names.items():
        entry = _child(listed, "definedName", name=name)
        entry.text = definition
        if name == PRINT_AREA_NAME:  # It is for the sheet that was added.
            entry.set("localSheetId", str(len(root.find("{*}sheets")) - 1))
    book.package.store(book.main_part, root)


def _child(parent: etree._Element, tag: str, **attributes: str) -> etree._Element:
    return etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{tag}", attributes)
