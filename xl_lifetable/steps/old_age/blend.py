"""The Czech office's transition from smoothed rates to model rates."""

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.errors import NoSolutionError

EARLIEST_JUNCTION = 75
REACH = 4  # years on either side of the junction


def model_weights(ages: Floats, smoothed: Floats, model: Floats, latest: float = np.inf) -> Floats:
    """The model's share at each age: a half where the two curves are closest."""
    last = ages[~np.isnan(smoothed)].max(initial=0)
    gaps = np.abs(smoothed - model)
    candidates = (ages >= EARLIEST_JUNCTION) & (ages <= min(last - REACH, latest)) & ~np.isnan(gaps)
    if not candidates.any():
        raise NoSolutionError(
            f"The transition to the model needs rates up to age {EARLIEST_JUNCTION + REACH}, but "
            f"they end at {last:g}. Pool more years, or use the standard method."
        )
    junction = ages[candidates][gaps[candidates].argmin()]
    return np.asarray(((ages - junction + REACH + 1) / (2 * REACH + 2)).clip(0, 1))


def weights_of_model(
    smoothed: Floats, model: Floats, start: object, latest: float = np.inf
) -> Floats:
    """By single age from 0. `start` is the option `model_from`."""
    ages = np.arange(len(smoothed), dtype=float)
    if isinstance(start, int):
        return (ages >= start).astype(float)
    return model_weights(ages, smoothed, model, latest)


def blend(smoothed: Floats, model: Floats, weights: Floats) -> Floats:
    """A curve may be blank where it has no weight."""
    mixed = (1 - weights) * smoothed + weights * model
    return np.where(weights == 0, smoothed, np.where(weights == 1, model, mixed))
