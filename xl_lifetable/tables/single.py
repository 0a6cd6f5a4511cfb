"""One table from sequences of raw values."""

from collections.abc import Callable, Iterable

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Options, Pairs, Sex, read_options
from xl_lifetable.core.table import Columns, LifeTable
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Column, Rows, align, read_column
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.values import is_blank
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.catalogue import (
    KANNISTO_OPTIONS,
    OUTPUT_OPTIONS,
    RATE_COLUMNS,
    find_method,
)
from xl_lifetable.methods.from_rates import from_mx, from_qx
from xl_lifetable.methods.run import finish, run_method

Values = Iterable[object]
_Recipe = Callable[[AgeGroups, Floats, Floats | None, Sex, Options, list[str]], Columns]
_FROM_RATES: dict[str, tuple[_Recipe, tuple[str, ...]]] = {
    "mx": (from_mx, ("a0", "ax", "closing", *KANNISTO_OPTIONS, *OUTPUT_OPTIONS)),
    "qx": (from_qx, ("a0", "ax", *OUTPUT_OPTIONS)),
}


def life_table(
    ages: Values,
    deaths: Values,
    population: Values,
    method: str = "standard",
    sex: str = "total",
    **options: object,
) -> LifeTable:
    """A life table from deaths and population by age.

    `deaths` and `population` are vectors, or have a column for each year to pool. `options`
    are those of the worksheet. Bad input raises `LifeTableError`.

    >>> round(float(life_table([0, 1], [0, 10], [100, 100]).ex[0]), 6)
    11.0
    """
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return table_from_counts(rows, method, sex, options.items())


def life_table_from_mx(
    ages: Values, mx: Values, ax: object = None, sex: str = "total", **options: object
) -> LifeTable:
    """A life table from death rates. `ax` is a number, a vector or a rule's name."""
    ranges = as_ranges(ages=ages, mx=mx)
    return table_from_rates(*_with_ax(ranges, ax), "mx", sex, options.items())


def life_table_from_qx(
    ages: Values, qx: Values, ax: object = None, sex: str = "total", **options: object
) -> LifeTable:
    """A life table from probabilities of dying. A last qx of 1 needs that row's ax."""
    ranges = as_ranges(ages=ages, qx=qx)
    return table_from_rates(*_with_ax(ranges, ax), "qx", sex, options.items())


def table_from_counts(rows: Rows, method: object, sex: object, pairs: Pairs) -> LifeTable:
    chosen = find_method(method)
    options = chosen.read_options(pairs)
    notes: list[str] = []
    counts, _ = read_counts(rows, notes)
    return run_method(chosen, counts, read_sex(sex), options).after(notes)


def table_from_rates(rows: Rows, one_ax: object, name: str, sex: object, pairs: Pairs) -> LifeTable:
    """From the range `name`, with ax from the range `ax` if there is one, else from `one_ax`."""
    recipe, valid = _FROM_RATES[name]
    data = ByAge.of(rows).without_merged_rows()
    ax, pairs = None, list(pairs)
    if "ax" in rows.ranges:
        ax = data.numbers("ax", blanks=True)
    elif is_number(one_ax):
        ax = read_column([one_ax], None, lambda _: "ax").repeat(len(data.ages))
    elif not is_blank(one_ax):
        pairs.append(("ax", one_ax))
    options = read_options(pairs, valid, f"A table from {name}")
    if ax is not None and options.ax:
        raise LifeTableError("ax is given both as numbers and as a rule. Remove one.")
    notes = list(data.column.notes)
    columns = recipe(data.ages, data.numbers(name), ax, read_sex(sex), options, notes)
    return finish(columns, RATE_COLUMNS, options, notes)


def _with_ax(ranges: dict[str, list[Column]], ax: object) -> tuple[Rows, object]:
    if isinstance(ax, Iterable) and not isinstance(ax, str):
        return align(ranges | as_ranges(ax=ax)), None
    return align(ranges), ax
