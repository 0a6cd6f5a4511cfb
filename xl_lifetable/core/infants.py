"""Empirical rules for the years lived by those who die before age 5, from the infant rate m0."""

from collections.abc import Mapping

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.options import Sex

# Straight pieces, as (the m0 at which it starts, intercept, slope).
Rule = Mapping[Sex, tuple[tuple[float, float, float], ...]]

A0_RULES: dict[str, Rule] = {
    "coale-demeny": {
        "male": ((0, 0.045, 2.684), (0.107, 0.330, 0)),
        "female": ((0, 0.053, 2.800), (0.107, 0.350, 0)),
    },
    "andreev-kingkade": {
        "male": ((0, 0.14929, -1.99545), (0.0230, 0.02832, 3.26021), (0.08307, 0.29915, 0)),
        "female": ((0, 0.14903, -2.05527), (0.01724, 0.04667, 3.88089), (0.06891, 0.31411, 0)),
    },
}
COALE_DEMENY_4A1: Rule = {
    "male": ((0, 1.651, -2.816), (0.107, 1.352, 0)),
    "female": ((0, 1.522, -1.518), (0.107, 1.361, 0)),
}
INFANT_SHARE = 0.8  # of deaths under 5
DAYS_PER_YEAR = 365


def infant_ax(m0: Floats, sex: Sex, a0: float | str) -> Floats:
    """a0, given as a number or as a rule's name."""
    return _apply(A0_RULES[a0], m0, sex) if isinstance(a0, str) else np.full_like(m0, a0)


def child_ax(m0: Floats, sex: Sex) -> Floats:
    """4a1, for ages 1-4."""
    return _apply(COALE_DEMENY_4A1, m0, sex)


def under_five_ax(rate: Floats, sex: Sex) -> Floats:
    """5a0, for ages 0-4: Coale and Demeny's two values, weighted by a usual split of the deaths."""
    m0 = 5 * rate * INFANT_SHARE
    infants, children = infant_ax(m0, sex, "coale-demeny"), 1 + child_ax(m0, sex)
    return INFANT_SHARE * infants + (1 - INFANT_SHARE) * children


def observed_a0(days: Floats) -> float:
    return float(days.mean() / DAYS_PER_YEAR)


def _apply(rule: Rule, m0: Floats, sex: Sex) -> Floats:
    if sex == "total":
        return (_apply(rule, m0, "male") + _apply(rule, m0, "female")) / 2
    starts, intercepts, slopes = np.array(rule[sex]).T
    piece = np.searchsorted(starts, m0, side="right") - 1
    return np.asarray(intercepts[piece] + slopes[piece] * m0)
