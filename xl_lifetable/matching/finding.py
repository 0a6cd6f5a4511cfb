"""The life tables of a file or of a block of cells. `audit`, `match` and `adopt` all start here."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.progress import Tracker, untracked
from xl_lifetable.files.disk import FileError
from xl_lifetable.matching.locating import locate
from xl_lifetable.matching.locating.areas import with_areas
from xl_lifetable.matching.locating.headings import by_headings
from xl_lifetable.matching.locating.survivors import survivors_alone
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.sheets import Sheet, read_sheets
from xl_lifetable.reading.files import read_dataset
from xl_lifetable.reading.interpret import interpret
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.unpivot import unpivot

WORKINGS_SHEET = "xl-lifetable"  # The one that adopt adds. Its tables are not published.
_NONE = (
    "A life table needs ten or more rows, with a column of ages and the survivors from age 0; or "
    "else headings such as age, qx and ex."
)


def tables_in_file(
    path: Path, request: Request, setting: str = "sheet", track: Tracker = untracked
) -> list[Published]:
    """`setting` is the one that chooses a sheet of this file."""
    sheets = read_sheets(path, request, setting)
    sheets = [sheet for sheet in sheets if sheet.name != WORKINGS_SHEET or request.sheet]
    steps = track("Sheets", sheets, len(sheets))
    if found := [table for sheet in steps for table in locate(sheet)]:
        return with_areas(found)
    with suppress(FileError):
        found = by_headings(read_dataset(path, replace(request, is_life_table=True), setting))
    if all(table.results.keys() == {"lx"} for table in found):  # Each may have its own last age.
        found = [table for sheet in sheets for table in survivors_alone(sheet)] or found
    if found:
        return found
    hint = f" If it has several sheets, choose one with `{setting}`." if len(sheets) > 1 else ""
    raise FileError(f"No life table was found in {path.name}. {_NONE}{hint}")


def tables_in_block(block: Any, name: str) -> list[Published]:
    """From rows of cells, or from a DataFrame or a dict of columns."""
    sheet = Sheet.of_block(as_rows(block))
    if found := locate(sheet):
        return found
    request = Request(is_life_table=True)
    try:
        return by_headings(interpret(unpivot(sheet.grid, name, request, []), request))
    except FileError:
        raise LifeTableError(f"No life table was found in {name}. {_NONE}") from None


def as_rows(block: Any) -> Sequence[Sequence[object]]:
    if hasattr(block, "items"):
        return list(zip(*([key, *column] for key, column in block.items()), strict=True))
    return [list(row) for row in block]
