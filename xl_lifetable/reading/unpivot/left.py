"""Labels from the columns beside the numbers."""

import numpy as np

from xl_lifetable.core.arrays import Ints, Mask
from xl_lifetable.inputs.age_labels import Span, read_age_label
from xl_lifetable.inputs.words import LABELS, sex_in
from xl_lifetable.reading.cube import Dimension, Place, count_combinations
from xl_lifetable.reading.labels import is_worded_age, roles_in
from xl_lifetable.reading.unpivot.block import Block
from xl_lifetable.reading.unpivot.subheadings import Lines

SPARSE = 0.55  # A column no fuller than this writes each label once, like a merged cell.
MOST_MIXED_LABELS = 5000
MOSTLY = 0.6  # of the rows of a column that mixes labels with their headings
MOSTLY_DISTINCT = 0.75


def labels_left(block: Block, lines: Lines) -> list[Dimension]:
    """A label for each data row. Subheadings that carry their own totals are moved to `lines`."""
    dimensions = []
    for column in block.stubs:
        codes = block.grid.codes[block.rows, column]
        name = block.headings[column]
        if "remark" not in roles_in(name) and _is_written_once(codes):
            codes = codes[np.maximum.accumulate(np.arange(len(codes)) * (codes > 0))]
        dimensions.append(Dimension.of(name, Place.LEFT, column + 1, codes, block.grid.values))
    mixed = [d for d in dimensions if 3 < len(d.labels) < MOST_MIXED_LABELS and _is_mixed(d)]
    for dimension in mixed[:1]:
        if _repeats_without(dimension, dimensions, block, lines):
            dimensions[dimensions.index(dimension)] = _with_headings_moved(dimension, block, lines)
    return dimensions


def _is_written_once(codes: Ints) -> bool:
    """As opposed to a column whose blanks mean a total, which repeats its labels."""
    repeated = (codes[1:] == codes[:-1]) & (codes[1:] > 0)
    return bool(codes[0] and np.mean(codes > 0) <= SPARSE and not repeated.any())


def _is_mixed(dimension: Dimension) -> bool:
    return None in map(read_age_label, dimension.labels) and bool(_heading_rows(dimension).any())


def _heading_rows(dimension: Dimension) -> Mask:
    """In a column of ages, the rows such as `Males` that head a run of them; or the reverse."""
    is_age = dimension.where(lambda label: isinstance(read_age_label(label), Span))
    is_sex = dimension.where(lambda label: sex_in(label) in ("male", "female"))
    if is_sex.mean() > MOSTLY and is_age.any():
        return np.asarray(~is_sex & np.append(is_sex[1:], False))
    has_plain_ages = any(map(is_worded_age, dimension.labels)) or "0" in dimension.labels
    if is_age.mean() < MOSTLY or not has_plain_ages:
        return np.zeros_like(is_age)
    named = dimension.where(_is_a_name)
    is_total = dimension.where(lambda label: read_age_label(label) == "total")
    restarts = np.append(dimension.codes[1:] == dimension.codes[is_age.argmax()], False)
    heads = named | (is_total & restarts & ~np.append(False, named[:-1]))
    return heads if named.any() else named


def _is_a_name(label: str) -> bool:
    return bool(label) and not read_age_label(label) and "summary" not in LABELS.take(label)[0]


def _repeats_without(
    mixed: Dimension, dimensions: list[Dimension], block: Block, lines: Lines
) -> bool:
    """Whether the rows cannot be told apart unless those headings apply to the rows below."""
    section = np.searchsorted(sorted({*lines, *block.headers}), block.rows, side="right")
    sections = Dimension.of(
        "", Place.SUBHEADING, 0, section, [str(i) for i in range(section.max() + 1)]
    )
    others = [d for d in dimensions if 2 * len(d.labels) < len(block.rows) or d is mixed]
    distinct = count_combinations([*others, sections], len(block.rows))
    return distinct < MOSTLY_DISTINCT * len(block.rows)


def _with_headings_moved(dimension: Dimension, block: Block, lines: Lines) -> Dimension:
    heads = _heading_rows(dimension)
    for row, code in zip(block.rows[heads].tolist(), dimension.codes[heads].tolist(), strict=True):
        lines[row] = [dimension.labels[code]]
    codes = np.where(heads, len(dimension.labels), dimension.codes)
    labels = [*dimension.labels, "Total"]
    return Dimension.of(dimension.name, dimension.place, dimension.position, codes, labels)
