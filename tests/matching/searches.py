"""Synthetic counts, and a trial with the options that made their table."""

import numpy as np

from tests.support import synthetic, town
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.matching.search.trials import Basis, Trial
from xl_lifetable.methods.catalogue import METHODS

TOWN = {"a0": 0.15, "a1": 1.5, "ax": "midpoint"}
COUNTRY = {"a0": 0.15, "open_age": 100}


def counts_of(ages, deaths, people):
    return Counts(
        AgeGroups(tuple(map(int, ages))), np.array(deaths, float), np.array(people, float)
    )


def trial(table):
    """With the options that made it."""
    data, options = (synthetic(), COUNTRY) if table.ages.is_single else (town(), TOWN)
    return Trial.of(table, Basis(counts_of(*data), "total"), METHODS["standard"], options)
