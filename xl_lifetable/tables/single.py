"""One table from sequences of raw values."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.columns import RATE_COLUMNS, as_stack, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import (
    KANNISTO_OPTIONS,
    OUTPUT_OPTIONS,
    Options,
    Pairs,
    read_options,
)
from xl_lifetable.inputs.counts import read_counts, read_sexes_counts
from xl_lifetable.inputs.numbers import decimal_mark, is_number
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Column, Rows, align, read_column
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.values import is_blank
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.methods.from_rates import from_mx, from_qx
from xl_lifetable.methods.hmd import HMD
from xl_lifetable.methods.method import Method
from xl_lifetable.methods.run import finish, run_method
from xl_lifetable.methods.topals import TOPALS
from xl_lifetable.tables.table import LifeTable, Values

RATE_OPTIONS = ("a0", "ax", "open_age", "closing", *KANNISTO_OPTIONS, "abridged", *OUTPUT_OPTIONS)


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
    if find_method(method) is TOPALS and (key := {"standard", "standard_mx"} & options.keys()):
        standard = options.pop(key.pop())
        return topals_table(ages, deaths, population, standard, sex, **options)
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return table_from_counts(rows, method, sex, options.items())


def hmd_table(
    ages: Values,
    deaths_female: Values,
    population_female: Values,
    deaths_male: Values,
    population_male: Values,
    sex: str = "total",
    **options: object,
) -> LifeTable:
    """The Human Mortality Database's table, which needs both sexes' counts."""
    ranges = as_ranges(
        ages=ages,
        deaths_female=deaths_female,
        population_female=population_female,
        deaths_male=deaths_male,
        population_male=population_male,
    )
    return table_from_sexes(align(ranges), sex, options.items())


def topals_table(
    ages: Values,
    deaths: Values,
    population: Values,
    standard_mx: object,
    sex: str = "total",
    **options: object,
) -> LifeTable:
    """A small area's single-age table, from its counts and a standard's rates from age 0."""
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return table_from_standard(rows, standard_mx, sex, options.items())


def life_table_from_mx(
    ages: Values, mx: Values, ax: object = None, sex: str = "total", **options: object
) -> LifeTable:
    """A life table from death rates. `ax` is a number, a vector or a rule's name."""
    ranges = as_ranges(ages=ages, mx=mx)
    return table_from_rates(*_with_ax(ranges, ax), "mx", sex, options.items())


def life_table_from_qx(
    ages: Values, qx: Values, ax: object = None, sex: str = "total", **options: object
) -> LifeTable:
    """A life table from probabilities of dying. A last qx of 1 needs that row's ax, or closing."""
    ranges = as_ranges(ages=ages, qx=qx)
    return table_from_rates(*_with_ax(ranges, ax), "qx", sex, options.items())


def table_from_counts(rows: Rows, method: object, sex: object, pairs: Pairs) -> LifeTable:
    chosen = find_method(method)
    options = chosen.read_options(pairs)
    return _table(chosen, read_counts(rows, options)[0], sex, options, rows.notes)


def table_from_sexes(rows: Rows, sex: object, pairs: Pairs) -> LifeTable:
    options = HMD.read_options(pairs)
    return _table(HMD, read_sexes_counts(rows, read_sex(sex), options), sex, options, rows.notes)


def table_from_standard(rows: Rows, standard: object, sex: object, pairs: Pairs) -> LifeTable:
    options = TOPALS.read_options(pairs)
    cells = align(as_ranges(standard_mx=standard)).column("standard_mx")
    rates = read_column(
        cells, decimal_mark(cells), lambda age: f"standard_mx at age {age}", signed=True
    )
    counts = replace(read_counts(rows, options)[0], standard=rates)
    return _table(TOPALS, counts, sex, options, rows.notes)


def table_from_rates(rows: Rows, one_ax: object, name: str, sex: object, pairs: Pairs) -> LifeTable:
    """From the range `name`, with ax from the range `ax` if there is one, else from `one_ax`."""
    data = ByAge.of(rows).without_blank_rates(name)
    rates, ax, pairs = data.numbers(name), None, list(pairs)
    if "ax" in rows.ranges:
        ax = data.numbers("ax", blanks_from=0)
    elif is_number(one_ax):
        ax = read_column([one_ax], None, lambda _: "ax").repeat(len(data.ages))
        if name == "qx" and rates[-1] == 1 and not _is_extinction(data.ages):
            ax[-1] = np.nan  # One ax is for the closed rows.
    elif not is_blank(one_ax):
        pairs.append(("ax", one_ax))
    options = read_options(pairs, RATE_OPTIONS, f"A table from {name}")
    if ax is not None and options.ax and not np.isnan(ax[:-1]).any():
        raise LifeTableError("ax is given both as numbers and as a rule. Remove one.")
    recipe = from_mx if name == "mx" else from_qx
    columns = recipe(data.ages, rates, ax, read_sex(sex), options, rows.notes)
    finished = one_table(finish(as_stack([columns]), options, [rows.notes]))
    return LifeTable.of(finished, RATE_COLUMNS, options, rows.notes)


def _table(
    method: Method, counts: Counts, sex: object, options: Options, notes: list[str]
) -> LifeTable:
    stack, (said,) = run_method(method, counts, read_sex(sex), options)
    notes.extend(said)
    return LifeTable.of(one_table(stack), method.default_columns(options, stack), options, notes)


def _is_extinction(ages: AgeGroups) -> bool:
    """Actuaries end a table with a single age, so high that everybody dies within its year."""
    return ages.end != np.inf and ages.is_single and ages.starts[-1] >= 110


def _with_ax(ranges: dict[str, list[Column]], ax: object) -> tuple[Rows, object]:
    if isinstance(ax, Iterable) and not isinstance(ax, str):
        return align(ranges | as_ranges(ax=ax)), None
    return align(ranges), ax
