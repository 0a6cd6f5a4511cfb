"""The reader's front door: files and a request in, a plan for each table out."""

import re
from dataclasses import replace
from pathlib import Path

from xl_lifetable.core.errors import listing
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.dataset import Dataset
from xl_lifetable.reading.files import read_dataset
from xl_lifetable.reading.pair.exposure import is_mid_year_to_mid_year
from xl_lifetable.reading.pair.periods import Plan, plan_tables
from xl_lifetable.reading.pair.places import find_places
from xl_lifetable.reading.request import CELLS_HINT, COUNTS, Request
from xl_lifetable.reading.unused_flags import reject_unused_flags


class Source:
    """`notes` says what was taken for what, and what was left out."""

    def __init__(self, path: Path, population: Path | None, request: Request) -> None:
        if not (population or request.population_sheet or request.population_cells):
            self.files = [read_dataset(path, request)]
            _require_both(self.files[0])
        else:
            theirs = replace(_for_one(request, "population"), cells=request.population_cells)
            is_same_sheet = request.population_cells and not (
                population or request.population_sheet
            )
            theirs = replace(
                theirs, sheet=request.sheet if is_same_sheet else request.population_sheet
            )
            self.files = [
                read_dataset(path, _for_one(request, "deaths")),
                read_dataset(population or path, theirs, "population_sheet"),
            ]
        reject_unused_flags(request, self.files)
        self.notes = [note for file in self.files for note in file.notes]

    def plans(self, request: Request, notes: list[Note]) -> list[Plan]:
        """The files are read once, and may be paired in several ways."""
        deaths = self.files[0]
        population = self.files[-1]
        notes += [
            *_timing_notes(deaths, population, request),
            *_doubtful_periods(deaths, population),
        ]
        places = find_places(deaths, population, request.sex, notes)
        return plan_tables(places, request, population.timing, notes)


def _for_one(request: Request, measure: str) -> Request:
    """A flag for the column of one count must not fall on the other's file."""
    columns = {r: name for r, name in request.columns.items() if r == measure or r not in COUNTS}
    if request.records and measure == "population":
        return replace(
            request,
            holds=measure,
            records=False,
            columns={r: columns[r] for r in columns.keys() & COUNTS},
        )
    return replace(request, holds=measure, columns=columns)


def _require_both(data: Dataset) -> None:
    for measure in COUNTS:
        if measure not in data.series:
            raise FileError(
                f"Cannot read {data.name}: no column of {measure} was found among: "
                f"{listing(dict.fromkeys(data.headings), 12)}. Name it with `{measure}_column`, or "
                "give the population's own file with `population`. " + CELLS_HINT,
                "population",
            )


def _timing_notes(deaths: Dataset, population: Dataset, request: Request) -> list[Note]:
    """Warn where a title casts doubt on what the counts are taken to be."""
    on = request.population_on
    if not request.by_age_reached:
        if on is not None or population.timing != "doubtful":
            return []
        return [
            warning(
                "The population is taken as mid-year, but its title suggests otherwise. See "
                "`population_on`.",
                "population_on",
            )
        ]
    if on == "mid-year":
        raise FileError("period-cohort needs the population on 1 January or 31 December.")
    if deaths.is_lexis:
        return [Note("Lexis triangles are added up by age reached, which is year - cohort.")]
    if "deaths (period" in plain(deaths.titles):
        return [
            warning(
                "These deaths are by completed age, which makes a period-cohort table wrong. Use "
                "Lexis triangles."
            )
        ]
    return []


def _doubtful_periods(deaths: Dataset, population: Dataset) -> list[Note]:
    """2015-2020 is five years in the United Nations' files, and where the next period starts in
    2020."""
    periods = {key.year for key in deaths.series["deaths"] if is_mid_year_to_mid_year(key.year)}
    periods -= {key.year for key in population.series["population"]}
    adjoin = {period[:4] for period in periods} & {period[-4:] for period in periods}
    about = plain(" ".join([deaths.titles, deaths.name, *deaths.headings]))
    if (
        not periods
        or adjoin
        or re.search("united nations|world population prospects|wpp|midperiod", about)
    ):
        return []
    first = min(periods)
    return [
        warning(
            f"The period {first} is taken as five years, from mid-year to mid-year. If it is six "
            "calendar years, give the deaths of each year, or the population summed over the same "
            "period."
        )
    ]
