"""Excel's 2003 XML, and HTML tables. Offices serve both under the name .xls."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from lxml import etree

from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import FileError
from xl_lifetable.reading.grid import Grid, refuse_size
from xl_lifetable.reading.opening.workbooks import choose_sheets
from xl_lifetable.xlsx.package import PARSER

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
# A cell's column if it is stated, its width and height, and its value.
_Cell = tuple[int | None, int, int, object]


def tables(text: str, wanted: str | None, notes: list[Note]) -> list[Grid]:
    is_excel = _EXCEL[1:-1] in text[:5000] and "Worksheet" in text
    if "<!ENTITY" in text or (is_excel and "<!DOCTYPE" in text):
        raise FileError("it declares XML entities, which no spreadsheet program writes.")
    text = re.sub(r"^\W*?<\?xml.*?\?>", "", text, count=1).lstrip("\ufeff")
    try:
        if is_excel:
            root = etree.fromstring(text, PARSER)
            etree.strip_elements(root, "{*}Sup", with_tail=False)
            sheets = {s.get(f"{_EXCEL}Name", ""): s for s in root.iter(f"{_EXCEL}Worksheet")}
            found = {name: _excel_rows(sheet) for name, sheet in sheets.items()}
            hidden = [
                name for name, s in sheets.items() if "Hidden" in s.findtext(".//{*}Visible", "")
            ]
        else:
            page = etree.fromstring(text, etree.HTMLParser(no_network=True))
            etree.strip_elements(page, "sup", "script", "style", with_tail=False)
            for line_break in page.iter("br"):
                line_break.tail = f" {line_break.tail or ''}"
            hidden = []
            innermost = page.xpath("//table[not(.//table)]")
            found = {f"Table {i}": _html_rows(table) for i, table in enumerate(innermost, 1)}
        grids = [
            Grid.of(_laid_out(found[name]), name)
            for name in choose_sheets(list(found), hidden, wanted, notes)
        ]
    except FileError:
        raise
    except (etree.XMLSyntaxError, ValueError, AttributeError, TypeError):  # Or an empty page.
        grids = []
    if not grids:
        raise FileError("it is XML or a web page, without a table. Export it as CSV or .xlsx.")
    return grids


def _excel_rows(sheet: etree._Element) -> Iterator[list[_Cell]]:
    number = 0
    for row in sheet.iter(f"{_EXCEL}Row"):
        stated = int(row.get(f"{_EXCEL}Index", number + 1))
        refuse_size(stated)
        yield from ([] for _ in range(stated - number - 1))
        number = stated
        yield [_excel_cell(cell) for cell in row.iterfind(f"{_EXCEL}Cell")]


def _excel_cell(cell: etree._Element) -> _Cell:
    data = cell.find(f"{_EXCEL}Data")
    value = object()
    value = text = "" if data is None else "".join(data.itertext())
    if data is not None and data.get(f"{_EXCEL}Type") == "Number":
        with suppress(ValueError):
            value = float(text)
    elif data is not None and data.get(f"{_EXCEL}Type") == "DateTime":
        value = text[:10]
    column, across = (int(cell.get(_EXCEL + key, 0)) for key in ("Index", "MergeAcross"))
    return column or None, across + 1, 1, value


def _html_rows(table: etree._Element) -> Iterator[list[_Cell]]:
    """Its caption, and a heading just before it, come first as lines of text."""
    for title in table.xpath(
        "preceding-sibling::*[1][self::h1 or self::h2 or self::h3 or self::h4 or self::p] | caption"
    ):
        yield [(None, 1, 1, _text(title))]
    for row in table.iter("tr"):
        yield [
            (None, _span(cell, "colspan"), _span(cell, "rowspan"), _text(cell))
            for cell in row.iter("td", "th")
        ]


def _text(element: etree._Element) -> str:
    return " ".join("".join(element.itertext()).split())


def _span(cell: etree._Element, key: str) -> int:
    """Browsers take the leading digits."""
    digits = re.match(r"\s*(\d{1,7})", cell.get(key, ""))
    return max(int(digits[1]), 1) if digits else 1


def _laid_out(rows: Iterable[list[_Cell]]) -> Iterator[list[object]]:
    """A merged cell keeps its value at its top left, as in a workbook."""
    covered_until: dict[int, int] = {}
    for number, cells in enumerate(rows):
        row: list[object] = []
        for column, width, height, value in cells:
            while column is None and covered_until.get(len(row), 0) > number:
                row.append("")
            refuse_size(((column or len(row)) + width) * (number + 1))
            row += [""] * ((column or 0) - 1 - len(row))
            if height > 1:
                covered_until |= dict.fromkeys(range(len(row), len(row) + width), number + height)
            row += [value, *[""] * (width - 1)]
        yield row
