"""One table from sequences of raw values."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

from xl_lifetable.api.from_rows import (
    TOPALS,
    table_from_counts,
    table_from_rates,
    table_from_sexes,
    table_from_standard,
)
from xl_lifetable.api.joining import InputOrder, index_of
from xl_lifetable.api.keywords import RateOptions, TableOptions
from xl_lifetable.api.table import LifeTable, Values
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Column, Rows, align
from xl_lifetable.methods.catalogue import find_method


def life_table(
    ages: Values,
    deaths: Values,
    population: Values,
    method: str = "standard",
    sex: str = "total",
    **options: Unpack[TableOptions],
) -> LifeTable:
    """A life table from deaths and population by age.

    Parameters
    ----------
    ages : sequence
        The first age of each row, or labels such as "1-4" and "85+".
    deaths, population : sequence or 2-D array
        One value for each age, or a column for each year to pool. The population is that at
        mid-year, or the person-years lived.
    method : str
        "standard" for the textbook's table, or an office's method, such as "czso", "eurostat" or
        "statbel". Default: "standard".
    sex : {"total", "male", "female"}
        It chooses the rule for infants. Default: "total".
    **options
        The options of the worksheet, such as `a0`, `ax`, `open_age`, `radix`, `smoothing`, `model`,
        `closing`, `confidence` and `columns`. A wrong name gives the list for the method.

    Returns
    -------
    LifeTable
        Read its `warnings` before you publish it.

    Raises
    ------
    LifeTableError
        If the input cannot be used. The message names the place and the remedy.

    Notes
    -----
    By default m = D / P, q = n m / (1 + (n - a) m) and L = n (l - d) + a d. The last row is open,
    with L = l / m. The result's `steps` lists what any other method did.

    References
    ----------
    Preston, S. H., Heuveline, P. and Guillot, M. (2001). Demography: Measuring and Modeling
    Population Processes. Blackwell. Chapter 3.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> ages = [0, 1, 15, 45, 65, 85]  # synthetic counts
    >>> deaths = [40, 25, 300, 1200, 4500, 3000]
    >>> population = [10_000, 150_000, 380_000, 260_000, 160_000, 20_000]
    >>> table = lt.life_table(ages, deaths, population, sex="female")
    >>> print(table["ex"][65].round(2))
    19.95
    """
    rest: dict[str, Any] = dict(options)
    if find_method(method) is TOPALS and (key := {"standard", "standard_mx"} & rest.keys()):
        return topals_table(ages, deaths, population, rest.pop(key.pop()), sex, **rest)
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return _with_input_order(table_from_counts(rows, method, sex, options.items()), rows, ages)


def hmd_table(
    ages: Values,
    deaths_female: Values,
    population_female: Values,
    deaths_male: Values,
    population_male: Values,
    sex: str = "total",
    **options: Unpack[TableOptions],
) -> LifeTable:
    """The Human Mortality Database's table, which needs the counts of both sexes.

    Parameters
    ----------
    ages : sequence
        Single ages from 0 to at least 84.
    deaths_female, population_female, deaths_male, population_male : sequence or 2-D array
        Deaths and exposures for each age, or a column for each year to pool.
    sex : {"total", "male", "female"}
        Whose table to give. Default: "total".
    **options
        Such as `model_from`, `a0`, `abridged`, `radix` and `columns`.

    Returns
    -------
    LifeTable
        Read its `warnings` before you publish it.

    Notes
    -----
    Kannisto's model replaces the observed rates from the first age, 80 or above, at which either
    sex has at most 100 deaths, and from 95 at the latest. The table ends at 110+.

    References
    ----------
    Wilmoth, J. R. and others. Methods Protocol for the Human Mortality Database, version 6.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> ages = range(101)  # synthetic counts
    >>> population = [round(50_000 * 0.9 ** max(age - 75, 0)) for age in ages]
    >>> deaths = [round(p * (0.0005 + 0.00002 * 1.1**x)) for x, p in zip(ages, population)]
    >>> men = [round(1.4 * count) for count in deaths]
    >>> lt.hmd_table(ages, deaths, population, men, population, sex="male")
    <LifeTable, ages 0 to 110+, e0=77.5617>
    """
    women = {"deaths_female": deaths_female, "population_female": population_female}
    men = {"deaths_male": deaths_male, "population_male": population_male}
    rows = align(as_ranges(ages=ages, **women, **men))
    return _with_input_order(table_from_sexes(rows, sex, options.items()), rows, ages)


def topals_table(
    ages: Values,
    deaths: Values,
    population: Values,
    standard_mx: object,
    sex: str = "total",
    **options: Unpack[TableOptions],
) -> LifeTable:
    """A small area's table by single age, from its counts and a larger population's rates.

    Parameters
    ----------
    ages : sequence
        The first age of each row, or labels such as "1-4" and "85+".
    deaths, population : sequence or 2-D array
        The small area's counts, by single age or in groups.
    standard_mx : sequence
        Smooth death rates for each single age from 0 to at least 85.
    sex : {"total", "male", "female"}
        It chooses the rule for infants. Default: "total".
    **options
        Such as `confidence`, `abridged`, `radix` and `columns`.

    Returns
    -------
    LifeTable
        Read its `warnings` before you publish it.

    Notes
    -----
    ln m is ln of the standard plus a broken line, fitted by penalised Poisson likelihood. This does
    not make a small area's e0 precise, so ask for the confidence interval.

    References
    ----------
    de Beer, J. (2012). Smoothing and projecting age-specific probabilities of death by TOPALS.
    Demographic Research 27(20).

    Gonzaga, M. R. and Schmertmann, C. P. (2016). Estimating age- and sex-specific mortality rates
    for small areas with TOPALS regression. Revista Brasileira de Estudos de População 33(3).

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> ages = [0, 1, 15, 45, 65, 85]  # synthetic counts
    >>> deaths = [40, 25, 300, 1200, 4500, 3000]
    >>> population = [10_000, 150_000, 380_000, 260_000, 160_000, 20_000]
    >>> standard = [0.004] + [0.0002 + 0.00002 * 1.1**age for age in range(1, 100)]
    >>> table = lt.topals_table(ages, deaths, population, standard, confidence=0.95)
    >>> print(table["ex_lower"][0].round(1), table["ex_upper"][0].round(1))
    81.3 81.8
    """
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    table = table_from_standard(rows, standard_mx, sex, options.items())
    return _with_input_order(table, rows, ages)


def life_table_from_mx(
    ages: Values, mx: Values, ax: object = None, sex: str = "total", **options: Unpack[RateOptions]
) -> LifeTable:
    """A life table from death rates.

    Parameters
    ----------
    ages : sequence
        The first age of each row, or labels such as "1-4" and "85+".
    mx : sequence
        Deaths per person-year, not per 1,000.
    ax : float, sequence or str, optional
        The years lived in a row by those who die in it: one number, one for each row, or the rule
        "graduated", "midpoint" or "constant-force".
    sex : {"total", "male", "female"}
        It chooses the rule for infants. Default: "total".
    **options
        Such as `a0`, `open_age`, `closing`, `abridged`, `radix` and `columns`.

    Returns
    -------
    LifeTable
        Read its `warnings` before you publish it.

    Notes
    -----
    q = n m / (1 + (n - a) m). In the open row, e = 1 / m.

    References
    ----------
    Preston, S. H., Heuveline, P. and Guillot, M. (2001). Demography: Measuring and Modeling
    Population Processes. Blackwell. Chapter 3.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
    >>> print(table["ex"][65])
    20.0
    """
    rows, one_ax = _with_ax(as_ranges(ages=ages, mx=mx), ax)
    return _with_input_order(table_from_rates(rows, one_ax, "mx", sex, options.items()), rows, ages)


def life_table_from_qx(
    ages: Values, qx: Values, ax: object = None, sex: str = "total", **options: Unpack[RateOptions]
) -> LifeTable:
    """A life table from probabilities of dying.

    Parameters
    ----------
    ages : sequence
        The first age of each row, or labels such as "1-4" and "85+".
    qx : sequence
        The probability that someone who reaches the row dies in it.
    ax : float, sequence or str, optional
        The years lived in a row by those who die in it: one number, one for each row, or the rule
        "graduated", "midpoint" or "constant-force".
    sex : {"total", "male", "female"}
        It chooses the rule for infants. Default: "total".
    **options
        Such as `a0`, `open_age`, `closing`, `abridged`, `radix` and `columns`.

    Returns
    -------
    LifeTable
        Read its `warnings` before you publish it.

    Notes
    -----
    A last qx of 1 does not say how long the oldest live. Give that row's ax, or `closing`.

    References
    ----------
    Preston, S. H., Heuveline, P. and Guillot, M. (2001). Demography: Measuring and Modeling
    Population Processes. Blackwell. Chapter 3.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> qx, ax = [0.004, 0.003, 0.15, 1], [0.1, 7, 37, 19]  # synthetic
    >>> print(lt.life_table_from_qx([0, 1, 15, 65], qx, ax)["lx"][65].round())
    84406.0
    """
    rows, one_ax = _with_ax(as_ranges(ages=ages, qx=qx), ax)
    return _with_input_order(table_from_rates(rows, one_ax, "qx", sex, options.items()), rows, ages)


def _with_input_order(table: LifeTable, rows: Rows, ages: Values) -> LifeTable:
    """The table with its input's order, so that an analysis can join other columns to it."""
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
