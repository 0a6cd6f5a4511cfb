"""A DataFrame's counts into a batch: many tables at once where they are clean numbers."""

from typing import Any

import numpy as np
import pandas as pd

from xl_lifetable.api.batch import Batch
from xl_lifetable.api.grouping import Groups
from xl_lifetable.api.stacks import Stack
from xl_lifetable.core.arrays import Floats, Ints, Mask
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.limits import MAX_NUMBER
from xl_lifetable.core.options import Sex
from xl_lifetable.inputs.age_column import read_age_column, with_width
from xl_lifetable.inputs.counts import as_counts, read_counts
from xl_lifetable.inputs.per_table import PER_TABLE_OPTIONS, one_value
from xl_lifetable.inputs.rows import Column, align
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.xlsx.values import is_blank

INPUTS = ("age", "deaths", "population")


class FrameReader:
    def __init__(
        self,
        frame: pd.DataFrame,
        groups: Groups,
        batch: Batch,
        sex: str | None,
        options: dict[str, Any],
    ) -> None:
        self.frame = frame
        self.groups = groups
        self.batch = batch
        self.sex = sex
        self.options = options
        columns = {
            name: None for name in PER_TABLE_OPTIONS if name in frame and name not in options
        }
        self.varying = list(batch.method.usable(options, columns))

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

    def _stack(self, tables: Ints, rows: Ints, *counts: Floats) -> Mask:
        """Gives which of the tables were clean. The rest are read singly, to name their faults."""
        try:
            column = read_age_column(self.frame["age"].iloc[rows[0]].tolist())
            sex = self._sex(rows[0])
        except LifeTableError:
            return np.zeros(len(tables), dtype=bool)
        deaths, population = (values[rows[:, column.rows]] for values in counts)
        lowest = np.minimum(deaths, population)
        highest = np.maximum(deaths, population)
        clean = (lowest.min(axis=1) >= 0) & (highest.max(axis=1) <= MAX_NUMBER)
        clean &= not (column.totals or column.unknown)
        ages = column.groups
        if "n" in self.frame:
            ages = with_width(ages, self.frame["n"].iloc[rows[0]].tolist(), column.rows)
        kept = slice(None) if clean.all() else clean
        for alike, stack in as_counts(ages, deaths[kept], population[kept]):
            self.batch.stacks.append(Stack(tables[kept][alike], stack, sex, self.batch.options))
        for table in tables[clean].tolist() if column.notes else ():
            self.batch.notes[table] += column.notes
        return np.asarray(clean)

    def _one(self, table: int, rows: Ints) -> Stack:
        names = [*INPUTS, *self.varying]
        if "n" in self.frame:
            names.append("n")
        cells = {name: self.frame[name].iloc[rows].tolist() for name in names}
        ranges: dict[str, list[Column]] = {"ages": [cells.pop("age")]}
        ranges |= {name: [column] for name, column in cells.items() if name in (*INPUTS, "n")}
        notes = self.batch.notes[table]
        aligned = align(ranges, notes)
        counts, column = read_counts(aligned, self.batch.options)
        own = {name: one_value(name, cells[name]) for name in self.varying if name != "ax"}
        if "ax" in self.varying:
            ax = [cells["ax"][aligned.places[row]] for row in column.rows]
            own["ax"] = None if all(map(is_blank, ax)) else [None if is_blank(x) else x for x in ax]
        given = {name: value for name, value in own.items() if value is not None}
        options = self.batch.method.with_data(self.options.items(), given, notes)
        return Stack.of_one(table, counts, self._sex(rows), options)

    def _sex(self, rows: Ints) -> Sex:
        if "sex" not in self.frame:
            return read_sex(self.sex)
        sexes = {read_sex(value) for value in self.frame["sex"].iloc[rows].unique()}
        if len(sexes | ({read_sex(self.sex)} if self.sex else set())) > 1:
            raise LifeTableError("The rows are not all of one sex. Add sex to by, and remove sex=.")
        return sexes.pop()
