"""From checked counts to finished tables: check the counts, calculate, check the result."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.analysis.abridging import abridged_table
from xl_lifetable.checks.data import check_counts
from xl_lifetable.checks.table import check_table
from xl_lifetable.core.columns import Columns, as_stack, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note, texts
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.methods.method import Method


def run_method(
    method: Method, counts: Counts, sex: Sex, options: Options
) -> tuple[Columns, list[list[Note]]]:
    """A stack of tables and each one's notes. If any table fails, all do."""
    counts = counts.stacked()
    notes = check_counts(counts, options, by_age_reached=method.by_age_reached)
    try:
        columns = method.calculate(counts, sex, options, notes)
    except LifeTableError as error:
        # What the checks found is often the real cause.
        raise type(error)(" ".join([str(error), *texts(notes[0], "warning")])) from None
    return finish(columns, options, notes), notes


def finish(columns: Columns, options: Options, notes: Sequence[list[Note]]) -> Columns:
    """What every stack of tables goes through, whatever it was made from."""
    if endless := [key for key in columns if key != "n" and np.isinf(columns[key]).any()]:
        raise NoSolutionError(f"{endless[0]} comes out infinite. Check the oldest ages' data.")
    check_table(columns, options, notes)
    if options.abridged:
        return as_stack([abridged_table(one_table(columns, i)) for i in range(len(notes))])
    return columns
