"""A finished life table, and the questions that it answers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from xl_lifetable.analysis.abridging import abridged_table, survivors_of
from xl_lifetable.analysis.survival import (
    probability_of_dying,
    survivorship,
    survivorship_column,
    survivorship_from_birth,
)
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import RATE_COLUMNS, Columns, as_rows, choose_columns
from xl_lifetable.core.errors import Caution
from xl_lifetable.core.options import Options, read_options
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align
from xl_lifetable.tables import questions
from xl_lifetable.tables.answers import answer, as_frame

if TYPE_CHECKING:
    import pandas as pd

Values = Iterable[object]


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Each column is an attribute: `table.ex[0]`. NaN is a blank; the open row's n is infinite."""

    ages: AgeGroups
    columns: Columns
    shown: tuple[str, ...]
    notes: tuple[str, ...] = ()
    header: bool = True

    @classmethod
    def of(
        cls, columns: Columns, default: Sequence[str], options: Options, notes: Sequence[str]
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
    def warnings(self) -> tuple[str, ...]:
        """The notes that call for a second look."""
        return tuple(note for note in self.notes if isinstance(note, Caution))

    def after(self, notes: Sequence[str]) -> Self:
        """The same table, with earlier steps' notes before its own."""
        return type(self)(self.ages, self.columns, self.shown, (*notes, *self.notes), self.header)

    def rows(self) -> list[list[float | str]]:
        """The shown columns as cell values."""
        return as_rows(self.columns, self.shown)

    def to_frame(self) -> "pd.DataFrame":
        """The shown columns, with the notes in `attrs["notes"]`."""
        return as_frame(self.columns, self.shown, self.notes)

    def abridge(self, new_ages: Values | None = None, **options: object) -> Self:
        """In the groups 0, 1-4, 5-9, ..., or in those that start at `new_ages`."""
        starts = None if new_ages is None else questions.read_starts(list(new_ages))
        chosen = read_options(options.items(), questions.SHOWING, "abridge")
        return self.of(abridged_table(self.columns, starts), RATE_COLUMNS, chosen, self.notes)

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
        return answer(questions.healthy(rows, options.items()), rows.notes)

    def without_cause(self, deaths: Values, cause_deaths: Values, **options: object) -> Self:
        """The table without one cause, with the columns `gain` and `prob_eventually`."""
        rows = self.beside(deaths=deaths, cause_deaths=cause_deaths)
        columns, shown, chosen = questions.without_cause(rows, options.items())
        return self.of(columns, shown, chosen, rows.notes)

    def spread(self, **options: object) -> "pd.DataFrame":
        """The inequality of the lifespans of those who reach each age."""
        rows = self.beside()
        return answer(questions.spread(rows, options.items()), rows.notes)

    def beside(self, suffix: str = "", **more: object) -> Rows:
        """The ages, lx and nLx, lined up with more ranges. One number stands for every row."""
        whole, ages = survivors_of(self.columns), self.ages
        last = ages.labels[-1] if whole.ages.is_closed else f"{ages.starts[-1]}+"
        last = f"{last}-{last}" if last.isdigit() else last
        blanks = [None] * (len(self) - len(whole))
        own = {
            "ages": [*ages.labels[:-1], last],
            f"lx{suffix}": [*whole.lx, *blanks],
            f"nLx{suffix}": [*whole.nLx, *blanks],
        }
        given = {
            name: values if isinstance(values, Iterable) else [values] * len(self)
            for name, values in more.items()
            if values is not None
        }
        return align(as_ranges(**own, **given))
