"""A finished life table, and the questions that it answers."""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np

from xl_lifetable.analysis.abridging import abridged_table, survivors_of
from xl_lifetable.analysis.survival import (
    probability_of_dying,
    survivorship,
    survivorship_column,
    survivorship_from_birth,
)
from xl_lifetable.api import analyses
from xl_lifetable.api.answers import SHOWING, answer, as_frame
from xl_lifetable.api.display import as_html, draw
from xl_lifetable.api.joining import InputOrder, in_table_order
from xl_lifetable.api.keywords import IntervalOptions, Showing
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import RATE_COLUMNS, Columns, as_rows, choose_columns
from xl_lifetable.core.notes import Note, texts
from xl_lifetable.core.options import Options, read_options
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Values = Iterable[object]


@dataclass(frozen=True, eq=False)
class LifeTable:
    """A finished life table, as `life_table` and the other functions return it.

    `table["ex"]` is a column as a Series indexed by age, and `table.ex` is the same as an array.
    NaN is a blank. The open row's n is infinite.

    Attributes
    ----------
    notes : tuple of str
        Every adjustment and warning.
    warnings : tuple of str
        The notes that call for a second look.
    steps : tuple of str
        The steps that the method took.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
    >>> print(table["qx"][0].round(5), table.ex[0].round(2))
    0.00399 79.54
    """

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
            raise AttributeError(self._no_column(key))
        return columns[key]

    def __getitem__(self, key: str) -> "pd.Series[float]":
        import pandas as pd

        if key not in self.columns:
            raise KeyError(self._no_column(key))
        return pd.Series(self.columns[key], pd.Index(self.ages.starts, name="age"), name=key)

    def __iter__(self) -> Iterator[str]:
        """The names of the columns, as a DataFrame gives them."""
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.ages)

    def __repr__(self) -> str:
        first = self.ages.starts[0]
        return f"<LifeTable, ages {first} to {self.ages.labels[-1]}, e{first}={self.ex[0]:.4f}>"

    def _repr_html_(self) -> str:
        return as_html(self.ages, self.columns, self.shown, self.records)

    def _no_column(self, key: object) -> str:
        names = " ".join(vars(self).get("columns", ()))
        return f"The table has no column '{key}'. It has: {names}."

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

    def plot(self, column: str = "qx", ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw one column against age. It needs matplotlib, from the extra `plot`.

        Parameters
        ----------
        column : str
            Default: "qx". Rates and probabilities of dying get a logarithmic scale.
        ax : matplotlib.axes.Axes, optional
            Where to draw, as when two tables are compared. Default: a new figure.
        **style
            Given to matplotlib's `plot`, such as `label` or `color`.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import xl_lifetable as lt
        >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
        >>> table.plot("lx").get_ylabel()
        'lx'
        """
        return draw(self[column], ax, style)

    def abridge(self, new_ages: Values | None = None, **options: Unpack[Showing]) -> Self:
        """The same table in wider age groups. lx, Tx and ex do not change at the ages kept.

        Parameters
        ----------
        new_ages : sequence, optional
            The first age of each group. Default: 0, 1, 5, 10, and so on.
        **options
            `columns` chooses the columns of the result.

        Returns
        -------
        LifeTable

        Examples
        --------
        >>> import xl_lifetable as lt
        >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
        >>> table.abridge([0, 15, 65])["n"].tolist()
        [15.0, 50.0, inf]
        """
        starts = None if new_ages is None else analyses.read_starts(list(new_ages))
        chosen = read_options(options.items(), SHOWING, "abridge")
        return self.of(abridged_table(self.columns, starts), RATE_COLUMNS, chosen, self.records)

    def prob_dying(self, from_age: float, to_age: float) -> float:
        """The probability that someone alive at one exact age dies before another.

        Parameters
        ----------
        from_age, to_age : float
            The two exact ages.

        Returns
        -------
        float

        Examples
        --------
        >>> import xl_lifetable as lt
        >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
        >>> round(table.prob_dying(15, 65), 4)
        0.1438
        """
        whole = survivors_of(self.columns)
        return probability_of_dying(whole.ages, whole.lx, from_age, to_age)

    def survivorship(
        self, from_age: float | str, to_age: float, group_width: float | None = None
    ) -> float:
        """The share of an age group that survives into an older group, as in a projection.

        Parameters
        ----------
        from_age : float or "birth"
            The first age of the younger group.
        to_age : float
            The first age of the older group.
        group_width : float, optional
            The width of both groups. Default: that of the table's row.

        Returns
        -------
        float

        Examples
        --------
        >>> import xl_lifetable as lt
        >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
        >>> round(table.survivorship("birth", 0), 4)
        0.9963
        """
        whole = survivors_of(self.columns)
        if from_age == "birth":
            radix = float(whole.lx[0])
            return survivorship_from_birth(whole.ages, whole.nLx, to_age, group_width, radix)
        return survivorship(whole.ages, whole.nLx, float(from_age), to_age, group_width)

    def healthy(
        self,
        healthy: Values | float,
        survey_size: Values | float | None = None,
        deaths: Values | None = None,
        **options: Unpack[IntervalOptions],
    ) -> "pd.DataFrame":
        """Healthy life expectancy, by Sullivan's method.

        Parameters
        ----------
        healthy : sequence or float
            The share who are healthy in each row.
        survey_size : sequence or float, optional
            The number surveyed in each row. It adds a confidence interval.
        deaths : sequence, optional
            The deaths in each row. Their chance variation is added to the interval.
        **options
            `confidence` (default: 0.95) and `columns`.

        Returns
        -------
        DataFrame
            `age`, `ex`, the healthy years `hle`, the other years `ule`, and `percent`.

        References
        ----------
        Sullivan, D. F. (1971). A single index of mortality and morbidity. HSMHA Health Reports 86.

        Examples
        --------
        >>> import xl_lifetable as lt
        >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
        >>> print(table.healthy([0.99, 0.97, 0.85, 0.5])["hle"][0].round(1))
        63.5
        """
        rows = self.beside(healthy=healthy, survey_size=survey_size, deaths=deaths)
        return answer(analyses.healthy(rows, options.items()), rows.notes)

    def without_cause(
        self, deaths: Values, cause_deaths: Values, **options: Unpack[Showing]
    ) -> Self:
        """The table if one cause of death were removed, by Chiang's method.

        Parameters
        ----------
        deaths, cause_deaths : sequence
            All deaths, and those from the cause, in each row.
        **options
            `columns` chooses the columns of the result.

        Returns
        -------
        LifeTable
            With `gain`, the years gained, and `prob_eventually`, the chance of dying of the cause.

        References
        ----------
        Chiang, C. L. (1968). Introduction to Stochastic Processes in Biostatistics. Wiley.

        Examples
        --------
        >>> import xl_lifetable as lt
        >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
        >>> without = table.without_cause([40, 20, 300, 1000], [0, 0, 100, 250])
        >>> print(without["gain"][65].round(2))
        6.67
        """
        rows = self.beside(deaths=deaths, cause_deaths=cause_deaths)
        columns, shown, chosen = analyses.without_cause(rows, options.items())
        return self.of(columns, shown, chosen, rows.notes)

    def spread(self, **options: Unpack[Showing]) -> "pd.DataFrame":
        """The inequality of the lifespans of those who reach each age.

        Parameters
        ----------
        **options
            `columns` chooses the columns of the result.

        Returns
        -------
        DataFrame
            `edagger`, `entropy`, `sd`, `gini` and `median`. The entropy is of the years left, and
            Gini's coefficient is of the age at death.

        Examples
        --------
        >>> import xl_lifetable as lt
        >>> rates = [0.0005 + 0.00002 * 1.1**age for age in range(111)]  # synthetic
        >>> print(lt.life_table_from_mx(range(111), rates).spread()["sd"][0].round(1))
        16.3
        """
        rows = self.beside()
        return answer(analyses.spread(rows, options.items()), rows.notes)

    def beside(self, suffix: str = "", **more: object) -> Rows:
        """The ages, lx and nLx, lined up with more ranges. One number stands for every row.

        The table's warnings go with them.
        """
        whole = survivors_of(self.columns)
        ages = self.ages
        last = ages.labels[-1] if whole.ages.is_closed else f"{ages.starts[-1]}+"
        last = f"{last}-{last}" if last.isdecimal() else last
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
        own_deaths = self.columns.get("deaths")
        return in_table_order(columns, self.ages, self.order, own_deaths, notes, deaths)
