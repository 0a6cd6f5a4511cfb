"""The settings for reading, as they are given."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal, TypedDict

Years = int | str | tuple[int, int]
Names = str | Sequence[str]
Renamings = Names | Mapping[str, object]
PopulationDate = Literal["mid-year", "1-january", "31-december"]
DateOrder = Literal["day-month", "month-day"]
Column = Annotated[str | int, "The heading or number of this column."]


class SelectingFlags(TypedDict, total=False):
    year: Annotated[Years, "Select these years.", "YEAR|FROM-TO"]
    sex: Annotated[str, "Select male, female or total; or state the data's sex.", "SEX"]
    where: Annotated[Renamings, "Select an area.", "COLUMN=VALUE"]
    pool: Annotated[int, "Pool rolling periods.", "YEARS"]
    population_on: Annotated[
        PopulationDate, "When the population was counted. Default: by its dates, or else mid-year."
    ]


class LayoutFlags(TypedDict, total=False):
    holds: Annotated[Literal["deaths", "population"], "What DATA counts, if it does not say."]
    add: Annotated[Names, "Add up over a dimension, such as month.", "COLUMN"]
    absent: Annotated[Literal["zero"], "An age that only this table lacks has no deaths."]
    label: Annotated[
        Renamings, 'What a label means, as in "First year=0"; skip leaves it out.', "TEXT=MEANING"
    ]
    cells: Annotated[
        str, 'Read exactly these: "ages=A5:A105; male=C5:C105; year=2019; unit=1000".', "RANGES"
    ]
    population_cells: Annotated[str, "The same, for the population.", "RANGES"]
    sheet: Annotated[str, "The sheet of DATA, or its file in a .zip."]
    population_sheet: Annotated[str, "The sheet with the population."]
    encoding: Annotated[str, "The text encoding, such as cp1250."]
    decimal: Annotated[Literal[".", ","], "The decimal mark."]
    age_column: Column
    deaths_column: Column
    population_column: Column
    year_column: Column
    sex_column: Column
    a0_column: Column
    births_column: Column


class RecordsFlags(TypedDict, total=False):
    """The others here need `records`."""

    records: Annotated[bool, "DATA has a row for each death, with an age or two dates."]
    by: Annotated[Names, "Make a table for each value of this column.", "COLUMN"]
    date_order: Annotated[DateOrder, "If the dates do not show it."]
    born_column: Column
    died_column: Column


class ReadingFlags(SelectingFlags, LayoutFlags, RecordsFlags, total=False):
    pass
