"""Many tables, from a file or a DataFrame. A failure is a result, and does not stop the rest."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from xl_lifetable.analysis.survival import survivorship_column
from xl_lifetable.api.neighbours import compare_tables
from xl_lifetable.api.stacks import Stack, merged
from xl_lifetable.api.table import LifeTable
from xl_lifetable.core.arrays import Ints
from xl_lifetable.core.columns import Columns, choose_columns, one_table
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.core.progress import Tracker, untracked
from xl_lifetable.inputs.words import sex_in
from xl_lifetable.methods.method import Method
from xl_lifetable.methods.run import run_method

STACK_SIZE = 250  # Larger stacks fall out of the processor's cache.
Made = tuple[Ints, Columns, list[list[Note]]]
Failed = tuple[int, LifeTableError]


@dataclass
class Batch:
    """Table t is named by row t of `keys`. It is in one of the stacks, or has failed."""

    method: Method
    options: Options
    keys: pd.DataFrame
    stacks: list[Stack] = field(default_factory=list)
    notes: dict[int, list[Note]] = field(default_factory=lambda: defaultdict(list))
    failures: dict[int, LifeTableError] = field(default_factory=dict)
    made: list[tuple[Ints, Columns]] = field(default_factory=list)

    def calculate(self, track: Tracker = untracked) -> None:
        """Make every table. Slow methods use every core."""
        self.stacks = merged(self.stacks)
        self._compare_tables()
        count = sum(map(len, self.stacks))
        if count < self.method.parallel_from:
            parts = [part for stack in self.stacks for part in stack.split(STACK_SIZE)]
            outcomes: Iterable[list[Made | Failed]] = (_attempt(self.method, p) for p in parts)
        else:
            from joblib import Parallel, delayed

            size = max(1, min(int(self.method.parallel_from) // 6, count // 16))
            parts = [part for stack in self.stacks for part in stack.split(size)]
            tasks = (delayed(_attempt)(self.method, part) for part in parts)
            outcomes = Parallel(n_jobs=-1, return_as="generator")(tasks)
        for outcome in track("Tables", outcomes, len(parts)):
            for result in outcome:
                self._keep(result)

    def keep_only(self, sex: Sex) -> None:
        """Forget the tables of the other sexes, which were read only to be borrowed from."""
        kept = np.flatnonzero([sex_in(str(label)) == sex for label in self.keys["sex"]])
        numbers = {old: new for new, old in enumerate(kept.tolist())}
        self.keys = self.keys.iloc[kept].reset_index(drop=True)
        self.stacks = [replace(s, tables=np.searchsorted(kept, s.tables)) for s in self.stacks]
        self.notes = defaultdict(list, {new: self.notes[old] for old, new in numbers.items()})
        self.failures = {numbers[t]: cause for t, cause in self.failures.items() if t in numbers}

    def identities(self) -> list[dict[str, str]]:
        """Each table's keys, without those that are blank."""
        rows = self.keys.to_numpy(object).tolist()
        return [{str(k): v for k, v in zip(self.keys, row, strict=True) if v} for row in rows]

    def names(self, tables: Sequence[int]) -> list[tuple[Any, ...]]:
        columns = [self.keys[name].iloc[list(tables)].tolist() for name in self.keys]
        return list(zip(*columns, strict=True)) if columns else [() for _ in tables]

    def rows(self) -> tuple[Ints, Columns]:
        """Every table's rows in order: whose each is, and the columns shown."""
        first = self.made[0][1]
        default = self.method.default_columns(self.options, first)
        shown = choose_columns([*first, "Sx"], self.options.columns, default)
        owners = np.concatenate([t.repeat(columns["age"].shape[1]) for t, columns in self.made])
        in_order = bool((np.diff(owners) >= 0).all())
        order = slice(None) if in_order else np.argsort(owners, kind="stable")
        return owners[order], {
            key: np.concatenate([_column(c, key) for _, c in self.made], axis=None)[order]
            for key in shown
        }

    def tables(self) -> Iterator[tuple[int, LifeTable]]:
        places = {t: (c, row) for ts, c in self.made for row, t in enumerate(ts.tolist())}
        for table, (columns, row) in sorted(places.items()):
            default = self.method.default_columns(self.options, columns)
            notes = self.notes[table]
            yield table, LifeTable.of(one_table(columns, row), default, self.options, notes)

    def _keep(self, result: Made | Failed) -> None:
        if len(result) == 2:
            self.failures[result[0]] = result[1]
            return
        tables, columns, notes = result
        self.made.append((tables, columns))
        for table, table_notes in zip(tables.tolist(), notes, strict=True):
            if table_notes:
                self.notes[table] += [note for note in table_notes if note not in self.notes[table]]

    def _compare_tables(self) -> None:
        for table, note in compare_tables(self.keys, self.stacks):
            self.notes[table].append(note)
        for key in ("births", "q0") if len(self.keys) > 1 else ():
            if isinstance(getattr(self.options, key), float):
                shared = warning(
                    f"One figure for {key} is used in all {len(self.keys)} tables. Give {key} as a "
                    "column of the data, so that each table has its own."
                )
                for table in range(len(self.keys)):
                    self.notes[table].append(shared)


def _attempt(method: Method, stack: Stack) -> list[Made | Failed]:
    """Calculate a stack. One that fails is halved, until the faulty tables stand alone."""
    try:
        return [(stack.tables, *run_method(method, stack.counts, stack.sex, stack.options))]
    except LifeTableError as error:
        if len(stack) == 1:
            return [(int(stack.tables[0]), error)]
    halves = stack.split((len(stack) + 1) // 2)
    return [result for half in halves for result in _attempt(method, half)]


def _column(stack: Columns, key: str) -> np.ndarray[Any, Any]:
    if key == "Sx":
        return np.array([survivorship_column(one_table(stack, i)) for i in range(len(stack["n"]))])
    return stack[key]
