"""The sheet that `adopt` adds: for each table, its options, its status and its calculation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xl_lifetable.core.options import read_options
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.trials import Trial
from xl_lifetable.templates.filling import age_cells, as_cell
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.rates import Calculation
from xl_lifetable.templates.formulas.table import COUNTS, live_table
from xl_lifetable.templates.formulas.terms import Term
from xl_lifetable.templates.names import (
    DEMANDED_NAME,
    FITTED_NAME,
    RESULT_NAME,
    STALE_NAME,
    input_name,
)
from xl_lifetable.templates.workings import COLUMNS, HEADING, MEASURED, METHOD, SEX
from xl_lifetable.xlsx.adding import PRINT_AREA_NAME, add_sheet
from xl_lifetable.xlsx.areas import Area, Position, absolute, cell_name, qualified
from xl_lifetable.xlsx.sheet import Sheet, Value
from xl_lifetable.xlsx.workbook import Workbook

SHEET_NAME = "xl-lifetable"

_INTRODUCTION = (
    "This sheet calculates the published tables. Their cells refer to it.",
    "For another period, use xl-lifetable fill.",
    "Or replace the counts, and the figures marked below.",
)
_GIVE_ANEW = "New for each period."
_COPY = "The published cells refer to this copy, so that LibreOffice updates them at once."


@dataclass(frozen=True)
class Block:
    """`cells` has each published column's cells on our sheet.

    `inputs` has the counts' own cells.
    """

    found: Match
    cells: dict[str, list[str | None]]
    inputs: dict[str, tuple[str, Area]]
    demanded: list[str]
    follows_counts: bool


class OurSheet:
    def __init__(
        self, book: Workbook, stale: Sequence[str], has_several: bool, as_formulas: bool
    ) -> None:
        self.sheet, self._row = add_sheet(book, SHEET_NAME, (20, 22)), 0
        self._has_several, self._as_formulas = has_several, as_formulas
        self._names, self._demanded = dict[str, str](), list[str]()
        self._printed: list[str] = []
        for text in _INTRODUCTION:
            self._line(text)
        self._year = self._line("Period")
        if stale:
            self._row += 1
            self._line("Update by hand:")
            rows = [self._line(text)[0] for text in stale]
            self._names[STALE_NAME] = absolute(SHEET_NAME, Area(rows[0], 1, rows[-1], 1))

    def all_names(self, has_year: bool, year: str) -> dict[str, str]:
        if has_year:
            self.sheet.write_formula(self._year, input_name("year") + '&""')
        else:
            self.sheet.write(self._year, float(year) if year.isdecimal() else year)
            self._names[input_name("year")] = absolute(SHEET_NAME, Area(*self._year, *self._year))
        self._names[PRINT_AREA_NAME] = ",".join(self._printed)
        return self._names | {DEMANDED_NAME: f'"{" ".join(self._demanded)}"'}

    def add(self, theirs: Sheet, table: Published, found: Match) -> Block:
        trial, self._suffix = found.trial, f"_{found.sex}" if self._has_several else ""
        assert trial is not None
        top, self._row = self._row + 3 if self._printed else 1, self._row + 2
        self._line(f"{HEADING} {table.corner}")
        status, method = self._line("Status"), self._line(METHOD, found.method)
        sex = self._line(SEX, found.sex)
        if not self._has_several:
            self._name(input_name("sex"), SHEET_NAME, Area(*sex, *sex))
        ours = {key: _our_key(trial, key) for key in table.results}
        keys = list(dict.fromkeys(["age", *ours.values(), "ex"]))
        settings, demanded = _settings(trial, found)
        places = self._options(settings, demanded)
        last_option = self._line(COLUMNS, " ".join(keys))

        # A printed workbook gets the options and the status, and not pages of unrounded figures.
        self._printed.append(absolute(SHEET_NAME, Area(top, 1, self._row, 3)))

        grid, counts = Grid(self._row + 3), trial.basis.counts
        ages = grid.column("age, as given", age_cells(counts.ages))
        inputs = {"ages": (SHEET_NAME, Area.parse(grid.span(ages).text))}
        for key, values in zip(COUNTS, counts.both, strict=True):
            printed = _printed(table, key, len(values)) if "printed_counts" in found.flags else None
            own = (
                None
                if printed
                else Area.parse(grid.span(grid.column(f"{key}, as given", values)).text)
            )
            inputs[key] = (SHEET_NAME, own) if own else (theirs.name, printed)  # type: ignore[assignment]
        names = [self._name(input_name(key), *place) for key, place in inputs.items()]

        given = [(key, value) for key, value in settings.items() if value is not None]
        work = Calculation(
            trial.method,
            replace(counts, years=1),
            trial.basis.sex,
            trial.method.read_options(given),
        )
        if self._as_formulas:
            figures = {
                key: grid.term(cell_name(places[key]))
                for key in places
                if key in MEASURED and key != "ax" and not isinstance(settings[key], str)
            }
            cells = self._formulas(grid, replace(work, figures=figures), keys, inputs, status, sex)
        else:
            options = Area(sex[0] + 1, 1, *last_option)
            arguments = ",".join([*names, cell_name(method), cell_name(sex), str(options)])
            cells = self._function(grid, keys, arguments, table, status)
        for position, content in grid.cells.items():
            if isinstance(content, Term):
                self.sheet.write_formula(position, content.text)
            else:
                self.sheet.write(position, content)
        self._name(RESULT_NAME, SHEET_NAME, Area.parse(f"{cells['ex'][0]}:{cells['ex'][-1]}"))
        self._row = max(row for row, _ in self.sheet.cells)
        linked = {key: cells[own] for key, own in ours.items()}
        return Block(found, linked, inputs, demanded, not (self._as_formulas and work.is_fitted))

    def _options(self, settings: dict[str, object], demanded: list[str]) -> dict[str, Position]:
        places = {}
        for key, value in settings.items():
            cell = as_cell(value)
            at = places[key] = self._line(key, cell)
            is_live = not self._as_formulas or (key in MEASURED and not isinstance(cell, str))
            name = self._name(input_name(key), SHEET_NAME, Area(*at, *at)) if is_live else ""
            if name and key in demanded:
                self._demanded.append(name)
                self.sheet.write((at[0], 3), _GIVE_ANEW)
            elif not is_live:
                self.sheet.write((at[0], 3), "Built into the formulas.")
        return places

    def _function(
        self, grid: Grid, keys: list[str], arguments: str, table: Published, status: Position
    ) -> dict[str, list[str | None]]:
        left = len(grid.places) + 2
        area = Area(grid.top - 1, left, grid.top + len(table.ages) - 1, left + len(keys) - 1)
        self.sheet.write_formula((area.top, left), f"LT_TABLE({arguments})", area)
        self.sheet.write_formula(status, f"LT_CHECK({arguments})", Area(*status, *status))
        return self._copy(area, keys, arguments)

    def _copy(self, array: Area, keys: list[str], arguments: str) -> dict[str, list[str | None]]:
        """The array again, in plain formulas that also read its arguments.

        Until Calc 7.4 has shown an array, a change of its arguments does not reach the cells that
        refer to it. The published cells would keep their old figures.
        """
        shift, rows = array.width + 1, range(array.top + 1, array.bottom + 1)
        self.sheet.write((array.top - 1, array.left + shift), _COPY)
        cells: dict[str, list[str | None]] = {}
        for column, key in enumerate(keys, array.left):
            self.sheet.write((array.top, column + shift), key)
            for row in rows:
                formula = f"IF(COUNTA({arguments})>0,{cell_name((row, column))})"
                self.sheet.write_formula((row, column + shift), formula)
            cells[key] = [cell_name((row, column + shift)) for row in rows]
        return cells

    def _formulas(
        self,
        grid: Grid,
        work: Calculation,
        keys: list[str],
        inputs: dict[str, tuple[str, Area]],
        status: Position,
        sex: Position,
    ) -> dict[str, list[str | None]]:
        given = {}
        for key in COUNTS:
            sheet, area = inputs[key]
            addresses = map(cell_name, area.cells())
            given[key] = [
                grid.term(at if sheet == SHEET_NAME else qualified(sheet, at)) for at in addresses
            ]
        live = live_table(grid, work, keys, given)
        text = live.status.text
        if not isinstance(work.figure("a0"), float | Term) or not work.ages.is_single:
            other_sex = "ERROR: The infant rule in these formulas is for another sex."
            text = f'IF({cell_name(sex)}="{work.sex}",{text},"{other_sex}")'
        self.sheet.write_formula(status, text)
        if work.is_fitted:
            self._names[FITTED_NAME] = "TRUE"
        return {
            key: [None if cell is None else cell.text for cell in live.columns[key]] for key in keys
        }

    def _line(self, label: str, value: Value = None) -> Position:
        """Gives the place of the value."""
        self._row += 1
        self.sheet.write((self._row, 1), label)
        self.sheet.write((self._row, 2), value)
        return self._row, 2

    def _name(self, name: str, sheet: str, area: Area) -> str:
        self._names[name + self._suffix] = absolute(sheet, area)
        return name + self._suffix


def _our_key(trial: Trial, key: str) -> str:
    if key == "mx" and trial.prints_observed_rates:
        return "mx_observed"
    return key if key in trial.table else "mx"


def _settings(trial: Trial, found: Match) -> tuple[dict[str, object], list[str]]:
    """The options, and those of them that belong to this period alone. None is an empty cell."""
    method, basis = trial.method, trial.basis
    from_data = method.usable(trial.options, basis.options)
    typed = read_options((from_data | trial.options).items(), method.all_options, "adopt")
    settings = {key: getattr(typed, key) for key in from_data | trial.options}
    own = {*found.taken, *from_data, "q0", "births", *(["a0"] if method.measures_a0 else [])}
    demanded = [
        key for key in MEASURED if key in own and not isinstance(settings.get(key, ""), str)
    ]
    if isinstance(births := settings.get("births"), float):
        settings["births"] = births * basis.counts.years  # As the deaths are added up.
    if {"q0", "births"} & set(demanded):  # Either may be given.
        settings |= {key: settings.get(key) for key in ("q0", "births") if key in method.options}
    return settings, demanded


def _printed(table: Published, key: str, size: int) -> Area | None:
    """The range of a printed count, unless it goes on in another panel."""
    cells = [(row + 1, column + 1) for row, column in (table.cell(key, r) for r in range(size))]
    area = Area(*cells[0], *cells[-1])
    return area if area.width == 1 and area.cells() == cells else None
