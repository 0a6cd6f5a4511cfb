"""The work behind `table`: read, calculate, report, write."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from xl_lifetable import __version__
from xl_lifetable.api.batch import Batch
from xl_lifetable.api.from_files import batch_from, read_standard_file, request_for
from xl_lifetable.cli.flags import given_options, refuse_shared_births, request_of
from xl_lifetable.cli.report import report_tables, say
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.files.disk import whole_file, write_bytes
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.publishing.csv_output import write_csv
from xl_lifetable.reading.source import Source

_SELECTING_FLAGS = (
    "year",
    "sex",
    "where",
    "pool",
    "population_on",
    "add",
    "absent",
    "label",
    "standard",
)


def produce(data: Path, flags: dict[str, Any]) -> bool:
    """Whether every table could be made."""
    method, options = find_method(flags["method"]), given_options(flags)
    method.read_options(options.items())
    if flags["standard"] and not method.needs_standard:
        raise LifeTableError("--standard is for --method topals. Add that, or drop it.")
    request = request_for(method, request_of(flags, data))
    source = Source(data, flags["population"], request)
    notes = list(source.notes)
    standards = read_standard_file(flags["standard"], notes) if flags["standard"] else None
    try:
        batch = batch_from(source, request, method, options.items(), notes, standards)
    finally:
        say(*notes)
    refuse_shared_births(flags, len(batch.keys))
    batch.calculate(_with_progress)
    report_tables(batch.identities(), batch.notes, batch.failures)
    if batch.made:
        _write(batch, flags["output"], _provenance(source, notes, batch, flags))
    if batch.made and batch.failures:
        say(f"{len(batch.failures)} of {len(batch.keys)} tables failed.")
    return not batch.failures


def _with_progress(steps: Iterable[Any], total: int) -> Iterable[Any]:
    if total == 1 or not sys.stderr.isatty():
        return steps
    from rich.console import Console
    from rich.progress import track

    return track(steps, "Tables", total, console=Console(stderr=True), transient=True)


def _write(batch: Batch, output: Path | None, provenance: list[tuple[str, str]]) -> None:
    if output is None and sys.stdout.isatty():
        from xl_lifetable.cli.terminal import show_tables

        show_tables(batch)
    elif output is None:
        write_csv(sys.stdout.buffer, batch.keys, *batch.rows(), batch.options.header)
    elif output.suffix.lower() == ".csv":
        with whole_file(output) as file:
            write_csv(file, batch.keys, *batch.rows(), batch.options.header)
    else:
        from xl_lifetable.publishing.publication import Entry, publication

        outcomes = dict(batch.tables()) | batch.failures
        entries = [Entry(identity, outcomes[t]) for t, identity in enumerate(batch.identities())]
        write_bytes(output, publication(batch.method, entries, provenance))


def _provenance(
    source: Source, notes: list[Note], batch: Batch, flags: dict[str, Any]
) -> list[tuple[str, str]]:
    def written(value: object) -> str:
        return ", ".join(value) if isinstance(value, tuple) else getattr(value, "name", str(value))

    options = "; ".join(f"{key}={value}" for key, value in given_options(flags).items())
    selection = "; ".join(f"{key}={written(flags[key])}" for key in _SELECTING_FLAGS if flags[key])
    return [
        ("Made by", f"xl-lifetable {__version__}"),
        ("Method", batch.method.name),
        ("Options", options or "the method's defaults"),
        ("Selection", selection or "all of the data"),
        *(
            (label, text)
            for file in source.files
            for label, text in (("Input", file.name), ("SHA-256", file.checksum))
        ),
        *(("Reading", note.labelled) for note in notes),
    ]
