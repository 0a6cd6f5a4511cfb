"""Many tables from one DataFrame."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from xl_lifetable.checks.counts import check_counts
from xl_lifetable.core.arrays import Ints
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import Caution, LifeTableError, listing
from xl_lifetable.core.limits import MAX_NUMBER
from xl_lifetable.core.options import Sex
from xl_lifetable.core.table import Columns, choose_columns
from xl_lifetable.inputs.age_column import read_age_column
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.rows import align
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.catalogue import Method, find_method
from xl_lifetable.methods.standard import standard_stack
from xl_lifetable.tables.batch import Job, run_batch
from xl_lifetable.tables.grouping import Groups
from xl_lifetable.tables.per_table import PER_TABLE_OPTIONS, one_value

INPUTS = ("age", "deaths", "population")


def life_tables(
    frame: pd.DataFrame,
    by: str | Sequence[str] = (),
    method: str = "standard",
    sex: str | None = None,
    errors: Literal["raise", "skip"] = "raise",
    **options: object,
) -> pd.DataFrame:
    """A life table for each combination of the `by` columns, one below the other.

    `frame` has the columns age, deaths and population, and may have sex, a0 and births. The
    result's `attrs["notes"]` maps each table's key to its notes. A table that fails raises
    `LifeTableError`; with `errors="skip"` it is left out, and its cause is in `attrs["errors"]`.
    """
    by = [by] if isinstance(by, str) else list(by)
    if missing := [name for name in (*INPUTS, *by) if name not in frame]:
        raise LifeTableError(f"The frame has no column {listing(missing)}. Add or rename it.")
    if frame.empty or errors not in ("raise", "skip"):
        raise LifeTableError("Give a frame with rows in it, and errors='raise' or errors='skip'.")
    batch = _Batch(frame, Groups.of(frame, by), find_method(method), sex, options)
    batch.run_singly(batch.run_stacked())

    def keyed(values: dict[int, Any]) -> dict[tuple[Any, ...], Any]:
        return dict(
            zip(batch.groups.keys(sorted(values)), (values[t] for t in sorted(values)), strict=True)
        )

    failures = keyed(batch.failures)
    named = [f"{', '.join(map(str, key))}: {cause}".lstrip(": ") for key, cause in failures.items()]
    if failures and (errors == "raise" or not batch.pieces):
        raise LifeTableError(listing(named, most=5))
    if failures:
        warnings.warn(f"Tables were left out. {listing(named, most=5)}", stacklevel=2)
    if doubtful := sum(any(isinstance(n, Caution) for n in ns) for ns in batch.notes.values()):
        warnings.warn(f"{doubtful} table(s) have warnings: see attrs['notes'].", stacklevel=2)
    result = batch.assemble()
    result.attrs = {"notes": keyed(batch.notes), "errors": failures}
    return result


@dataclass
class _Batch:
    frame: pd.DataFrame
    groups: Groups
    method: Method
    sex: str | None
    options: dict[str, object]
    pieces: list[tuple[Ints, Columns]] = field(default_factory=list)
    notes: dict[int, tuple[str, ...]] = field(default_factory=dict)
    failures: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.shared = self.method.read_options(self.options.items())
        self.varying = [
            name
            for name in PER_TABLE_OPTIONS
            if name in self.frame and name in self.method.options and name not in self.options
        ]

    def run_stacked(self) -> Ints:
        """Calculate clean standard tables with the same ages at once. Gives those left over."""
        frame, everything = self.frame, np.arange(len(self.groups))
        numeric = all(frame[name].dtype.kind in "iuf" for name in INPUTS[1:])
        if self.method.name != "standard" or self.varying or not numeric:
            return everything
        deaths, population = (frame[name].to_numpy(float, na_value=np.nan) for name in INPUTS[1:])
        done = np.zeros(len(everything), dtype=bool)
        alike = [frame[name] for name in ("age", "sex") if name in frame]
        for tables, rows in self.groups.stacks(alike):
            try:
                ages = read_age_column(frame["age"].iloc[rows[0]].tolist())
                sex = self._sex(rows[0])
                if ages.totals or ages.unknown:
                    continue
                rows = rows if ages.rows == sorted(ages.rows) else rows[:, ages.rows]
                counts = Counts(ages.groups, deaths[rows], population[rows])
                if not all(
                    v.min() >= 0 and v.max() <= MAX_NUMBER
                    for v in (counts.deaths, counts.population)
                ):
                    continue
                notes = check_counts(counts)
                self.pieces.append((tables, standard_stack(counts, sex, self.shared, notes)))
            except LifeTableError:
                continue  # Taken singly, the faulty table is named and the rest go through.
            done[tables] = True
            for table, said in zip(tables.tolist(), notes, strict=True):
                if said or ages.notes:
                    self.notes[table] = (*ages.notes, *said)
        return everything[~done]

    def run_singly(self, tables: Ints) -> None:
        values = {
            n: self.frame[n].to_numpy(object) for n in (*INPUTS, *self.varying) if len(tables)
        }
        jobs = [self._job(values, self.groups.rows(table)) for table in tables]
        for table, outcome in zip(tables.tolist(), run_batch(self.method, jobs), strict=True):
            if isinstance(outcome, LifeTableError):
                self.failures[table] = str(outcome)
                continue
            self.pieces.append(
                (np.array([table]), {k: v[None] for k, v in outcome.columns.items()})
            )
            if outcome.notes:
                self.notes[table] = outcome.notes

    def assemble(self) -> pd.DataFrame:
        default = self.method.default_columns(self.shared)
        shown = choose_columns(self.pieces[0][1], self.shared.columns, default)
        owners = np.concatenate([t.repeat(c["age"].shape[1]) for t, c in self.pieces])
        order = slice(None) if len(self.pieces) == 1 else np.argsort(owners, kind="stable")
        data = self.groups.key_columns(owners[order])
        for key in shown:
            parts = [columns[key].ravel() for _, columns in self.pieces]
            column = parts[0] if len(parts) == 1 else np.concatenate(parts)[order]
            data[key] = column.astype(int) if key == "age" else column
        return pd.DataFrame(data, copy=False)

    def _job(self, values: dict[str, Any], rows: Ints) -> Job | LifeTableError:
        ages, deaths, population, *extra = (column[rows].tolist() for column in values.values())
        notes: list[str] = []
        try:
            own = [
                (name, one_value(name, cells))
                for name, cells in zip(self.varying, extra, strict=True)
            ]
            options = self.method.read_options([*self.options.items(), *own])
            ranges = align({"ages": [ages], "deaths": [deaths], "population": [population]})
            return Job(read_counts(ranges, notes)[0], self._sex(rows), options, tuple(notes))
        except LifeTableError as error:
            return error

    def _sex(self, rows: Ints) -> Sex:
        if "sex" not in self.frame:
            return read_sex(self.sex)
        sexes = {read_sex(value) for value in self.frame["sex"].iloc[rows].unique()}
        if len(sexes | ({read_sex(self.sex)} if self.sex else set())) > 1:
            raise LifeTableError("The rows are not all of one sex. Add sex to by, and drop sex=.")
        return sexes.pop()
