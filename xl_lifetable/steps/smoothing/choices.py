"""The option `smoothing`. Each choice takes one table's single ages from 0."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xl_lifetable.core.arrays import Floats, padded
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import KNOT_OPTIONS, WHITTAKER_OPTIONS, Options
from xl_lifetable.steps.smoothing.freeknot_notes import graduate_by_free_knots
from xl_lifetable.steps.smoothing.king import king
from xl_lifetable.steps.smoothing.moving_average import moving_average
from xl_lifetable.steps.smoothing.pspline import adaptive_pspline
from xl_lifetable.steps.smoothing.whittaker import whittaker


@dataclass(frozen=True)
class Smoother:
    """`run` takes the counts and the raw m or q, padded with blanks to the ages wanted."""

    description: str
    acts_on: Literal["m", "q"]
    run: Callable[[Counts, Floats, Options, list[Note]], Floats]
    reaches_all_ages: bool = False  # Whether it has an old-age curve of its own.
    options: tuple[str, ...] = ()
    is_slow: bool = False  # Then `match` tries it only if the user names it.
    has_formula: bool = False  # Whether plain formulas can give it.


def _ages(raw: Floats) -> Floats:
    return np.arange(len(raw), dtype=float)


SMOOTHERS = {
    "none": Smoother(
        "the rates are not smoothed", "m", lambda counts, raw, *_: raw, has_formula=True
    ),
    "pspline": Smoother(
        "m is smoothed by adaptive P-splines",
        "m",
        lambda counts, raw, *_: adaptive_pspline(counts.ages.x, *counts.both).rates(_ages(raw)),
    ),
    "freeknot": Smoother(
        "ln m is smoothed by a cubic spline with free knots",
        "m",
        lambda counts, raw, options, notes: graduate_by_free_knots(raw, options, notes),
        options=KNOT_OPTIONS,
        is_slow=True,
    ),
    "moving-7": Smoother(
        "q is smoothed from age 4 by a moving average of seven ages",
        "q",
        lambda counts, raw, *_: moving_average(raw),
        has_formula=True,
    ),
    "king": Smoother(
        "q is graduated by King's pivots, with a parabola at old ages",
        "q",
        lambda counts, raw, *_: king(counts, raw, _ages(raw)),
        reaches_all_ages=True,
    ),
    "whittaker": Smoother(
        "ln m is smoothed from age 1 by Whittaker and Henderson's method",
        "m",
        lambda counts, raw, options, notes: padded(whittaker(counts, options, notes), len(raw)),
        options=WHITTAKER_OPTIONS,
    ),
}
