"""A last row without a label, taken as open, that is really one more closed group."""

import numpy as np

from xl_lifetable.checks.pattern import AGEING, usual_expectancy
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, Mask, ratio
from xl_lifetable.core.counts import CENTENARIAN, Counts
from xl_lifetable.core.notes import Note, warning

FEWEST_PEOPLE = 10  # With fewer, there may be nobody older.
# How far sound tables stray from Gompertz's law, in logarithms, apart from chance.
RATE_SPREAD = 0.085
SIZE_SPREAD = 0.2
OLDEST_TELLING = 85  # Above this, the open row of a district can be as short as a closed one.
CLEAR_EVIDENCE = 1.0  # as a log of the odds


def cut_short_warning(ages: AgeGroups) -> Note:
    last = ages.starts[-1]
    return warning(
        f"The last row, {last}, looks like a closed group: the oldest ages seem to be missing. "
        f"Add them. If the row does hold them all, label it {last}+."
    )


def counts_are_cut_short(counts: Counts) -> Mask:
    """For each table of a stack, whether its unlabelled last row looks like a closed group."""
    ages = counts.ages
    deaths, population = counts.both
    if not _is_in_doubt(ages):
        return np.zeros(len(deaths), dtype=bool)
    if ages.is_single:
        return np.asarray((population[:, -1] >= FEWEST_PEOPLE) & (not ages.is_open))
    rates = counts.rates
    width = ages.closed_widths[-1]
    closed_rate, open_rate = _expected_rates(ages, rates)
    poisson_variance = 1 / (deaths[:, -1] + 0.5) + 1 / (deaths[:, -2] + 0.5)
    by_rate = _evidence(rates[:, -1], closed_rate, open_rate, RATE_SPREAD**2 + poisson_variance)
    entering = population[:, -2] / width * np.exp(-rates[:, -2] * width * 0.55)
    closed_size = entering * -np.expm1(-closed_rate * width) / closed_rate
    open_size = entering / open_rate
    by_size = _evidence(
        population[:, -1],
        closed_size,
        0.85 * open_size,
        SIZE_SPREAD**2 + 1 / (population[:, -1] + 0.5),
    )
    # The older the row, the less it matters and the harder it is to tell.
    needed = CLEAR_EVIDENCE + max(ages.starts[-1] - OLDEST_TELLING, 0) / 3
    return np.asarray((by_rate + by_size > needed) & (population[:, -1] >= FEWEST_PEOPLE))


def rates_are_cut_short(ages: AgeGroups, mx: Floats) -> bool:
    return _is_in_doubt(ages) and evidence_of_closed_row(ages, mx) > CLEAR_EVIDENCE


def evidence_of_closed_row(ages: AgeGroups, mx: Floats) -> float:
    """The log of the odds, from one table's rates."""
    closed_rate, open_rate = _expected_rates(ages, mx[None])
    return float(_evidence(mx[-1:], closed_rate, open_rate, 2 * RATE_SPREAD**2)[0])


def _is_in_doubt(ages: AgeGroups) -> bool:
    return ages.end is None and len(ages) > 3 and ages.starts[-1] < CENTENARIAN


def _expected_rates(ages: AgeGroups, rates: Floats) -> tuple[Floats, Floats]:
    """The last row's rate if it is closed, and if it is open, going by the rows before it."""
    width = ages.closed_widths[-1]
    rows = min(3, len(ages) - 1) if ages.is_single else 1
    before = np.maximum(rates[:, -1 - rows : -1].mean(axis=1), 1e-9)
    rise = AGEING * (1 - np.minimum(before, 0.9))  # It slows as the rate nears 1.
    force = before * np.exp(rise * width * rows / 2)
    return force * np.exp(rise * width / 2), 1 / usual_expectancy(force)


def _evidence(seen: Floats, if_closed: Floats, if_open: Floats, variance: Floats | float) -> Floats:
    """The log of the odds on a closed row, with errors that are normal in the logarithm."""
    from_closed, from_open = (np.log(ratio(seen + 1e-12, v)) for v in (if_closed, if_open))
    return np.asarray((from_open**2 - from_closed**2) / (2 * variance))


def person_years_are_cut_short(ages: AgeGroups, lx: Floats, nLx: Floats) -> bool:
    """Whether a finished table's last row lives no longer than one more closed row would."""
    if not _is_in_doubt(ages) or ages.starts[-1] > OLDEST_TELLING or lx[-1] == 0:
        return False
    width = ages.closed_widths[-1]
    years = nLx[-1] / lx[-1]
    rate = _expected_rates(ages, ratio(-np.diff(lx, append=0), nLx)[None])[0][0]
    if_closed = -np.expm1(-rate * width) / rate
    return bool(years <= width and abs(years / if_closed - 1) < 0.04)
