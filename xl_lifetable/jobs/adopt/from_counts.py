"""The workings of a table that is calculated from its counts."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xl_lifetable.core.options import read_options
from xl_lifetable.jobs.adopt.our_sheet import Block, OurSheet
from xl_lifetable.matching.precision import UNROUNDED
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.trials import Trial
from xl_lifetable.reading.request import COUNTS
from xl_lifetable.templates.filling import age_cells, as_cell
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.rates import Calculation
from xl_lifetable.templates.formulas.table import live_table
from xl_lifetable.templates.formulas.terms import Term
from xl_lifetable.templates.names import FITTED_NAME
from xl_lifetable.templates.printed import numbers_below
from xl_lifetable.templates.workings import COLUMNS, MEASURED
from xl_lifetable.xlsx.areas import Area, Position, cell_name, qualified

_COPY = "The published cells refer to this copy, so that LibreOffice updates them at once."
Cells = dict[str, list[str | None]]


def add_counted(
    ours: OurSheet, table: Published, found: Match, suffix: str, as_formulas: bool
) -> Block:
    trial = found.trial
    assert trial is not None
    block = ours.start(table, found.sex, suffix, found.method)
    sources = {key: _our_key(trial, key) for key in table.results}
    keys = list(dict.fromkeys(["age", *sources.values(), "ex"]))
    settings, demanded = _settings(trial, found)
    births = _printed_births(table, trial) if "q0" in demanded or "births" in demanded else None
    if births:
        settings.pop("births", None)
        settings["q0"] = trial.table["qx"][0]
        name = ours.name_input("births", suffix, Area(*births, *births), table.sheet_name)
        ours.demand(block, "births", name)
    places = _option_lines(ours, block, settings, demanded, as_formulas, "q0" if births else "")
    options = Area(block.sex[0] + 1, 1, *ours.line(COLUMNS, " ".join(keys)))
    grid = ours.grid(block)
    names, counts = _count_cells(ours, grid, table, found, suffix)
    if births:
        divisor = qualified(table.sheet_name, cell_name(births))
        ours.sheet.write_formula(places["q0"], f"{counts['deaths'][0].text}/{divisor}")
    if as_formulas:
        work = _calculation(trial, settings, places, grid)
        cells = _formulas(ours, grid, block, work, keys, counts)
    else:
        arguments = ",".join([*names, cell_name(block.method), cell_name(block.sex), str(options)])
        rows = int((~np.isnan(trial.table["lx"])).sum())
        cells = _function(ours, grid, block, keys, arguments, rows)
    block.cells = {"ex": cells["ex"]} | {key: cells[source] for key, source in sources.items()}
    if "printed_counts" in found.flags:  # Those that go on in another panel are on our sheet.
        here = {key: own for key, own in counts.items() if "!" not in own[0].text}
        block.cells |= {key: [cell.text for cell in own] for key, own in here.items()}
    ours.finish(block, grid)
    return block


def _option_lines(
    ours: OurSheet,
    block: Block,
    settings: Mapping[str, Any],
    demanded: Collection[str],
    as_formulas: bool,
    calculated: str,
) -> dict[str, Position]:
    """A line for each. One that the user can change is a named input, unless it is `calculated`."""
    places = {}
    for key, value in settings.items():
        is_live = not as_formulas or (key in MEASURED and not isinstance(as_cell(value), str))
        if is_live and key != calculated:
            places[key] = ours.option(block, key, as_cell(value), is_demanded=key in demanded)
        else:
            places[key] = ours.line(key, as_cell(value))
            ours.sheet.write((ours.row, 3), None if is_live else "Built into the formulas.")
    return places


def _count_cells(
    ours: OurSheet, grid: Grid, table: Published, found: Match, suffix: str
) -> tuple[list[str], dict[str, list[Term]]]:
    """The inputs' names, and the counts' cells. Printed counts stay where they are."""
    assert found.trial is not None
    counts = found.trial.basis.counts
    ages = grid.column("age, as given", age_cells(counts.ages))
    names = [ours.name_input("ages", suffix, Area.parse(grid.span(ages).text))]
    cells = {}
    for key, values in zip(COUNTS, counts.both, strict=True):
        if "printed_counts" in found.flags and (area := _printed(table, key, len(values))):
            names.append(ours.name_input(key, suffix, area, table.sheet_name))
            places = (qualified(table.sheet_name, cell_name(at)) for at in area.cells())
            cells[key] = list(map(grid.term, places))
        else:
            cells[key] = grid.column(f"{key}, as given", values)
            names.append(ours.name_input(key, suffix, Area.parse(grid.span(cells[key]).text)))
    return names, cells


def _function(
    ours: OurSheet, grid: Grid, block: Block, keys: list[str], arguments: str, rows: int
) -> Cells:
    """LT_TABLE, and then its array again in plain formulas that also read its arguments.

    Until Calc 7.4 has shown an array, a change of its arguments does not reach the cells that
    refer to it. The published cells would keep their old figures.
    """
    sheet = ours.sheet
    left = len(grid.places) + 2
    array = Area(grid.top - 1, left, grid.top + rows - 1, left + len(keys) - 1)
    sheet.write_formula(array[:2], f"LT_TABLE({arguments})", array)
    sheet.write_formula(block.status, f"LT_CHECK({arguments})", Area(*block.status, *block.status))
    shift = array.width + 1
    cells = Cells()
    sheet.write((array.top - 1, left + shift), _COPY)
    for column, key in enumerate(keys, left):
        sheet.write((array.top, column + shift), key)
        cells[key] = []
        for row in range(grid.top, array.bottom + 1):
            copy = f"IF(COUNTA({arguments})>0,{cell_name((row, column))})"
            sheet.write_formula((row, column + shift), copy)
            cells[key].append(cell_name((row, column + shift)))
    return cells


def _calculation(
    trial: Trial, settings: dict[str, object], places: dict[str, Position], grid: Grid
) -> Calculation:
    options = trial.method.read_options((k, v) for k, v in settings.items() if v is not None)
    figures = {
        key: grid.term(cell_name(at))
        for key, at in places.items()
        if key in MEASURED and key != "ax" and not isinstance(settings[key], str)
    }
    counts = replace(trial.basis.counts, years=1)
    return Calculation(trial.method, counts, trial.basis.sex, options, figures)


def _formulas(
    ours: OurSheet,
    grid: Grid,
    block: Block,
    work: Calculation,
    keys: list[str],
    counts: dict[str, list[Term]],
) -> Cells:
    live = live_table(grid, work, keys, counts)
    status = live.status.text
    if not isinstance(work.figure("a0"), float | Term) or not work.ages.is_single:
        other_sex = "ERROR: The infant rule in these formulas is for another sex."
        status = f'IF({cell_name(block.sex)}="{work.sex}",{status},"{other_sex}")'
    ours.sheet.write_formula(block.status, status)
    if work.is_fitted:
        ours.names[FITTED_NAME] = "TRUE"
    return {key: [cell.text if cell else None for cell in live.columns[key]] for key in keys}


def _printed_births(table: Published, trial: Trial) -> Position | None:
    """The number under the table by which its infant deaths are divided."""
    deaths = trial.basis.counts.deaths[0]
    q0 = trial.table["qx"][0]
    doubt = table.columns["qx"].margin[0] if "qx" in table.columns else 1e-9
    found = numbers_below(table).items()
    return next((at for at, n in found if n > 0 and abs(deaths / n - q0) <= doubt), None)


def _our_key(trial: Trial, key: str) -> str:
    if key == "mx" and trial.prints_observed_rates:
        return "mx_observed"
    return key if key in trial.table else "mx"


def _settings(trial: Trial, found: Match) -> tuple[dict[str, object], list[str]]:
    """The options, and those of them that belong to this period alone. None is an empty cell."""
    method = trial.method
    basis = trial.basis
    from_data = method.usable(trial.options, basis.options)
    typed = read_options((from_data | trial.options).items(), method.all_options, "adopt")
    settings = {key: getattr(typed, key) for key in from_data | trial.options}
    if "q0" in found.taken and (printed := trial.published.columns.get("qx")):
        is_unrounded = printed.half[0] < UNROUNDED
        settings["q0"] = float(printed.values[0]) if is_unrounded else settings["q0"]
    own = {*found.taken, *from_data, "q0", "births", *(["a0"] if method.measures_a0 else [])}
    demanded = [k for k in MEASURED if k in own and not isinstance(settings.get(k, ""), str)]
    if isinstance(births := settings.get("births"), float):
        settings["births"] = births * basis.counts.years  # As the deaths are added up.
    if {"q0", "births"} & set(demanded):  # Either may be given.
        settings |= {key: settings.get(key) for key in ("q0", "births") if key in method.options}
    return settings, demanded


def _printed(table: Published, key: str, size: int) -> Area | None:
    """The range of a printed count, unless it goes on in another panel."""
    cells = table.positions(key)[:size]
    area = Area(*cells[0], *cells[-1])
    return area if area.width == 1 and area.cells() == cells else None
