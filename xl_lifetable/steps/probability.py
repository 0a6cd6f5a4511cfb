"""From the death rate to the probability of dying: the option `qx`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.identities import lived_by_survivors, mx_ax_to_qx, qx_ax_to_mx
from xl_lifetable.core.options import Options

_Rule = Callable[[Floats, Floats, Floats], Floats]


@dataclass(frozen=True)
class Conversion:
    """`to_qx` takes m, a and n, in a closed row, and `to_mx` takes q, a and n."""

    formula: str
    to_qx: _Rule
    to_mx: _Rule


CONVERSIONS = {
    "linear": Conversion("q = n m / (1 + (n − a) m)", mx_ax_to_qx, qx_ax_to_mx),
    "exponential": Conversion(
        "q = 1 − exp(−n m)", lambda m, a, n: -np.expm1(-n * m), lambda q, a, n: -np.log1p(-q) / n
    ),
    "rate": Conversion("q = m, and at most 1", lambda m, a, n: np.minimum(m, 1), lambda q, a, n: q),
}


def conversion(options: Options) -> Conversion:
    return CONVERSIONS[options.qx or "linear"]


def is_linear(options: Options) -> bool:
    return options.qx in (None, "linear")


def probabilities(mx: Floats, ax: Floats, n: Floats, options: Options) -> Floats:
    """qx, with 1 in open rows."""
    if is_linear(options):
        return mx_ax_to_qx(mx, ax, n)
    return np.where(np.isinf(n), 1.0, conversion(options).to_qx(mx, ax, lived_by_survivors(n)))


def force_of_mortality(mx: Floats, options: Options) -> Floats:
    """The constant force that gives the same q. It is infinite for a q of 1."""
    if options.qx != "rate":
        return mx
    return np.where(mx < 1, -np.log1p(-np.where(mx < 1, mx, 0)), np.inf)


def single_age_rates(qx: Floats, options: Options) -> Floats:
    """The rates that give these q, at single ages above 0."""
    rule = conversion(options)
    if is_linear(options) and options.ax == "constant-force":
        rule = CONVERSIONS["exponential"]
    return rule.to_mx(qx, np.array(0.5), np.array(1.0))


def constant_force_ax(mx: Floats, n: Floats) -> Floats:
    """ax under a constant force of mortality, in closed rows."""
    hazard = n * mx
    small = np.minimum(hazard, 0.01)
    large = np.maximum(hazard, 0.01)
    # The exact form cancels near 0, so its series takes over there.
    series = 1 / 2 - small / 12 + small**3 / 720
    exact = 1 / large + np.exp(-large) / np.expm1(-large)
    return n * np.where(hazard < 0.01, series, exact)
