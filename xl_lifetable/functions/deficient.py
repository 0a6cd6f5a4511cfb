"""For counts that cannot be taken as they are, and for comparing populations."""

from typing import Annotated

from xl_lifetable.api import estimates
from xl_lifetable.api.answers import Answer
from xl_lifetable.api.from_rows import table_from_brass
from xl_lifetable.core.columns import as_rows
from xl_lifetable.functions.cells import OMITTED, Cells, Grid, side_by_side
from xl_lifetable.functions.parameters import Ages, Deaths, OptionCells, Population, SexCell
from xl_lifetable.functions.registry import worksheet_function
from xl_lifetable.functions.results import as_answer, as_life_table


@worksheet_function
def lt_completeness(
    ages: Ages,
    population1: Annotated[Cells, "The population by age at the first census."],
    population2: Annotated[Cells, "The population by age at the second census."],
    deaths: Annotated[Cells, "The yearly mean of the deaths registered between them."],
    years: Annotated[Cells, "The years between the censuses, such as 10."],
    options: OptionCells = OMITTED,
) -> Grid:
    """The share of deaths that are registered, from two censuses, by GGB, SEG and GGB-SEG.

    Columns: method completeness coverage_ratio lowest highest. The last two are over the fitted
    ages 5-65, 15-55 and 30-65. Options: fit_ages (15-55), e_open, by_age, columns, header.
    """
    rows = side_by_side(ages, population1, population2, deaths)
    found = estimates.completeness_of(rows, years.number(), options.pairs())
    return as_answer(rows, found) if found.options.by_age else _without_padding(found)


@worksheet_function
def lt_heaping(ages: Ages, population: Annotated[Cells, "The population by single age."]) -> Grid:
    """Whipple's and Myers's indices of age heaping, each with a verdict.

    Whipple's is for ages 23-62, and 100 is no heaping. Myers's is for 10-89, and runs from 0 to 90.
    """
    return _without_padding(estimates.heaping_of(side_by_side(ages, population)))


@worksheet_function
def brass_table(
    ages: Ages,
    standard_lx: Annotated[Cells, "The standard's survivors to each exact age, from age 0."],
    q5: Annotated[Cells, "The probability of dying before age 5."],
    q45_15: Annotated[
        Cells, "The probability of dying between 15 and 60. Blank: the slope is 1."
    ] = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """A whole life table from a standard, by Brass's logit, that meets the given mortality exactly.

    Its options are those of LT_FROM_QX. The open row is closed by Gompertz's law, unless closing
    says otherwise.
    """
    rows = side_by_side(ages, standard_lx)
    adult = None if q45_15.is_blank else q45_15.number()
    return as_life_table(
        rows, table_from_brass(rows, q5.number(), adult, sex.text, options.pairs())
    )


@worksheet_function
def lt_standardised(
    ages: Ages,
    deaths: Deaths,
    population: Population,
    standard: Annotated[
        Cells, '"esp2013" (default), "who", "us2000", or a weight for each row of ages.'
    ] = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """The directly standardised death rate per 100,000, with Dobson's limits.

    Columns: rate lower upper. Under 10 deaths the limits are blank. Options: confidence (0.95),
    unknown, columns, header.
    """
    rows = side_by_side(ages, deaths, population, optional=[standard])
    name = "" if standard.is_vector else standard.text
    return _without_padding(estimates.standardised_rate(rows, name, options.pairs()))


def _without_padding(found: Answer) -> Grid:
    body = as_rows(found.columns, found.shown)
    return [list(found.shown), *body] if found.options.header else body
