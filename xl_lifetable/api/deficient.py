"""The Python twins of the functions for deficient counts, and of the fits that go with them."""

from typing import TYPE_CHECKING, Unpack

import numpy as np

from xl_lifetable.api import estimates, keywords
from xl_lifetable.api.answers import Answer, answer
from xl_lifetable.api.from_rows import table_from_brass
from xl_lifetable.api.table import LifeTable, Values
from xl_lifetable.core.options import Options
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import align

if TYPE_CHECKING:
    import pandas as pd


def completeness(
    ages: Values,
    population1: Values,
    population2: Values,
    deaths: Values,
    years: float,
    **options: Unpack[keywords.CompletenessOptions],
) -> "pd.DataFrame":
    """The share of deaths that are registered, by GGB, SEG and GGB-SEG.

    Parameters
    ----------
    ages : sequence
        Single ages or five-year groups. The last is open.
    population1, population2 : sequence
        The two censuses.
    deaths : sequence
        The yearly mean of the deaths registered between them.
    years : float
        The time between the censuses.
    **options
        `fit_ages` (15-55), `e_open`, and `by_age` for the points of the diagnostic charts.

    Returns
    -------
    DataFrame
        `method`, `completeness`, `coverage_ratio`, `lowest` and `highest`.

    Examples
    --------
    >>> import numpy as np, xl_lifetable as lt
    >>> x = np.arange(120)  # a synthetic population that does not grow
    >>> rates = 0.002 + 0.00005 * np.exp(0.095 * x)
    >>> people = 1e5 * np.exp(rates / 2 - np.cumsum(rates))
    >>> people, deaths = (np.add.reduceat(v, x[:86:5]) for v in (people, 0.8 * rates * people))
    >>> lt.completeness(x[:86:5], people, people, deaths, 10)["completeness"].round(1).tolist()
    [0.8, 0.8, 0.8]
    """
    ranges = as_ranges(ages=ages, population1=population1, population2=population2, deaths=deaths)
    rows = align(ranges)
    return answer(estimates.completeness_of(rows, years, options.items()), rows.notes)


def heaping(ages: Values, population: Values) -> "pd.DataFrame":
    """Whipple's and Myers's indices of age heaping.

    Parameters
    ----------
    ages, population : sequence
        By single age, from 10 to 89 at least.

    Returns
    -------
    DataFrame
        `index`, `value` and `verdict`.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> lt.heaping(range(100), [1000] * 100)["value"].tolist()  # synthetic
    [100.0, 0.0]
    """
    rows = align(as_ranges(ages=ages, population=population))
    return answer(estimates.heaping_of(rows), rows.notes)


def standardised(
    ages: Values,
    deaths: Values,
    population: Values,
    standard: str | Values = "esp2013",
    **options: Unpack[keywords.StandardisedOptions],
) -> "pd.DataFrame":
    """The directly standardised death rate per 100,000, with Dobson's limits.

    Parameters
    ----------
    ages, deaths, population : sequence
        As in `life_table`.
    standard : str or sequence
        "esp2013", "who", "us2000", or a weight for each row.
    **options
        `confidence` (0.95) and `unknown`.

    Returns
    -------
    DataFrame
        One row of `rate`, `lower` and `upper`.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> lt.standardised([0, 65], [10, 90], [1000, 1000], [3, 1])["rate"].tolist()  # synthetic
    [3000.0]
    """
    name, weights = (standard, {}) if isinstance(standard, str) else ("", {"standard": standard})
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population, **weights))
    return answer(estimates.standardised_rate(rows, name, options.items()), rows.notes)


def brass_table(
    ages: Values,
    standard_lx: Values,
    q5: float,
    q45_15: float | None = None,
    sex: str = "total",
    **options: Unpack[keywords.RateOptions],
) -> LifeTable:
    """A life table from a standard, by Brass's logit.

    Parameters
    ----------
    ages, standard_lx : sequence
        The standard's survivors to each exact age, from 0.
    q5 : float
        The probability of dying before age 5.
    q45_15 : float, optional
        That of dying between 15 and 60. Without it, the slope is 1.
    sex : {"total", "male", "female"}
        It chooses the rule for infants.
    **options
        As in `life_table_from_qx`.

    Returns
    -------
    LifeTable
        It meets both probabilities exactly.

    Examples
    --------
    >>> import numpy as np, xl_lifetable as lt
    >>> x = np.arange(0, 90, 5)  # a synthetic standard
    >>> lx = np.exp(-0.04 * (x > 0) - 0.0005 * np.expm1(0.095 * x))
    >>> print(lt.brass_table(x, lx, 0.08)["lx"][5].round())
    92000.0
    """
    rows = align(as_ranges(ages=ages, standard_lx=standard_lx))
    return table_from_brass(rows, q5, q45_15, sex, options.items())


def whittaker_smooth(
    ages: Values, deaths: Values, population: Values, **options: Unpack[keywords.WhittakerOptions]
) -> "pd.DataFrame":
    """Death rates smoothed by Whittaker and Henderson's method, in its Poisson form.

    Parameters
    ----------
    ages, deaths, population : sequence
        By single age.
    **options
        `penalty`, `order` and `unknown`.

    Returns
    -------
    DataFrame
        `age` and `mx`. `attrs["notes"]` has the penalty that was chosen.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> deaths = [10, 14, 11, 15, 13, 17]  # synthetic
    >>> print((1000 * lt.whittaker_smooth(range(60, 66), deaths, [1000] * 6)["mx"]).sum().round(6))
    80.0
    """
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    rates, column = estimates.whittaker_rates(rows, options.items())
    columns = {"age": column.groups.x, "mx": rates}
    return answer(Answer(columns, tuple(columns), Options()), rows.notes)


def makeham_fit(
    ages: Values, deaths: Values, population: Values, **options: Unpack[keywords.MakehamOptions]
) -> "pd.DataFrame":
    """Makeham's law, m = a exp(b x) + c at the middle of each group, by Poisson likelihood.

    Parameters
    ----------
    ages, deaths, population : sequence
        Single ages or groups.
    **options
        `fit_ages`, `unknown`, and `constant=False` for Gompertz's law.

    Returns
    -------
    DataFrame
        `estimate` and `standard_error`, in the rows `a`, `b`, `c` and `loglik`.

    Examples
    --------
    >>> import numpy as np, xl_lifetable as lt
    >>> x = np.arange(40, 90)  # synthetic
    >>> deaths = 1e5 * (0.00003 * np.exp(0.1 * (x + 0.5)) + 0.001)
    >>> print(lt.makeham_fit(x, deaths, [1e5] * 50)["estimate"]["b"].round(6))
    0.1
    """
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    fit = estimates.makeham_of(rows, options.items())
    columns = {
        "estimate": np.array([fit.a, fit.b, fit.c, fit.loglik]),
        "standard_error": np.append(fit.standard_errors, [np.nan, np.nan])[:4],
    }
    frame = answer(Answer(columns, tuple(columns), Options()), rows.notes)
    return frame.set_axis(["a", "b", "c", "loglik"])
