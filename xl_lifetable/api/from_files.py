"""Tables, and tidy frames, from users' files."""

import math
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import pandas as pd

from xl_lifetable.api.batch import Batch
from xl_lifetable.api.keywords import ReadFlags
from xl_lifetable.api.stacks import Stack
from xl_lifetable.api.standards import Standards, assign_standards, pair_sexes
from xl_lifetable.core.errors import LifeTableError, about, listing
from xl_lifetable.core.notes import Note, texts
from xl_lifetable.core.options import Options, Pairs, read_options
from xl_lifetable.files.disk import FileError
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.method import Method
from xl_lifetable.reading.files import read_dataset
from xl_lifetable.reading.pair.gathering import gather
from xl_lifetable.reading.request import Request
from xl_lifetable.reading.source import Source
from xl_lifetable.reading.tidy import Tidy, keys_of, tidy_dataset, tidy_pairs
from xl_lifetable.reading.unused_flags import reject_unused_flags


def read(
    path: str | Path, population: str | Path | None = None, **flags: Unpack[ReadFlags]
) -> pd.DataFrame:
    """Read deaths and population from a file, in the layout in which an office issues it.

    Parameters
    ----------
    path : path
        A CSV file, a workbook, an HTML table, PC-Axis, JSON-stat, or a download from the HMD.
    population : path, optional
        The population, if it is in another file.
    **flags
        The reading flags of the command line, such as `year`, `sex`, `where`, `pool`, `add`,
        `sheet` and `records`.

    Returns
    -------
    DataFrame
        A row for each age of each table, ready for `life_tables`. `attrs["notes"]` says how
        the file was understood, and what was not used. Warnings are also raised as Python warnings.

    Notes
    -----
    With `population` or `pool`, each year's deaths stand beside the population that serves them.

    Examples
    --------
    >>> import pathlib, xl_lifetable as lt
    >>> rows = ["Věk;Zemřelí;Populace", "0;40;10 000", "1-64;1 525;790 000", "65+;7 500;180 000"]
    >>> _ = pathlib.Path("synthetic.csv").write_text("\\n".join(rows), encoding="utf-8")
    >>> lt.read("synthetic.csv")["deaths"].tolist()
    [40.0, 1525.0, 7500.0]
    """
    reading = dict(flags)
    counting = [(key, reading.pop(key)) for key in ("unknown", "closing") if key in reading]
    notes: list[Note] = []
    options = read_options(counting, ("unknown", "closing"), "read")
    people = Path(population) if population else None
    tidy = read_tidy(Path(path), people, Request.of(reading), options, notes)
    names = [" ".join(identity.values()) for identity in tidy.identities]
    if tidy.failures:
        raise LifeTableError(listing((about(names[t], e) for t, e in tidy.failures.items()), 5))
    notes += [n.about(names[t]) for t, table_notes in tidy.notes.items() for n in table_notes]
    if warned := [note for note in notes if note.is_warning]:
        warnings.warn(listing(warned, 3), stacklevel=2)
    frame = tidy.frame().astype({"age": int})
    frame.attrs = {"by": list(tidy.keys()), "notes": texts(notes)}
    return frame


def read_tidy(
    path: Path, population: Path | None, request: Request, options: Options, notes: list[Note]
) -> Tidy:
    needs_pairing = request.pool != 1 or request.population_on or options != Options()
    if population or request.population_sheet or request.population_cells or needs_pairing:
        source = Source(path, population, request)
        notes += source.notes
        return tidy_pairs(source.plans(request, notes), options)
    data = read_dataset(path, request)
    reject_unused_flags(request, [data])
    notes += data.notes
    return tidy_dataset(data, request)


def request_for(method: Method, request: Request) -> Request:
    """The request, with the kind of deaths that the method needs."""
    return replace(
        request, by_age_reached=method.by_age_reached, with_observed_a0=method.measures_a0
    )


def batch_from(
    source: Source,
    request: Request,
    method: Method,
    pairs: Pairs,
    notes: list[Note],
    standards: Standards | None = None,
) -> Batch:
    """Every table that the request selects, ready to calculate."""
    given = dict(pairs)
    has_both = all(
        {"male", "female"} <= {key.sex for key in file.series[measure]}
        for file, measure in ((source.files[0], "deaths"), (source.files[-1], "population"))
    )
    pairs_sexes = method.needs_both_sexes and has_both
    plans = source.plans(replace(request, sex=None) if pairs_sexes else request, notes)
    keys = keys_of([plan.identity for plan in plans])
    batch = Batch(method, method.read_options(given.items()), keys)
    for table, plan in enumerate(plans):
        try:
            data = gather(plan, batch.options)
            table_notes = list(data.notes)
            options = batch.options
            if data.options:
                options = method.with_data(given.items(), data.options, table_notes)
        except LifeTableError as error:
            batch.failures[table] = error
            continue
        batch.stacks.append(Stack.of_one(table, data.counts, plan.sex, options))
        if table_notes:
            batch.notes[table] = table_notes
    if pairs_sexes:
        pair_sexes(batch, request.sex)
    if method.needs_standard:
        assign_standards(batch, standards)
    return batch


def read_standard_file(path: Path, notes: list[Note]) -> Standards:
    data = read_dataset(path, Request(is_life_table=True))
    notes += data.notes
    found = data.series.get("mx", {})
    if not found or len({key.sex for key in found}) < len(found):
        raise FileError(
            f"{path.name} must have the columns age and mx, with one set of rates, or one for each "
            "sex."
        )
    standards = {}
    for key, series in found.items():
        series.ages.require_single_years("The standard")
        rates = series.values
        while len(rates) > 1 and math.isnan(rates[-1]):  # A table leaves its merged rows blank.
            rates = rates[:-1]
        standards[read_sex(key.sex) if key.sex else None] = rates
    return standards
