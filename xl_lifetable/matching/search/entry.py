"""`match` for counts and a table that are at hand, as in cells."""

from collections.abc import Sequence
from typing import Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import MEANINGS, Pairs, option_key, read_options
from xl_lifetable.inputs.age_labels import read_age_label
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.rows import Rows
from xl_lifetable.matching.finding import as_rows, tables_in_block
from xl_lifetable.matching.search import bases
from xl_lifetable.matching.search.naming import best_trial
from xl_lifetable.matching.search.result import Match
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.reading.labels import roles_in
from xl_lifetable.xlsx.values import as_text, is_blank


def match_rows(rows: Rows, block: Any, method: object, sex: object, pairs: Pairs) -> Match:
    fixed = {option_key(key): value for key, value in pairs if not is_blank(value)}
    counts, _ = read_counts(rows, read_options(fixed.items(), MEANINGS, "LT_MATCH"))
    tables = tables_in_block(_with_ages(as_rows(block), counts.ages.labels), "published")
    if len(tables) > 1:
        raise LifeTableError(
            f"published has {len(tables)} tables. Select one, with its header row."
        )
    named = find_method(method) if as_text(method) else None
    trial = best_trial(tables[0], bases.for_each_sex(counts, as_text(sex)), named, fixed)
    found = Match.of(trial, fixed)
    rows.notes.append((Note if found.exact else warning)(found.verdict))
    rows.notes.extend(map(Note, (*map(str, found.steps), *found.findings())))
    return found


def _with_ages(
    cells: Sequence[Sequence[object]], ages: Sequence[str]
) -> Sequence[Sequence[object]]:
    """Without a column of ages, a block's rows are those of the counts."""
    is_headed = any("age" in roles_in(as_text(cell)) for row in cells[:3] for cell in row)
    starts = [{read_age_label(cell) for cell in column[:4]} for column in zip(*cells, strict=False)]
    if is_headed or any(len(found - {None}) > 2 and read_age_label(0) in found for found in starts):
        return cells
    return [[age, *row] for age, row in zip(["age", *ages], cells, strict=False)]
