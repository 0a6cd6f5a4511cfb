"""The Python twins of the analyses that take two tables, or none."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from xl_lifetable.api import analyses
from xl_lifetable.api.answers import answer
from xl_lifetable.api.table import LifeTable, Values
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align

if TYPE_CHECKING:
    import pandas as pd


def decompose(first: LifeTable, second: LifeTable, **options: object) -> "pd.DataFrame":
    """Each age's share of the second table's life expectancy less the first's."""
    rows = _side_by_side(first, second)
    return answer(analyses.decompose(rows, options.items()), rows.notes)


def decompose_causes(
    first: LifeTable, deaths1: Any, second: LifeTable, deaths2: Any, **options: object
) -> "pd.DataFrame":
    """The same by cause. The deaths are DataFrames or dicts, with a column for each cause."""
    notes: list[Note] = []
    causes = {"deaths1": _headed(first, deaths1, notes), "deaths2": _headed(second, deaths2, notes)}
    rows = _side_by_side(first, second, **causes)
    rows.notes.extend(notes)
    return answer(analyses.decompose_causes(rows, options.items()), rows.notes)


def ungroup(ages: Values, deaths: Values, population: Values, **options: object) -> "pd.DataFrame":
    """Estimates of the deaths, population and rate at single ages up to 110+."""
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return answer(analyses.single_ages(rows, options.items()), rows.notes)


def _side_by_side(first: LifeTable, second: LifeTable, **more: list[list[object]]) -> Rows:
    """One table may go on to older ages than the other."""
    shorter, longer = sorted((first, second), key=len)
    if longer.ages.starts[: len(shorter)] != shorter.ages.starts:
        raise LifeTableError("The tables have different age groups. Abridge both to the same.")
    ranges = {"ages": longer.beside().ranges["ages"]}
    for suffix, table in (("1", first), ("2", second)):
        own, blanks = table.beside(suffix).ranges, [None] * (len(longer) - len(table))
        ranges |= {key: [[*own[key][0], *blanks]] for key in own if key != "ages"}
        for name in more.keys() & {f"deaths{suffix}"}:
            ranges[name] = [[*column, *blanks] for column in more[name]]
    tables = {"The first table": first, "The second table": second}
    return align(
        ranges, [n.about(name) for name, t in tables.items() for n in t.records if n.is_warning]
    )


def _headed(table: LifeTable, deaths: Any, notes: list[Note]) -> list[list[object]]:
    """Each cause's column in the table's order, under its name if it has one."""
    is_named = hasattr(deaths, "items")
    causes = list(deaths.items() if is_named else enumerate(zip(*deaths, strict=True)))
    total = None
    with suppress(TypeError, ValueError):  # Text among the deaths is named later, with its age.
        total = np.array([list(column) for _, column in causes], dtype=float).sum(axis=0)
    columns = table.joined({str(i): column for i, (_, column) in enumerate(causes)}, total, notes)
    names = (f"{name} " if str(name)[:1].isalpha() else f"cause {name}" for name, _ in causes)
    return [
        [name, *column] if is_named else column
        for name, column in zip(names, columns.values(), strict=True)
    ]
