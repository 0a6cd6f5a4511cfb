"""Age groups: rising, without gaps, the last of them usually open."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress

import numpy as np

from xl_lifetable.core.arrays import Floats, Mask
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note


@dataclass(frozen=True)
class AgeGroups:
    """`end` is where the last group ends: infinity if it is open, None if its label did not say.

    In that case `assumed_open` holds what `inputs/last_row.py` made of the numbers.
    """

    starts: tuple[int, ...]
    end: float | None = None
    assumed_open: bool = True

    def __len__(self) -> int:
        return len(self.starts)

    @classmethod
    def of_rows(cls, age: Floats, n: Floats) -> "AgeGroups":
        """From a finished table's columns. Blank rows at the top were merged into an open one."""
        return cls(tuple(age.astype(int).tolist()), age[-1] + n[-1] if n[-1] > 0 else math.inf)

    @cached_property
    def x(self) -> Floats:
        return np.array(self.starts, dtype=float)

    @cached_property
    def widths(self) -> Floats:
        """n, with infinity for the last group."""
        return np.append(np.diff(self.x), np.inf)

    @property
    def closed_widths(self) -> Floats:
        """n, with the last group as wide as its label says, or else as the one before it."""
        if self.is_closed:
            return self.stated_widths
        return np.append(self.widths[:-1], self.widths[-2] if len(self) > 1 else 1.0)

    @property
    def stated_widths(self) -> Floats:
        """n, with the last group as its label says: blank if that does not say."""
        return np.diff(self.x, append=self.end or np.nan)

    @property
    def n(self) -> Floats:
        """As in a table, whose last group is open unless its label closes it."""
        return self.stated_widths if self.is_closed else self.widths

    @property
    def is_closed(self) -> bool:
        """Whether the last group's label says where it ends."""
        return self.end is not None and self.end < math.inf

    @property
    def is_open(self) -> bool:
        """Whether the last group holds all older ages, as stated or as assumed."""
        return self.assumed_open if self.end is None else self.end == math.inf

    def assuming(self, is_open: bool) -> "AgeGroups":
        """The same groups, with the last taken as open or closed, unless its label says which."""
        return _assuming(self.starts, is_open) if self.end is None else self

    @property
    def is_single(self) -> bool:
        return self.starts[-1] - self.starts[0] == len(self) - 1

    @cached_property
    def labels(self) -> tuple[str, ...]:
        ends = (*self.starts[1:], self.end or self.starts[-1] + 1)
        return tuple(map(age_label, self.starts, ends))

    def named(self, flagged: Mask) -> str:
        """The flagged groups, for a message: `age 3` or `ages 3, 5-9`."""
        rows = flagged.nonzero()[0].tolist()
        return ("age " if len(rows) == 1 else "ages ") + listing(self.labels[i] for i in rows)

    def row_of(self, age: float, role: str) -> int:
        if age not in self.starts:
            raise LifeTableError(
                f"{role} is {age:g}, but no age group starts there. Use the first age of a "
                f"group, from {self.starts[0]} to {self.starts[-1]}."
            )
        return self.starts.index(int(age))

    def require_single_years(self, method: str, *, from_birth: bool = True) -> None:
        if not self.is_single:
            wide = self.labels[int(np.argmax(self.widths > 1))]
            raise LifeTableError(
                f"{method} needs single years of age, but the data has the group {wide}. "
                "Use the standard method, or estimate single ages with LT_UNGROUP."
            )
        if from_birth and self.starts[0] != 0:
            raise LifeTableError(
                f"{method} needs ages from 0, but the data starts at {self.starts[0]}. "
                "Add the younger ages, or use the standard method."
            )

    def note(
        self,
        notes: Sequence[list[Note]],
        flagged: Mask,
        text: str,
        kind: Callable[[str], Note] = Note,
    ) -> None:
        """Add `text`, with `{}` for the ages, to the notes of each table that has some flagged."""
        for table in np.flatnonzero(flagged.any(axis=-1)).tolist():
            ages = tuple(np.array(self.starts)[flagged[table]].tolist())
            notes[table].append(replace(kind(text.format(self.named(flagged[table]))), ages=ages))

    def notes_within(self, notes: Sequence[Note], rows: Mask) -> list[Note]:
        """The notes as far as they concern these rows. One that names no ages concerns all."""
        kept = []
        for note in notes:
            named = np.isin(self.starts, note.ages)
            if not note.ages:
                kept.append(note)
            elif (left := named & rows).any():
                text = note.text.replace(self.named(named), self.named(left))
                kept.append(replace(note, text=text, ages=tuple(compress(self.starts, left))))
        return kept


@lru_cache(256)
def _assuming(starts: tuple[int, ...], is_open: bool) -> AgeGroups:
    """Shared, so that many tables work out their labels once."""
    return AgeGroups(starts, None, is_open)


def age_label(start: float, end: float) -> str:
    if end == math.inf:
        return f"{start:g}+"
    return f"{start:g}" if end == start + 1 else f"{start:g}-{end - 1:g}"
