"""Checks of finished tables, whatever they were made from. They take a stack."""

from collections.abc import Sequence

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.notes import Note, warning

# The longest credible life expectancy at these ages: about three times the real one at the top.
_AGES, _LONGEST = (0, 60, 85, 90, 100, 105, 110), (105, 50, 25, 17, 8.5, 7, 6)
HIGHEST_FITTED_RATE = 2.0
SHORTEST_LIFE, OLD_FROM = 5, 60


def check_table(columns: Columns, notes: Sequence[list[Note]]) -> None:
    x, ex = columns["age"][0], columns["ex"]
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
    if "mx_smoothed" in columns:  # A raw rate can be anything among a handful of people.
        ages.note(
            notes,
            columns["mx"] > HIGHEST_FITTED_RATE,
            f"The fitted death rate at {{}} is above {HIGHEST_FITTED_RATE:g}, which is not "
            "credible. Pool more years, or leave out the top ages that have almost nobody.",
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
