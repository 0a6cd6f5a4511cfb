"""The year of each number, the day on which a population was counted, and the year of birth."""

import re
from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.arrays import Mask
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.rows import YEAR
from xl_lifetable.inputs.words import is_total
from xl_lifetable.reading.cube import Cube, Dimension, Place
from xl_lifetable.reading.interpret.labelled_data import constant
from xl_lifetable.reading.interpret.unassigned import UnassignedDimensions, share
from xl_lifetable.reading.labels import read_time, take_time
from xl_lifetable.reading.unpivot.footnotes import marked_years

LONGEST_PERIOD = 10
# The share of the cells whose labels must be, or hold, a year. A name or a header needs less.
NEARLY_ALL = 0.9
MOST = 0.5
SOME = 0.3


def take_cohort(pool: UnassignedDimensions) -> Dimension | None:
    for dimension in pool.candidates("cohort"):
        if (
            pool.is_named(dimension, "cohort")
            and dimension.varies
            and share(dimension, read_time) > NEARLY_ALL
        ):
            pool.take(dimension)
            return dimension
    return None


def take_year(
    pool: UnassignedDimensions, measure: Dimension, cube: Cube
) -> tuple[Dimension, Dimension, Mask]:
    """The years, the days, and which cells to keep: a total over the years is no year."""
    ranked = [(rank, d) for d in pool.candidates("year") if (rank := _rank(pool, d, measure))]
    if not ranked:
        return constant("", pool.size), constant("", pool.size), np.ones(pool.size, dtype=bool)
    chosen = max(ranked, key=lambda pair: pair[0])[1]
    periods = _short_periods(chosen)
    times = {label: take_time(periods.get(label, label)) for label in chosen.labels}
    year = chosen.relabelled(lambda label: (time := times[label][0]) and time.year)
    day = chosen.relabelled(lambda label: (time := times[label][0]) and time.day)
    pool.take(chosen, lambda label: times[label][1])

    has_year = year.where(bool)
    is_dated = has_year
    if not has_year.all():
        is_dated = np.isin(measure.codes, np.unique(measure.codes[has_year]))
    lacking = is_dated & ~has_year & measure.where(bool)
    if chosen.place == Place.LEFT and lacking.any():
        _refuse_unreadable(chosen, lacking & ~_marked_as_totals(pool, chosen), cube)
    return year, day, ~lacking


def _is_series(dimension: Dimension, has_days: bool) -> bool:
    """Whatever heads it, a column is plainly the time if it has a date for each row."""
    return dimension.varies and (has_days or (not dimension.name and _count_up(dimension.labels)))


def _rank(
    pool: UnassignedDimensions, dimension: Dimension, measure: Dimension
) -> tuple[object, ...] | None:
    """Labels that are years beat those that only hold one."""
    periods = _short_periods(dimension)
    counted = dimension
    if measure.varies and (is_count := measure.where(bool)).any():
        counted = dimension.kept(is_count)
    whole = share(counted, lambda label: read_time(periods.get(label, label)))
    partly = share(counted, lambda label: take_time(label)[0])
    is_named = pool.is_named(dimension, "year")
    is_heading = dimension.place == Place.ABOVE
    if dimension.place == Place.SHEET and not dimension.varies:
        return None
    is_whole = whole > (MOST if is_named or is_heading else NEARLY_ALL) or "year" in pool.named
    is_part = partly > (SOME if is_heading else NEARLY_ALL)
    is_part &= dimension.varies or is_heading or is_named
    if not is_whole and not is_part:
        return None
    has_days = any(time and time.day for time in map(read_time, dimension.labels))
    is_series = is_whole and _is_series(dimension, has_days)
    is_plain = dimension.place != Place.LEFT or is_named or is_series
    return is_plain, dimension.varies, is_whole, is_named, has_days, dimension.place


def _count_up(labels: Sequence[str]) -> bool:
    years = sorted(int(label) for label in labels if label.isdecimal())
    return len(years) > 2 and years[-1] - years[0] == len(years) - 1


def _short_periods(dimension: Dimension) -> dict[str, str]:
    """2012-14 as 2012-2014, unless the labels are months. 2019/20 and 20191 are the year 2019."""
    if marked := marked_years(dimension.labels):
        return marked
    found = {
        label: re.fullmatch(rf"({YEAR})([-–/])(\d\d)", label) for label in dimension.labels if label
    }
    spans = {(int(match[3]) - int(match[1])) % 100 if match else 0 for match in found.values()}
    if len(spans) != 1 or not 0 < (span := spans.pop()) <= LONGEST_PERIOD:
        return {}
    return {
        label: label[:4] if span == 1 and "/" in label else f"{label[:4]}-{int(label[:4]) + span}"
        for label in found
    }


def _marked_as_totals(pool: UnassignedDimensions, year: Dimension) -> Mask:
    """Some exports leave a total's year blank, and write Total in another column."""
    cells = year.where(is_total)
    for dimension in pool.dimensions:
        if dimension.place == Place.LEFT:
            cells |= dimension.where(is_total) & year.where(lambda label: not label)
    return cells


def _refuse_unreadable(year: Dimension, cells: Mask, cube: Cube) -> None:
    if cells.any():
        at = int(cells.argmax())
        raise FileError(
            f"the year '{year.labels[year.codes[at]]}' in line {cube.lines[at]} cannot be read. "
            'Correct it, or say what it means with `label="TEXT=2019"`.'
        )
