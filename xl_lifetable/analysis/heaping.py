"""Whipple's and Myers's indices of the preference for certain last digits of age."""

from bisect import bisect

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note

WHIPPLE_AGES = range(23, 63)
MYERS_FROM = 10
MYERS_ENDS = 90
# The United Nations' scale. Myers's index has no official one.
WHIPPLE_LIMITS = 105, 110, 125, 175
WHIPPLE_VERDICTS = "highly accurate", "fairly accurate", "approximate", "rough", "very rough"
MYERS_LIMITS = (5, 10)
MYERS_VERDICTS = ("low", "moderate", "high")


def heaping(ages: AgeGroups, population: Floats, notes: list[Note]) -> Columns:
    widths = ages.widths if ages.is_open else ages.closed_widths
    people = {
        age: n for age, width, n in zip(ages.starts, widths, population, strict=True) if width == 1
    }
    if lacking := [age for age in range(MYERS_FROM, WHIPPLE_AGES.stop) if age not in people]:
        raise LifeTableError(
            f"Heaping shows only in single ages, and there is no row for age {lacking[0]} alone. "
            "Give the population by single age, from 10 to 89."
        )
    if not any(people[age] for age in WHIPPLE_AGES):
        raise LifeTableError("There is no population aged 23 to 62. Check the range.")
    end = next((age for age in range(MYERS_FROM, MYERS_ENDS) if age not in people), MYERS_ENDS)
    end = end // 10 * 10
    if end < MYERS_ENDS:
        notes.append(Note(f"Myers's index is for ages 10-{end - 1}, where the single ages end."))
    whipple = _whipple(people)
    myers = _myers(np.array([people[age] for age in range(MYERS_FROM, end)]))
    verdicts = (
        WHIPPLE_VERDICTS[bisect(WHIPPLE_LIMITS, whipple)],
        MYERS_VERDICTS[bisect(MYERS_LIMITS, myers)],
    )
    return {
        "index": np.array(["whipple", "myers"]),
        "value": np.array([whipple, myers]),
        "verdict": np.array(verdicts),
    }


def _whipple(people: dict[int, float]) -> float:
    at_round_ages = sum(people[age] for age in WHIPPLE_AGES if age % 5 == 0)
    return 100 * 5 * at_round_ages / sum(people[age] for age in WHIPPLE_AGES)


def _myers(people: Floats) -> float:
    decades = people.reshape(-1, 10)
    weights = np.arange(1, 11)
    blended = weights * decades[:-1].sum(axis=0) + (10 - weights) * decades[1:].sum(axis=0)
    return float(np.abs(100 * blended / blended.sum() - 10).sum() / 2)
