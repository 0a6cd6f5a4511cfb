"""Series against the file's own totals, which show a row that is lost or misread."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.totals import TOTAL_TOLERANCE, TOTALS_LEFT_OUT, check_total
from xl_lifetable.reading.dataset import Key, Rows, Series
from xl_lifetable.reading.interpret.age_plan import CODES_FOR_ALL, AgePlan, unreadable_ages

LARGEST_SEX_GAP = 0.02  # Men and women may fall short of their total by this share,
FEW_OF_NO_SEX = 30  # and by so many more, whose sex was not stated.
MOST_OF_UNKNOWN_AGE = 0.2  # A code such as 999 with more than this is no unknown age.


class Stated(NamedTuple):
    """A series' rows as the file has them. A count may be off by `rounding`."""

    measure: str
    labels: list[str]
    numbers: Floats
    line_of: Callable[[str], int]
    rounding: float


def checked(series: Series, plan: AgePlan, stated: Stated) -> Series:
    measure, labels, numbers, line_of, rounding = stated
    known = float(series.values.sum())
    notes = list(series.notes)
    slack = 1 + rounding * np.sqrt(len(numbers))
    if len(plan.totals) == 1 and (total := numbers[plan.totals[0]]) >= 0:
        notes += check_total(measure, known, series.unknown, total, slack)
    for at in plan.unlabelled:
        misses = check_total(measure, known, series.unknown, numbers[at], slack)
        if not misses or np.isnan(numbers[at]):
            notes.append(TOTALS_LEFT_OUT)
        elif (
            labels[at] and labels[at] in CODES_FOR_ALL and numbers[at] < MOST_OF_UNKNOWN_AGE * known
        ):
            series = replace(series, unknown=series.unknown + numbers[at])
        else:
            line = line_of(labels[at])
            blank = (
                f"The age is blank in row {line}, which is not the total of the others. Fill it in."
            )
            error = LifeTableError(unreadable_ages([labels[at]], line) if labels[at] else blank)
            return Series(Rows(np.zeros(0), np.zeros(0), error), np.zeros(0))
    for at, rows in plan.subtotals.items():
        added = series.values[rows].sum()
        # Offices perturb small counts, and may round a subtotal more coarsely than its parts.
        noise = max(slack, 3 * np.sqrt(rows.stop - rows.start), 50 * rounding)
        if abs(added - numbers[at]) > 2 * TOTAL_TOLERANCE * added + noise:
            notes.append(
                warning(
                    f"The {measure} at ages {labels[at]} is {numbers[at]:,.10g}, but its finer "
                    f"groups add up to {added:,.10g}. Check both."
                )
            )
    return replace(series, notes=tuple(dict.fromkeys(notes)))


def check_sexes_add_up(measure: str, series: dict[Key, Series], notes: list[Note]) -> None:
    """Sexes that miss their own total were misread, or the file is at fault."""
    for key, total in series.items():
        if key.sex != "total":
            continue
        parts = [series.get(key._replace(sex=sex)) for sex in ("male", "female")]
        added = sum(part.values.sum() if part else np.nan for part in parts)
        stated = total.values.sum()
        if abs(added - stated) > LARGEST_SEX_GAP * stated + FEW_OF_NO_SEX:
            which = " ".join(filter(None, (key.year, *key.area))) or "the file"
            notes.append(
                warning(
                    f"In {which}, the {measure} of males and females add up to {added:,.0f}, but "
                    f"their total is {stated:,.0f}. Check which columns were read as male, female "
                    "and total."
                )
            )
            return
