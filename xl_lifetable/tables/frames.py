"""Many tables from one DataFrame."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Ints
from xl_lifetable.core.columns import OPEN
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import Caution, LifeTableError, listing
from xl_lifetable.core.limits import MAX_NUMBER
from xl_lifetable.core.options import Sex
from xl_lifetable.inputs.age_column import read_age_column, with_width
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.per_table import PER_TABLE_OPTIONS, one_value
from xl_lifetable.inputs.rows import Column, align
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.tables.batch import Batch
from xl_lifetable.tables.borrowing import lend_standards, pair_sexes, read_standards
from xl_lifetable.tables.grouping import Groups
from xl_lifetable.tables.stacks import Stack

INPUTS = ("age", "deaths", "population")


def life_tables(
    frame: pd.DataFrame,
    by: str | Sequence[str] = (),
    method: str = "standard",
    sex: str | None = None,
    errors: Literal["raise", "skip"] = "raise",
    **options: Any,
) -> pd.DataFrame:
    """A life table for each combination of the `by` columns, one below the other.

    `frame` has the columns age, deaths and population, and may have sex, a0 and births. One from
    `read` knows its own `by`. The result's `attrs["notes"]` maps each table's key to its notes. A
    table that fails raises `LifeTableError`; with `errors="skip"` it is left out, and its cause is
    in `attrs["errors"]`. For topals, `standard` is a DataFrame of age and mx, or rates from age 0.
    """
    by = [by] if isinstance(by, str) else list(by)
    by = by or [name for name in frame.attrs.get("by", ()) if name in frame]
    if missing := [name for name in (*INPUTS, *by) if name not in frame]:
        raise LifeTableError(f"The frame has no column {listing(missing)}. Add or rename it.")
    if frame.empty or errors not in ("raise", "skip"):
        raise LifeTableError("Give a frame with rows in it, and errors='raise' or errors='skip'.")
    batch = _calculated(frame, by, method, sex, options)

    def keyed(values: Mapping[int, Any]) -> dict[tuple[Any, ...], Any]:
        tables = sorted(table for table, value in values.items() if value)
        return dict(zip(batch.names(tables), (values[t] for t in tables), strict=True))

    failures = {key: str(cause) for key, cause in keyed(batch.failures).items()}
    named = [f"{', '.join(map(str, key))}: {cause}".lstrip(": ") for key, cause in failures.items()]
    if not batch.made or (failures and errors == "raise"):
        raise LifeTableError(listing(named, most=5) or f"The frame has no rows for the sex {sex}.")
    if failures:
        warnings.warn(f"Tables were left out. {listing(named, most=5)}", stacklevel=2)
    notes = {key: tuple(said) for key, said in keyed(batch.notes).items() if key not in failures}
    if doubtful := sum(any(isinstance(n, Caution) for n in said) for said in notes.values()):
        warnings.warn(f"{doubtful} table(s) have warnings: see attrs['notes'].", stacklevel=2)

    owners, columns = batch.rows()
    data: dict[Any, Any] = {name: batch.keys[name].array.take(owners) for name in batch.keys}
    data |= {key: column.astype(int) if key == "age" else column for key, column in columns.items()}
    result = pd.DataFrame(data, copy=False)
    result.attrs = {"notes": notes, "errors": failures}
    return result


def _calculated(
    frame: pd.DataFrame, by: list[str], name: str, sex: str | None, options: dict[str, Any]
) -> Batch:
    method = find_method(name)
    standard = options.pop("standard", None) if method.needs_standard else None
    selects_sex = method.needs_both_sexes and "sex" in frame and (sex or "sex" not in by)
    groups = Groups.of(frame, [*by, "sex"] if selects_sex and "sex" not in by else by)
    batch = Batch(method, method.read_options(options.items()), groups.heads)
    _Reader(frame, groups, batch, None if selects_sex else sex, options).read()
    if method.needs_both_sexes and "sex" in frame:
        present = {stack.sex for stack in batch.stacks}
        wanted = present.pop() if len(present) == 1 and not sex else read_sex(sex)
        batch.keys = batch.keys.astype({"sex": object})
        pair_sexes(batch, wanted if selects_sex else None)
        batch.keys = batch.keys[by]
    if method.needs_standard:
        if standard is not None and not isinstance(standard, pd.DataFrame):
            standard = pd.DataFrame({"age": range(len(standard)), "mx": list(standard)})
        lend_standards(batch, None if standard is None else read_standards(standard))
    batch.calculate()
    return batch


class _Reader:
    """Fills a batch with a frame's counts: many tables at once where they are clean numbers."""

    def __init__(
        self,
        frame: pd.DataFrame,
        groups: Groups,
        batch: Batch,
        sex: str | None,
        options: dict[str, Any],
    ) -> None:
        self.frame, self.groups, self.batch = frame, groups, batch
        self.sex, self.options = sex, options
        self.varying = [
            name
            for name in PER_TABLE_OPTIONS
            if name in frame and name in batch.method.options and name not in options
        ]

    def read(self) -> None:
        frame = self.frame
        is_plain = not self.varying and all(frame[n].dtype.kind in "iuf" for n in INPUTS[1:])
        counts = [frame[n].to_numpy(float, na_value=np.nan) for n in INPUTS[1:] if is_plain]
        alike = [frame[name] for name in ("age", "n", "sex") if name in frame]
        for tables, rows in self.groups.stacks(alike):
            done = self._stack(tables, rows, *counts) if is_plain else np.zeros(len(tables), bool)
            for table, own in zip(tables[~done].tolist(), rows[~done], strict=True):
                try:
                    self.batch.stacks.append(self._one(table, own))
                except LifeTableError as error:
                    self.batch.failures[table] = error

    def _stack(self, tables: Ints, rows: Ints, *counts: Any) -> Any:
        """Gives which of the tables were clean. The rest are read singly, to name their faults."""
        try:
            column = read_age_column(self.frame["age"].iloc[rows[0]].tolist())
            sex = self._sex(rows[0])
        except LifeTableError:
            return np.zeros(len(tables), dtype=bool)
        deaths, population = (values[rows[:, column.rows]] for values in counts)
        lowest, highest = np.minimum(deaths, population), np.maximum(deaths, population)
        clean = (lowest.min(axis=1) >= 0) & (highest.max(axis=1) <= MAX_NUMBER)
        clean &= not (column.totals or column.unknown)
        ages = self._with_last_width(column.groups, rows[0, column.rows])
        if clean.any():
            kept = Counts(ages, deaths, population).table(
                slice(None) if clean.all() else clean.nonzero()[0]
            )
            self.batch.stacks.append(Stack(tables[clean], kept, sex, self.batch.options))
        for table in tables[clean].tolist() if column.notes else ():
            self.batch.notes[table] += column.notes
        return clean

    def _one(self, table: int, rows: Ints) -> Stack:
        cells = {name: self.frame[name].iloc[rows].tolist() for name in (*INPUTS, *self.varying)}
        own = [(name, one_value(name, cells[name])) for name in self.varying]
        options = self.batch.method.read_options([*self.options.items(), *own])
        ranges: dict[str, list[Column]] = {
            "ages": [cells["age"]],
            **{name: [cells[name]] for name in INPUTS[1:]},
        }
        aligned = align(ranges, self.batch.notes[table])
        counts, column = read_counts(aligned, options)
        ages = self._with_last_width(counts.ages, rows[aligned.places][column.rows])
        return Stack.of_one(table, Counts(ages, *counts.both), self._sex(rows), options)

    def _with_last_width(self, ages: AgeGroups, rows: Ints) -> AgeGroups:
        """A column n, as `read` gives it, says whether the last group is open."""
        if "n" not in self.frame:
            return ages
        widths = pd.to_numeric(self.frame["n"].iloc[rows].replace(OPEN, "inf"), errors="coerce")
        return with_width(ages, widths.to_numpy(float))

    def _sex(self, rows: Ints) -> Sex:
        if "sex" not in self.frame:
            return read_sex(self.sex)
        sexes = {read_sex(value) for value in self.frame["sex"].iloc[rows].unique()}
        if len(sexes | ({read_sex(self.sex)} if self.sex else set())) > 1:
            raise LifeTableError("The rows are not all of one sex. Add sex to by, and drop sex=.")
        return sexes.pop()
