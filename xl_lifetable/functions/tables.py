"""Whole tables."""

from typing import Annotated

from xl_lifetable.api.from_rows import (
    table_from_counts,
    table_from_rates,
    table_from_sexes,
    table_from_standard,
)
from xl_lifetable.functions.cells import OMITTED, Cells, Grid, side_by_side
from xl_lifetable.functions.parameters import (
    Ages,
    Deaths,
    Method,
    Mx,
    OptionCells,
    Population,
    Qx,
    SexCell,
    TableAx,
)
from xl_lifetable.functions.registry import worksheet_function
from xl_lifetable.functions.results import as_life_table


@worksheet_function
def lt_table(
    ages: Ages,
    deaths: Deaths,
    population: Population,
    method: Method = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """A whole life table from deaths and population, with a header row, sorted by age."""
    rows = side_by_side(ages, deaths, population)
    table = table_from_counts(rows, method.text, sex.text, options.pairs())
    return as_life_table(rows, table)


@worksheet_function
def hmd_table(
    ages: Ages,
    deaths_female: Annotated[Cells, "Women's deaths by age. Several columns are years to pool."],
    population_female: Annotated[Cells, "Women's exposure, or mid-year population."],
    deaths_male: Annotated[Cells, "Men's deaths, for the same years."],
    population_male: Annotated[Cells, "Men's exposure, or mid-year population."],
    sex: Annotated[Cells, "The table to give: male, female or total (default)."] = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """The Human Mortality Database's life table, which needs both sexes' counts.

    Its options and columns are those of the hmd method.
    """
    rows = side_by_side(ages, deaths_female, population_female, deaths_male, population_male)
    return as_life_table(rows, table_from_sexes(rows, sex.text, options.pairs()))


@worksheet_function
def topals_table(
    ages: Ages,
    deaths: Deaths,
    population: Population,
    standard_mx: Annotated[Cells, "A larger population's smooth rates, by single age from 0."],
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """A small area's table by single age: a standard's rates, adjusted by TOPALS to fit its counts.

    The counts may be grouped. The table has a row for each rate of the standard, and the last is
    open. Its options and columns are those of the topals method.
    """
    rows = side_by_side(ages, deaths, population)
    table = table_from_standard(rows, standard_mx.grid, sex.text, options.pairs())
    return as_life_table(rows, table)


@worksheet_function
def lt_from_mx(
    ages: Ages,
    mx: Mx,
    ax: TableAx = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """A whole life table from death rates.

    The open row's ax is always 1/m. Where ax would make qx reach 1, the row takes constant force.
    Options: a0, ax, open_age, closing (rate, truncated or a law), model, model_from, kannisto,
    fit_ages, constant, abridged, radix, columns,
    header.
    """
    return _from_rates(ages, mx, ax, sex, options)


@worksheet_function
def lt_from_qx(
    ages: Ages,
    qx: Qx,
    ax: TableAx = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """A whole life table from probabilities of dying.

    A last qx below 1 gives a truncated table, unless the option closing opens that row. A last qx
    of 1 needs that row's own ax, or closing. Its options are those of LT_FROM_MX.
    """
    return _from_rates(ages, qx, ax, sex, options)


def _from_rates(ages: Cells, rates: Cells, ax: Cells, sex: Cells, options: Cells) -> Grid:
    rows = side_by_side(ages, rates, optional=[ax])
    one_ax = None if ax.is_vector else ax.value
    table = table_from_rates(rows, one_ax, rates.name, sex.text, options.pairs())
    return as_life_table(rows, table)
