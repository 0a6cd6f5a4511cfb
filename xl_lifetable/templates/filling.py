"""One table's new data, and how it is made to fit a slot."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import CENTENARIAN, Counts, regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Sex, as_written
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.steps.single_years import LAST_AGE
from xl_lifetable.templates.own_rates import AX, MX, QX, OwnRates
from xl_lifetable.templates.template import Slot
from xl_lifetable.xlsx.sheet import Value
from xl_lifetable.xlsx.values import as_text


@dataclass(frozen=True)
class Filling:
    """The counts of each year, or else the office's own rates; and year, area and options."""

    sex: Sex
    years: Sequence[Counts]
    values: Mapping[str, Value]
    rates: OwnRates | None = None

    @property
    def area(self) -> str:
        return as_text(self.values.get("area"))

    @property
    def name(self) -> str:
        return f"{self.sex} {self.area}".strip()

    @property
    def pooled(self) -> Counts:
        deaths, population = np.sum([year.both for year in self.years], axis=0)
        span = sum(year.years for year in self.years)
        return Counts(self.years[0].ages, deaths, population, span)

    def content(self, key: str) -> list[list[Value]]:
        """The columns for one input; none if the data has nothing for it."""
        if self.rates and key in (QX, MX, AX):
            values = {QX: self.rates.qx, MX: self.rates.mx, AX: self.rates.ax}[key]
            return [[None if math.isnan(value) else value for value in values.tolist()]]
        if key == "ages":
            return [age_cells(self.years[0].ages)]
        if key == "deaths":
            return [year.deaths.tolist() for year in self.years]
        if key == "population":
            columns = [year.population.tolist() for year in self.years]
            return columns[:1] if all(column == columns[0] for column in columns) else columns
        value = self.sex if key == "sex" else self.values.get(key)
        return [] if value is None else [[value]]

    def fitted_to(self, slot: Slot, notes: list[Note]) -> "Filling":
        """Added up to the slot's own ages, and over the years if it has room for only one."""
        if slot.fixed_ages is None or slot.takes_rates:
            return self
        years = self.years
        values = dict(self.values)
        pooled = self.pooled
        room = slot.inputs["deaths"].area
        if pooled.years > 1 and min(room.height, room.width) == 1:
            notes.append(Note(f"The counts of {pooled.years} years are added up."))
            years = [pooled]
            if isinstance(births := values.get("births"), float):
                values["births"] = births * pooled.years
        years = [added_up_to(slot.fixed_ages, year, notes) for year in years]
        return replace(self, years=years, values=values)


def added_up_to(ages: AgeGroups, counts: Counts, notes: list[Note]) -> Counts:
    theirs = counts.ages
    is_cut_short = theirs.is_closed and ages.end == math.inf and (theirs.end or 0) < CENTENARIAN
    require_ages(ages, theirs, is_cut_short)
    if ages.starts == theirs.starts:
        return counts
    size = int((theirs.x < (ages.end or math.inf)).sum()) if ages.is_closed else len(theirs)
    added = f"The data's ages, {_outline(theirs)}, are added up to the workbook's"
    notes.append(Note(f"{added}: {_outline(ages)}."))
    if size < len(theirs):
        end = theirs.starts[size]
        notes.append(Note(f"The workbook ends before age {end}, so older ages are left out."))
    kept = AgeGroups(theirs.starts[:size])
    deaths, population = (regroup(values[:size], kept, ages.starts) for values in counts.both)
    return Counts(ages, deaths, population, counts.years)


def require_ages(ages: AgeGroups, theirs: AgeGroups, is_cut_short: bool = False) -> None:
    missing = [age for age in ages.starts if age not in theirs.starts]
    if missing or is_cut_short or ages.starts[0] != theirs.starts[0]:
        lacks = f", without age {missing[0]}" if missing else ""
        raise LifeTableError(
            f"The workbook's formulas are written for the ages {_outline(ages)}, and the data has "
            f"{_outline(theirs)}{lacks}. Give data that can be added up to the workbook's ages."
        )


def as_cell(value: object) -> Value:
    """An option's value, as its cell holds it."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return None if value is None else as_written(value)


def age_cells(ages: AgeGroups) -> list[Value]:
    """Numbers, which other formulas can look up, unless only labels say what is meant."""
    cells: list[Value] = list(ages.x.tolist())
    try:
        read_age_column(cells)
    except LifeTableError:
        return list(ages.labels)
    if ages.end == math.inf and ages.is_single and ages.starts[-1] < LAST_AGE:
        cells[-1] = ages.labels[-1]
    ends_in_a_closed_group = ages.is_closed and ages.closed_widths[-1] > 1
    return list(ages.labels) if ends_in_a_closed_group else cells


def _outline(ages: AgeGroups) -> str:
    return ", ".join(ages.labels if len(ages) < 5 else (*ages.labels[:3], "...", ages.labels[-1]))
