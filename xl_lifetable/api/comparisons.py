"""The Python twins of the analyses that take two tables, or none."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from xl_lifetable.api import analyses
from xl_lifetable.api.answers import answer
from xl_lifetable.api.keywords import CountOptions, DecompositionOptions
from xl_lifetable.api.table import LifeTable, Values
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align

if TYPE_CHECKING:
    import pandas as pd


def decompose(
    first: LifeTable, second: LifeTable, **options: Unpack[DecompositionOptions]
) -> "pd.DataFrame":
    """Each age's contribution to the difference between two life expectancies.

    Parameters
    ----------
    first, second : LifeTable
        Two tables with the same age groups.
    **options
        `symmetric=True` averages both directions. `columns` chooses the columns of the result.

    Returns
    -------
    DataFrame
        `age` and `contribution`, in years. Their sum is the second table's e0 less the first's.

    Notes
    -----
    Arriaga's method. A contribution includes the years gained at later ages by extra survivors.

    References
    ----------
    Arriaga, E. E. (1984). Measuring and explaining the change in life expectancies.
    Demography 21(1).

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
    >>> better = lt.life_table_from_mx([0, 1, 15, 65], [0.002, 0.0002, 0.002, 0.045])
    >>> lt.decompose(table, better)["contribution"].round(2).tolist()
    [0.17, 0.0, 1.56, 1.89]
    """
    rows = _side_by_side(first, second)
    return answer(analyses.decompose(rows, options.items()), rows.notes)


def decompose_causes(
    first: LifeTable,
    deaths1: Any,
    second: LifeTable,
    deaths2: Any,
    **options: Unpack[DecompositionOptions],
) -> "pd.DataFrame":
    """The contribution of each age and cause to the difference between two life expectancies.

    Parameters
    ----------
    first, second : LifeTable
        Two tables with the same age groups.
    deaths1, deaths2 : DataFrame or dict
        Each table's deaths, with a row for each age and a column for each cause.
    **options
        `symmetric=True` averages both directions. `columns` chooses the columns of the result.

    Returns
    -------
    DataFrame
        `age`, a column for each cause, and `total`, in years.

    Notes
    -----
    Only each age's shares by cause are used. The result stays finite where the changes of two
    causes cancel, which the textbook's formula does not.

    References
    ----------
    Arriaga, E. E. (1984). Measuring and explaining the change in life expectancies.
    Demography 21(1).

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> table = lt.life_table_from_mx([0, 1, 15, 65], [0.004, 0.0002, 0.003, 0.05])  # synthetic
    >>> better = lt.life_table_from_mx([0, 1, 15, 65], [0.002, 0.0002, 0.002, 0.045])
    >>> before = {"heart": [0, 0, 100, 500], "other": [40, 20, 200, 500]}
    >>> after = {"heart": [0, 0, 50, 400], "other": [20, 20, 150, 500]}
    >>> parts = lt.decompose_causes(table, before, better, after)
    >>> parts[["heart", "other"]].sum().round(2).tolist()
    [2.67, 0.95]
    """
    notes: list[Note] = []
    causes = {
        "deaths1": _named_causes(first, deaths1, notes),
        "deaths2": _named_causes(second, deaths2, notes),
    }
    rows = _side_by_side(first, second, **causes)
    rows.notes.extend(notes)
    return answer(analyses.decompose_causes(rows, options.items()), rows.notes)


def ungroup(
    ages: Values, deaths: Values, population: Values, **options: Unpack[CountOptions]
) -> "pd.DataFrame":
    """Estimates of the deaths, population and death rate at single ages up to 110+.

    Parameters
    ----------
    ages : sequence
        The first age of each row, or labels such as "1-4" and "85+".
    deaths, population : sequence or 2-D array
        The counts in age groups.
    **options
        `unknown` says what to do with counts of unknown age. `columns` chooses the columns.

    Returns
    -------
    DataFrame
        `age`, `deaths`, `population` and `mx`. Every group keeps its totals.

    Notes
    -----
    A penalised composite link model. The estimates show no age heaping and no cohort effects.

    References
    ----------
    Rizzi, S., Gampe, J. and Eilers, P. H. C. (2015). Efficient estimation of smooth distributions
    from coarsely grouped data. American Journal of Epidemiology 182(2).

    Examples
    --------
    >>> import xl_lifetable as lt
    >>> ages = [0, 1, 15, 45, 65, 85]  # synthetic counts
    >>> deaths = [40, 25, 300, 1200, 4500, 3000]
    >>> population = [10_000, 150_000, 380_000, 260_000, 160_000, 20_000]
    >>> single = lt.ungroup(ages, deaths, population)
    >>> len(single), round(single["deaths"][65:85].sum())
    (111, 4500)
    """
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return answer(analyses.single_ages(rows, options.items()), rows.notes)


def _side_by_side(first: LifeTable, second: LifeTable, **more: list[list[object]]) -> Rows:
    """Line up two tables by age. One may have older ages than the other."""
    shorter, longer = sorted((first, second), key=len)
    if longer.ages.starts[: len(shorter)] != shorter.ages.starts:
        raise LifeTableError("The tables have different age groups. Abridge both to the same.")
    ranges = {"ages": longer.beside().ranges["ages"]}
    for suffix, table in (("1", first), ("2", second)):
        own = table.beside(suffix).ranges
        blanks = [None] * (len(longer) - len(table))
        ranges |= {key: [[*own[key][0], *blanks]] for key in own if key != "ages"}
        for name in more.keys() & {f"deaths{suffix}"}:
            ranges[name] = [[*column, *blanks] for column in more[name]]
    tables = {"The first table": first, "The second table": second}
    notes = (note.about(name) for name, table in tables.items() for note in table.records)
    return align(ranges, [note for note in notes if note.is_warning])


def _named_causes(table: LifeTable, deaths: Any, notes: list[Note]) -> list[list[object]]:
    """Each cause's column in the table's order, under its name if it has one."""
    is_named = hasattr(deaths, "items")
    causes = list(deaths.items() if is_named else enumerate(zip(*deaths, strict=True)))
    total = None
    with suppress(TypeError, ValueError):  # Text among the deaths is named later, with its age.
        total = np.array([list(column) for _, column in causes], dtype=float).sum(axis=0)
    columns = table.joined({str(i): column for i, (_, column) in enumerate(causes)}, total, notes)
    names = (f"{name} " if str(name)[:1].isalpha() else f"cause {name}" for name, _ in causes)
    named = zip(names, columns.values(), strict=True)
    return [[name, *column] if is_named else column for name, column in named]
