"""Vectors and matrices, lying either way, as lists of columns."""

from collections.abc import Iterable

import numpy as np

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.inputs.rows import Column


def as_ranges(**given: object) -> dict[str, list[Column]]:
    """Each value as columns. A matrix runs along the side that is as long as the first range."""
    ranges: dict[str, list[Column]] = {}
    along_rows = False
    size = 0
    for name, values in given.items():
        listed = (
            values
            if hasattr(values, "__len__") or not isinstance(values, Iterable)
            else list(values)
        )
        matrix = np.array(listed, dtype=object, ndmin=1)
        if matrix.ndim > 2 or not matrix.size:
            raise LifeTableError(f"{name} must be a vector, or have a column for each year.")
        matrix = matrix.reshape(len(matrix), -1)
        height, width = matrix.shape
        if not ranges:
            along_rows = height == 1 and width > 1
            size = matrix.size
        if height == 1 and size > 1:
            across = True
        elif size in (height, width) and height != width:
            across = width == size
        else:
            across = along_rows and width > 1
        ranges[name] = (matrix if across else matrix.T).tolist()
    return ranges
