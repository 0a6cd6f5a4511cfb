"""Questions asked of finished tables."""

from typing import Annotated

import numpy as np

from xl_lifetable.analysis.abridging import abridge, usual_groups
from xl_lifetable.analysis.decomposition import arriaga, symmetric_arriaga
from xl_lifetable.analysis.survival import probability_of_dying, survivorship
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import read_options
from xl_lifetable.functions.cells import OMITTED, Cells, Grid, side_by_side
from xl_lifetable.functions.parameters import (
    Ages,
    FromAge,
    OptionCells,
    PersonYears,
    Survivors,
    ToAge,
)
from xl_lifetable.functions.registry import worksheet_function
from xl_lifetable.functions.results import columns_as_table
from xl_lifetable.inputs.age_column import first_ages
from xl_lifetable.inputs.rows import align
from xl_lifetable.inputs.series import ByAge


@worksheet_function
def lt_prob_dying(ages: Ages, lx: Survivors, from_age: FromAge, to_age: ToAge) -> float:
    """The probability that someone alive at one exact age dies before another."""
    data = ByAge.of(side_by_side(ages, lx)).without_merged_rows()
    return probability_of_dying(data.ages, _lx(data, "lx"), from_age.number(), to_age.number())


@worksheet_function
def lt_survivorship(
    ages: Ages,
    nLx: PersonYears,
    from_age: FromAge,
    to_age: ToAge,
    group_width: Annotated[Cells, "The width of each group in years; one row."] = OMITTED,
) -> float:
    """The survivorship ratio from the age group that starts at one age to the group that starts
    at another."""
    data = ByAge.of(side_by_side(ages, nLx)).without_merged_rows()
    width = None if group_width.is_blank else group_width.number()
    return survivorship(data.ages, data.numbers("nLx"), from_age.number(), to_age.number(), width)


@worksheet_function
def lt_abridge(
    ages: Ages,
    lx: Survivors,
    nLx: PersonYears,
    new_ages: Annotated[Cells, "The first ages of the wider groups; 0, 1, 5, 10, ..."] = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """The same table in wider age groups, with lx, Tx and ex unchanged. The last group is open.

    Options: columns, header.
    """
    data = ByAge.of(side_by_side(ages, lx, nLx)).without_merged_rows()
    groups = usual_groups(data.ages)
    if not new_ages.is_blank:
        wanted = align({"ages": [new_ages.values]})
        starts = first_ages(wanted.column("ages"), wanted.numbering)
        groups = AgeGroups(tuple(np.unique(starts[starts >= 0]).astype(int).tolist()))
    columns = abridge(data.ages, *_lx_and_nLx(data, "lx", "nLx"), groups)
    chosen = read_options(options.pairs(), ("columns", "header"), "LT_ABRIDGE")
    return columns_as_table(data.rows, columns, chosen)


@worksheet_function
def lt_decompose(
    ages: Ages,
    lx1: Annotated[Cells, "The first table's survivors."],
    nLx1: Annotated[Cells, "The first table's person-years."],
    lx2: Annotated[Cells, "The second table's survivors."],
    nLx2: Annotated[Cells, "The second table's person-years."],
    options: OptionCells = OMITTED,
) -> Grid:
    """Arriaga's decomposition: each age's share, in years, of the second table's life expectancy
    less the first's.

    Columns: age contribution. Options: symmetric, columns, header. Both tables need the same
    age groups, so give them the same open_age.
    """
    data = ByAge.of(side_by_side(ages, lx1, nLx1, lx2, nLx2)).without_merged_rows()
    chosen = read_options(options.pairs(), ("symmetric", "columns", "header"), "LT_DECOMPOSE")
    first, second = _lx_and_nLx(data, "lx1", "nLx1"), _lx_and_nLx(data, "lx2", "nLx2")
    if (extinct := (first[0] == 0) | (second[0] == 0)).any():
        raise LifeTableError(
            f"Nobody is alive at {data.ages.named(extinct)}. End the tables lower."
        )
    shares = (symmetric_arriaga if chosen.symmetric else arriaga)(*first, *second)
    return columns_as_table(data.rows, {"age": data.ages.x, "contribution": shares}, chosen)


def _lx(data: ByAge, name: str) -> Floats:
    lx = data.numbers(name)
    if (rising := np.diff(lx, prepend=lx[0]) > 0).any():
        raise LifeTableError(f"{name} rises at {data.ages.named(rising)}. Select the survivors.")
    return lx


def _lx_and_nLx(data: ByAge, survivors: str, person_years: str) -> tuple[Floats, Floats]:
    lx, nLx = _lx(data, survivors), data.numbers(person_years)
    # The margin lets a printed table's rounding pass.
    too_many = np.append(nLx[:-1] > data.ages.widths[:-1] * (lx[:-1] + 1e-4 * lx[0]), False)
    if too_many.any():
        raise LifeTableError(
            f"{person_years} is more than {survivors} can live at {data.ages.named(too_many)}. "
            "Check the order of the arguments, and that both have the same radix."
        )
    return lx, nLx
