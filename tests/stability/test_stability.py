"""No result or message moves unnoticed: users' `recalc --check` would show it.

The snapshots are our own results. They show that nothing has moved, and not that it is right.
After a change that is meant, run `pytest tests/stability -n0 --snapshot-update`, read the diff,
and tell users in docs/upgrading.md.
"""

import textwrap

import pytest

from tests.stability.calls import CALLS
from tests.support import call, explained

SLIPS = {
    "ten times the deaths in one row": (2, slice(11, 12), 10),
    "a hundredth of the deaths": (2, slice(None), 0.01),
    "the population in thousands": (3, slice(None), 0.001),
    "no deaths at the oldest ages": (2, slice(-4, None), 0),
    "a tenth of the people in the last row": (3, slice(-1, None), 0.1),
    "more people in every fifth row": (3, slice(0, None, 5), 1.4),
}


def some_rows(rows):
    """The header, the youngest, two between, and the oldest."""
    rows = rows if isinstance(rows, list) else [[rows]]
    places = sorted(
        {0, 1, 2, len(rows) // 3, 2 * len(rows) // 3, len(rows) - 1} & set(range(len(rows)))
    )
    return [
        " ".join(f"{c:.6g}" if isinstance(c, float) else c or "-" for c in rows[at])
        for at in places
    ]


@pytest.mark.parametrize("name", CALLS)
def test_result(name, snapshot):
    lines = [*some_rows(call(*CALLS[name])), *textwrap.wrap(explained(*CALLS[name]), 110)]
    assert "\n".join(lines) == snapshot


@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("name", ["city", "region", "historic"])
def test_message(name, slip, snapshot):
    arguments, (place, rows, factor) = list(CALLS[name]), SLIPS[slip]
    arguments[place] = counts = list(arguments[place])
    counts[rows] = [count * factor for count in counts[rows]]
    assert textwrap.fill(explained(*arguments).partition("Steps:")[0], 110) == snapshot
