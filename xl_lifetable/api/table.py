"""A finished life table, and the questions that it answers."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from xl_lifetable.analysis.abridging import abridged_table, survivors_of
from xl_lifetable.analysis.survival import (
    probability_of_dying,
    survivorship,
    survivorship_column,
    survivorship_from_birth,
)
from xl_lifetable.api import analyses
from xl_lifetable.api.answers import answer, as_frame
from xl_lifetable.api.joining import InputOrder, in_table_order
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import RATE_COLUMNS, Columns, as_rows, choose_columns
from xl_lifetable.core.notes import Note, texts
from xl_lifetable.core.options import Options, read_options
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align

if TYPE_CHECKING:
    import pandas as pd

Values = Iterable[object]


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Each column is an attribute: `table.ex[0]`. NaN is a blank; the open row's n is infinite."""

    ages: AgeGroups
    columns: Columns
    shown: tuple[str, ...]
    records: tuple[Note, ...] = ()
    header: bool = True
    order: InputOrder | None = None

    @classmethod
    def of(
        cls, columns: Columns, default: Sequence[str], options: Options, notes: Sequence[Note]
    ) -> Self:
        own = {key: column.copy() for key, column in columns.items()}
        own["Sx"] = survivorship_column(own)
        ages = AgeGroups.of_rows(own["age"], own["n"])
        shown = choose_columns(own, options.columns, default)
        return cls(ages, own, shown, tuple(notes), options.header)

    def __getattr__(self, key: str) -> Floats:
        columns: Columns = self.__dict__.get("columns", {})
        if key not in columns:
            raise AttributeError(f"The table has no column '{key}'. It has: {' '.join(columns)}.")
        return columns[key]

    def __len__(self) -> int:
        return len(self.ages)

    def __repr__(self) -> str:
        ages, ex = self.ages, self.ex[0]
        return (
            f"<LifeTable, ages {ages.starts[0]} to {ages.labels[-1]}, e{ages.starts[0]}={ex:.4f}>"
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """Every adjustment and warning."""
        return texts(self.records)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that call for a second look."""
        return texts(self.records, "warning")

    @property
    def steps(self) -> tuple[str, ...]:
        """The steps that the method took."""
        return texts(self.records, "step")

    def after(self, notes: Sequence[Note | str]) -> Self:
        """The same table, with earlier steps' notes before its own."""
        earlier = (Note(note) if isinstance(note, str) else note for note in notes)
        return replace(self, records=(*earlier, *self.records))

    def rows(self) -> list[list[float | str]]:
        """The shown columns as cell values."""
        return as_rows(self.columns, self.shown)

    def to_frame(self) -> "pd.DataFrame":
        """The shown columns, with the notes in `attrs["notes"]`."""
        return as_frame(self.columns, self.shown, self.records)

    def abridge(self, new_ages: Values | None = None, **options: object) -> Self:
        """In the groups 0, 1-4, 5-9, ..., or in those that start at `new_ages`."""
        starts = None if new_ages is None else analyses.read_starts(list(new_ages))
        chosen = read_options(options.items(), analyses.SHOWING, "abridge")
        return self.of(abridged_table(self.columns, starts), RATE_COLUMNS, chosen, self.records)

    def prob_dying(self, from_age: float, to_age: float) -> float:
        """The probability that someone alive at one exact age dies before another."""
        whole = survivors_of(self.columns)
        return probability_of_dying(whole.ages, whole.lx, from_age, to_age)

    def survivorship(
        self, from_age: float | str, to_age: float, group_width: float | None = None
    ) -> float:
        """The survivorship ratio from one age group, or from "birth", to another."""
        whole = survivors_of(self.columns)
        if from_age == "birth":
            return survivorship_from_birth(whole.ages, whole.nLx, to_age, group_width, whole.lx[0])
        return survivorship(whole.ages, whole.nLx, float(from_age), to_age, group_width)

    def healthy(
        self,
        healthy: Values | float,
        survey_size: Values | float | None = None,
        deaths: Values | None = None,
        **options: object,
    ) -> "pd.DataFrame":
        """Healthy life expectancy, from the healthy share in each of the table's rows."""
        rows = self.beside(healthy=healthy, survey_size=survey_size, deaths=deaths)
        return answer(analyses.healthy(rows, options.items()), rows.notes)

    def without_cause(self, deaths: Values, cause_deaths: Values, **options: object) -> Self:
        """The table without one cause, with the columns `gain` and `prob_eventually`."""
        rows = self.beside(deaths=deaths, cause_deaths=cause_deaths)
        columns, shown, chosen = analyses.without_cause(rows, options.items())
        return self.of(columns, shown, chosen, rows.notes)

    def spread(self, **options: object) -> "pd.DataFrame":
        """The inequality of the lifespans of those who reach each age."""
        rows = self.beside()
        return answer(analyses.spread(rows, options.items()), rows.notes)

    def beside(self, suffix: str = "", **more: object) -> Rows:
        """The ages, lx and nLx, lined up with more ranges. One number stands for every row.

        The table's warnings go with them.
        """
        whole, ages = survivors_of(self.columns), self.ages
        last = ages.labels[-1] if whole.ages.is_closed else f"{ages.starts[-1]}+"
        last = f"{last}-{last}" if last.isdigit() else last
        blanks = [None] * (len(self) - len(whole))
        own = {
            "ages": [*ages.labels[:-1], last],
            f"lx{suffix}": [*whole.lx, *blanks],
            f"nLx{suffix}": [*whole.nLx, *blanks],
        }
        if "deaths" in self.columns and not np.isnan(self.deaths[: len(whole)]).any():
            own[f"counted{suffix}"] = [*self.deaths[: len(whole)], *blanks]
        several = {name: v for name, v in more.items() if isinstance(v, Iterable)}
        several = {name: v if isinstance(v, Sized) else list(v) for name, v in several.items()}
        notes = [note for note in self.records if note.is_warning]
        given: dict[str, list[object]] = {
            name: [v] * len(self) for name, v in more.items() if v is not None
        }
        given |= self.joined(several, several.get("deaths"), notes)
        return align(as_ranges(**own, **given), notes)

    def joined(
        self, columns: Mapping[str, object], deaths: object, notes: list[Note]
    ) -> dict[str, list[object]]:
        """Other columns in the order of this table's rows."""
        return in_table_order(
            columns, self.ages, self.order, self.columns.get("deaths"), notes, deaths
        )
