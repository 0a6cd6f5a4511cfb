"""One table from aligned ranges, for the worksheet functions and Python alike."""

from dataclasses import replace

import numpy as np

from xl_lifetable.api.table import LifeTable
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.columns import RATE_COLUMNS, Columns, as_stack, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.option_values import one_of
from xl_lifetable.core.options import (
    AX_RULES,
    KANNISTO_OPTIONS,
    OUTPUT_OPTIONS,
    PLAIN_CLOSINGS,
    Options,
    Pairs,
    read_options,
)
from xl_lifetable.inputs.counts import read_counts, read_sexes_counts
from xl_lifetable.inputs.last_row import judged_by_probabilities, judged_by_rates
from xl_lifetable.inputs.numbers import decimal_mark, is_number
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align, read_column
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.inputs.words import read_sex
from xl_lifetable.methods.brass import brass_qx
from xl_lifetable.methods.catalogue import find_method
from xl_lifetable.methods.from_rates import from_mx, from_qx
from xl_lifetable.methods.method import Method
from xl_lifetable.methods.run import finish, run_method
from xl_lifetable.xlsx.values import is_blank

HMD, TOPALS = find_method("hmd"), find_method("topals")
RATE_OPTIONS = (
    "a0",
    "ax",
    "open_age",
    "closing",
    *KANNISTO_OPTIONS,
    "model",
    "model_from",
    "abridged",
    *OUTPUT_OPTIONS,
)
_FOR_RATES = {"ax": one_of(*AX_RULES), "closing": one_of(*PLAIN_CLOSINGS)}
BRASS_CLOSING = "gompertz"  # The standard's lx says nothing of its open row.


def table_from_counts(rows: Rows, method: object, sex: object, pairs: Pairs) -> LifeTable:
    chosen = find_method(method)
    options = chosen.read_options(pairs)
    return _table(chosen, read_counts(rows, options)[0], sex, options, rows.notes)


def table_from_sexes(rows: Rows, sex: object, pairs: Pairs) -> LifeTable:
    options = HMD.read_options(pairs)
    return _table(HMD, read_sexes_counts(rows, read_sex(sex), options), sex, options, rows.notes)


def table_from_standard(rows: Rows, standard: object, sex: object, pairs: Pairs) -> LifeTable:
    options = TOPALS.read_options(pairs)
    cells = align(as_ranges(standard_mx=standard)).column("standard_mx")
    rates = read_column(
        cells, decimal_mark(cells), lambda age: f"standard_mx at age {age}", signed=True
    )
    counts = replace(read_counts(rows, options)[0], standard=rates)
    return _table(TOPALS, counts, sex, options, rows.notes)


def table_from_rates(rows: Rows, one_ax: object, name: str, sex: object, pairs: Pairs) -> LifeTable:
    """From the range `name`, with ax from the range `ax` if there is one, else from `one_ax`."""
    data = ByAge.of(rows).without_blank_rates(name)
    rates = data.numbers(name)
    ax = None
    pairs = list(pairs)
    ages = (judged_by_rates if name == "mx" else judged_by_probabilities)(data.ages, rates)
    if "ax" in rows.ranges:
        ax = data.numbers("ax", blanks_from=0)
    elif is_number(one_ax):
        ax = read_column([one_ax], None, lambda _: "ax").repeat(len(data.ages))
        if name == "qx" and rates[-1] == 1 and ages.is_open:
            ax[-1] = np.nan  # One ax is for the closed rows.
    elif not is_blank(one_ax):
        pairs.append(("ax", one_ax))
    options = read_options(pairs, RATE_OPTIONS, f"A table from {name}", _FOR_RATES)
    if ax is not None and options.ax and not np.isnan(ax[:-1]).any():
        raise LifeTableError("ax is given both as numbers and as a rule. Remove one.")
    calculate = from_mx if name == "mx" else from_qx
    columns = calculate(ages, rates, ax, read_sex(sex), options, rows.notes)
    return _finished(columns, options, rows.notes)


def table_from_brass(
    rows: Rows, q5: float, q45_15: float | None, sex: object, pairs: Pairs
) -> LifeTable:
    data = ByAge.of(rows).without_merged_rows("standard_lx")
    qx = brass_qx(data.ages, data.numbers("standard_lx"), q5, q45_15, rows.notes)
    options = read_options(pairs, RATE_OPTIONS, "BRASS_TABLE", _FOR_RATES)
    options = replace(options, closing=options.closing or BRASS_CLOSING)
    ages = AgeGroups(data.ages.starts[: len(qx)], np.inf)
    return _finished(
        from_qx(ages, qx, None, read_sex(sex), options, rows.notes), options, rows.notes
    )


def _finished(columns: Columns, options: Options, notes: list[Note]) -> LifeTable:
    finished = one_table(finish(as_stack([columns]), options, [notes]))
    return LifeTable.of(finished, RATE_COLUMNS, options, notes)


def _table(
    method: Method, counts: Counts, sex: object, options: Options, notes: list[Note]
) -> LifeTable:
    stack, (method_notes,) = run_method(method, counts, read_sex(sex), options)
    table = one_table(stack)
    notes += [*method_notes, *method.steps(AgeGroups.of_rows(table["age"], table["n"]), options)]
    return LifeTable.of(table, method.default_columns(options, stack), options, notes)
