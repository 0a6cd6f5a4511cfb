"""Tables with the same ages and settings, whose counts are one array."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.arrays import Ints
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import Options, Sex


@dataclass(frozen=True)
class Stack:
    """`tables` gives each row's number in its batch."""

    tables: Ints
    counts: Counts
    sex: Sex
    options: Options

    @classmethod
    def of_one(cls, table: int, counts: Counts, sex: Sex, options: Options) -> "Stack":
        return cls(np.array([table]), counts.stacked(), sex, options)

    def __len__(self) -> int:
        return len(self.tables)

    def split(self, size: int) -> Iterator["Stack"]:
        for start in range(0, len(self), size):
            part = slice(start, start + size)
            yield replace(self, tables=self.tables[part], counts=self.counts.table(part))


def merged(stacks: Iterable[Stack]) -> list[Stack]:
    """As few stacks as possible."""
    alike: dict[object, list[Stack]] = defaultdict(list)
    for stack in stacks:
        alike[_shape(stack.counts), stack.sex, stack.options].append(stack)
    return [
        replace(
            same[0],
            tables=np.concatenate([stack.tables for stack in same]),
            counts=_joined([stack.counts for stack in same]),
        )
        for same in alike.values()
    ]


def _shape(counts: Counts) -> object:
    standard = None if counts.standard is None else counts.standard.shape[-1]
    return counts.ages, counts.years, standard, *map(_shape, counts.sexes)


def _joined(parts: Sequence[Counts]) -> Counts:
    if len(parts) == 1:
        return parts[0]
    standards = [part.standard for part in parts if part.standard is not None]
    return replace(
        parts[0],
        deaths=np.concatenate([part.deaths for part in parts]),
        population=np.concatenate([part.population for part in parts]),
        sexes=tuple(map(_joined, zip(*(part.sexes for part in parts), strict=True))),
        standard=np.concatenate(standards) if standards else None,
    )
