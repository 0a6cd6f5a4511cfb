"""The share of deaths that are registered, from two censuses and the deaths between them.

Hill's generalised growth balance (GGB), Bennett and Horiuchi's synthetic extinct generations
(SEG), and the two in turn. Each is against the geometric mean of the censuses.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xl_lifetable.checks.pattern import AGEING, usual_expectancy
from xl_lifetable.core.arrays import Floats, Mask, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options

WIDTH = 5
METHODS = ("ggb", "seg", "ggb-seg")
IN_WORDS = ("growth balance (ggb)", "extinct generations (seg)", "the two combined (ggb-seg)")
FIT_AGES = 15, 55
OTHER_AGES = (5, 65), FIT_AGES, (30, 65)
FEWEST_GROUPS = 4
LARGEST_SPREAD = 0.1  # Estimates from other ages that differ by more do not agree.
HIGHEST = 1.1  # More deaths than occurred point to a fault in a census.
LOWEST = 0.6  # Below it, the registered deaths may not have the ages of all deaths.


@dataclass(frozen=True)
class Censuses:
    """In five-year groups, of which the last is open. `deaths` are those of one year."""

    ages: Floats
    first: Floats
    second: Floats
    deaths: Floats
    years: float

    @property
    def mean(self) -> Floats:
        return np.sqrt(self.first * self.second)

    def within(self, ages: tuple[int, int]) -> Mask:
        """The first group has no birthdays to count, and the open one is never fitted."""
        return (self.ages >= max(ages[0], self.ages[1])) & (
            self.ages <= min(ages[1], self.ages[-2])
        )


class Line(NamedTuple):
    intercept: float
    slope: float


def estimates(data: Censuses, options: Options, notes: list[Note]) -> Columns:
    """A row for each method, or with `by_age` the points of the two diagnostic charts."""
    low, high = options.fit_ages or FIT_AGES
    fitted = data.within((low, high))
    if fitted.sum() < FEWEST_GROUPS:
        raise LifeTableError(
            f"fit_ages={low}-{high} holds {fitted.sum()} closed five-year group(s), but the fit "
            f"needs {FEWEST_GROUPS}. Widen fit_ages, or add older ages."
        )
    line = _line(data, fitted)
    if not 0 < line.slope < math.inf:
        raise NoSolutionError("The death rates do not vary with age. Check the deaths.")
    if (e_open := options.e_open) is None:
        e_open = _open_expectancy(data, 1 / line.slope)
        notes.append(
            Note(f"The life expectancy of the open group, e_open, is estimated as {e_open:.2f}.")
        )
    found = _by_each_method(data, fitted, e_open)
    ranges = [own for own in map(data.within, OTHER_AGES) if own.sum() >= FEWEST_GROUPS]
    others = np.array([_by_each_method(data, own, e_open) for own in ranges or [fitted]])
    notes += _doubts(found, others)
    if options.by_age:
        return _points(data, fitted, line, e_open)
    coverage = math.exp(line.intercept * data.years)
    return {
        "method": np.array(METHODS),
        "completeness": found,
        "coverage_ratio": np.array([coverage, np.nan, coverage]),
        "lowest": others.min(axis=0),
        "highest": others.max(axis=0),
    }


def _balance(data: Censuses) -> tuple[Floats, Floats]:
    """For the people from each age up: the registered death rate, and entries less growth."""
    first, second = tail_sums(data.first), tail_sums(data.second)
    people = np.sqrt(first * second)
    birthdays = np.append(np.nan, np.sqrt(data.first[:-1] * data.second[1:]) / WIDTH)
    birthdays[-1] = np.nan  # The open group holds more than one cohort.
    growth = (second - first) / data.years
    return tail_sums(data.deaths) / people, (birthdays - growth) / people


def _line(data: Censuses, fitted: Mask) -> Line:
    """Its slope is the ratio of the standard deviations, since both axes have errors."""
    x, y = (axis[fitted] for axis in _balance(data))
    slope = float(y.std() / x.std())
    return Line(float(y.mean() - slope * x.mean()), slope)


def _extinct_generations(data: Censuses, e_open: float) -> Floats:
    """Each closed group's people as the deaths above it imply them, over the people counted."""
    growth = np.log(data.second / data.first) / data.years
    of_open = growth[-1] * e_open
    birthdays = np.empty(len(growth))
    birthdays[-1] = data.deaths[-1] * (math.exp(of_open) - of_open**2 / 6)
    for row in reversed(range(len(growth) - 1)):
        half = math.exp(growth[row] * WIDTH / 2)
        birthdays[row] = birthdays[row + 1] * half**2 + data.deaths[row] * half
    implied = (birthdays[:-1] + birthdays[1:]) * WIDTH / 2
    return np.append(implied / data.mean[:-1], np.nan)


def _with_equal_coverage(data: Censuses, line: Line, e_open: float) -> Floats:
    coverage = math.exp(line.intercept * data.years)
    against_second = _extinct_generations(replace(data, first=data.first / coverage), e_open)
    return against_second / math.sqrt(coverage)


def _by_each_method(data: Censuses, fitted: Mask, e_open: float) -> Floats:
    line = _line(data, fitted)
    seg = _extinct_generations(data, e_open)[fitted].mean()
    return np.array([1 / line.slope, seg, _with_equal_coverage(data, line, e_open)[fitted].mean()])


def _open_expectancy(data: Censuses, completeness: float) -> float:
    """From the corrected rate of the last closed group, carried on to its end."""
    rate = data.deaths[-2] / data.mean[-2] / completeness
    return float(usual_expectancy(np.array(rate * math.exp(AGEING * WIDTH / 2))))


def _points(data: Censuses, fitted: Mask, line: Line, e_open: float) -> Columns:
    x, y = _balance(data)
    return {
        "age": data.ages,
        "ggb_x": x,
        "ggb_y": y,
        "ggb_line": np.where(np.isnan(y), np.nan, line.intercept + line.slope * x),
        "seg_ratio": _extinct_generations(data, e_open),
        "ggb_seg_ratio": _with_equal_coverage(data, line, e_open),
        "fitted": fitted.astype(float),
    }


def _doubts(found: Floats, others: Floats) -> list[Note]:
    texts = []
    if (spreads := np.ptp(others, axis=0)).max() > LARGEST_SPREAD:
        worst = int(spreads.argmax())
        texts.append(
            f"The answer depends on the fitted ages: by {IN_WORDS[worst]} it is from "
            f"{others[:, worst].min():.2f} to {others[:, worst].max():.2f}. Look at the points "
            "with by_age=true, and choose ages that migration and age errors touch least."
        )
    if np.ptp(found) > LARGEST_SPREAD:
        texts.append(
            f"The methods differ: from {found.min():.2f} to {found.max():.2f}. That of extinct "
            "generations (seg) fails where the censuses differ in coverage, and all fail with "
            "much migration."
        )
    if found.max() > HIGHEST:
        texts.append(
            f"A completeness of {found.max():.2f} is above {HIGHEST}. Check that the deaths are a "
            "yearly mean and not the period's total, and that people did not move in."
        )
    if found.min() < LOWEST:
        texts.append(
            f"A completeness of {found.min():.2f} is below {LOWEST}, where correcting deaths is "
            "no longer sound. Consider BRASS_TABLE with figures from a survey."
        )
    return list(map(warning, texts))
