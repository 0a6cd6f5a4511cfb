"""One column at a time."""

from typing import Annotated

import numpy as np

from xl_lifetable.checks.across_tables import check_years
from xl_lifetable.checks.rates import check_given_rates
from xl_lifetable.core import identities
from xl_lifetable.core.arrays import Floats, ratio
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import RADIX, read_options
from xl_lifetable.functions.cells import OMITTED, Cells, Grid, side_by_side
from xl_lifetable.functions.parameters import (
    Ages,
    Deaths,
    Mx,
    OptionCells,
    PersonYears,
    Population,
    Qx,
    SexCell,
    Survivors,
    Widths,
)
from xl_lifetable.functions.registry import worksheet_function
from xl_lifetable.functions.results import as_column
from xl_lifetable.functions.vectors import ROUNDING, Vectors
from xl_lifetable.inputs.counts import by_year
from xl_lifetable.inputs.numbers import decimal_mark, is_dash
from xl_lifetable.inputs.rows import Column, is_heading, read_column
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.steps.ax import ax_by_rule
from xl_lifetable.steps.infants import observed_a0
from xl_lifetable.steps.mccutcheon import mccutcheon_qx
from xl_lifetable.xlsx.values import is_blank

LONGEST_INFANCY = 366


@worksheet_function
def lt_widths(ages: Ages) -> Grid:
    """The width n of each age group, and the word open for the last, unless its label closes it."""
    data = ByAge.of(side_by_side(ages))
    return as_column(data.rows, data.ages.n, data.column.rows)


@worksheet_function
def lt_mx(deaths: Deaths, population: Population) -> Grid:
    """Observed death rates, pooled over columns. Blank where there is no population."""
    data = Vectors.of(deaths, population)

    def read(cells: Column, mark: str | None, name: str, at: str) -> Floats:
        if any(map(is_dash, cells)):
            data.rows.notes.append(Note(f"A dash in the {name}{at} is read as 0."))
        return read_column([0 if is_dash(c) else c for c in cells], mark, data.place(name + at))

    dead, living, years = by_year(data.rows, range(len(data.rows.places)), read)
    data.rows.notes.extend(check_years(None, dead[None], living[None], years)[0])
    total_deaths = dead.sum(axis=0)
    total_population = living.sum(axis=0)
    if total_deaths.sum() > total_population.sum() > 0 and len(total_deaths) > 10:
        raise LifeTableError(
            "There are more deaths than people: the arguments look swapped, or the population "
            "is in thousands. Give deaths first, then population in persons."
        )
    return data.result(ratio(total_deaths, total_population))


