"""The points that a chart stores, which are all that a viewer that does not calculate shows."""

from lxml import etree

from xl_lifetable.xlsx.adding import child
from xl_lifetable.xlsx.package import escape_text
from xl_lifetable.xlsx.sheet import Value, is_same
from xl_lifetable.xlsx.workbook import Workbook

MOST_POINTS = 32_000


def refresh_charts(book: Workbook) -> None:
    """A chart that stores no points, or the right ones, stays byte for byte."""
    for part in [name for name in book.package.parts if name.startswith("xl/charts/chart")]:
        root = book.package.xml(part)
        changes = [_refresh(book, cache) for cache in root.iter("{*}numCache", "{*}strCache")]
        if any(changes):
            book.package.store(part, root)


def _refresh(book: Workbook, cache: etree._Element) -> bool:
    if not (found := book.cells_at(cache.getparent().findtext("{*}f") or "")):
        return False
    sheet, area = found
    if min(area.height, area.width) > 1 or area.size > MOST_POINTS:
        return False
    kind = float if cache.tag.endswith("numCache") else str
    cells = {index: sheet.values.get(at) for index, at in enumerate(area.cells())}
    if kind is str and any(type(value) is float for value in cells.values()):
        return False  # It holds numbers as they are shown.
    points = {index: value for index, value in cells.items() if type(value) is kind}
    stored = {int(point.get("idx")): point.findtext("{*}v") or "" for point in cache.iter("{*}pt")}
    if all(_holds(stored.get(i), points.get(i)) for i in stored.keys() | points.keys()):
        return False
    cache[:] = cache.findall("{*}formatCode")
    child(cache, "ptCount", val=str(area.size))
    for index, value in points.items():
        child(child(cache, "pt", idx=str(index)), "v").text = escape_text(str(value))
    return True


def _holds(stored: str | None, value: Value) -> bool:
    if type(value) is not float:
        return (stored or "") == (value or "") or (value is None and stored == "#N/A")
    try:
        return is_same(float(stored or ""), value)
    except ValueError:
        return False
