"""Seeded inputs that crowd around each rule's limits. A sweep yields what is made of them.

`python -m tests.stability.sweeps NAME` prints one, so that two commits can be compared.
"""

import inspect
import zlib
from dataclasses import astuple, is_dataclass

import numpy as np

from tests.stability.sweeps import checks, inputs, searches, tables

SWEEPS = {
    name.removeprefix("sweep_"): sweep
    for module in (checks, inputs, searches, tables)
    for name, sweep in inspect.getmembers(module)
    if name.startswith("sweep_")
}


def results(name):
    """RandomState has the same stream in every version of numpy."""
    return SWEEPS[name](np.random.RandomState(zlib.crc32(name.encode())))


def flattened(value):
    value = value.tolist() if hasattr(value, "tolist") else value
    value = astuple(value) if is_dataclass(value) else value
    if isinstance(value, dict):
        value = list(value.items())
    if isinstance(value, list | tuple):
        yield len(value)
        for item in value:
            yield from flattened(item)
    else:
        yield value


def fingerprint(name):
    """A checksum of all but the figures, and a sum that any figure moves."""
    words, figures = [], []
    for item in flattened(list(results(name))):
        (figures if isinstance(item, float) and np.isfinite(item) else words).append(item)
    weights = 1 + np.arange(len(figures)) % 7
    return zlib.crc32(repr(words).encode()), float(np.arcsinh(np.multiply(figures, 10)) @ weights)
