"""Two editions' tables side by side: what changed, from which age, and why."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from xl_lifetable.files.disk import refuse_replacing, require_suffix, write_bytes
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.matching.finding import tables_in_file
from xl_lifetable.matching.revisions import Revision, revisions
from xl_lifetable.reading.request import Request
from xl_lifetable.reports.revisions import as_csv, as_workbook


@dataclass(frozen=True)
class CompareRequest:
    old: Path
    new: Path
    output: Path | None = None


def compare(old: str | Path, new: str | Path, output: str | Path | None = None) -> pd.DataFrame:
    """Compare the life tables in two files, joined on period, sex and area.

    Parameters
    ----------
    old, new : path
        Any files that `audit` can read.
    output : path, optional
        An .xlsx or .csv file for the result.

    Returns
    -------
    DataFrame
        A row for each table: e0 and e65 in each file, the `first_age` at which qx differs beyond
        rounding, and the `cause` where both print their counts. `attrs["differs"]` is the verdict.

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> deaths = [90] + [round(15 * 1.4**row) for row in range(1, 20)]  # synthetic
    >>> for name, people in (("old.csv", 50_000), ("new.csv", 51_000)):
    ...     table = lt.life_table(range(0, 100, 5), deaths, [people] * 20)
    ...     table.to_frame().to_csv(name, index=False)
    >>> lt.compare("old.csv", "new.csv")["cause"].tolist()
    ['population']
    """
    request = CompareRequest(Path(old), Path(new), Path(output) if output else None)
    outcome = Outcome()
    found = run_compare(request, outcome)
    frame = pd.DataFrame([row.cells for row in found], columns=Revision.KEYS)
    frame.attrs["differs"] = not outcome.ok
    return frame


def run_compare(request: CompareRequest, outcome: Outcome) -> list[Revision]:
    output = request.output
    paths = (request.old, request.new)
    if output:
        require_suffix(output, ".csv", ".xlsx")
        refuse_replacing(output, paths, "an edition")
    old, new = (tables_in_file(path, Request(), track=outcome.tracker) for path in paths)
    found = revisions(old, new)
    outcome.differences += [row.name for row in found if row.differs]
    alone = sum(not row.is_in_both for row in found)
    differing = len(outcome.differences) - alone
    joined = len(found) - alone
    unpaired = f" {alone} more are in one file only." if alone else ""
    outcome.say(f"{differing} of {joined} table(s) differ beyond rounding.{unpaired}")
    if output:
        names = request.old.name, request.new.name
        is_csv = output.suffix.lower() == ".csv"
        write_bytes(output, as_csv(found).encode() if is_csv else as_workbook(found, *names))
        outcome.wrote(output)
    return found
