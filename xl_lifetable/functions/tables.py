"""Whole tables."""

from xl_lifetable import __version__
from xl_lifetable.core.errors import LifeTableError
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
from xl_lifetable.functions.results import as_table
from xl_lifetable.tables.single import table_from_counts, table_from_rates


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
    return as_table(rows, table.shown, table.rows(), table.header)


@worksheet_function
def lt_check(
    ages: Ages,
    deaths: Deaths,
    population: Population,
    method: Method = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> str:
    """OK, WARNING or ERROR for the same call of LT_TABLE, then each adjustment, warning, or
    cause and remedy.

    OK can be followed by routine adjustments, such as merged ages. Read them before publishing.
    """
    try:
        rows = side_by_side(ages, deaths, population)
        table = table_from_counts(rows, method.text, sex.text, options.pairs())
    except LifeTableError as error:
        return f"ERROR: {error}"
    routine = [note for note in table.notes if note not in table.warnings]
    said = " ".join([*table.warnings, *routine])
    return f"WARNING: {said}" if table.warnings else f"OK: {said}" if said else "OK"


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

    A last qx below 1 gives a truncated table. A last qx of 1 needs that row's ax.
    """
    return _from_rates(ages, qx, ax, sex, options)


@worksheet_function
def lt_version() -> str:
    """The version of xl-lifetable."""
    return __version__


def _from_rates(ages: Cells, rates: Cells, ax: Cells, sex: Cells, options: Cells) -> Grid:
    rows = side_by_side(ages, rates, optional=[ax])
    one_ax = None if ax.is_vector else ax.value
    table = table_from_rates(rows, one_ax, rates.name, sex.text, options.pairs())
    return as_table(rows, table.shown, table.rows(), table.header)
