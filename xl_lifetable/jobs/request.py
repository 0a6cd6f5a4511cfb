"""What a job is asked to do. Every door builds the same request."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, ClassVar, Self

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS
from xl_lifetable.files.disk import refuse_replacing
from xl_lifetable.reading.request import Request

_INPUTS = ("published", "data", "population", "standard")
# Of another job's settings, these change no figure, so scripts that give them keep working.
_HARMLESS = ("formulas", "title", "source", "values", "area", "template_sheet", "published_sheet")


@dataclass(frozen=True, kw_only=True)
class JobRequest:
    """The counts, and how to calculate with them. `settings` has all as it was given."""

    job: ClassVar[str] = ""
    author: str = ""
    date: str = ""
    data: Path | None = None
    population: Path | None = None
    output: Path | None = None
    method: str | None = None
    options: Mapping[str, object] = field(default_factory=dict)
    reading: Request = field(default_factory=Request)
    settings: Mapping[str, Any] = field(default_factory=dict)
    unused: tuple[Note, ...] = ()

    @classmethod
    def of(cls, **settings: Any) -> Self:
        """None, and a switch that is off, leave a setting at its default."""
        given = {k: v for k, v in settings.items() if v is not None and not _is_empty(k, v)}
        names = {one.name for one in fields(cls)} - {"options", "reading", "settings", "unused"}
        own = {key: given[key] for key in names & given.keys()}
        own |= {key: Path(own[key]) for key in own.keys() & {*_INPUTS, "output"}}
        if "output" in own:
            refuse_replacing(own["output"], (own[key] for key in own.keys() & _INPUTS), "the data")
        others = {key: value for key, value in given.items() if key not in names}
        options = {key: others.pop(key) for key in MEANINGS if key in others}
        ignored = [key for key in _HARMLESS if others.pop(key, None) is not None]
        unused = tuple(warning(f"`{key}` is for another job, and is not used.") for key in ignored)
        reading = Request.of(others)
        used = {key: value for key, value in given.items() if key not in ignored}
        return cls(**own, options=options, reading=reading, settings=used, unused=unused)

    @property
    def counts_file(self) -> Path:
        if self.data is None:
            raise LifeTableError("Give `data`, the file of counts.", "data")
        return self.data

    @property
    def stated_pool(self) -> int | None:
        return self.reading.pool if self.settings.get("pool") else None

    def refuse_shared_births(self, tables: int) -> None:
        if "births" in self.options and tables > 1:
            raise LifeTableError(
                f"`births` is one number, but the data makes {tables} tables. Select one with "
                "`year`, `sex` and `where`, or give births as a column of the data."
            )


@dataclass(frozen=True, kw_only=True)
class TableRequest(JobRequest):
    job: ClassVar[str] = "table"
    language: str | Path = ""
    csv_style: str = "standard"
    title: str = ""
    source: str = ""
    formulas: bool = False
    standard: Path | None = None
    printed_counts: str = ""


@dataclass(frozen=True, kw_only=True)
class ReleaseRequest(TableRequest):
    job: ClassVar[str] = "release"


@dataclass(frozen=True, kw_only=True)
class FillRequest(JobRequest):
    job: ClassVar[str] = "fill"
    edition: str = ""  # The one workbook to make, of the several that the data gives.
    template: str | Path
    output: Path = field()
    values: bool = False
    area: str = ""
    template_sheet: str | None = None
    revise: bool = False
    figures: Mapping[str, str] = field(default_factory=dict)  # such as {"a0 male": "0.12"}


@dataclass(frozen=True, kw_only=True)
class MatchRequest(JobRequest):
    published: Path
    published_sheet: str | None = None


@dataclass(frozen=True, kw_only=True)
class AdoptRequest(MatchRequest):
    job: ClassVar[str] = "adopt"
    output: Path = field()
    formulas: bool = False


def _is_empty(key: str, value: object) -> bool:
    is_off = value is False and key not in MEANINGS
    return is_off or (isinstance(value, str | tuple) and not value)
