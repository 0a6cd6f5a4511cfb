"""ax for given probabilities. Its rules are stated in rates, so those are found by iteration."""

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.core.identities import qx_ax_to_mx
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.steps.ax import ax_by_rule
from xl_lifetable.steps.probability import constant_force_ax

MOST_ROUNDS = 500
ROUNDS_TO_HALVE = 24  # A change that does not halve in so many is going round in a circle.
NEARLY_ALL_DIE = 0.85
MOST_DIE = 0.5
_HELD = "qx is very high at {}, so ax assumes a constant force of mortality there."


def ax_that_fits(
    ages: AgeGroups, n: Floats, qx: Floats, sex: Sex, options: Options, notes: list[Note]
) -> Floats:
    """The rule's ax at the rates that give these qx.

    Where nearly all die, the rule jumps to a constant force, so there may be no such rates. Those
    rows are then held at that force, and if that is not enough, the next highest rows in turn.
    """
    closed = np.isfinite(n)
    force = np.where(closed, -np.log1p(-qx * closed) / n, 1)
    forced = constant_force_ax(force, np.where(closed, n, 1))
    next_highest = sorted(qx[(qx > MOST_DIE) & (qx < NEARLY_ALL_DIE)], reverse=True)
    for limit in (np.inf, NEARLY_ALL_DIE, *next_highest):
        held = closed & (qx >= limit)
        mx = force
        changes = list[float]()
        while not _is_in_vain(changes):
            found: list[Note] = []
            ax = np.where(held, forced, ax_by_rule(ages, n, mx[None], sex, options, [found])[0])
            previous = mx
            mx = qx_ax_to_mx(qx, ax, n)
            if np.allclose(mx, previous, rtol=1e-12, atol=0):
                notes += ages.notes_within(found, ~held)
                ages.note([notes], held[None], _HELD)
                return ax
            changes.append(np.abs(mx - previous).max())
    raise NoSolutionError("No ax under this rule fits these qx. Give ax as a column.")


def _is_in_vain(changes: list[float]) -> bool:
    is_circling = len(changes) > ROUNDS_TO_HALVE and changes[-1] > changes[-1 - ROUNDS_TO_HALVE] / 2
    return is_circling or len(changes) == MOST_ROUNDS
