"""Numbers, each with a label on every dimension."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Self

import numpy as np
import pandas as pd

from xl_lifetable.core.arrays import Ints, Mask
from xl_lifetable.reading.grid import Values
from xl_lifetable.xlsx.values import as_text


class Place(IntEnum):
    """Where labels stand. Of two dimensions that say the same, the later place is kept."""

    TITLE = 0
    SHEET = 1
    ABOVE = 2
    SUBHEADING = 3
    LEFT = 4


@dataclass(frozen=True, eq=False)
class Dimension:
    """Cell i has the label `labels[codes[i]]`. `position` tells apart those in the same place."""

    name: str
    place: Place
    position: int | str
    labels: Sequence[str]
    codes: Ints

    @classmethod
    def of(
        cls,
        name: str,
        place: Place,
        position: int | str,
        codes: Ints,
        values: Values | Sequence[str],
    ) -> Self:
        """Keeps only the labels that are used, each once."""
        used = np.flatnonzero(np.bincount(codes))
        merged, labels = pd.factorize(np.array([as_text(values[i]) for i in used.tolist()], object))
        numbers = np.zeros(used.max(initial=0) + 1, dtype=np.int32)
        numbers[used] = merged
        return cls(name, place, position, labels.tolist(), numbers[codes])

    def relabelled(self, meaning: Callable[[str], str | None]) -> Self:
        labels = [meaning(label) or "" for label in self.labels]
        return self.of(self.name, self.place, self.position, self.codes, labels)

    def where(self, test: Callable[[str], object]) -> Mask:
        """The cells whose label passes."""
        return np.array([bool(test(label)) for label in self.labels], dtype=bool)[self.codes]

    def kept(self, cells: Mask | Ints) -> Self:
        return self.of(self.name, self.place, self.position, self.codes[cells], self.labels)

    @property
    def varies(self) -> bool:
        return len(self.labels) > 1


@dataclass(frozen=True)
class Cube:
    """Cell i is `values[cells[i]]`, and stands at `lines[i]` and `columns[i]`, counted from 1."""

    dimensions: list[Dimension]
    cells: Ints
    values: Values
    lines: Ints
    columns: Ints
    description: str
    headings: dict[int, str] = field(default_factory=dict)
    titles: Sequence[str] = ()
    footnotes: Sequence[str] = ()
    decimal_mark: str | None = None  # If the cells themselves leave it in doubt.
    numeric_columns: Sequence[int] = ()
    empty_columns: Sequence[int] = ()  # With a heading like those of the counts.
    cover: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.cells)

    def kept(self, cells: Mask | Ints) -> Self:
        return replace(
            self,
            dimensions=[dimension.kept(cells) for dimension in self.dimensions],
            cells=self.cells[cells],
            lines=self.lines[cells],
            columns=self.columns[cells],
        )


def _joined_dimensions(cubes: Sequence[Cube]) -> list[Dimension]:
    own = [{(d.place, d.position): d for d in cube.dimensions} for cube in cubes]
    dimensions = []
    for key in dict.fromkeys(key for found in own for key in found):
        labels = [""]
        codes = []
        for cube, found in zip(cubes, own, strict=True):
            part = found.get(key)
            codes.append(part.codes + len(labels) if part else np.zeros(len(cube), dtype=np.int32))
            labels += part.labels if part else []
        name = next(found[key].name for found in own if key in found)
        dimensions.append(Dimension.of(name, *key, np.concatenate(codes), labels))
    return dimensions


def joined(cubes: Sequence[Cube]) -> Cube:
    """Cubes of one layout as one. A dimension that some lack is blank there."""
    if len(cubes) == 1:
        return cubes[0]
    offsets = np.cumsum([0, *(len(cube.values) for cube in cubes)])
    return replace(
        cubes[0],
        dimensions=_joined_dimensions(cubes),
        cells=np.concatenate([cube.cells + at for cube, at in zip(cubes, offsets, strict=False)]),
        values=np.concatenate([cube.values for cube in cubes]),
        lines=np.concatenate([cube.lines for cube in cubes]),
        columns=np.concatenate([cube.columns for cube in cubes]),
        description=f"{len(cubes)} sheets, from {cubes[0].description}",
        headings={c: text for cube in cubes[::-1] for c, text in cube.headings.items()},
        numeric_columns=sorted({c for cube in cubes for c in cube.numeric_columns}),
        titles=[title for title in cubes[0].titles if all(title in cube.titles for cube in cubes)],
    )


def combinations(dimensions: Sequence[Dimension], size: int) -> Ints:
    """For each cell a number, from 0 in the order of first use, for its labels on all of these."""
    numbers = np.zeros(size, dtype=np.int64)
    bound = 1
    for dimension in dimensions:
        if dimension.varies:
            if bound * len(dimension.labels) > 2**62:
                numbers = pd.factorize(numbers)[0]
                bound = size
            numbers = numbers * len(dimension.labels) + dimension.codes
            bound *= len(dimension.labels)
    return pd.factorize(numbers, size_hint=min(bound, size))[0] if bound > 1 else numbers


def count_combinations(dimensions: Sequence[Dimension], size: int) -> int:
    return int(combinations(dimensions, size).max(initial=-1)) + 1


def first_of_each(numbers: Ints) -> Ints:
    """Where each of the numbers from `combinations` is first used."""
    return np.maximum.accumulate(numbers).searchsorted(np.arange(numbers.max(initial=-1) + 1))
