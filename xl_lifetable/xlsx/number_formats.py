"""How many decimals each cell of an .xlsx sheet shows."""

import re

from xl_lifetable.xlsx.package import Package, unescape_text

_BUILT_IN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 37: "0", 38: "0", 39: "0.00", 40: "0.00"}


def decimals_shown(package: Package, sheet_name: str) -> dict[str, int]:
    """By address, for the cells that have a plain number format."""
    for book in package.links("", "officeDocument").values():
        styles = _by_style(package, book)
        sheets = package.links(book, "worksheet")
        for tab in package.xml(book).iter("{*}sheet") if styles else ():
            link = next((value for key, value in tab.items() if key.endswith("}id")), None)
            if unescape_text(tab.get("name")) == sheet_name and link in sheets:
                cells = package.xml(sheets[link]).iter("{*}c")
                found = ((cell.get("r", ""), styles.get(cell.get("s", "0"))) for cell in cells)
                return {address: decimals for address, decimals in found if decimals is not None}
    return {}


def _by_style(package: Package, book: str) -> dict[str, int | None]:
    codes = {str(number): code for number, code in _BUILT_IN.items()}
    for one in package.find_linked(book, "styles", "{*}numFmts/*"):
        codes[one.get("numFmtId")] = one.get("formatCode", "")
    styles = enumerate(package.find_linked(book, "styles", "{*}cellXfs/*"))
    return {str(i): _decimals(codes.get(style.get("numFmtId"), "")) for i, style in styles}


def _decimals(number_format: str) -> int | None:
    """None unless it is a plain format, apart from quoted text, colours and padding."""
    for_positives = re.sub(r'"[^"]*"|\[[^]]*\]|[\\_*].', "", number_format).partition(";")[0]
    digits = re.fullmatch(r"[#?, ]*0[0, ]*(?<!,)\.?([0#]*)[ ?]*", for_positives)
    return len(digits[1]) if digits else None
