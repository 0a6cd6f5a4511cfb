"""The sheet that `adopt` adds: for each table, its options, its status and its calculation."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xl_lifetable.matching.finding import WORKINGS_SHEET
from xl_lifetable.matching.published import Published
from xl_lifetable.templates import names
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.terms import Term
from xl_lifetable.templates.workings import AREA, HEADING, METHOD, SEX
from xl_lifetable.xlsx.adding import add_names, add_sheet
from xl_lifetable.xlsx.areas import Area, Position, absolute
from xl_lifetable.xlsx.sheet import Value
from xl_lifetable.xlsx.workbook import PRINT_AREA, Workbook

_INTRODUCTION = (
    "This sheet calculates the published tables. Their cells refer to it.",
    "For another period, use Life tables > Next edition, or xl-lifetable fill.",
    "Or replace the data, and the figures marked below.",
)
_GIVE_ANEW = "New for each period."


@dataclass
class Block:
    """One table's rows. `cells` has each column's cells, for the published ones to refer to."""

    suffix: str
    top: int
    status: Position
    method: Position
    sex: Position
    cells: dict[str, list[str | None]] = field(default_factory=dict)
    demanded: list[str] = field(default_factory=list)


class OurSheet:
    def __init__(self, book: Workbook, period: str) -> None:
        self.book = book
        self.sheet = add_sheet(book, WORKINGS_SHEET, (20, 22))
        self.row = 0
        self.names = dict[str, str]()
        self._demanded = list[str]()
        self._printed = list[str]()
        for text in _INTRODUCTION:
            self.line(text)
        year = self.line("Period", float(period) if period.isdecimal() else period)
        self.name_input("year", "", Area(*year, *year))

    def start(
        self,
        table: Published,
        sex: str,
        suffix: str,
        method: str,
        more: Sequence[tuple[str, str]] = (),
    ) -> Block:
        """The lines above the options. `more` are others of that kind."""
        top = self.row + 3 if self._printed else 1
        self.row += 2
        self.line(f"{HEADING} {table.corner}")
        status = self.line("Status")
        named = self.line(METHOD, method)
        for label, text in ((AREA, ", ".join(table.area)), *more):
            self.line(label, text)
        block = Block(suffix, top, status, named, self.line(SEX, sex))
        if not suffix:
            self.name_input("sex", "", Area(*block.sex, *block.sex))
        return block

    def option(self, block: Block, key: str, value: Value, *, is_demanded: bool) -> Position:
        at = self.line(key, value)
        name = self.name_input(key, block.suffix, Area(*at, *at))
        if is_demanded:
            self.demand(block, key, name)
            self.sheet.write((at[0], 3), _GIVE_ANEW)
        return at

    def demand(self, block: Block, key: str, name: str) -> None:
        self._demanded.append(name)
        block.demanded.append(key)

    def grid(self, block: Block) -> Grid:
        """A printed workbook gets the options and the status, but no unrounded figures."""
        self._printed.append(absolute(WORKINGS_SHEET, Area(block.top, 1, self.row, 3)))
        return Grid(self.row + 3)

    def finish(self, block: Block, grid: Grid) -> None:
        for position, content in grid.cells.items():
            if isinstance(content, Term):
                self.sheet.write_formula(position, content.text)
            else:
                self.sheet.write(position, content)
        ex = [cell for cell in block.cells["ex"] if cell]
        if not self.book.constant(result := names.RESULT_NAME + block.suffix):
            self.names[result] = absolute(WORKINGS_SHEET, Area.parse(f"{ex[0]}:{ex[-1]}"))
        self.row = max(max(grid.cells)[0], Area.parse(ex[-1]).top)

    def line(self, label: str, value: Value = None) -> Position:
        """Gives the place of the value."""
        self.row += 1
        self.sheet.write_rows(self.row, [(label, value)])
        return self.row, 2

    def name_input(self, key: str, suffix: str, area: Area, sheet: str = WORKINGS_SHEET) -> str:
        name = names.input_name(key, suffix)
        self.names[name] = absolute(sheet, area)
        return name

    def save_names(self, edition: str) -> None:
        # A text in a name may have 255 characters, so a long list stands in a cell.
        self.row += 1
        listed = self.line("Needed anew", " ".join(self._demanded))
        own = {names.DEMANDED_NAME: absolute(WORKINGS_SHEET, Area(*listed, *listed))}
        add_names(self.book, self.names | own | {names.EDITION_NAME: f'"{edition}"'})
        add_names(self.book, {PRINT_AREA: ",".join(self._printed)}, WORKINGS_SHEET)
