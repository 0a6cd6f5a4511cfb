"""What was read, as a tidy frame: a row for each table and age group."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from xl_lifetable.core.arrays import Floats, Ints
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.age_column import MissingAgeError
from xl_lifetable.inputs.per_table import PER_TABLE_OPTIONS
from xl_lifetable.inputs.totals import settle_unknown
from xl_lifetable.reading.dataset import Dataset, Key, Series
from xl_lifetable.reading.pair.gathering import gather
from xl_lifetable.reading.pair.periods import Plan
from xl_lifetable.reading.request import COUNTS, Request

MEASURES = (*COUNTS, "births", *(key for key in PER_TABLE_OPTIONS if key != "births"))


@dataclass
class Tidy:
    """Table t has `identities[t]`, and `rows[t]` unless it failed."""

    identities: list[dict[str, str]] = field(default_factory=list)
    rows: dict[int, dict[str, Floats]] = field(default_factory=dict)
    notes: dict[int, list[Note]] = field(default_factory=dict)
    failures: dict[int, LifeTableError] = field(default_factory=dict)

    def keys(self) -> pd.DataFrame:
        return keys_of(self.identities)

    def frame(self) -> pd.DataFrame:
        keys = self.keys()
        owners, columns = self.columns()
        if "year" in keys and keys["year"].str.isdecimal().all():
            keys["year"] = keys["year"].astype(int)
        return keys.iloc[owners].reset_index(drop=True).assign(**columns)

    def columns(self) -> tuple[Ints, dict[str, Floats]]:
        """Whose each row is, and the columns. One that a table lacks is blank there."""
        sizes = [len(rows["age"]) for rows in self.rows.values()]
        keys = [k for k in ("age", "n", *MEASURES) if any(k in rows for rows in self.rows.values())]
        return np.repeat(list(self.rows), sizes).astype(np.intp), {
            key: np.concatenate(
                [rows.get(key, rows["age"] * np.nan) for rows in self.rows.values()]
            )
            for key in keys
        }


def keys_of(identities: list[dict[str, str]]) -> pd.DataFrame:
    return pd.DataFrame(identities, index=range(len(identities))).fillna("")


def tidy_dataset(data: Dataset, request: Request) -> Tidy:
    """One file, with no partner."""
    tables: dict[Key, dict[str, Series]] = {}
    for measure in MEASURES:
        for key, series in data.series.get(measure, {}).items():
            if request.wants(key.year, key.sex):
                tables.setdefault(key, {})[measure] = series
    tables = {key: found for key, found in tables.items() if found.keys() & COUNTS}
    if not tables:
        raise FileError(f"Nothing in {data.name} is for that year and sex. Check `year` and `sex`.")
    tidy = Tidy()
    has_several_days = len({key.day for key in tables}) > 1
    for table, (key, found) in enumerate(tables.items()):
        day = key.day or (data.timing if data.timing[:1].isdecimal() else "")
        is_dated = key.year and day and ("population" in found or (key.day and has_several_days))
        identity = {
            "year": key.year,
            "date": f"{key.year[:4]}-{day}" if is_dated else "",
            "sex": key.sex or request.sex or "",
        }
        tidy.identities.append(identity | dict(zip(data.area_names, key.area, strict=True)))
        try:
            tidy.rows[table] = _side_by_side(found, tidy.notes.setdefault(table, []))
        except LifeTableError as error:
            tidy.failures[table] = error
    _drop_unused(tidy.identities, ("year", "date", "sex"))
    return tidy


def tidy_pairs(plans: Sequence[Plan], options: Options) -> Tidy:
    tidy = Tidy([plan.identity for plan in plans])
    for table, plan in enumerate(plans):
        try:
            data = gather(plan, options)
        except LifeTableError as error:
            tidy.failures[table] = error
            continue
        counts = data.counts
        ages = data.counts.ages
        own = {
            key: np.full(len(ages), value) * (counts.years if key == "births" else 1)
            for key, value in data.options.items()
        }
        tidy.rows[table] = {
            "age": ages.x,
            "n": ages.stated_widths,
            **dict(zip(COUNTS, counts.both, strict=True)),
            **own,
        }
        tidy.notes[table] = list(data.notes)
    return tidy


def _side_by_side(found: Mapping[str, Series], notes: list[Note]) -> dict[str, Floats]:
    """A row for each age group that any of the series has."""
    for measure in found.keys() & COUNTS:
        series = found[measure]
        if isinstance(fault := series.rows.groups, MissingAgeError):
            notes.append(warning(str(fault)))
        elif isinstance(fault, LifeTableError):
            raise fault
        notes += series.notes
        settle_unknown(measure, np.nansum(series.values), series.unknown, "drop", notes)
        if series.is_doubtful:
            notes.append(warning(series.fault))
        elif series.fault:
            notes.append(Note(f"Some of the {measure} is withheld or unreadable, and left blank."))
    notes[:] = dict.fromkeys(notes)
    first = next(iter(found.values())).rows
    if all(np.array_equal(series.rows.starts, first.starts) for series in found.values()):
        return {"age": first.starts, "n": first.widths} | {m: s.values for m, s in found.items()}
    groups = {
        m: list(zip(s.rows.starts, np.nan_to_num(s.rows.widths, posinf=np.inf), strict=True))
        for m, s in found.items()
    }
    every = sorted({group for own in groups.values() for group in own})
    starts, widths = np.transpose(every)
    values = {m: dict(zip(own, found[m].values, strict=True)) for m, own in groups.items()}
    return {"age": starts, "n": np.where(widths > 0, widths, np.nan)} | {
        m: np.array([own.get(group, np.nan) for group in every]) for m, own in values.items()
    }


def _drop_unused(identities: Sequence[dict[str, str]], names: Iterable[str]) -> None:
    for name in names:
        if not any(identity[name] for identity in identities):
            for identity in identities:
                del identity[name]
