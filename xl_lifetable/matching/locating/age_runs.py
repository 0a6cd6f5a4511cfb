"""Runs of ages down a sheet, and the block of numbers on their rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Ints, Mask
from xl_lifetable.core.limits import MAX_AGE, MAX_ROWS
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.matching.precision import half_units
from xl_lifetable.matching.sheets import Sheet

STEPS = (1, 4, 5, 10)
FEWEST_ROWS = 10
SHORTEST_PANEL = 3
WIDEST_GAP = 3
HEADING_ROWS = 14
LONGEST_LABEL = 40
NEAR_THE_RADIX = 0.005  # in powers of ten, which is about 1%
MOST_ROWS_FALL = 0.8  # The others may be slips.
# From one panel to the next, survivors fall by so many times their last fall, and this share.
STEEPEST_FALL = 4
ROUNDED_FALL = 0.002


@dataclass(frozen=True)
class AgeRun:
    column: int
    rows: list[int]
    starts: list[int]
    end: float | None  # What the last label says.


@dataclass(frozen=True)
class Frame:
    """A table's rows.

    A later panel is read as if it stood below the first: `shifts` undoes that.
    """

    sheet: Sheet
    ages: AgeGroups
    age_column: int
    rows: Ints
    shifts: Ints

    @cached_property
    def values(self) -> Floats:
        """A row for each age, and a column for each of the sheet's."""
        numbers = self.sheet.numbers
        columns = np.arange(numbers.shape[1]) + self.shifts[:, None]
        inside = (columns >= 0) & (columns < numbers.shape[1])
        return np.where(inside, numbers[self.rows[:, None], columns * inside], np.nan)

    @cached_property
    def half(self) -> Floats:
        return half_units(self.values)

    def texts_above(self, column: int) -> list[str]:
        """The column's heading, from its lowest line up."""
        texts: list[str] = []
        for row in range(self.rows[0] - 1, max(self.rows[0] - HEADING_ROWS, 0) - 1, -1):
            if np.count_nonzero(self.sheet.numbers[row] % 1 > 0) > 1:
                break  # It is the table above.
            texts += filter(None, [self.sheet.grid.text(row, column)])
        return texts


def age_runs(sheet: Sheet) -> list[AgeRun]:
    starts, ends = np.array(list(map(label_span, sheet.grid.values.tolist())), dtype=float).T
    runs = []
    for column, codes in enumerate(sheet.grid.codes.T):
        rows = np.flatnonzero(starts[codes] >= 0)
        ages = starts[codes[rows]]
        if len(rows) < SHORTEST_PANEL:
            continue
        # `Under 1` in words that we do not know is a 1 that another 1 follows.
        is_infant = (ages[:-1] == 1) & (ages[1:] == 1) & (np.append(ages[2:], 0) > 1)
        ages[:-1][is_infant & (np.append(9, ages[:-2]) > 1)] = 0
        goes_on = np.isin(np.diff(ages), STEPS) & (np.diff(rows) <= WIDEST_GAP + 1)
        edges = np.flatnonzero(np.diff(goes_on, prepend=False, append=False)).reshape(-1, 2)
        for first, last in edges[np.diff(edges)[:, 0] >= SHORTEST_PANEL - 1].tolist():
            end = ends[codes[rows[last]]]
            own = slice(first, last + 1)
            own_ages = ages[own].astype(int).tolist()
            runs.append(AgeRun(column, rows[own].tolist(), own_ages, end if end > 0 else None))
    return runs


def label_span(value: object) -> tuple[float, float]:
    """Where an age label starts and ends; -1 for what it does not say."""
    if isinstance(value, int | float):
        return (value if value % 1 == 0 and value <= MAX_AGE else -1), -1
    text = str(value)
    if len(text) > LONGEST_LABEL or re.fullmatch(r"[-+]?(\d{4,}|\d*[.,]\d*[1-9]\d*)(e.\d+)?", text):
        return -1, -1
    if isinstance(span := read_age_label(text), Span) and span.start is not None:
        return span.start, span.end or -1
    digits = re.findall(r"\d+", text)
    return int(digits[0]) if 0 < len(digits) <= 2 and int(digits[0]) <= MAX_AGE else -1, -1


def frames_from(sheet: Sheet, run: AgeRun, runs: Sequence[AgeRun]) -> Iterator[tuple[Frame, int]]:
    """For each column that falls from a power of ten beside these ages: its frame, and its
    number."""
    if run.starts[0] != 0 or len(run.rows) > MAX_ROWS:
        return
    frames = dict[tuple[int, ...], Frame]()
    for column in np.flatnonzero(_are_survivors(sheet.numbers[run.rows])).tolist():
        panels = [_as_far_as_filled(sheet, run, column)]
        while following := _next_panel(sheet, panels[-1], column - run.column, runs):
            panels.append(following)
        if sum(len(panel.rows) for panel in panels) >= FEWEST_ROWS:
            key = tuple(row for panel in panels for row in (panel.column, panel.rows[-1]))
            yield frames.setdefault(key, _joined(sheet, panels)), column


def _are_survivors(block: Floats) -> Mask:
    exponents = np.log10(np.where(block[0] > 0, block[0], np.nan))
    is_near_a_power = np.abs(exponents - exponents.round()) < NEAR_THE_RADIX
    starts_at_a_radix = is_near_a_power & (exponents > -0.5)
    figures = np.isfinite(block).sum(axis=0)
    seldom_rises = (np.diff(block, axis=0) <= 0).sum(axis=0) >= MOST_ROWS_FALL * (figures - 1)
    falls = seldom_rises & (np.fmin.reduce(block) < block[0])
    return np.asarray(starts_at_a_radix & falls & (figures >= SHORTEST_PANEL))


def _as_far_as_filled(sheet: Sheet, run: AgeRun, column: int) -> AgeRun:
    """A table leaves the ages blank that were merged into its open row."""
    size = np.flatnonzero(sheet.grid.codes[run.rows, column]).max() + 1
    if size == len(run.rows):
        return run
    return AgeRun(run.column, run.rows[:size], run.starts[:size], np.inf)


def _next_panel(sheet: Sheet, last: AgeRun, offset: int, runs: Sequence[AgeRun]) -> AgeRun | None:
    """The run that takes up both the ages and the survivors where this one leaves them."""
    before, alive = sheet.numbers[last.rows[-2:], last.column + offset]
    fewest = alive - STEEPEST_FALL * (before - alive) - ROUNDED_FALL * alive
    misses = {}
    for at, run in enumerate(runs):
        step = run.starts[0] - last.starts[-1]
        column = run.column + offset
        steps = {step, last.starts[-1] - last.starts[-2], run.starts[1] - run.starts[0]}
        if len(steps) == 1 and 0 <= column < sheet.numbers.shape[1]:
            following = sheet.numbers[run.rows[0], column]
            if fewest <= following <= alive:
                misses[at] = abs(before - 2 * alive + following)
    return runs[min(misses, key=misses.__getitem__)] if misses and last.end != np.inf else None


def _joined(sheet: Sheet, panels: Sequence[AgeRun]) -> Frame:
    ages = AgeGroups(tuple(age for panel in panels for age in panel.starts), panels[-1].end)
    rows = np.concatenate([panel.rows for panel in panels])
    columns = np.array([panel.column for panel in panels for _ in panel.rows])
    return Frame(sheet, ages, panels[0].column, rows, columns - panels[0].column)
