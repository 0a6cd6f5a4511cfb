"""Which rows hold data, and which head it."""

from collections.abc import Collection
from itertools import pairwise

import numpy as np

from xl_lifetable.core.arrays import Ints, Mask
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.numbers import is_number
from xl_lifetable.reading.grid import Grid
from xl_lifetable.reading.labels import is_label, is_worded_age, read_time, roles_in

MOST_HEADER_ROWS = 12
SHORTEST_SCALE = 4  # So many bare numbers in step are labels, not counts.
USUAL_WIDTHS = {1, 4, 5, 10}
LONGEST_NOTE = 3  # lines
LONGEST_LABEL = 30


def rows_with_numbers(grid: Grid) -> Ints:
    """Those with a number and something else, except for headers of years or ages, and notes."""
    found = grid.numbers.any(axis=1) & (grid.filled.sum(axis=1) > 1)
    starts = np.flatnonzero(found & ~np.append(False, found[:-1])).tolist()
    ends = (np.flatnonzero(found & ~np.append(found[1:], False)) + 1).tolist()
    has_begun = False
    year_rows = set[tuple[str, ...]]()
    for at, (start, end) in enumerate(zip(starts, ends, strict=True)):
        is_footer = has_begun and start == starts[-1]
        row = _after_headers(grid, range(start, end), has_begun, is_footer, year_rows)
        found[start:row] = False
        if row == end:
            continue
        is_above_more = not has_begun and end < ends[-1]
        is_title = is_above_more and _is_title(grid, row, end, starts[at + 1], ends[at + 1])
        is_outside = len(starts) > 1 and (is_footer or not has_begun)
        if (
            is_title
            or (is_above_more and _describes_columns(grid, row, end))
            or (is_outside and _is_note(grid, row, end))
        ):
            found[row:end] = False
            continue
        has_begun = True
        if row > start:  # The header may come again without a break.
            found[row:end] &= ~(grid.codes[row:end] == grid.codes[row - 1]).all(axis=1)
    return np.flatnonzero(found)


def _after_headers(
    grid: Grid, run: range, has_begun: bool, is_footer: bool, year_rows: set[tuple[str, ...]]
) -> int:
    """The run's first row that is no header. `year_rows` gathers the words of headers of years."""
    has_years = _has_years(grid, run.start - 1)
    for row in run:
        words = tuple(text for text in grid.texts(row).values() if not is_number(text))
        is_signature = is_footer and row == run[-1] and bool(words) and not is_label(words[0])
        is_first = not (has_begun or has_years or _is_headed(grid, row, words))
        is_repeated = has_begun and words in year_rows
        if not _is_header(grid, row, is_first or is_signature or is_repeated):
            return row
        if _has_years(grid, row):
            has_years = True
            year_rows.add(words)
    return run.stop


def data_rows(grid: Grid, rows: Ints, under: Mask, stubs: list[int]) -> Ints:
    """Those with counts in the columns `under`, and those whose counts are blank or unreadable.

    The latter must be reported, not lost or taken for subheadings.
    """
    is_data = np.zeros(len(grid.codes), dtype=bool)
    is_data[rows] = grid.numbers[:, under][rows].any(axis=1)
    counted = np.flatnonzero(is_data)
    if not len(counted):
        return counted
    ages = [c for c in stubs if looks_like_ages(grid.distinct(counted, c))]
    full = {c for c in stubs if grid.filled[counted, c].all()}

    def is_data_too(row: int) -> bool:
        texts = grid.texts(row)
        filled = grid.filled[row, under]
        if any(len(text) > LONGEST_LABEL for column, text in texts.items() if under[column]):
            return False
        is_withheld = filled.any() and (grid.withheld[row, under] == filled).all()
        has_age = any(read_age_label(texts.get(c, "")) not in (None, "total") for c in ages)
        return bool(has_age or (is_withheld and texts and texts.keys() >= full))

    row = counted[0]
    while row > 0 and grid.filled[row - 1].any() and is_data_too(row - 1):
        row -= 1
        is_data[row] = True
    for row in np.flatnonzero(~is_data & grid.filled.any(axis=1)).tolist():
        if row > counted[0] and (row < counted[-1] or is_data[row - 1]):
            is_data[row] = is_data_too(row)
    return np.flatnonzero(is_data)


def header_above(grid: Grid, first: int, stop: int, under: Mask) -> list[int]:
    """The rows, top first, that head the columns `under`, between `stop` and the data's `first`."""
    header: list[int] = []
    lone: list[int] = []
    for row in range(first - 1, stop, -1):
        filled = grid.filled[row]
        if (filled & under & ~grid.withheld[row]).any():
            header.append(row)
        elif grid.filled[header].sum() == 1 and under.sum() > 1:
            lone = lone or header
            header = []  # Perhaps a centred subheading, below the header.
        elif header:
            break
    return (header or lone)[:MOST_HEADER_ROWS][::-1]


