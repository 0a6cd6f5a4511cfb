"""References into tables, such as `Counts[[#This Row],[deaths]]`, as plain areas."""

import re

from xl_lifetable.calc.overrides.values import UnprovedError
from xl_lifetable.xlsx.areas import Area
from xl_lifetable.xlsx.workbook import Table


def table_area(table: Table, specifier: str) -> tuple[Area, bool]:
    """`specifier` is all that follows the table's name. Also says if it means the formula's row."""
    area = table.area
    first, last = area.top + table.header_rows, area.bottom - table.totals_rows
    bands = {
        "#all": (area.top, area.bottom),
        "#data": (first, last),
        "#headers": (area.top, first - 1),
        "#totals": (last + 1, area.bottom),
        "#this row": (first, last),
    }
    specifier = re.sub(r"^\[@\[?(.*?)\]?\]$", r"[[#This Row],[\1]]", specifier)
    items = [item.lower() for item in re.findall(r"\[((?:'.|[^\[\]'])+)\]", specifier)]
    spans = [bands[item] for item in items if item in bands] or [bands["#data"]]
    names = [re.sub("'(.)", r"\1", item) for item in items if item not in bands]
    top = min(span[0] for span in spans)
    bottom = max(span[1] for span in spans)
    if top > bottom or not set(names) <= set(table.columns):
        raise UnprovedError(f"the table has no cells at {specifier}")
    columns = [area.left + table.columns.index(name) for name in names] or [area.left, area.right]
    return Area(top, min(columns), bottom, max(columns)), "#this row" in items
