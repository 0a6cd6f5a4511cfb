"""The work behind `table`: read, calculate, report, write."""

import io
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd

from xl_lifetable import __version__
from xl_lifetable.cli.flags import given_options, open_source, refuse_shared_births
from xl_lifetable.cli.report import say
from xl_lifetable.core.errors import LifeTableError, labelled
from xl_lifetable.files.disk import whole_file, write_bytes
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.methods.method import Method
from xl_lifetable.publishing.csv_output import write_csv
from xl_lifetable.publishing.identity import Identified
from xl_lifetable.reading.selection import Plan
from xl_lifetable.reading.source import Source
from xl_lifetable.tables.batch import Batch
from xl_lifetable.tables.stacks import Stack
from xl_lifetable.tables.table import LifeTable

Outcome = LifeTable | LifeTableError

_SELECTING_FLAGS = ("year", "sex", "where", "pool", "population_on")


def produce(data: Path, flags: dict[str, Any]) -> bool:
    """Whether every table could be made."""
    method, options = find_method(flags["method"]), given_options(flags)
    method.read_options(options.items())
    source = open_source(data, flags, method.name, flags["pool"] or 1)
    refuse_shared_births(flags, len(source.plans))
    jobs = source.plans
    batch = Batch(
        method, method.read_options(options.items()), pd.DataFrame([p.identity for p in jobs])
    )
    for table, plan in enumerate(jobs):
        try:
            read = source.read(plan)
            own = {key: value for key, value in read.options.items() if key in method.options}
            batch.notes[table] += read.notes
            chosen = method.read_options((own | options).items())
            batch.stacks.append(Stack.of_one(table, read.pooled(), plan.sex, chosen))
        except LifeTableError as error:
            batch.failures[table] = error
    batch.calculate(_with_progress)
    found = dict(batch.tables()) | batch.failures
    outcomes = [found[table] for table in range(len(jobs))]
    _report(source.plans, outcomes)

    made = [
        (p.identity, t)
        for p, t in zip(source.plans, outcomes, strict=True)
        if isinstance(t, LifeTable)
    ]
    output: Path | None = flags["output"]
    if not made:
        return False
    if output is None:
        _print(method, made)
    elif output.suffix.lower() == ".csv":
        with whole_file(output) as file:
            _write_utf8(file, made)
    else:
        from xl_lifetable.publishing.publication import Entry, publication

        entries = [Entry(p.identity, t) for p, t in zip(source.plans, outcomes, strict=True)]
        write_bytes(output, publication(method.name, entries, _provenance(source, method, flags)))
    if len(made) < len(jobs):
        say(f"{len(jobs) - len(made)} of {len(jobs)} tables failed.")
    return len(made) == len(jobs)


def _with_progress(outcomes: Iterable[Outcome], total: int) -> Iterable[Outcome]:
    if not sys.stderr.isatty():
        return outcomes
    from rich.console import Console
    from rich.progress import track

    return track(outcomes, "Tables", total, console=Console(stderr=True), transient=True)


def _report(plans: Sequence[Plan], outcomes: Sequence[Outcome]) -> None:
    """A note that every table shares is said once. Failures come last, where they are seen."""
    tables = [outcome for outcome in outcomes if isinstance(outcome, LifeTable)]
    shared = [n for table in tables[:1] for n in table.notes if all(n in t.notes for t in tables)]
    say(*shared, about="All tables" if len(plans) > 1 else "")
    for plan, outcome in zip(plans, outcomes, strict=True):
        if isinstance(outcome, LifeTable):
            say(*(note for note in outcome.notes if note not in shared), about=plan.name)
    for plan, outcome in zip(plans, outcomes, strict=True):
        if isinstance(outcome, LifeTableError):
            say(f"Error: {outcome}", about=plan.name)


def _print(method: Method, tables: Sequence[Identified]) -> None:
    if sys.stdout.isatty():
        from xl_lifetable.cli.terminal import show

        show(method.name, tables)
    else:
        _write_utf8(sys.stdout.buffer, tables)


def _write_utf8(file: BinaryIO, tables: Sequence[Identified]) -> None:
    stream = io.TextIOWrapper(file, encoding="utf-8", newline="")
    write_csv(stream, tables)
    stream.detach().flush()


def _provenance(source: Source, method: Method, flags: dict[str, Any]) -> list[tuple[str, str]]:
    def written(value: object) -> str:
        if isinstance(value, list):
            return ", ".join("=".join(condition) for condition in value)
        return "-".join(map(str, dict.fromkeys(value))) if isinstance(value, tuple) else str(value)

    options = "; ".join(f"{key}={value}" for key, value in given_options(flags).items())
    selection = "; ".join(f"{key}={written(flags[key])}" for key in _SELECTING_FLAGS if flags[key])
    return [
        ("Made by", f"xl-lifetable {__version__}"),
        ("Method", method.name),
        ("Options", options or "the method's defaults"),
        ("Selection", selection or "all of the data"),
        *(
            (label, text)
            for file in source.files
            for label, text in (("Input", file.name), ("SHA-256", file.checksum))
        ),
        *(("Reading", labelled(note)) for note in source.notes),
    ]
