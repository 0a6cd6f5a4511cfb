"""The workings of a table that follows from the office's own qx. They need no add-in."""

from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from xl_lifetable.jobs.adopt.our_sheet import Block, OurSheet
from xl_lifetable.jobs.adopt.reading_off import AX_RULES, ReadOff
from xl_lifetable.matching.published import Published
from xl_lifetable.templates.filling import age_cells
from xl_lifetable.templates.formulas.table import NO_CHECKS
from xl_lifetable.templates.own_rates import AX, MX, QX, USUAL_AX, own_formulas
from xl_lifetable.templates.workings import COLUMNS, OWN_RATES
from xl_lifetable.xlsx.areas import Area, cell_name

_NO_PROBABILITY = "ERROR: A qx is blank, or is not from 0 to 1."


def add_own_rates(
    ours: OurSheet,
    table: Published,
    found: ReadOff,
    sex: str,
    suffix: str,
    stated: Sequence[tuple[str, str]],
) -> Block:
    block = ours.start(table, sex, suffix, OWN_RATES, stated)
    rates = found.rates
    places = {}
    for key, value in asdict(found.rules).items():
        if key == "closing" or (key == "a0" and value is not None):
            places[key] = ours.option(block, key, value, is_demanded=key in found.demanded)
        else:
            ours.line(key, value)
    sources = {key: "mx" if key == "mx_observed" else key for key in table.results}
    ours.line(COLUMNS, " ".join(sources.values()))

    grid = ours.grid(block)
    n = rates.ages.closed_widths
    size = len(rates.ages)
    given = {"ages": grid.column("age, as given", age_cells(rates.ages))}
    for key, name, values in ((QX, "qx", rates.qx), (MX, "mx", rates.mx), (AX, "ax", rates.ax)):
        heading = f"{name}, as given"
        grid.column(heading, values)
        given[key] = [grid.at(heading, row) for row in range(size)]
    usual = list(found.usual_ax)
    for row in (row for row in range(1, size - 1) if np.isnan(found.own_ax[row])):
        usual[row] = AX_RULES[found.ax_rule](n[row], *given[QX][row - 1 : row + 2])
    given[USUAL_AX] = grid.column("ax, unless given", usual)
    for key, cells in given.items():
        ours.name_input(key, suffix, Area.parse(grid.span(cells).text))

    figures = {key: grid.term(cell_name(at)) for key, at in places.items()}
    rules = replace(found.rules, a0=figures.get("a0"), closing=figures["closing"])
    columns = own_formulas(grid, rates.ages, given, rules, rates.qx[-1] == 1, set(sources.values()))
    block.cells = {
        key: [c.text for c in columns[own]] for key, own in ({"ex": "ex"} | sources).items()
    }
    qx = grid.span(given[QX]).text
    is_wrong = f"OR(COUNT({qx})<{size},MIN({qx})<0,MAX({qx})>1)"
    ours.sheet.write_formula(block.status, f'IF({is_wrong},"{_NO_PROBABILITY}","{NO_CHECKS}")')
    ours.finish(block, grid)
    return block
