"""Random but lifelike counts, and slips in them."""

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError

LAST_AGES = (39, 40, 59, 60, 70, 74, 75, 79, 80, 84, 85, 86, 89, 90, 91, 95, 99, 100, 105, 106, 110)


def outcome(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except LifeTableError as error:
        return f"{type(error).__name__}: {error}"


def pick(rng, *choices):
    return choices[rng.randint(len(choices))]


def factor(rng, spread, size=None):
    return np.exp(rng.normal(0, spread, size))


def any_ages(rng):
    last, step = pick(rng, *LAST_AGES), pick(rng, 1, 1, 1, 5, 5, 5, 10)
    starts = sorted({*pick(rng, [1], [1], []), *range(0, last + 1, step)})
    first = pick(
        rng, *[0] * 7, 1, 2, len(starts) // 4, *(max(len(starts) - n, 0) for n in (3, 4, 5))
    )
    starts = tuple(starts[first:])
    return AgeGroups(starts, pick(rng, None, None, np.inf, np.inf, starts[-1] + step))


def any_counts(rng, ages, tables, births=(1.5, 6.5)):
    """A stack of populations of any size and level, in some of which the last row is not open."""
    x, shape = np.arange(121), (tables, 1)
    children = 10 ** rng.uniform(-3, -0.8, shape) * np.exp(-x / rng.uniform(0.3, 3, shape))
    old = 1 / (1 + np.exp(rng.uniform(0.08, 0.14, shape) * (rng.uniform(95, 110, shape) - x)))
    rates = children + 10 ** rng.uniform(-4.2, -2.8, shape) + old
    people = 10 ** rng.uniform(*births, shape) * np.exp(rates / 2 - np.cumsum(rates, axis=1))
    is_cut = ages.is_closed | ((ages.end is None) & (rng.rand(*shape) < 0.4))
    people *= ~(is_cut & (x >= ages.x[-1] + ages.closed_widths[-1]))
    deaths, people = (np.add.reduceat(v, ages.starts, axis=1) for v in (rates * people, people))
    return Counts(ages, rng.poisson(deaths) * 1.0, np.ceil(people))


def with_slips(rng, values, share=0.5, spread=1.0):
    """In that share of the tables, one row is off. It is often one of the first or the last."""
    values, (tables, size) = values.copy(), values.shape
    rows = np.where(rng.rand(tables) < 0.5, rng.randint(-3, 4, tables), rng.randint(0, 99, tables))
    values[np.arange(tables), rows % size] *= factor(rng, spread, tables) ** (
        rng.rand(tables) < share
    )
    return values.round()
