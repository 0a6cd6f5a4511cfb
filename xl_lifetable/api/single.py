"""One table from sequences of raw values."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from xl_lifetable.api.joining import InputOrder, index_of
from xl_lifetable.api.table import LifeTable, Values
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.columns import RATE_COLUMNS, as_stack, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.option_values import one_of
from xl_lifetable.core.options import (
    AX_RULES,
    KANNISTO_OPTIONS,
    OUTPUT_OPTIONS,
    PLAIN_CLOSINGS,
    Options,
    Pairs,
    read_options,
)
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.inputs.counts import read_counts, read_sexes_counts
from xl_lifetable.inputs.last_row import judged_by_probabilities, judged_by_rates
from xl_lifetable.inputs.numbers import decimal_mark, is_number
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Column, Rows, align, read_column
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.values import is_blank
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.methods.from_rates import from_mx, from_qx
from xl_lifetable.methods.method import Method
from xl_lifetable.methods.run import finish, run_method

HMD, TOPALS = find_method("hmd"), find_method("topals")
RATE_OPTIONS = ("a0", "ax", "open_age", "closing", *KANNISTO_OPTIONS, "abridged", *OUTPUT_OPTIONS)
_FOR_RATES = {"ax": one_of(*AX_RULES), "closing": one_of(*PLAIN_CLOSINGS)}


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
    return _remembering(table_from_counts(rows, method, sex, options.items()), rows, ages)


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
    rows = align(ranges)
    return _remembering(table_from_sexes(rows, sex, options.items()), rows, ages)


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
    return _remembering(table_from_standard(rows, standard_mx, sex, options.items()), rows, ages)


def life_table_from_mx(
    ages: Values, mx: Values, ax: object = None, sex: str = "total", **options: object
) -> LifeTable:
    """A life table from death rates. `ax` is a number, a vector or a rule's name."""
    rows, one_ax = _with_ax(as_ranges(ages=ages, mx=mx), ax)
    return _remembering(table_from_rates(rows, one_ax, "mx", sex, options.items()), rows, ages)


def life_table_from_qx(
    ages: Values, qx: Values, ax: object = None, sex: str = "total", **options: object
) -> LifeTable:
    """A life table from probabilities of dying. A last qx of 1 needs that row's ax, or closing."""
    rows, one_ax = _with_ax(as_ranges(ages=ages, qx=qx), ax)
    return _remembering(table_from_rates(rows, one_ax, "qx", sex, options.items()), rows, ages)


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
    ages = (judged_by_rates if name == "mx" else judged_by_probabilities)(data.ages, rates)
    if "ax" in rows.ranges:
        ax = data.numbers("ax", blanks_from=0)
    elif is_number(one_ax):
        ax = read_column([one_ax], None, lambda _: "ax").repeat(len(data.ages))
        if name == "qx" and rates[-1] == 1 and ages.is_open:
            ax[-1] = np.nan  # One ax is for the closed rows.
    elif not is_blank(one_ax):
        pairs.append(("ax", one_ax))
    options = read_options(pairs, RATE_OPTIONS, f"A table from {name}", _FOR_RATES)
    if ax is not None and options.ax and not np.isnan(ax[:-1]).any():
        raise LifeTableError("ax is given both as numbers and as a rule. Remove one.")
    recipe = from_mx if name == "mx" else from_qx
    columns = recipe(ages, rates, ax, read_sex(sex), options, rows.notes)
    finished = one_table(finish(as_stack([columns]), options, [rows.notes]))
    return LifeTable.of(finished, RATE_COLUMNS, options, rows.notes)


def _table(
    method: Method, counts: Counts, sex: object, options: Options, notes: list[Note]
) -> LifeTable:
    stack, (said,) = run_method(method, counts, read_sex(sex), options)
    table = one_table(stack)
    notes += [*said, *method.steps(AgeGroups.of_rows(table["age"], table["n"]), options)]
    return LifeTable.of(table, method.default_columns(options, stack), options, notes)


def _remembering(table: LifeTable, rows: Rows, ages: Values) -> LifeTable:
    """So that an analysis can join other columns of the same input to the table's rows."""
    if not any(note.code in ("sorted", "totals") for note in table.records):
        return table
    places = [rows.places[row] for row in read_age_column(rows.column("ages")).rows]
    if len(places) != len(table):
        return table
    return replace(table, order=InputOrder(tuple(places), rows.size, index_of(ages)))


def _with_ax(ranges: dict[str, list[Column]], ax: object) -> tuple[Rows, object]:
    if isinstance(ax, Iterable) and not isinstance(ax, str):
        return align(ranges | as_ranges(ax=ax)), None
    return align(ranges), ax