def looks_like_ages(texts: Collection[str]) -> bool:
    """Several ages in words, or bare numbers that rise as ages do."""
    if sum(map(is_worded_age, texts)) >= 3:
        return True
    starts = [span.start or 0 for text in texts if isinstance(span := read_age_label(text), Span)]
    steps = [later - age for age, later in pairwise(starts) if later != age]
    rising = [step for step in steps if step > 0]
    nearly_all_are_ages = len(starts) >= 0.9 * sum(map(is_number, texts))
    mostly_rise = len(rising) >= max(SHORTEST_SCALE - 1, 0.75 * len(steps))
    if not (nearly_all_are_ages and mostly_rise and set(rising) <= USUAL_WIDTHS):
        return False
    return starts[0] == 0 or len(rising) > SHORTEST_SCALE


def is_numbering(texts: Collection[str]) -> bool:
    """Some offices number their columns 1, 2, 3 under the header."""
    numbers = [text for text in texts if is_number(text)]
    is_short = all(len(text) < 3 for text in texts)
    return is_short and len(numbers) > 2 and numbers == [str(i + 1) for i in range(len(numbers))]


def _is_header(grid: Grid, row: int, years_expected: bool) -> bool:
    """A count can look like a year, so a row of years needs to be expected, or to be in step."""
    texts = list(grid.texts(row).values())
    numbers = [text for text in texts if is_number(text)]
    if not all(map(read_time, numbers)):
        return is_numbering(texts) or (len(texts) >= SHORTEST_SCALE and looks_like_ages(texts))
    if any(isinstance(read_age_label(text), Span) for text in texts):
        return False
    years = sorted({int(text[:4]) for text in numbers if text[:4].isdecimal()})
    in_step = set(np.diff(years).tolist()) in ({1}, {5}, {10})
    is_total = read_age_label(texts[0]) is not None
    return (in_step and len(years) > 2) or (years_expected and (in_step or not is_total))


def _is_headed(grid: Grid, row: int, words: tuple[str, ...]) -> bool:
    """Whether a row with labels of its own has a heading over its last number already."""
    last = grid.numbers[row].nonzero()[0][-1]
    has_labels = any(not roles_in(word) or is_label(word) for word in words)
    if not words:
        has_labels = bool(grid.filled[row, 0])
    return bool(has_labels and grid.filled[:row, last].any())


def _has_years(grid: Grid, row: int) -> bool:
    texts = [text for column, text in grid.texts(row).items() if column] if row >= 0 else []
    return bool(texts) and bool(read_time(texts[-1]))


def _is_note(grid: Grid, start: int, end: int) -> bool:
    """A few lines such as `Version, 3`, before or after the table."""
    if end - start > LONGEST_NOTE or (grid.filled[start:end].sum(axis=1) > 2).any():
        return False
    column = grid.codes[:, grid.filled[start].argmax()]
    if np.count_nonzero(column == column[start]) > 1:
        return False
    above = grid.texts(start - 1).values() if start else ()
    lines = [list(grid.texts(row).values()) for row in range(start, end)]
    is_footnotes = all(not is_number(last) and len(last) > 2 for _, last in lines)
    return is_footnotes or not any(map(is_label, (*(first for first, _ in lines), *above)))


def _describes_columns(grid: Grid, start: int, end: int) -> bool:
    """Among the header rows, one such as `Observations, 54, 54, 54`."""
    rows = [list(grid.texts(row).values()) for row in range(start, min(end, start + LONGEST_NOTE))]
    is_within_header = end - start < LONGEST_NOTE and grid.filled[end].sum() > SHORTEST_SCALE
    return is_within_header and all(
        len(cells) > SHORTEST_SCALE and not is_label(name) and 4 * len(set(cells)) <= len(cells)
        for name, *cells in rows
    )


def _is_title(grid: Grid, start: int, end: int, next_start: int, next_end: int) -> bool:
    """A line or two of prose with numbers in it, split into cells, above a table and its header."""
    texts = [text for row in range(start, min(end, start + 2)) for text in grid.texts(row).values()]
    is_prose = 2 * sum(map(is_number, texts)) < len(texts) and not any(map(is_worded_age, texts))
    has_header = end < next_start - 1 and grid.filled[next_start - 1].sum() > 1
    is_short = end - start < LONGEST_NOTE
    table_is_longer = next_end - next_start > LONGEST_NOTE
    return is_prose and has_header and is_short and table_is_longer
