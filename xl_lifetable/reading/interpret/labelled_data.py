"""A cube whose dimensions have been given their roles."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from xl_lifetable.core.arrays import Floats, Ints, Mask
from xl_lifetable.inputs.numbers import Unreadable
from xl_lifetable.reading.cube import Cube, Dimension, Place, combinations, first_of_each


@dataclass(frozen=True)
class LabelledData:
    """The labels of `measure`, `year`, `day` and `sex` are ours; a role not stated is blank.

    `numbers` is NaN where `faults` says why: it has the reason for each of the cube's values.
    """

    cube: Cube
    measure: Dimension
    age: Dimension
    year: Dimension
    day: Dimension
    sex: Dimension
    cohort: Dimension | None
    others: list[Dimension]
    numbers: Floats = field(default_factory=lambda: np.zeros(0))
    faults: dict[int, Unreadable] = field(default_factory=dict)
    rounding: float = 0  # By how much a count may be off, if the file is in thousands.

    def __len__(self) -> int:
        return len(self.cube)

    @property
    def roles(self) -> list[Dimension]:
        """All that places a cell, apart from the other dimensions."""
        cohort = [self.cohort] if self.cohort else []
        return [self.measure, self.year, self.day, self.sex, self.age, *cohort]

    def kept(self, cells: Mask | Ints) -> Self:
        if cells.dtype == bool and cells.all():
            return self
        return replace(
            self,
            cube=self.cube.kept(cells),
            measure=self.measure.kept(cells),
            age=self.age.kept(cells),
            year=self.year.kept(cells),
            day=self.day.kept(cells),
            sex=self.sex.kept(cells),
            cohort=self.cohort and self.cohort.kept(cells),
            others=[dimension.kept(cells) for dimension in self.others],
            numbers=self.numbers[cells] if len(self.numbers) else self.numbers,
        )

    def summed(self) -> Self:
        """With the cells that have the same labels added up. One withheld makes their sum so."""
        groups = combinations([*self.roles, *self.others], len(self))
        chosen = first_of_each(groups)
        unreadable = np.flatnonzero(np.isnan(self.numbers))
        chosen[groups[unreadable]] = unreadable
        return replace(self.kept(chosen), numbers=np.bincount(groups, self.numbers).astype(float))


def constant(label: str, size: int) -> Dimension:
    return Dimension("", Place.TITLE, "", [label], np.zeros(size, dtype=np.int32))
