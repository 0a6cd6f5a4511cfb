"""Labels from the lines of text above and between the rows of data."""

import re
from collections import defaultdict

import numpy as np

from xl_lifetable.core.arrays import Ints
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.words import plain, sex_in
from xl_lifetable.reading.cube import Dimension, Place
from xl_lifetable.reading.labels import is_label, read_time, roles_in
from xl_lifetable.reading.unpivot.block import Block

Lines = dict[int, list[str]]  # the cells of each line of text, by row
MOST_LEVELS = 12
LONGEST_KEY = 30


def lines_between(block: Block) -> Lines:
    """Every row that is neither data, nor a header, nor blank."""
    grid = block.grid
    is_text = np.asarray(grid.filled.any(axis=1))
    is_text[block.rows] = False
    is_text[[row for header in block.headers.values() for row in header]] = False
    names = {block.headings[column] for column in block.stubs}
    lines = {row: list(grid.texts(row).values()) for row in np.flatnonzero(is_text).tolist()}
    return {row: cells for row, cells in lines.items() if not set(cells) <= names}


def labels_between(block: Block, lines: Lines) -> list[Dimension]:
    """A line applies until the next of its kind.

    A line such as `Sex: Males` is of the kind that it names. Others are of a kind by how far they
    stand above their data, so that `North, Males, ..., Females, ..., South, Males` nests.
    """
    keyed: dict[str, dict[int, str]] = defaultdict(dict)
    runs: dict[int, list[tuple[int, str]]] = defaultdict(list)
    starts = _run_ends(block, lines)
    for row in sorted(row for row in lines if row <= block.rows[-1]):
        key, text = _key_and_text(lines[row], block.grid.separator)
        if key:
            keyed[key][row] = text
        elif not roles_in(text) & {"remark"}:
            runs[int(starts[np.searchsorted(starts, row)])].append((row, text))

    levels: dict[int, dict[int, str]] = defaultdict(dict)
    later = [run for end, run in runs.items() if end > starts[0]]
    for end, run in runs.items():
        own = _aligned(run, later) if end == starts[0] else run
        for level, (row, text) in enumerate(own[::-1][:MOST_LEVELS]):
            levels[level][row] = text
    dimensions = [
        _dimension(block, key, Place.SUBHEADING, plain(key), texts) for key, texts in keyed.items()
    ]
    header = min(next(iter(block.headers.values()), [0]))
    for level, texts in levels.items():
        place = Place.TITLE if max(texts) < header else Place.SUBHEADING
        dimensions.append(_dimension(block, "", place, level, texts))
    return dimensions


def _run_ends(block: Block, lines: Lines) -> Ints:
    """The data rows that end a run of lines. A row that is itself a heading does not."""
    plain_rows = block.rows[~np.isin(block.rows, list(lines))]
    return np.append(plain_rows, block.rows[-1])


def _key_and_text(cells: list[str], separator: str) -> tuple[str, str]:
    text = (", " if separator == "," else " ").join(cells)
    match = re.fullmatch(r"([^:]+): ?(.+)", text)
    key, value = match.groups() if match else ("", "")
    if len(cells) == 2:
        key = cells[0].rstrip(":")
        value = cells[-1]
    is_key = (
        len(key) < LONGEST_KEY and bool(roles_in(key)) and not is_label(key) and " by " not in key
    )
    return (key, value) if is_key else ("", text)


def _aligned(
    first: list[tuple[int, str]], later: list[list[tuple[int, str]]]
) -> list[tuple[int, str]]:
    """The first run also has the titles and units. It ends with its line like the others' last."""
    kinds = {_kind(run[-1][1]) for run in later} - {""}
    like = [at for at, (_, text) in enumerate(first) if _kind(text) in kinds]
    if not kinds:
        return first
    if like:
        return first[: like[-1] + 1]
    # A first block without such a line is the total of the others.
    return first if read_age_label(first[-1][1]) else [*first, (first[-1][0], "")]


def _kind(text: str) -> str:
    if sex_in(text) and (sex_in(text) != "total" or read_age_label(text) is None):
        return "sex"
    return "time" if read_time(text) else "age" if isinstance(read_age_label(text), Span) else ""


def _dimension(
    block: Block, name: str, place: Place, position: int | str, texts: dict[int, str]
) -> Dimension:
    rows = sorted(texts)
    codes = np.searchsorted(rows, block.rows, side="right")
    return Dimension.of(name, place, position, codes, ["", *(texts[row] for row in rows)])