@worksheet_function
def lt_ax(
    ages: Ages,
    mx: Mx,
    rule: Annotated[
        Cells, "graduated, midpoint or constant-force. By default, only wide groups are graduated."
    ] = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """The years lived in each age group by those who die in it; 1/m in the open row.

    It is the ax of the standard method, infant rules included. Its one option is a0.
    """
    data = ByAge.of(side_by_side(ages, mx)).without_blank_rates("mx")
    chosen = read_options([*options.pairs(), ("ax", rule.text)], ("a0", "ax"), "LT_AX")
    rates = data.numbers("mx")
    groups = data.ages
    data.rows.notes.extend(check_given_rates(groups, rates, chosen))
    if rates[-1] == 0 and not groups.is_closed:
        raise NoSolutionError(
            "mx is 0 in the open row, so its ax is infinite. End the table lower."
        )
    ax = ax_by_rule(groups, groups.n, rates[None], read_sex(sex.text), chosen, [data.rows.notes])
    return as_column(data.rows, ax[0], data.column.rows)


@worksheet_function
def lt_a0(days: Annotated[Cells, "Each dead infant's age at death, in days."]) -> float:
    """The observed a0: the mean age at death of infants, as a share of 365 days."""
    cells = [cell for cell in days.values if not is_blank(cell)]
    cells = cells[1:] if cells and is_heading(cells[0]) else cells
    values = read_column(cells, decimal_mark(cells), lambda i: f"Age at death number {i + 1}")
    if not len(values) or values.max() > LONGEST_INFANCY:
        raise LifeTableError(f"days needs at least one age, and none above {LONGEST_INFANCY} days.")
    return observed_a0(values)


@worksheet_function
def lt_qx(
    mx: Mx,
    ax: Annotated[
        Cells, "A number, a column, midpoint (default), constant-force or mccutcheon."
    ] = OMITTED,
    n: Widths = OMITTED,
) -> Grid:
    """Probabilities of dying from death rates; 1 in an open row.

    mccutcheon needs consecutive single ages. Its first two rows use the next age's rate, and it
    takes constant force where it would leave 0..1. With another ax, a qx above 1 is an error.
    """
    data = Vectors.of(mx, optional=[ax, n])
    rates = data.rates(mx)
    widths = data.widths(n)
    rule = data.rule(ax, "midpoint", "constant-force", "mccutcheon")
    if rule == "mccutcheon":
        is_single = (widths == 1) | np.isinf(widths)
        data.require(is_single, "mccutcheon needs single years, but n is not 1")
        qx = mccutcheon_qx(rates)
    elif rule == "constant-force":
        qx = -np.expm1(-widths * rates)
    else:
        qx = identities.mx_ax_to_qx(rates, data.ax(ax, widths, needs_open=False), widths)
    qx = np.where(np.isinf(widths), 1, qx)
    is_possible = (qx >= 0) & (qx <= 1 + ROUNDING)
    remedy = "Use constant-force, or ax from LT_AX"
    data.require(is_possible, "This ax takes qx above 1", remedy, NoSolutionError)
    return data.result(np.minimum(qx, 1))


@worksheet_function
def lt_mx_from_qx(
    qx: Qx,
    ax: Annotated[Cells, "A number, a column, midpoint (default) or constant-force."] = OMITTED,
    n: Widths = OMITTED,
) -> Grid:
    """Death rates from probabilities of dying. An open row needs its ax."""
    data = Vectors.of(qx, optional=[ax, n])
    q = data.probabilities(qx)
    widths = data.widths(n)
    data.require(np.isfinite(widths) | (q == 1), "qx is below 1 although n is open")
    if data.rule(ax, "midpoint", "constant-force") == "constant-force":
        mx = -np.log1p(-q) / widths
    else:
        mx = identities.qx_ax_to_mx(q, data.ax(ax, widths), widths)
    data.require(np.isfinite(mx), "mx cannot be found", "Give that row's ax as a number")
    return data.result(mx)


@worksheet_function
def lt_ax_from_qx(mx: Mx, qx: Qx, n: Widths = OMITTED) -> Grid:
    """The ax that links each death rate to its probability of dying; n/2 where both are 0."""
    data = Vectors.of(mx, qx, optional=[n])
    rates = data.numbers(mx)
    q = data.probabilities(qx)
    widths = data.widths(n)
    ax = identities.mx_qx_to_ax(rates, q, widths)
    is_within = np.isfinite(ax) & (ax >= -1e-6) & ((ax <= widths + 1e-6) | (q == 1))
    is_linked = is_within & ((rates > 0) | (q == 0))
    remedy = "Check n, and use unrounded values"
    data.require(is_linked, "No ax within 0..n links mx and qx", remedy, NoSolutionError)
    return data.result(ax)


@worksheet_function
def lt_lx(qx: Qx, radix: Annotated[Cells, "The size of the cohort; 100000."] = OMITTED) -> Grid:
    """Survivors to each exact age."""
    data = Vectors.of(qx)
    if (size := radix.number(RADIX)) == 0:
        raise LifeTableError("radix is 0. Give a number above 0, or leave it out.")
    return data.result(identities.qx_to_lx(data.probabilities(qx), size))


@worksheet_function
def lt_dx(lx: Survivors, qx: Qx) -> Grid:
    """Life table deaths in each age group."""
    data = Vectors.of(lx, qx)
    return data.result(identities.lx_qx_to_dx(data.numbers(lx), data.probabilities(qx)))


@worksheet_function
def lt_nlx(
    lx: Survivors,
    dx: Annotated[Cells, "Life table deaths."],
    ax: Annotated[Cells, "Years lived in the group by those who die in it: a number or a column."],
    n: Widths = OMITTED,
) -> Grid:
    """Person-years lived in each age group."""
    data = Vectors.of(lx, dx, optional=[ax, n])
    alive = data.numbers(lx)
    dying = data.numbers(dx)
    widths = data.widths(n)
    data.require(dying <= alive * (1 + ROUNDING), "dx is above lx")
    if ax.is_blank:
        raise LifeTableError("ax is blank. Give a number or a column.")
    data.rule(ax, "midpoint")
    nLx = identities.lx_dx_ax_to_nLx(alive, dying, data.ax(ax, widths), widths)
    data.require(np.isfinite(nLx), "nLx cannot be found", "Give that row's ax as a number")
    return data.result(nLx)


@worksheet_function
def lt_tx(nLx: PersonYears) -> Grid:
    """Person-years lived from each age up."""
    data = Vectors.of(nLx)
    return data.result(identities.nLx_to_Tx(data.numbers(nLx)))


@worksheet_function
def lt_ex(Tx: Annotated[Cells, "Person-years lived from each age up."], lx: Survivors) -> Grid:
    """Life expectancy at each age. Blank where nobody is left."""
    data = Vectors.of(Tx, lx)
    return data.result(identities.Tx_lx_to_ex(data.numbers(Tx), data.numbers(lx)))
