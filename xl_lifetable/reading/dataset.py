"""A file as series of numbers by age: one for each measure, year, sex and area."""

from dataclasses import dataclass, field
from typing import NamedTuple

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note


class Key(NamedTuple):
    """What the file does not say is empty. `day` is the month and day of a population's count."""

    year: str
    day: str
    sex: str
    area: tuple[str, ...]


@dataclass(frozen=True)
class Rows:
    """The age groups as they stand. If they are no sound set, `groups` is the reason."""

    starts: Floats
    widths: Floats  # NaN where the labels do not say
    groups: AgeGroups | LifeTableError


@dataclass(frozen=True)
class Series:
    """A value that is withheld or unreadable is NaN, and `fault` describes the first."""

    rows: Rows
    values: Floats
    notes: tuple[Note, ...] = ()
    unknown: float = 0
    fault: str = ""
    is_doubtful: bool = False  # Whether that fault is worse than a withheld count.

    @property
    def ages(self) -> AgeGroups:
        if isinstance(self.rows.groups, LifeTableError):
            raise self.rows.groups
        return self.rows.groups


@dataclass
class Dataset:
    """`series[measure][key]`. `area_names` names the parts of a key's area."""

    area_names: tuple[str, ...]
    series: dict[str, dict[Key, Series]]
    notes: list[Note]
    titles: str = ""
    timing: str = ""  # When the titles say that the population was counted; see `timing_in`.
    is_lexis: bool = False
    headings: list[str] = field(default_factory=list)  # With these three, flags are checked.
    labels: set[str] = field(default_factory=set)
    added: set[str] = field(default_factory=set)
    name: str = ""
    checksum: str = ""
