"""Array types, small helpers for arrays, and a cache for functions of them."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]

_P = ParamSpec("_P")
_R = TypeVar("_R")
CACHED_FITS = 64


def ratio(top: Floats, bottom: Floats) -> Floats:
    """top / bottom, and NaN (a blank) where bottom is 0."""
    return top / np.where(bottom == 0, np.nan, bottom)


def padded(values: Floats, size: int) -> Floats:
    """Cut, or filled up with blanks, to this size."""
    return np.append(values, np.full(size, np.nan))[:size]


def alike_rows(matrix: NDArray[Any]) -> list[Ints]:
    """The numbers of a matrix's rows, in sets of equal ones."""
    if (matrix == matrix[0]).all():
        return [np.arange(len(matrix))]
    sets: dict[bytes, list[int]] = {}
    for number, row in enumerate(matrix):
        sets.setdefault(row.tobytes(), []).append(number)
    return [np.array(numbers) for numbers in sets.values()]


def cached(fit: Callable[_P, _R]) -> Callable[_P, _R]:
    """Remember the latest results of a fit to vectors, so that many cells cost one fit.

    Arguments must be positional. Results are shared, so callers must not change them.
    """

    @lru_cache(CACHED_FITS)
    def from_keys(*keys: Any) -> _R:
        arguments = [np.frombuffer(key) if isinstance(key, bytes) else key for key in keys]
        return cast("Callable[..., _R]", fit)(*arguments)

    @wraps(fit)
    def remembered(*arguments: Any) -> _R:
        return from_keys(
            *(a.astype(float).tobytes() if isinstance(a, np.ndarray) else a for a in arguments)
        )

    return cast("Callable[_P, _R]", remembered)


def tail_sums(values: Floats) -> Floats:
    """At each age, the sum from that age up."""
    return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]


def none_before(flagged: Mask) -> Mask:
    """At each age, whether no younger age is flagged."""
    return np.asarray(np.cumsum(flagged, axis=-1) == flagged)
