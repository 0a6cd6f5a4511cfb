"""One planned table's counts and options, gathered from its series."""

from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.inputs.per_table import one_value
from xl_lifetable.inputs.rows import read_column
from xl_lifetable.reading.matching import Part
from xl_lifetable.reading.selection import Plan, Year
from xl_lifetable.reading.series import Counted, on_shared_ages


@dataclass(frozen=True)
class TableData:
    """The counts of each year, on the same ages."""

    years: list[Counts]
    options: dict[str, float]
    notes: tuple[str, ...]

    def pooled(self) -> Counts:
        deaths = np.sum([year.deaths for year in self.years], axis=0)
        population = np.sum([year.population for year in self.years], axis=0)
        return Counts(self.years[0].ages, deaths, population, len(self.years))


def gather(plan: Plan, by_age_reached: bool) -> TableData:
    if not plan.years:
        raise LifeTableError("Deaths and population share too few years. Add the missing ones.")
    notes: list[str] = []
    cases = [(year, part) for year in plan.years for part in plan.parts]
    series: list[Counted] = []
    for year, part in cases:
        try:
            deaths = part["deaths"][year]
            series.append(
                deaths.from_triangles(year, by_age_reached, notes)
                if deaths.is_lexis
                else deaths.counted("deaths", notes)
            )
            series += [part["population"][y].counted("population", notes) for y in plan.years[year]]
        except LifeTableError as error:
            raise LifeTableError(f"In {year}: {error}" if len(plan.years) > 1 else error) from None

    ages, values = on_shared_ages(series, notes)
    # By year, by part, then the deaths followed by the populations to average.
    stack = np.reshape(values, (len(plan.years), len(plan.parts), -1, len(ages)))
    years = [Counts(ages, year[0], year[1:].mean(axis=0)) for year in stack.sum(axis=1)]
    if len(years) > 1 and len({tuple(sources) for sources in plan.years.values()}) == 1:
        notes.append(f"The one population stands for each of the {len(years)} years.")

    options = {}
    if births := _per_table("births", cases):
        options["births"] = sum(births) / len(years)
    if a0 := _per_table("a0", cases):
        infant_deaths = stack[:, :, 0, 0].ravel() + 1e-12
        options["a0"] = a0[0] if len(set(a0)) == 1 else float(np.average(a0, weights=infant_deaths))
    return TableData(years, options, tuple(dict.fromkeys(notes)))


def _per_table(name: str, cases: list[tuple[Year, Part]]) -> list[float]:
    """The value for each year and part, or none at all."""
    found = []
    for year, part in cases:
        series = part.get(name, {}).get(year)
        if series and (cell := one_value(name, series.cells)) is not None:
            found += read_column([cell], series.mark, lambda _: name).tolist()
    if 0 < len(found) < len(cases):
        raise LifeTableError(f"{name} is blank for some of the years pooled. Fill it in.")
    return found
