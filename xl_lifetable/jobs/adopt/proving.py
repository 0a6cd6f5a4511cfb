"""An adopted workbook is calculated as it was written, and compared with the publication."""

from collections.abc import Iterator, Sequence

import numpy as np

from xl_lifetable.calc.store import store
from xl_lifetable.core.notes import warning
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.recalc import calculate_and_report
from xl_lifetable.matching.published import Published
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.templates.our_sheet import SHEET_NAME, Block
from xl_lifetable.templates.printed import cells_of
from xl_lifetable.xlsx.areas import Area
from xl_lifetable.xlsx.workbook import Workbook

TRIAL_FACTOR = 0.8  # of the deaths, to see what follows them


def proved(
    book: Workbook,
    sheet: str,
    tables: Sequence[Published],
    blocks: Sequence[Block],
    outcome: Outcome,
) -> bytes:
    calculated = Outcome()
    store(book, calculate_and_report(book, calculated))
    for note in calculated.records:
        if note.text.startswith(SHEET_NAME):
            outcome.pass_on(note)
    outcome.say(*map(warning, calculated.failures[:5]))
    for table in tables:
        for key, column in table.as_shown().results.items():
            for row, position in cells_of(table, key):
                value = book.sheets[sheet].values.get(position)
                if (
                    not isinstance(value, float)
                    or abs(value / column.scale - column.values[row]) > 1.001 * column.margin[row]
                ):
                    outcome.fail(
                        f"In the template it would be {value}, not "
                        f"{column.text(column.values[row], row)}.",
                        table.place(key, row),
                    )
                    return b""
    content = book.to_bytes()
    for place in _not_following(Workbook(content, book.name), sheet, tables, blocks):
        outcome.say(
            warning(
                f"The formula in {place} does not follow new counts as the method does. It depends "
                "on a pasted number."
            )
        )
    return content


def _not_following(
    book: Workbook, sheet: str, tables: Sequence[Published], blocks: Sequence[Block]
) -> Iterator[str]:
    """For each table, the first of the office's own formulas that leaves ours once the deaths
    change."""
    formulas = {f.position for f in book.formulas if f.sheet == sheet}
    if not all(block.follows_counts for block in blocks) or all(
        SHEET_NAME in f.text for f in book.formulas if f.sheet == sheet
    ):
        return
    for name, area in (block.inputs["deaths"] for block in blocks):
        for position in area.cells():
            is_constant = name != sheet or position not in formulas
            if is_constant and isinstance(count := book.sheets[name].values.get(position), float):
                book.sheets[name].write(position, count * TRIAL_FACTOR)
    store(book, calculate(book))
    for table, block in zip(tables, blocks, strict=True):
        yield from list(_departures(book, sheet, table, block))[:1]


def _departures(book: Workbook, sheet: str, table: Published, block: Block) -> Iterator[str]:
    for key, column in table.as_shown().results.items():
        for (row, position), source in zip(cells_of(table, key), block.cells[key], strict=False):
            theirs = book.sheets[sheet].values.get(position)
            ours = book.sheets[SHEET_NAME].values.get(Area.parse(source or "A1")[:2])
            if not isinstance(theirs, float) or not isinstance(ours, float):
                continue
            if not np.isclose(theirs / column.scale, ours, rtol=1e-6, atol=2 * column.margin[row]):
                yield table.place(key, row)
