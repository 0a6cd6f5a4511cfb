"""The dimensions that have no role yet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from xl_lifetable.reading.cube import Dimension, Place
from xl_lifetable.reading.labels import roles_in

MOST_ROLE_LABELS = 3000  # No age, sex or time has more.


@dataclass
class UnassignedDimensions:
    """`named` has the column that a flag gives for a role."""

    dimensions: list[Dimension]
    size: int
    named: dict[str, int]

    def candidates(self, role: str) -> Iterator[Dimension]:
        """The column that a flag names, or else any that is not plainly something else."""
        for dimension in self.dimensions:
            column = dimension.position if dimension.place == Place.LEFT else None
            if role in self.named or column in self.named.values():
                if column == self.named.get(role):
                    yield dimension
            elif not _has_too_many_labels(dimension) and not _is_about_the_file(dimension):
                yield dimension

    def is_named(self, dimension: Dimension, role: str) -> bool:
        return role in self.named or role in roles_in(dimension.name)

    def take(self, dimension: Dimension, rest: Callable[[str], str] = lambda _: "") -> None:
        """Leave only the `rest` of its labels for the other roles."""
        left = dimension.relabelled(rest)
        at = self.dimensions.index(dimension)
        self.dimensions[at : at + 1] = [left] if any(left.labels) else []


def share(dimension: Dimension, test: Callable[[str], object]) -> float:
    """Of the cells that have a label, those whose label passes."""
    cells = np.bincount(dimension.codes, minlength=len(dimension.labels))
    labelled = [(n, label) for n, label in zip(cells, dimension.labels, strict=True) if label]
    passed = sum(n for n, label in labelled if test(label))
    return float(passed / max(sum(n for n, _ in labelled), 1))


def _has_too_many_labels(dimension: Dimension) -> bool:
    """Headings may join a role to any number of areas, as in `Deaths North`."""
    return dimension.place != Place.ABOVE and len(dimension.labels) > MOST_ROLE_LABELS


def _is_about_the_file(dimension: Dimension) -> bool:
    roles = roles_in(dimension.name)
    return "remark" in roles or ("metadata" in roles and not dimension.varies)
