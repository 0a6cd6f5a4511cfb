"""A finished life table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import Caution, LifeTableError

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Floats]
OPEN = "open"  # n of the open row, in cells and files


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Each column is an attribute: `table.ex[0]`. NaN is a blank; the open row's n is infinite."""

    ages: AgeGroups
    columns: Columns
    shown: tuple[str, ...]
    notes: tuple[str, ...] = ()
    header: bool = True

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
        return replace(self, notes=(*notes, *self.notes))

    def rows(self) -> list[list[float | str]]:
        """The shown columns as cell values."""
        return as_rows(self.columns, self.shown)

    def to_frame(self) -> "pd.DataFrame":
        """The shown columns, with the notes in `attrs["notes"]`."""
        import pandas as pd

        frame = pd.DataFrame({key: self.columns[key] for key in self.shown})
        if "age" in frame:
            frame["age"] = self.ages.starts
        frame.attrs["notes"] = self.notes
        return frame


def as_cell(value: float) -> float | str:
    return "" if value != value else OPEN if value == np.inf else value


def as_rows(columns: Columns, keys: Sequence[str]) -> list[list[float | str]]:
    matrix = np.column_stack([columns[key] for key in keys])
    return [[as_cell(value) for value in row] for row in matrix.tolist()]


def choose_columns(
    columns: Mapping[str, object], wanted: Sequence[str] | None, default: Sequence[str]
) -> tuple[str, ...]:
    """The keys that the `columns` option asks for, whatever their letter case."""
    keys = {key.lower(): key for key in columns}
    for key in wanted or ():
        if key == "Lx":
            raise LifeTableError("The column 'Lx' could be lx or nLx. Ask for one of those.")
        if key.lower() not in keys:
            raise LifeTableError(
                f"This table has no column '{key}'. Choose from: {' '.join(columns)}."
            )
    return tuple(keys[key.lower()] for key in wanted or default)
