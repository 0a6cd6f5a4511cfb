"""Healthy life expectancy by Sullivan's method."""

import numpy as np

from xl_lifetable.analysis.confidence import limits_from
from xl_lifetable.analysis.survivors import Survivors
from xl_lifetable.core.arrays import Floats, ratio, tail_sums
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.identities import lived_by_survivors


def sullivan(
    table: Survivors,
    healthy: Floats,
    survey_size: Floats | None,
    deaths: Floats | None,
    level: float,
) -> Columns:
    """Healthy life expectancy: each row's person-years count in proportion to its healthy share."""
    hle = tail_sums(table.nLx * healthy) / table.lx
    columns = {
        "age": table.ages.x,
        "ex": table.ex,
        "hle": hle,
        "ule": table.ex - hle,
        "percent": 100 * hle / table.ex,
    }
    if survey_size is None:
        return columns
    variance = _survey_variance(table.nLx, healthy, survey_size)
    if deaths is not None:
        variance = variance + _mortality_variance(table, healthy, hle, deaths)
    error = np.sqrt(variance) / table.lx
    return columns | limits_from(hle, error, level, "hle") | {"hle_se": error}


def _survey_variance(nLx: Floats, healthy: Floats, size: Floats) -> Floats:
    """The survey's variance. Neighbouring rows with the same share and size are one age band."""
    band = np.append(0, np.cumsum((np.diff(healthy) != 0) | (np.diff(size) != 0)))
    lived = np.append(tail_sums(nLx), 0)
    ends = np.searchsorted(band, band, side="right")
    rest_of_band = (lived[:-1] - lived[ends]) ** 2 * np.nan_to_num(
        ratio(healthy * (1 - healthy), size)
    )
    whole_bands = np.where(np.diff(band, prepend=-1) > 0, rest_of_band, 0)
    return np.asarray(rest_of_band + np.append(tail_sums(whole_bands), 0)[ends])


def _mortality_variance(table: Survivors, healthy: Floats, hle: Floats, deaths: Floats) -> Floats:
    lost = (lived_by_survivors(table.n) - table.credible_ax) * healthy + np.append(hle[1:], 0)
    closed = (table.lx * lost * table.qx) ** 2 * (1 - table.qx)
    per_death = np.where(np.isinf(table.n), (table.nLx * healthy) ** 2, closed)
    return tail_sums(np.nan_to_num(ratio(per_death, deaths)))
