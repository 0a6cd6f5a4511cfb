"""The reader's front door: files and a request in, each table's counts out."""

import re
from dataclasses import replace
from pathlib import Path

from xl_lifetable.core.errors import Caution, listing
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import plain
from xl_lifetable.reading.dataset import Dataset, read_dataset
from xl_lifetable.reading.gathering import TableData, gather
from xl_lifetable.reading.hints import Hints
from xl_lifetable.reading.matching import match
from xl_lifetable.reading.selection import Plan, Request, plan_tables

_POINT_IN_TIME = re.compile(
    r"population size|\b1\.? ?(january|1\.|ledn)|january 1|31\.? ?(december|12\.)"
)


class Source:
    """`notes` says what was taken for what, and what was left out."""

    def __init__(
        self,
        path: Path,
        population_path: Path | None,
        hints: Hints,
        request: Request,
        population_sheet: str | None = None,
    ) -> None:
        if population_path is None and population_sheet is None:
            self.files = [read_dataset(path, hints, None)]
        else:
            theirs = replace(hints, sheet=population_sheet)
            self.files = [
                read_dataset(path, hints, "deaths"),
                read_dataset(population_path or path, theirs, "population"),
            ]
        _check_named_columns(hints, self.files)
        self.request = request
        self.notes = [note for file in self.files for note in file.notes]
        self.notes += _timing_notes(self.files[0], self.files[-1], request)
        matched = match(self.files[0], self.files[-1], request.where)
        self.plans = plan_tables(matched, request, self.notes)

    def read(self, plan: Plan) -> TableData:
        return gather(plan, self.request.by_age_reached)


def _check_named_columns(hints: Hints, files: list[Dataset]) -> None:
    headings = dict.fromkeys(heading for file in files for heading in file.headings if heading)
    for role, name in hints.columns.items():
        if not name.isdigit() and plain(name) not in map(plain, headings):
            raise FileError(
                f"--{role}-column: there is no column '{name}' among: {listing(headings, 20)}."
            )


def _timing_notes(deaths: Dataset, population: Dataset, request: Request) -> list[str]:
    """Say when the population is counted, and warn where a title contradicts that."""
    on = request.population_on
    if request.by_age_reached:
        if on == "mid-year":
            raise FileError("period-cohort needs the population on 1 January or 31 December.")
        if any(series.is_lexis for series in deaths.series["deaths"].values()):
            return ["Lexis triangles are added up by age reached, which is year - cohort."]
        if "deaths (period" in plain(deaths.title):
            return [
                Caution(
                    "These deaths are by completed age, which makes a period-cohort table wrong. "
                    "Use Lexis triangles."
                )
            ]
        return []
    if on in ("1-january", "31-december"):
        return ["Each year's population is the mean of those at its start and its end."]
    if on is None and _POINT_IN_TIME.search(plain(population.title)):
        return [
            Caution(
                "The population is taken as mid-year, but its title suggests otherwise. See "
                "--population-on."
            )
        ]
    return []
