"""Finding life tables by their own arithmetic, in any language and layout.

age_runs   the columns of ages, and the panels in which they go on
columns    which column is which, by the identities
counts     the deaths and the population, among the columns that are left
labels     the sex and the year, which only words can give
areas      the area, from what a table's title has and the others' lack
strips     a wide sheet, cut into its tables
survivors  tables of lx alone
headings   the way back, for a table without survivors or in a long layout
"""

from xl_lifetable.matching.locating.age_runs import age_runs, frames_from
from xl_lifetable.matching.locating.columns import Candidate, name_by_heading, name_columns
from xl_lifetable.matching.locating.counts import name_counts
from xl_lifetable.matching.locating.labels import labelled
from xl_lifetable.matching.locating.strips import strips
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.sheets import Sheet


def locate(sheet: Sheet) -> list[Published]:
    """Every life table on the sheet, in reading order."""
    by_strip = map(_in_strip, strips(sheet))
    found = [labelled(table, tables, sheet) for tables in by_strip for table in tables]
    return sorted(_without_borrowers(found), key=lambda table: table.cell("lx", 0))


def _without_borrowers(tables: list[Published]) -> list[Published]:
    """A column such as Sx can pass for survivors, with a fuller table's ex as its own."""
    fullest: dict[tuple[int, int], int] = {}
    for table in sorted(tables, key=lambda table: len(table.results)):
        if "ex" in table.columns:
            cells = (table.cell("ex", row) for row in range(len(table.ages)))
            fullest |= dict.fromkeys(cells, len(table.results))
    return [
        t for t in tables if "ex" not in t.columns or fullest[t.cell("ex", 0)] == len(t.results)
    ]


def _in_strip(sheet: Sheet) -> list[Candidate]:
    best: dict[tuple[int, int], Candidate] = {}
    runs = age_runs(sheet)
    for run in runs:
        for frame, survivors in frames_from(sheet, run, runs):
            corner = (int(frame.rows[0]), survivors)
            found = name_columns(frame, survivors)
            if found and (corner not in best or found.merit > best[corner].merit):
                best[corner] = found
    # nLx also falls from nearly the radix.
    others = {
        (top, c)
        for (top, own), t in best.items()
        for c in t.taken - {own}
        if len(t.roles) > len(best.get((top, c), t).roles)
    }
    tables = [best[corner] for corner in sorted(best) if corner not in others]
    for step in (name_counts, name_by_heading):
        for top in {int(table.frame.rows[0]) for table in tables}:
            step([table for table in tables if table.frame.rows[0] == top])
    return tables
