"""A template's named inputs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from xl_lifetable.calc.formulas.structured import table_area
from xl_lifetable.calc.overrides.values import UnprovedError
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.limits import MAX_CELLS
from xl_lifetable.templates.names import INPUT
from xl_lifetable.xlsx.areas import Area, Position
from xl_lifetable.xlsx.sheet import Sheet, Value
from xl_lifetable.xlsx.workbook import Workbook


@dataclass(frozen=True)
class Input:
    name: str
    key: str
    sex: str | None
    suffix: str
    sheet: Sheet
    area: Area

    @property
    def place(self) -> str:
        return f"{self.name} ({self.sheet.name}!{self.area})"

    @property
    def values(self) -> list[Value]:
        return [v for at in self.area.cells() if (v := self.sheet.values.get(at)) not in (None, "")]

    @property
    def block(self) -> list[list[Value]]:
        return self.sheet.block(self.area)

    @property
    def rows(self) -> list[list[Value]]:
        """A row for each age, with the columns that hold anything."""
        area = self.area
        last = max((at[0] for at in area.cells() if at in self.sheet.values), default=area.top)
        columns = zip(*self.sheet.block(area._replace(bottom=last)), strict=True)
        used = [list(column) for column in columns if set(column) - {None, ""}]
        return used if area.height == 1 else list(map(list, zip(*used, strict=True)))

    def laid_out(self, columns: Sequence[Sequence[Value]], across: bool) -> dict[Position, Value]:
        """What each cell of the range is to hold. With `across`, each column goes along a row."""
        area = self.area
        room = (area.width, area.height) if across else (area.height, area.width)
        if columns and (len(columns[0]) > room[0] or len(columns) > room[1]):
            raise LifeTableError(
                f"The data does not fit {self.place}: it has "
                f"{len(columns[0])} row(s) and {len(columns)} year(s), and the range has room for "
                f"{room[0]} and {room[1]}. Enlarge the range, or select less data."
            )
        cells = dict[Position, Value].fromkeys(area.cells())
        for j, column in enumerate(columns):
            for i, value in enumerate(column):
                down, right = (j, i) if across else (i, j)
                cells[area.top + down, area.left + right] = value
        return cells


def named_inputs(book: Workbook) -> list[Input]:
    inputs = []
    for (_, name), definition in book.names.items():
        if match := INPUT.fullmatch(name):
            sheet, area = _cells_of(book, name, definition)
            inputs.append(Input(name, match["key"], match["sex"], match["suffix"], sheet, area))
    return inputs


def inputs_to_fill(book: Workbook, wanted: str | None, labels: Sequence[str]) -> list[Input]:
    """A copied sheet has its own copy of the names. Only one sheet of those is filled.

    It is the `wanted` one, or else the one that is named for a label of the data, such as its year.
    """
    inputs = named_inputs(book)
    places: dict[str, set[str]] = {}
    for target in inputs:
        places.setdefault(target.name, set()).add(target.sheet.name)
    copies = sorted({sheet for sheets in places.values() if len(sheets) > 1 for sheet in sheets})
    sheets = copies or sorted({target.sheet.name for target in inputs})
    if not copies and (wanted is None or book.sheet_named(wanted) in sheets):
        return inputs
    names = {text.casefold() for text in ([wanted] if wanted else [*labels, " ".join(labels)])}
    chosen = [sheet for sheet in sheets if sheet.casefold() in names]
    if len(chosen) != 1:
        raise LifeTableError(
            f"These sheets have input names of their own: {listing(sheets)}. Choose the one to "
            "fill with `template_sheet`.",
            "template_sheet",
            sheets,
        )
    return [one for one in inputs if one.sheet.name in chosen or one.sheet.name not in copies]


def _cells_of(book: Workbook, name: str, definition: str) -> tuple[Sheet, Area]:
    if (found := book.cells_at(definition)) and found[1].size <= MAX_CELLS:
        return found
    table_name, bracket, specifier = definition.partition("[")
    if table := book.tables.get(table_name.lower()):
        with suppress(UnprovedError):
            return book.sheets[table.sheet], table_area(table, bracket + specifier)[0]
    raise LifeTableError(f"The name {name} is {definition}. Point it at one block of input cells.")
