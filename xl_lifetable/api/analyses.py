"""Questions asked of aligned ranges. Cells and Python both come through here."""

import numpy as np

from xl_lifetable.analysis.abridging import usual_starts
from xl_lifetable.analysis.cause_deletion import delete_cause
from xl_lifetable.analysis.confidence import USUAL_LEVEL
from xl_lifetable.analysis.decomposition import by_age, by_cause
from xl_lifetable.analysis.healthy import sullivan
from xl_lifetable.analysis.inequality import lifespan_spread
from xl_lifetable.analysis.survival import survivorship_column
from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.api.answers import SHOWING, Answer, chosen_columns
from xl_lifetable.checks.data import check_counts
from xl_lifetable.checks.deaths import check_level
from xl_lifetable.core.arrays import padded
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Pairs, read_options
from xl_lifetable.inputs.age_column import first_ages
from xl_lifetable.inputs.causes import paired_shares
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.rows import Column, Rows, align
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.shares import (
    read_cause_share,
    read_deaths,
    read_healthy_share,
    read_survey_size,
)
from xl_lifetable.inputs.survivors import read_survivors
from xl_lifetable.steps.ungrouping import ungroup


def read_starts(new_ages: Column) -> tuple[int, ...]:
    wanted = align({"ages": [new_ages]})
    starts = first_ages(wanted.column("ages"), wanted.numbering)
    return tuple(np.unique(starts[starts >= 0]).astype(int).tolist())


def abridge(rows: Rows, starts: tuple[int, ...] | None, pairs: Pairs) -> Answer:
    table = read_survivors(ByAge.of(rows))
    columns = table.grouped(starts or usual_starts(table.ages)).columns()
    columns["Sx"] = survivorship_column(columns)
    return chosen_columns(columns, read_options(pairs, SHOWING, "LT_ABRIDGE"), hidden=["Sx"])


def decompose(rows: Rows, pairs: Pairs) -> Answer:
    options = read_options(pairs, ("symmetric", "abridged", *SHOWING), "LT_DECOMPOSE")
    data = ByAge.of(rows)
    first, second, size = _two_tables(data)
    shares = by_age(first, second)
    if options.symmetric:
        shares = (shares - by_age(second, first)) / 2
    if options.abridged:
        starts = usual_starts(first.ages)
        grouped = regroup(shares, first.ages, starts)
        return chosen_columns(
            {"age": np.array(starts, dtype=float), "contribution": grouped}, options
        )
    return chosen_columns(
        {"age": data.ages.x[:size], "contribution": padded(shares, size)}, options
    )


def decompose_causes(rows: Rows, pairs: Pairs) -> Answer:
    options = read_options(pairs, ("symmetric", *SHOWING), "LT_DECOMPOSE_CAUSES")
    data = ByAge.of(rows)
    first, second, size = _two_tables(data)
    names, shares1, shares2 = paired_shares(data, first, second)
    parts = by_cause(first, shares1, second, shares2)
    if options.symmetric:
        parts = (parts - by_cause(second, shares2, first, shares1)) / 2
    columns = dict(zip(names, parts, strict=True)) | {"total": parts.sum(axis=0)}
    blanks_above = {key: padded(column, size) for key, column in columns.items()}
    return chosen_columns({"age": data.ages.x[:size], **blanks_above}, options)


def without_cause(rows: Rows, pairs: Pairs) -> Answer:
    options = read_options(pairs, SHOWING, "LT_DELETE_CAUSE")
    data = ByAge.of(rows)
    table = _alive(read_survivors(data), data)
    columns = delete_cause(table, read_cause_share(table, data), rows.notes)
    columns["Sx"] = survivorship_column(columns)
    return chosen_columns(_on_all_rows(columns, data), options, hidden=["Sx"])


def healthy(rows: Rows, pairs: Pairs) -> Answer:
    options = read_options(pairs, ("confidence", *SHOWING), "LT_HEALTHY")
    data = ByAge.of(rows)
    table = _alive(read_survivors(data), data)
    share = read_healthy_share(table, data)
    size = read_survey_size(table, data, share) if "survey_size" in rows.ranges else None
    deaths = read_deaths(table, data) if "deaths" in rows.ranges else None
    if size is None and options.confidence:
        raise LifeTableError(
            "A confidence interval needs survey_size. Give it, or remove confidence."
        )
    if size is None and deaths is not None:
        rows.notes.append(
            Note("Without survey_size there is no confidence interval, so the deaths are not used.")
        )
    if size is not None and deaths is None:
        rows.notes.append(
            Note(
                "The confidence interval leaves out the chance variation of deaths, so in a small "
                "population it is too narrow. Give the deaths to include it."
            )
        )
    columns = sullivan(table, share, size, deaths, options.confidence or USUAL_LEVEL)
    return chosen_columns(_on_all_rows(columns, data), options, hidden=["hle_se"])


def spread(rows: Rows, pairs: Pairs) -> Answer:
    options = read_options(pairs, SHOWING, "LT_SPREAD")
    data = ByAge.of(rows)
    columns = lifespan_spread(_alive(read_survivors(data), data), rows.notes)
    return chosen_columns(_on_all_rows(columns, data), options)


def single_ages(rows: Rows, pairs: Pairs) -> Answer:
    options = read_options(pairs, ("unknown", *SHOWING), "LT_UNGROUP")
    counts, _ = read_counts(rows, options)
    rows.notes.extend([*check_counts(counts, options)[0], *check_level(counts)])
    return chosen_columns(ungroup(counts, rows.notes), options, hidden=["mx_smoothed"])


def _on_all_rows(columns: Columns, data: ByAge) -> Columns:
    """Like a table, an answer keeps the ages that were merged, and is otherwise blank there."""
    return {key: padded(v, len(data.ages)) for key, v in columns.items()} | {"age": data.ages.x}


def _alive(table: Survivors, data: ByAge) -> Survivors:
    alive = table.while_alive()
    if len(alive) < len(table):
        top = alive.ages.starts[-1]
        text = f"Nobody is alive above age {top}, so the table is open from there."
        data.rows.notes.append(Note(text))
    return alive


def _two_tables(data: ByAge) -> tuple[Survivors, Survivors, int]:
    """Both, open at the highest age at which each has survivors; and the rows of the longer."""
    first, second = (read_survivors(data, f"lx{i}", f"nLx{i}") for i in (1, 2))
    is_closed = first.ages.is_closed
    if is_closed != second.ages.is_closed or (is_closed and len(first) != len(second)):
        raise LifeTableError(
            "One table ends with a closed row, but the other has older ages. Check that the "
            "ranges reach each table's open row."
        )
    size = min(len(t.while_alive()) for t in (first, second))
    longest = max(len(first), len(second))
    if size < longest:
        top = data.ages.starts[size - 1]
        text = f"Both tables are open from age {top}, the highest at which each has survivors."
        data.rows.notes.append(Note(f"{text} Later rows are blank."))
    return first.first(size), second.first(size), longest
