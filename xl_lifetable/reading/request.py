"""What the user selects, and states where guessing fails."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.option_values import whole
from xl_lifetable.core.options import Sex
from xl_lifetable.core.settings import settings_of
from xl_lifetable.reading.keywords import ReadingFlags, RecordsFlags
from xl_lifetable.xlsx.values import as_text

COUNTS = ("deaths", "population")
DATES = ("born", "died")
ROLES = ("age", *COUNTS, "year", "sex", "a0", "births", *DATES)
RECORDS_HINT = "If each row is one death, use `records=True`."
CELLS_HINT = "Or point at the cells, as in `cells='ages=A5:A105; male=C5:C105'`."
ABSENT_HINT = "If the file leaves out the ages without deaths, use `absent='zero'`."
LONGEST_POOL = 200  # years
FLAGS = settings_of(ReadingFlags)
Pairs = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Request:
    """The fields are the settings for reading. `pool=None` pools all the years selected."""

    year: tuple[int, int] | None = None
    sex: Sex | None = None
    where: Pairs = ()
    pool: int | None = 1
    population_on: str | None = None
    holds: str | None = None
    add: Sequence[str] = ()
    absent: str | None = None
    label: Pairs = ()
    records: bool = False
    by: Sequence[str] = ()
    date_order: str | None = None
    cells: str | None = None
    population_cells: str | None = None
    sheet: str | None = None
    population_sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # a heading or number, by role
    by_age_reached: bool = False
    with_observed_a0: bool = True  # Whether the dates of single deaths should give a0.
    is_life_table: bool = False  # Whether to read mx, qx and the rest instead of counts.
    language: str = ""  # Of a PC-Axis file's labels, if not its first.

    def wants(self, year: str, sex: str = "") -> bool:
        """What the file does not state is never ruled out."""
        has_year = not year or not self.year or self.year[0] <= int(year[:4]) <= self.year[1]
        return has_year and (not sex or self.sex in (None, sex))

    @classmethod
    def of(cls, flags: Mapping[str, Any]) -> "Request":
        """From flags as they are typed, or as Python gives them. None is the default."""
        from xl_lifetable.inputs.words import read_sex

        given = {key: without_numpy(value) for key, value in flags.items()}
        given = {key: value for key, value in given.items() if value not in (None, (), False)}
        if strange := given.keys() - FLAGS.keys():
            raise LifeTableError(
                f"This job has no setting {listing(strange)}. Choose from: {listing(FLAGS, 30)}."
            )
        for key, value in given.items():
            if (choices := FLAGS[key].choices) and value not in choices:
                raise LifeTableError(f"`{key}` is '{value}'. Choose from: {' '.join(choices)}.")
            if key in RecordsFlags.__annotations__ and "records" not in given:
                raise LifeTableError(
                    f"`{key}` is for files with a row for each death. Add `records=True`."
                )
        columns = {r: as_text(given.pop(f"{r}_column")) for r in ROLES if f"{r}_column" in given}
        readers: dict[str, Any] = {"year": _years, "sex": read_sex, "pool": _pool, "records": bool}
        readers |= {"where": _pairs, "label": _pairs, "add": _names, "by": _names}
        return cls(columns=columns, **{k: readers.get(k, str)(v) for k, v in given.items()})


def without_numpy(value: Any) -> Any:
    """A script often takes a setting, such as the year, from a DataFrame."""
    return value.tolist() if hasattr(value, "tolist") else value


def _pool(value: object) -> int:
    try:
        return whole(1, LONGEST_POOL)(value)
    except ValueError as expected:
        raise LifeTableError(f"`pool` is '{value}'. Give {expected}.") from None


def _names(value: object) -> list[str]:
    return list(map(str, _several(value)))


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _years(value: object) -> tuple[int, int]:
    text = "-".join(map(as_text, _several(value)))
    match = re.fullmatch(r"(\d{4})(?:\s*[-–]\s*(\d{4}))?", text)
    if not match or (match[2] or match[1]) < match[1]:
        raise LifeTableError(
            f"`year` is '{text}'. Give a year or a range, such as 2018 or 2014-2018."
        )
    return int(match[1]), int(match[2] or match[1])


def _pairs(value: object) -> Pairs:
    if isinstance(value, Mapping):
        return [(str(key), name) for key, values in value.items() for name in _names(values)]
    pairs = []
    for text in _names(value):
        # The first = that is not part of >= or <=, which an age label may hold.
        if not (match := re.fullmatch(r"(.*?)(?<![<>])=(.*)", text, re.DOTALL)):
            raise LifeTableError(f"Cannot read '{text}'. Write COLUMN=VALUE, or TEXT=MEANING.")
        pairs.append((match[1].strip(), match[2].strip()))
    return pairs
