"""Questions asked of finished tables, and single ages from grouped counts."""

from typing import Annotated

from xl_lifetable.analysis import survival
from xl_lifetable.api import analyses
from xl_lifetable.core.notes import Note
from xl_lifetable.functions.cells import OMITTED, Cells, Grid, side_by_side
from xl_lifetable.functions.parameters import (
    Ages,
    Deaths,
    FromAge,
    OptionCells,
    PersonYears,
    Population,
    Survivors,
    ToAge,
)
from xl_lifetable.functions.registry import worksheet_function
from xl_lifetable.functions.results import as_answer
from xl_lifetable.inputs.last_row import judged_by_person_years
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.survivors import read_lx

FirstLx = Annotated[Cells, "The first table's survivors."]
FirstYears = Annotated[Cells, "The first table's person-years."]
SecondLx = Annotated[Cells, "The second table's survivors."]
SecondYears = Annotated[Cells, "The second table's person-years."]


@worksheet_function
def lt_prob_dying(ages: Ages, lx: Survivors, from_age: FromAge, to_age: ToAge) -> float:
    """The probability that someone alive at one exact age dies before another."""
    data = ByAge.of(side_by_side(ages, lx)).without_merged_rows("lx")
    alive = read_lx(data, "lx")
    return survival.probability_of_dying(data.ages, alive, from_age.number(), to_age.number())


@worksheet_function
def lt_survivorship(
    ages: Ages,
    nLx: PersonYears,
    from_age: Annotated[Cells, "The younger group's first age, or the word birth."],
    to_age: ToAge,
    group_width: Annotated[
        Cells, "The width of each group in years. Default: that of the row."
    ] = OMITTED,
    radix: Annotated[Cells, "From birth only: l0, if it is not a power of ten."] = OMITTED,
) -> float:
    """The survivorship ratio from the age group that starts at one age, or from birth, to the
    group that starts at another.

    Into the open group it is T over T. A last row without a label is open, unless it is a single
    age of no more than the size expected of one year.
    """
    data = ByAge.of(side_by_side(ages, nLx)).without_merged_rows("nLx")
    lived = data.numbers("nLx")
    width = None if group_width.is_blank else group_width.number()
    if from_age.text.lower() != "birth":
        groups = judged_by_person_years(data.ages, lived)
        return survival.survivorship(groups, lived, from_age.number(), to_age.number(), width)
    if not (size := radix.number(0)):
        size = survival.likely_radix(data.ages, lived)
        data.rows.notes.append(Note(f"The radix is taken as {size:,.10g}."))
    return survival.survivorship_from_birth(data.ages, lived, to_age.number(), width, size)


@worksheet_function
def lt_abridge(
    ages: Ages,
    lx: Survivors,
    nLx: PersonYears,
    new_ages: Annotated[
        Cells, "The first ages of the wider groups. Default: 0, 1, 5, 10, ..."
    ] = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """The same table in wider age groups, with lx, Tx and ex unchanged.

    Options: columns, header. The last group is open, unless the table's last row is closed.
    """
    rows = side_by_side(ages, lx, nLx)
    starts = None if new_ages.is_blank else analyses.read_starts(new_ages.values)
    return as_answer(rows, analyses.abridge(rows, starts, options.pairs()))


@worksheet_function
def lt_decompose(
    ages: Ages,
    lx1: FirstLx,
    nLx1: FirstYears,
    lx2: SecondLx,
    nLx2: SecondYears,
    options: OptionCells = OMITTED,
) -> Grid:
    """Arriaga's decomposition: each age's share, in years, of the second table's life expectancy
    less the first's.

    Columns: age contribution. Options: symmetric, columns, header. If one table ends sooner, the
    top rows of both are merged.
    """
    rows = side_by_side(ages, lx1, nLx1, lx2, nLx2)
    return as_answer(rows, analyses.decompose(rows, options.pairs()))


@worksheet_function
def lt_decompose_causes(
    ages: Ages,
    lx1: FirstLx,
    nLx1: FirstYears,
    deaths1: Annotated[Cells, "The first table's deaths: a column for each cause, under its name."],
    lx2: SecondLx,
    nLx2: SecondYears,
    deaths2: Annotated[Cells, "The second table's deaths, by the same causes."],
    options: OptionCells = OMITTED,
) -> Grid:
    """Each age's and each cause's share, in years, of the second table's life expectancy less the
    first's.

    Columns: age, one for each cause, total. Options: symmetric, columns, header. The causes must
    cover all deaths, or have their total beside them.
    """
    rows = side_by_side(ages, lx1, nLx1, deaths1, lx2, nLx2, deaths2)
    return as_answer(rows, analyses.decompose_causes(rows, options.pairs()))


@worksheet_function
def lt_delete_cause(
    ages: Ages,
    lx: Survivors,
    nLx: PersonYears,
    deaths: Annotated[Cells, "Deaths from all causes."],
    cause_deaths: Annotated[Cells, "Deaths from the cause to delete."],
    options: OptionCells = OMITTED,
) -> Grid:
    """The life table without one cause of death, with the gain in ex and the chance of eventually
    dying of that cause.

    Columns: those of LT_FROM_MX, gain, prob_eventually. Options: columns, header.
    """
    rows = side_by_side(ages, lx, nLx, deaths, cause_deaths)
    return as_answer(rows, analyses.without_cause(rows, options.pairs()))


@worksheet_function
def lt_healthy(
    ages: Ages,
    lx: Survivors,
    nLx: PersonYears,
    healthy: Annotated[Cells, "The share of people who are healthy at each age, from 0 to 1."],
    survey_size: Annotated[Cells, "The number surveyed, on every row of each age band."] = OMITTED,
    deaths: Annotated[
        Cells, "The table's observed deaths, which widen the confidence interval."
    ] = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """Healthy and unhealthy life expectancy by Sullivan's method.

    Columns: age ex hle ule percent, and with a survey size hle_lower hle_upper; hle_se can be
    asked for. Options: confidence (0.95), columns, header.
    """
    given = [healthy, *(cells for cells in (survey_size, deaths) if not cells.is_blank)]
    # One share or one survey size stands for every row.
    single = [cells for cells in given if not cells.is_vector and cells is not deaths]
    rows = side_by_side(ages, lx, nLx, *(cells for cells in given if cells not in single))
    rows.ranges.update({cells.name: [[cells.value] * len(rows.places)] for cells in single})
    return as_answer(rows, analyses.healthy(rows, options.pairs()))


@worksheet_function
def lt_spread(ages: Ages, lx: Survivors, nLx: PersonYears, options: OptionCells = OMITTED) -> Grid:
    """Lifespan inequality among those who reach each age.

    Columns: age edagger entropy sd gini median. Options: columns, header.
    """
    rows = side_by_side(ages, lx, nLx)
    return as_answer(rows, analyses.spread(rows, options.pairs()))


@worksheet_function
def lt_ungroup(
    ages: Ages, deaths: Deaths, population: Population, options: OptionCells = OMITTED
) -> Grid:
    """Estimates of deaths, population and death rates at single ages up to 110+, from grouped
    counts. Every group keeps its totals.

    Columns: age deaths population mx; mx_smoothed can be asked for. Options: unknown, columns,
    header.
    """
    rows = side_by_side(ages, deaths, population)
    return as_answer(rows, analyses.single_ages(rows, options.pairs()))
