"""Checks of finished tables, whatever they were made from. They take a stack."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.checks.grouping import check_grouping
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Mask
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options

# The longest credible life expectancy at these ages: about three times the real one at the top.
_AGES = (0, 60, 85, 90, 100, 105, 110)
_LONGEST = (105, 50, 25, 17, 8.5, 7, 6)
HIGHEST_FITTED_RATE = 2.0  # At 2, all of a year's group die within the year.
SHORTEST_LIFE = 5
OLD_FROM = 60
RECORD_E0 = 90  # above any country's so far
PROJECTED_E0 = 97  # above any projection's
E0_ERROR = 14  # Its standard error is about this, over the root of the deaths.


def check_table(columns: Columns, options: Options, notes: Sequence[list[Note]]) -> None:
    x = columns["age"][0]
    ex = columns["ex"]
    ages = AgeGroups.of_rows(x, columns["n"][0])
    too_long = ex > np.interp(x, _AGES, _LONGEST)
    for table in np.flatnonzero(too_long.any(axis=1)).tolist():
        row = int(too_long[table].nonzero()[0][-1])
        notes[table].append(
            warning(
                f"Life expectancy at age {x[row]:g} is {ex[table, row]:,.1f}, which is not "
                "credible. Check that the data reaches the oldest ages and has enough deaths "
                "there; pool more years, or lower open_age."
            )
        )
    if x[0] == 0:
        _check_record(columns, ~too_long.any(axis=1), notes)
    check_grouping(columns, options, notes)
    if "mx_smoothed" in columns:  # A raw rate can be anything among a handful of people.
        ages.note(
            notes,
            columns["mx"] > HIGHEST_FITTED_RATE,
            f"The fitted death rate at {{}} is above {HIGHEST_FITTED_RATE:g}, which is not "
            "credible. Pool more years, or leave out the oldest ages, where the population is "
            "very small.",
            warning,
        )
    if x[0] < OLD_FROM <= x[-1]:
        for table in np.flatnonzero(ex[:, 0] < SHORTEST_LIFE).tolist():
            notes[table].append(
                warning(
                    f"Life expectancy at age {x[0]:g} is only {ex[table, 0]:.2g}. Check the units "
                    "of the data."
                )
            )


def _check_record(columns: Columns, unwarned: Mask, notes: Sequence[list[Note]]) -> None:
    e0 = columns["ex"][:, 0]
    limit = np.array(PROJECTED_E0, dtype=float)
    if "deaths" in columns and e0.max() > RECORD_E0:
        limit = RECORD_E0 + 3 * E0_ERROR / np.sqrt(np.nansum(columns["deaths"], axis=1) + 1)
    for table in np.flatnonzero((e0 > limit) & unwarned).tolist():
        notes[table].append(
            warning(
                f"Life expectancy at birth is {e0[table]:.1f}, above that of any known population. "
                "Check that the deaths and the population cover the same years, sex and area."
            )
        )
