"""From a data file to its tables, as CSV or as a publication."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Unpack

from xl_lifetable import __version__
from xl_lifetable.api.batch import Batch
from xl_lifetable.api.from_files import batch_from, read_standard_file, request_for
from xl_lifetable.api.stacks import Stack
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import as_written
from xl_lifetable.files.converting import converted
from xl_lifetable.files.disk import require_suffix, whole_file, write_bytes
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.jobs.keywords import TableFlags
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import ReleaseRequest, TableRequest
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.reading.keywords import SelectingFlags
from xl_lifetable.reading.source import Source
from xl_lifetable.reading.tidy import keys_of
from xl_lifetable.reports.csv_output import CSV_STYLES, write_csv
from xl_lifetable.reports.words import load_words

_FOR_WORKBOOKS = "formulas", "title", "source", "language", "author", "date"
_ALSO_SELECTING = "add", "absent", "label", "by", "standard", "printed_counts"


@dataclass(frozen=True)
class Tables:
    """`provenance` says what made them."""

    batch: Batch
    provenance: list[tuple[str, str]]


def publish(data: str | Path, output: str | Path, **flags: Unpack[TableFlags]) -> Outcome:
    """Make a life table for each year, sex and area in a data file, and write them all.

    Parameters
    ----------
    data : path
        The deaths, and the population unless `population` names another file.
    output : path
        A .csv file, or an .xlsx workbook with a summary and a sheet for each table.
    **flags
        The flags of the command `table`, such as `method`, `year`, `a0`, `title`, `source` and
        `formulas`.

    Returns
    -------
    Outcome
        `files`, `notes`, `warnings` and `failures`. A table that fails does not stop the rest.

    Examples
    --------
    >>> import pathlib, xl_lifetable as lt
    >>> rows = ["0,40,10000", "1-14,25,150000", "15-64,1500,640000", "65+,7500,180000"]
    >>> _ = pathlib.Path("synthetic.csv").write_text("\\n".join(["age,deaths,population", *rows]))
    >>> lt.publish("synthetic.csv", "tables.xlsx", title="Synthetic tables").ok
    True
    """
    return Outcome.of(run_table, TableRequest.of(data=data, output=output, **flags))


def release(data: str | Path, output: str | Path, **flags: Unpack[TableFlags]) -> Outcome:
    """Write the annual release: headline figures, charts, the causes of change and the method.

    Parameters
    ----------
    data : path
        The deaths, and the population unless `population` names another file.
    output : path
        An .xlsx workbook, or a .pdf where LibreOffice is installed. All the tables follow.
    **flags
        As in `publish`, such as `year`, `confidence`, `title` and `language`.

    Returns
    -------
    Outcome
        `files`, `notes`, `warnings` and `failures`. The release prints none of those.

    Examples
    --------
    >>> import pathlib, xl_lifetable as lt
    >>> rows = ["0,40,10000", "1-14,25,150000", "15-64,1500,640000", "65+,7500,180000"]
    >>> _ = pathlib.Path("synthetic.csv").write_text("\\n".join(["age,deaths,population", *rows]))
    >>> lt.release("synthetic.csv", "release.xlsx", title="Synthetic", language="cs").ok
    True
    """
    return Outcome.of(run_table, ReleaseRequest.of(data=data, output=output, **flags))


def run_table(job: TableRequest, outcome: Outcome) -> None:
    write_tables(make_tables(job, outcome), job, outcome)


def _refuse_unfit_output(job: TableRequest) -> None:
    """Before the work, not after it."""
    suffix = job.output.suffix.lower() if job.output else ".csv"
    allowed = (".xlsx", ".pdf") if isinstance(job, ReleaseRequest) else (".csv", ".xlsx", ".pdf")
    if job.output:
        require_suffix(job.output, *allowed)
    if (style := job.csv_style) not in CSV_STYLES:
        raise LifeTableError(f"`csv_style` is '{style}'. Choose from: {listing(CSV_STYLES)}.")
    if suffix != ".csv" and "csv_style" in job.settings:
        raise LifeTableError(
            "`csv_style` is for CSV. Remove it, or end the name of `output` in .csv."
        )
    if suffix == ".csv" and (unused := [key for key in _FOR_WORKBOOKS if key in job.settings]):
        raise LifeTableError(
            f"`{unused[0]}` is for a workbook. Add `output` with a name that ends in .xlsx."
        )
    if job.language:
        load_words(job.language)


def make_tables(job: TableRequest, outcome: Outcome) -> Tables:
    outcome.say(*job.unused)
    method = find_method(job.method)
    method.read_options(job.options.items())
    _refuse_unfit_output(job)
    if job.standard and not method.needs_standard:
        raise LifeTableError("`standard` is for `method='topals'`. Add that, or remove it.")
    notes = list[Note]()
    files = list[tuple[str, str]]()
    try:
        if job.printed_counts:
            batch = _from_printed_counts(job)
            files = [("input", job.counts_file.name)]
        else:
            request = request_for(method, job.reading)
            source = Source(job.counts_file, job.population, request)
            notes += source.notes
            for file in source.files:
                files += [("input", file.name), ("SHA-256", file.checksum)]
            standards = read_standard_file(job.standard, notes) if job.standard else None
            batch = batch_from(source, request, method, job.options.items(), notes, standards)
    finally:
        outcome.say(*notes)
    job.refuse_shared_births(len(batch.keys))
    batch.calculate(outcome.tracker)
    outcome.say_for_tables(batch.identities(), batch.notes, batch.failures)
    if batch.made and batch.failures:
        outcome.say(f"{len(batch.failures)} of {len(batch.keys)} tables failed.")
    selecting = *SelectingFlags.__annotations__, *_ALSO_SELECTING
    selection = {key: job.settings[key] for key in selecting if key in job.settings}
    provenance = [
        ("made_by", f"xl-lifetable {__version__}"),
        ("method", method.name),
        ("options", _written(job.options) or ("" if job.language else "the method's defaults")),
        ("selection", _written(selection) or ("" if job.language else "all of the data")),
        *files,
        *(("reading", note.labelled) for note in notes),
    ]
    return Tables(batch, provenance)


def write_tables(tables: Tables, job: TableRequest, outcome: Outcome) -> None:
    batch = tables.batch
    output = job.output
    if not batch.made or output is None:
        return
    if output.suffix.lower() == ".csv":
        with whole_file(output) as file:
            write_as_csv(file, batch, job)
    else:
        from xl_lifetable.jobs.table_workbook import publication_bytes

        content = publication_bytes(tables.batch, tables.provenance, job, outcome)
        if output.suffix.lower() == ".pdf":
            content = converted(content, ".xlsx", "pdf", "Write an .xlsx, and print that to PDF.")
        write_bytes(output, content)
    outcome.files.append(output)


def write_as_csv(file: BinaryIO, batch: Batch, job: TableRequest) -> None:
    write_csv(file, batch.keys, *batch.rows(), batch.options.header, job.csv_style)


def _from_printed_counts(job: TableRequest) -> Batch:
    """The deaths and population that stand beside one life table of a publication."""
    from xl_lifetable.matching.finding import tables_in_file

    method = find_method(job.method)
    wanted = job.printed_counts
    printed = {t.corner: t for t in tables_in_file(job.counts_file, job.reading) if t.counts()}
    if wanted not in printed or not (counts := printed[wanted].counts()):
        raise LifeTableError(
            f"`printed_counts` is '{wanted}', but no life table with counts has its l0 there. "
            f"Choose from: {listing(printed) or 'none'}."
        )
    table = printed[wanted]
    sex = job.reading.sex or table.sex
    identity = {key: value for key, value in (("year", table.year), ("sex", sex)) if value}
    batch = Batch(method, method.read_options(job.options.items()), keys_of([identity]))
    batch.stacks.append(Stack.of_one(0, counts, read_sex(sex), batch.options))
    return batch


def _written(settings: Mapping[str, object]) -> str:
    def text(value: object) -> str:
        is_several = isinstance(value, tuple) and all(isinstance(one, str) for one in value)
        return ", ".join(value) if is_several else getattr(value, "name", as_written(value))  # type: ignore[arg-type]

    return "; ".join(f"{key}={text(value)}" for key, value in settings.items())
