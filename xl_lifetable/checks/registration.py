"""Signs that many deaths are not registered. It takes a stack."""

import numpy as np

from xl_lifetable.checks.pattern import Z_LIMIT, poisson_z, usual_rates
from xl_lifetable.core.arrays import Floats, Mask, ratio, tail_sums
from xl_lifetable.core.counts import Counts

ADULTS = 40, 80
YOUNG_SHARE = 0.3  # A young population has more than this under 15,
OLD_SHARE = 0.07  # and less than this from 65.
HIGH_CHILD_RATE = 0.008  # below age 5, which is a q5 of about 4%
# Adults' rates as multiples of a rich country's. Where many are young or many children die, they
# never lie below the first. Below the second, the age structure decides.
TOO_LOW = 0.75
DOUBTFUL = 1.6
LOWEST_BALANCE = 0.6
BALANCED_AGES = np.arange(10, 70, 5)
WARNING = (
    "Adults' death rates are too low for a population so young, or one in which so many children "
    "die. Many deaths may not be registered. Estimate the share with LT_COMPLETENESS, and give it "
    "as the option completeness."
)


def deaths_look_unregistered(counts: Counts, completeness: float) -> Mask:
    x = counts.ages.x
    deaths = counts.deaths / completeness
    people = counts.population
    if not {0, 5, 15, 65} <= set(counts.ages.starts):
        return np.zeros(len(deaths), dtype=bool)
    everyone = people.sum(axis=1)
    is_young = people @ (x < 15) > YOUNG_SHARE * everyone
    is_young &= people @ (x >= 65) < OLD_SHARE * everyone
    many_children_die = poisson_z(deaths @ (x < 5), HIGH_CHILD_RATE * people @ (x < 5)) > Z_LIMIT
    if not (is_young | many_children_die).any():
        return np.zeros(len(deaths), dtype=bool)
    adults = (x >= ADULTS[0]) & (x < min(ADULTS[1], x[-1]))
    usual = people @ (usual_rates(counts.ages) * adults)

    def is_below(level: float) -> Mask:
        return poisson_z(deaths @ adults, level * usual) < -Z_LIMIT

    is_unbalanced = is_young & is_below(DOUBTFUL) & (_balance(counts, deaths) < LOWEST_BALANCE)
    return np.asarray((is_young | many_children_die) & is_below(TOO_LOW) | is_unbalanced)


def _balance(counts: Counts, deaths: Floats) -> Floats:
    """The completeness by Brass's growth balance, which takes the population to be stable."""
    edges = np.arange(BALANCED_AGES[0] - 5, BALANCED_AGES[-1] + 10, 5)
    if not set(edges.tolist()) <= set(counts.ages.starts):
        return np.ones(len(deaths))
    rows = np.searchsorted(counts.ages.x, edges)
    older = tail_sums(counts.population)[:, rows]
    birthdays = (older[:, :-2] - older[:, 2:]) / 10
    entering = ratio(birthdays, older[:, 1:-1])
    dying = ratio(tail_sums(deaths)[:, rows[1:-1]], older[:, 1:-1])
    return ratio(dying.std(axis=1), entering.std(axis=1))
