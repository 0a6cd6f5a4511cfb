"""Infancy: a measured q0, and rules for the years lived by those who die before age 5."""

from collections.abc import Mapping

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.steps.probability import (
    constant_force_ax,
    conversion,
    force_of_mortality,
    is_linear,
)

# Straight pieces, as (the m0 or q0 at which it starts, intercept, slope).
Rule = Mapping[Sex, tuple[tuple[float, float, float], ...]]

A0_BY_M0: dict[str, Rule] = {
    "coale-demeny": {
        "male": ((0, 0.045, 2.684), (0.107, 0.330, 0)),
        "female": ((0, 0.053, 2.800), (0.107, 0.350, 0)),
    },
    "andreev-kingkade": {
        "male": ((0, 0.14929, -1.99545), (0.0230, 0.02832, 3.26021), (0.08307, 0.29915, 0)),
        "female": ((0, 0.14903, -2.05527), (0.01724, 0.04667, 3.88089), (0.06891, 0.31411, 0)),
    },
}
A1_BY_M0: Rule = {
    "male": ((0, 1.651, -2.816), (0.107, 1.352, 0)),
    "female": ((0, 1.522, -1.518), (0.107, 1.361, 0)),
}
A0_BY_Q0: Rule = {
    "male": ((0, 0.0425, 2.875), (0.1, 0.33, 0)),
    "female": ((0, 0.05, 3), (0.1, 0.35, 0)),
}
A1_BY_Q0: Rule = {
    "male": ((0, 1.653, -3.013), (0.1, 1.352, 0)),
    "female": ((0, 1.524, -1.627), (0.1, 1.361, 0)),
}
Q0_ROUNDS = 9  # Each gains more than a digit and a half.
INFANT_SHARE = 0.8  # of deaths under 5
DAYS_PER_YEAR = 365
_ONE_YEAR = np.array(1.0)


def measured_q0(counts: Counts, options: Options) -> Floats | None:
    """The option q0, or else the year's infant deaths over its births, for each table."""
    infants = counts.deaths[..., 0]
    if isinstance(options.q0, float):
        return np.full_like(infants, options.q0)
    if options.births is None:
        if options.is_given("q0"):
            raise LifeTableError("q0=births needs the number of births. Give the option births.")
        return None
    if ((q0 := infants / counts.years / options.births) >= 1).any():
        raise LifeTableError("There are more infant deaths than births. Check births.")
    return np.asarray(q0)


def infant_ax(
    m0: Floats, sex: Sex, options: Options, default: float | str, q0: Floats | None = None
) -> Floats:
    """a0, by the option or else by `default`. `q0` is the measured one, if there is one."""
    a0 = default if options.a0 is None else options.a0
    sex = options.infant_sex or sex
    if not isinstance(a0, str):
        return 0 * m0 + a0
    if a0 in A0_BY_M0:
        return apply_rule(A0_BY_M0[a0], m0, sex)
    if a0 == "constant-force":
        force = force_of_mortality(m0, options) if q0 is None else -np.log1p(-q0)
        return constant_force_ax(force, _ONE_YEAR)
    return apply_rule(A0_BY_Q0, _settled_q0(m0, sex, options) if q0 is None else q0, sex)


def child_ax(m0: Floats, sex: Sex, options: Options, q0: Floats | None = None) -> Floats:
    """4a1, for ages 1-4."""
    sex = options.infant_sex or sex
    if options.a0 != "coale-demeny-q0":
        return apply_rule(A1_BY_M0, m0, sex)
    return apply_rule(A1_BY_Q0, _settled_q0(m0, sex, options) if q0 is None else q0, sex)


def under_five_ax(rate: Floats, sex: Sex) -> Floats:
    """5a0, for ages 0-4: Coale and Demeny's two values, weighted by a usual split of the deaths."""
    m0 = 5 * rate * INFANT_SHARE
    infants = apply_rule(A0_BY_M0["coale-demeny"], m0, sex)
    return INFANT_SHARE * infants + (1 - INFANT_SHARE) * (1 + apply_rule(A1_BY_M0, m0, sex))


def observed_a0(days: Floats) -> float:
    return float(days.mean() / DAYS_PER_YEAR)


def apply_rule(rule: Rule, level: Floats, sex: Sex) -> Floats:
    if sex == "total":
        return (apply_rule(rule, level, "male") + apply_rule(rule, level, "female")) / 2
    (_, intercept, slope), *later = rule[sex]
    years = intercept + slope * level
    for start, intercept, slope in later:
        years = np.where(level >= start, intercept + slope * level, years)
    return years


def _settled_q0(m0: Floats, sex: Sex, options: Options) -> Floats:
    """Under the linear formula, q0 and a0 depend on each other."""
    q0 = m0
    for _ in range(Q0_ROUNDS if is_linear(options) else 1):
        q0 = conversion(options).to_qx(m0, apply_rule(A0_BY_Q0, q0, sex), _ONE_YEAR)
    return q0
