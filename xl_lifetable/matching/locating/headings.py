"""The way back: a table that has no survivors from age 0, or a long layout, is read by its
headings."""

import numpy as np

from xl_lifetable.core.arrays import padded
from xl_lifetable.core.columns import RATE_COLUMNS
from xl_lifetable.matching.locating.columns import SCALES
from xl_lifetable.matching.precision import half_units
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.reading.dataset import Dataset, Key, Series

_HIGHEST_PER_PERSON = {"mx": 6, "qx": 1, "px": 1}


def by_headings(data: Dataset) -> list[Published]:
    tables: dict[Key, dict[str, Series]] = {}
    for column in RATE_COLUMNS:
        for key, series in data.series.get(column, {}).items():
            if not np.isnan(series.values).all():
                tables.setdefault(key, {})[column] = series
    return [_published(key, found) for key, found in tables.items()]


def _published(key: Key, found: dict[str, Series]) -> Published:
    ages = max((one.ages for one in found.values()), key=len)
    columns = {}
    for name, one in found.items():
        if one.ages.starts == ages.starts[: len(one.ages)]:
            values = padded(one.values, len(ages))
            highest = _HIGHEST_PER_PERSON.get(name, np.inf)
            scale = next((s for s in SCALES if np.nanmax(values) <= highest * s), 1)
            columns[name] = Printed(values / scale, half_units(values) / scale, scale)
    return Published(ages, columns, key.year, key.sex, key.area)
