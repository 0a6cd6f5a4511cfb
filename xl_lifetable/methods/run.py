"""From checked counts to a finished table: the data checks, then the method's recipe."""

import math
from collections.abc import Sequence
from importlib import import_module

import numpy as np

from xl_lifetable.checks.counts import check_counts
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.core.table import Columns, LifeTable, choose_columns
from xl_lifetable.methods.catalogue import Method


def run_method(method: Method, counts: Counts, sex: Sex, options: Options) -> LifeTable:
    # By name, so that the textbook methods never wait for scipy.
    name = method.name.replace("-", "_")
    recipe = getattr(import_module(f"xl_lifetable.methods.{name}"), name)
    warnings = check_counts(counts)[0]
    notes = list(warnings)
    try:
        columns = recipe(counts, sex, options, notes)
    except LifeTableError as error:
        # What the checks found is often the real cause.
        raise type(error)(" ".join([str(error), *warnings])) from None
    return finish(columns, method.default_columns(options), options, notes)


def finish(
    columns: Columns,
    default: Sequence[str],
    options: Options,
    notes: Sequence[str] = (),
) -> LifeTable:
    """Wrap a recipe's columns, with the ages as they finally stand."""
    if endless := [key for key in columns if key != "n" and np.isinf(columns[key]).any()]:
        raise NoSolutionError(f"{endless[0]} comes out infinite. Check the oldest ages' data.")
    starts = tuple(columns["age"].astype(int).tolist())
    last_width = columns["n"][-1]
    ages = AgeGroups(starts, starts[-1] + last_width if last_width > 0 else math.inf)
    own = {key: column.copy() for key, column in columns.items()}
    shown = choose_columns(own, options.columns, default)
    return LifeTable(ages, own, shown, tuple(notes), options.header)
