"""Testing the arithmetic of someone else's tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.matching.auditing.report import Audit
from xl_lifetable.matching.finding import tables_in_block, tables_in_file
from xl_lifetable.reading.request import Request


@dataclass(frozen=True)
class AuditRequest:
    published: Path
    sheet: str | None = None


def audit(published: Any, sheet: str | None = None) -> Audit:
    """Test the arithmetic of every life table in a file or a block of cells.

    Parameters
    ----------
    published : path, DataFrame, dict of columns, or list of rows
        The tables as they were issued. Their headings may be in any language.
    sheet : str, optional
        The one sheet to read. Default: all visible sheets.

    Returns
    -------
    Audit
        `sound` is True if no table has a fault. Each of `faults` has its `place`, what it `holds`,
        what it `should` hold, and the `e0` that the table would then have.

    Notes
    -----
    Each identity is tested in each row, within the rounding that the table shows. An office's own
    convention, such as its a0 or its last row, is no fault.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> ages = range(0, 100, 5)  # with synthetic rates
    >>> table = lt.life_table_from_mx(ages, [0.0003 * 1.4**row for row in range(20)]).to_frame()
    >>> table.loc[10, "dx"] += 100
    >>> [(fault.column, fault.age) for fault in lt.audit(table).faults]
    [('dx', 50)]
    """
    if isinstance(published, str | Path):
        return run_audit(AuditRequest(Path(published), sheet), Outcome())
    return Audit.of(tables_in_block(published, "the block"))


def run_audit(request: AuditRequest, outcome: Outcome) -> Audit:
    reading = Request(sheet=request.sheet)
    return Audit.of(tables_in_file(request.published, reading, track=outcome.tracker))
