"""The options, and the values at age 0, that a published table suggests."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import A0_RULES, AX_RULES, RADIX
from xl_lifetable.matching.published import Published
from xl_lifetable.methods.method import Method

Settings = dict[str, object]
_CHOICES: dict[str, Sequence[object]] = {
    "ax": AX_RULES,
    "closing": ("rate", "kannisto", "truncated"),
}


def settings_for(
    published: Published, counts: Counts, method: Method, fixed: Settings
) -> Iterator[Settings]:
    """Every combination of the options that change more than age 0. None is the default."""
    top, is_single = published.ages.starts[-1], counts.ages.is_single
    axes: dict[str, Sequence[object]] = {key: (None, *values) for key, values in _CHOICES.items()}
    axes["radix"] = _radices(published)
    axes["abridged"] = [True if is_single and not published.ages.is_single else None]
    axes["open_age"] = (None, top) if top < counts.ages.starts[-1] else (None,)
    if method.name == "standard":
        axes["closing"] = (None, "kannisto", "truncated")
    if method.name == "czso":
        axes["kannisto"] = (None, "converged")
    if method.needs_both_sexes and not counts.sexes:
        axes["model_from"] = (None, *range(80, 96))
    axes = {
        key: values
        for key, values in axes.items()
        if key in method.all_options and key not in fixed
    }
    combinations = (
        dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())
    )
    settings = (
        {key: value for key, value in one.items() if value is not None} for one in combinations
    )
    return iter(sorted(settings, key=len))


def _radices(published: Published) -> list[float | None]:
    """l0 as printed, and the power of ten that it would be if it were misprinted."""
    if not (first := published.at("lx", 0)) > 0:
        return [None]
    round_one = 10.0 ** round(math.log10(first))
    values = (round_one, first) if abs(first / round_one - 1) < 0.01 else (first, round_one)
    return [None if value == RADIX else value for value in dict.fromkeys(values)]


def a0_values(published: Published, table: Columns) -> Iterator[float | str]:
    """A named rule, and then the shortest number that fits."""
    if published.ages.starts[:2] != (0, 1):
        return
    yield from A0_RULES
    yield from (tenths / 10 for tenths in range(1, 6))
    deaths = table["dx"][0]
    estimates = (published.at("nLx", 0) - table["lx"][1]) / deaths, published.at("ax", 0)
    born, survivors = published.at("lx", 0), published.at("lx", 1)
    exact = (published.at("nLx", 0) - survivors) / (born - survivors or np.nan)
    near = next((value for value in (*estimates, exact) if 0 <= value <= 1), None)
    if near is None:
        yield from (hundredths / 100 for hundredths in range(1, 50))
        return
    for digits, reach in ((2, 2), (3, 6), (4, 8)):
        for step in sorted(range(-reach, reach + 1), key=abs):
            yield round(round(float(near), digits) + step / 10**digits, digits)
    yield from (round(float(exact), digits) for digits in range(3, 13) if 0 <= exact <= 1)


def q0_values(published: Published, table: Columns) -> Iterator[float | str]:
    """The printed q0, and the shortest that also gives the printed survivors."""
    if published.ages.starts[:2] != (0, 1):
        return
    if (printed := published.at("qx", 0)) < 1:
        yield printed
    # From age 1 these columns are in proportion to 1 - q0, so each cell bounds it.
    lows, highs = [-np.inf], [np.inf]
    for key in published.columns.keys() & {"lx", "dx", "nLx", "Tx"}:
        ours = published.aligned(table, key)[1:] / (1 - table["qx"][0])
        theirs, margin = published.columns[key][1:], published.margin(key)[1:]
        known = (ours > 0) & ~np.isnan(theirs)
        lows += (1 - (theirs + margin)[known] / ours[known]).tolist()
        highs += (1 - (theirs - margin)[known] / ours[known]).tolist()
    if 0 < (low := max(lows)) < (high := min(highs)) < 1:
        inside = (round((low + high) / 2, digits) for digits in range(3, 16))
        yield from itertools.islice((v for v in inside if low < v < high), 3)
