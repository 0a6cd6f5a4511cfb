"""Totals, among ages or among anything else, and counts of unknown age."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.inputs.words import LABELS, is_total, words_of

TOTAL_TOLERANCE = 0.005  # The share by which a total may differ from the sum of its ages.
MOST_UNKNOWN = 0.01  # A larger share of unknown age draws a warning.
TOTALS_LEFT_OUT = Note("Total rows are left out.", code="totals")


def check_total(
    name: str, known: float, unknown: float, total: float, slack: float = 1
) -> list[Note]:
    """Warn if the ages miss the total, with or without the unknown. `slack` allows for rounding."""
    if min(abs(known - total), abs(known + unknown - total)) <= TOTAL_TOLERANCE * total + slack:
        return []
    return [
        warning(
            f"The ages of the {name} add up to {known + unknown:,.10g}, but the total row says "
            f"{total:,.10g}. Check for missing or mistyped rows."
        )
    ]


def settle_unknown(
    name: str, known: float, unknown: float, policy: str, notes: list[Note]
) -> float:
    """The factor by which the counts of known age are multiplied."""
    if not unknown:
        return 1
    if policy == "spread" and known:
        notes.append(Note(f"Spread over the {name} in proportion: {unknown:,.10g} of unknown age."))
        return 1 + unknown / known
    text = f"Left out of the {name}: {unknown:,.10g} of unknown age."
    if (share := unknown / (known + unknown)) > MOST_UNKNOWN:
        notes.append(
            warning(f"{text} That is {share:.1%}, which biases every rate. See unknown=spread.")
        )
    else:
        notes.append(Note(text))
    return 1


class Total(NamedTuple):
    """`is_exact` if the others add up to it. If not, they are only some of its parts."""

    row: int
    is_exact: bool


def find_total(labels: Sequence[str], values: Floats, tolerance: float = 0.01) -> Total | None:
    """Which of several areas, causes or sexes is the total of the others. Each has a row of values.

    The numbers decide. Words only vouch for a total whose parts are not all there, or overlap.
    """
    sizes = values.sum(axis=1)
    everything = values.sum(axis=0)
    if len(labels) < 2 or not sizes.any():
        return None
    largest = np.flatnonzero(sizes >= (1 - tolerance) * sizes.max()).tolist()
    for row in sorted(largest, key=lambda row: not is_total(labels[row])):
        own = sizes[row]
        others = sizes.sum() - sizes[row]
        is_worded = is_total(labels[row]) or not labels[row]
        if np.abs(2 * values[row] - everything).sum() <= tolerance * own:
            if is_worded or len(labels) > 2:
                return Total(row, True)
        elif is_worded:
            # With subtotals, the others count everybody a whole number of times.
            is_nested = others > own and abs(others / own - round(others / own)) < tolerance / 10
            is_plain = not labels[row] or LABELS.meaning(labels[row]) == "total"
            if is_nested or is_plain or own > others or words_of(labels[row])[0] != "all":
                return Total(row, False)
    return None
