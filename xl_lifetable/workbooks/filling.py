"""One sex's data, and what a workbook demands of it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import CENTENARIAN, Counts, regroup
from xl_lifetable.core.errors import LifeTableError, listing
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Sex
from xl_lifetable.publishing.names import DEMANDED_NAME, FITTED_NAME
from xl_lifetable.workbooks.inputs import Input
from xl_lifetable.workbooks.sheet import Value
from xl_lifetable.workbooks.workbook import Workbook


@dataclass(frozen=True)
class Filling:
    """One sex's counts for each year, and its single values: year, area and options."""

    years: Sequence[Counts]
    values: Mapping[str, Value]

    @property
    def pooled(self) -> Counts:
        deaths, population = np.sum([year.both for year in self.years], axis=0)
        return Counts(
            self.years[0].ages, deaths, population, sum(year.years for year in self.years)
        )


def demand_the_years_figures(
    book: Workbook, inputs: Sequence[Input], fillings: Mapping[Sex, Filling]
) -> None:
    """A number that was read off last year's table is never carried into another year."""
    if book.definition(FITTED_NAME, None) or any(
        book.definition(FITTED_NAME, t.sheet.name) for t in inputs
    ):
        raise LifeTableError(
            f"The fitted rates in {book.name} are values, so they would not follow new counts. "
            "Make the workbook without --formulas, and fill that. --values then gives one that "
            "needs no add-in."
        )
    demanded, lacking = (book.definition(DEMANDED_NAME, None) or "").strip('"').split(), []
    for target in inputs if book.is_adopted else ():
        own = [filling for sex, filling in fillings.items() if target.sex in (None, sex)]
        if not own and target.key == "deaths":
            raise LifeTableError(
                f"The workbook also has a table for {target.sex}. Give its counts too."
            )
        either = ("q0", "births") if target.key in ("q0", "births") else (target.key,)
        if target.name in demanded and not any(
            f.values.get(k) is not None for f in own for k in either
        ):
            lacking.append(" or ".join(either) + (f" ({target.sex})" if target.sex else ""))
    if lacking:
        raise LifeTableError(
            f"The workbook needs this period's own {listing(dict.fromkeys(lacking))}. Give each as "
            "a column of the data, or for one table as a flag, such as --a0 0.12."
        )


def fitted_to_the_workbook(
    book: Workbook,
    inputs: Sequence[Input],
    fixed: Mapping[str, AgeGroups],
    sex: Sex,
    filling: Filling,
    notes: list[Note | str],
) -> Filling:
    """Added up to the workbook's own ages, and over the years if it has room for only one."""
    own = {target.key: target for target in inputs if target.sex in (None, sex)}
    if (ages := fixed.get(own["ages"].name)) is None:
        return filling
    pooled, theirs = filling.pooled, filling.years[0].ages
    if pooled.years > 1 and min(own["deaths"].area.height, own["deaths"].area.width) == 1:
        notes.append(f"The counts of {pooled.years} years are added up.")
        births = filling.values.get("births")
        total = {"births": births * pooled.years} if isinstance(births, float) else {}
        filling = Filling([pooled], {**filling.values, **total})
    missing = [age for age in ages.starts if age not in theirs.starts]
    if (
        missing
        or ages.starts[0] != theirs.starts[0]
        or (theirs.is_closed and ages.end == math.inf and (theirs.end or 0) < CENTENARIAN)
    ):
        raise LifeTableError(
            f"The formulas of {book.name} are written for the ages {_outline(ages)}, and the data "
            f"has {_outline(theirs)}. Give data that can be added up to the workbook's ages."
        )
    if ages.starts == theirs.starts:
        return filling
    size = int((theirs.x < (ages.end or math.inf)).sum()) if ages.is_closed else len(theirs)
    kept = AgeGroups(theirs.starts[:size])
    notes.append(
        f"The data's ages, {_outline(theirs)}, are added up to the workbook's: {_outline(ages)}."
    )
    if size < len(theirs):
        notes.append(
            f"The workbook ends before age {theirs.starts[size]}, so older ages are left out."
        )
    years = [
        Counts(
            ages,
            regroup(y.deaths[:size], kept, ages.starts),
            regroup(y.population[:size], kept, ages.starts),
            y.years,
        )
        for y in filling.years
    ]
    return Filling(years, filling.values)


def _outline(ages: AgeGroups) -> str:
    return ", ".join(ages.labels if len(ages) < 5 else (*ages.labels[:3], "...", ages.labels[-1]))
