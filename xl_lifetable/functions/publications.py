"""Someone else's finished table."""

from typing import Annotated

from xl_lifetable.core.columns import as_cell
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.functions.cells import OMITTED, Cells, Grid, side_by_side
from xl_lifetable.functions.parameters import Ages, Deaths, OptionCells, Population, SexCell
from xl_lifetable.functions.registry import worksheet_function


@worksheet_function
def lt_match(
    ages: Ages,
    deaths: Deaths,
    population: Population,
    published: Annotated[Cells, "The published table, rounded as printed, with its header row."],
    method: Annotated[Cells, 'The method, if you know it. "cso" is tried only if named.'] = OMITTED,
    sex: SexCell = OMITTED,
    options: OptionCells = OMITTED,
) -> Grid:
    """The method and options that come closest to a published table, and how well each of its
    columns agrees.

    The first row has the method, the options, the sex and the verdict. Then, under a header, each
    column has its cells equal, its cells compared, and the largest difference with its age. What
    you give is held fixed. A function sees values, not formats, so round it as it was printed.
    LT_EXPLAIN says what was found at each step.
    """
    from xl_lifetable.matching.search.entry import match_rows
    from xl_lifetable.matching.search.result import HEADER

    rows = side_by_side(ages, deaths, population)
    found = match_rows(rows, published.without_errors(), method.text, sex.text, options.pairs())
    named = [found.method, found.options_text, found.sex] if found.counts_fit else ["", "", ""]
    return [[*named, found.verdict, ""], [*HEADER], *found.rows()]


@worksheet_function
def lt_audit(
    block: Annotated[Cells, "One or more life tables, with their ages. Headings are not needed."],
) -> Grid:
    """Tests the arithmetic of the life tables in a block: a verdict, then a row for each fault.

    A fault's row has its place, what the cell holds, what it should hold, and the reason. Places
    count from the block's own first row and column.
    """
    from xl_lifetable.matching.auditing.report import Audit
    from xl_lifetable.matching.finding import tables_in_block

    found = Audit.of(tables_in_block(block.without_errors(), "the block"))
    block.notes.extend(warning(f"{fault.place}: {fault.text}") for fault in found.faults)
    block.notes.extend(Note(text) for table in found.tables for text in table.warnings)
    rows: Grid = [
        [f.place, as_cell(float(f.holds)), as_cell(float(f.should)), f.text] for f in found.faults
    ]
    return [[found.verdict, "", "", ""], *rows]
