"""What in a publication will not follow new counts."""

import re
from collections.abc import Collection, Sequence

from xl_lifetable.core.errors import listing
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.labels import sexes_in_title
from xl_lifetable.templates.names import STALE_SEX
from xl_lifetable.templates.printed import cells_of
from xl_lifetable.xlsx.areas import Area, Position, cell_name
from xl_lifetable.xlsx.sheet import Sheet
from xl_lifetable.xlsx.workbook import Workbook

_RESULT = re.compile(r"\d[.,]\d")


def stale_things(
    book: Workbook, sheet: Sheet, tables: Sequence[Published], live: Collection[Position]
) -> list[str]:
    """`live` are the cells outside the tables that will follow."""
    own = {at for table in tables for key in table.columns for _, at in cells_of(table, key)}
    rest = {
        at: value for at, value in sorted(sheet.values.items()) if at not in own and at not in live
    }
    age_of = {
        int(row) + 1: set[float]()
        for table in tables
        if table.rows is not None
        for row in table.rows
    }
    for table in tables:
        for row, age in zip(() if table.rows is None else table.rows, table.ages.x, strict=False):
            age_of[int(row) + 1].add(age)
    texts = {at: value for at, value in rest.items() if isinstance(value, str)}
    numbers = {at: value for at, value in rest.items() if isinstance(value, float)}
    found = {
        "a year in the text at": [at for at, text in texts.items() if re.search(YEAR, text)],
        "a figure in the text at": [at for at, text in texts.items() if _RESULT.search(text)],
        STALE_SEX: [at for at, text in texts.items() if len(tables) == 1 and sexes_in_title(text)],
        "a number outside the tables at": [
            at for at, n in numbers.items() if at[0] not in age_of and not _is_column_number(n)
        ],
    }
    texts_to_update = [
        f"{what} {sheet.name}!{listing(map(cell_name, places))}."
        for what, places in found.items()
        if places
    ]
    columns: dict[int, list[Position]] = {}
    for at in numbers:
        if at[0] in age_of:
            columns.setdefault(at[1], []).append(at)
    for places in columns.values():
        values = [numbers[at] for at in places]
        is_ages = all(numbers[at] in age_of[at[0]] for at in places)
        is_widths = len(places) > 9 and set(values) <= {1, 4, 5, 10}
        if not is_ages and not is_widths:
            texts_to_update.append(
                f"numbers that are not calculated, at {sheet.name}!{Area(*places[0], *places[-1])}."
            )
    margins = "".join(
        text for part in sheet.root.iterfind("{*}headerFooter") for text in part.itertext()
    )
    texts_to_update += ["the year in the page's header or footer."] * bool(re.search(YEAR, margins))
    texts_to_update += [f"the name of the sheet {sheet.name}."] * bool(re.search(YEAR, sheet.name))
    if others := [
        name
        for name in book.tabs
        if name != sheet.name and (name not in book.sheets or book.sheets[name].values)
    ]:
        texts_to_update.append(f"the other sheets: {listing(others, 4)}.")
    return texts_to_update


def _is_column_number(number: float) -> bool:
    return number.is_integer() and 0 <= number <= 20
