"""The Python twins of the analyses that take two tables, or none."""

from typing import TYPE_CHECKING, Any

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.inputs.ranges import as_ranges
from xl_lifetable.inputs.rows import Rows, align
from xl_lifetable.tables import questions
from xl_lifetable.tables.answers import answer
from xl_lifetable.tables.table import LifeTable, Values

if TYPE_CHECKING:
    import pandas as pd


def decompose(first: LifeTable, second: LifeTable, **options: object) -> "pd.DataFrame":
    """Each age's share of the second table's life expectancy less the first's."""
    rows = _side_by_side(first, second)
    return answer(questions.decompose(rows, options.items()), rows.notes)


def decompose_causes(
    first: LifeTable, deaths1: Any, second: LifeTable, deaths2: Any, **options: object
) -> "pd.DataFrame":
    """The same by cause. The deaths are DataFrames or dicts, with a column for each cause."""
    rows = _side_by_side(first, second, deaths1=_headed(deaths1), deaths2=_headed(deaths2))
    return answer(questions.decompose_causes(rows, options.items()), rows.notes)


def ungroup(ages: Values, deaths: Values, population: Values, **options: object) -> "pd.DataFrame":
    """Estimates of the deaths, population and rate at single ages up to 110+."""
    rows = align(as_ranges(ages=ages, deaths=deaths, population=population))
    return answer(questions.single_ages(rows, options.items()), rows.notes)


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
    return align(ranges)


def _headed(deaths: Any) -> list[list[object]]:
    """Each cause's column, under its name if it has one."""
    if hasattr(deaths, "items"):
        return [
            [f"{name} " if str(name)[:1].isalpha() else f"cause {name}", *column]
            for name, column in deaths.items()
        ]
    return [list(column) for column in zip(*deaths, strict=True)]
