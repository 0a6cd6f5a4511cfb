"""Checks of rates and ax that were given rather than counted."""

import numpy as np

from xl_lifetable.checks.open_interval import cut_short_warning, rates_are_cut_short
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import OLD_AGE
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options

HIGHEST_MEDIAN_RATE = 0.5  # Above it, the rates must be per 100 or per 1,000.
LONE_RATE_FACTOR = 5


def check_given_rates(ages: AgeGroups, mx: Floats, options: Options) -> list[Note]:
    notes: list[Note] = []
    if (high := (mx >= 1) & (ages.x <= OLD_AGE)).any():
        notes.append(_per_thousand(f" at {ages.named(high)}"))
    elif _look_like_probabilities(ages, mx):
        notes.append(
            warning("The rates look like probabilities of dying, qx. Give mx, or use LT_FROM_QX.")
        )
    elif options.closing in (None, "rate") and rates_are_cut_short(ages, mx):
        notes.append(cut_short_warning(ages))
    # Without counts, chance cannot be judged. It is small only where many adults die.
    own = mx[1:-1]
    least, most = np.sort([mx[:-2], mx[2:]], axis=0)
    apart = (own > LONE_RATE_FACTOR * most) | (own * LONE_RATE_FACTOR < least)
    is_telling = (
        (ages.x[1:-1] >= 45) & (ages.x[1:-1] < 95) & (least > 0) & (mx[ages.x < 95] > 0).all()
    )
    if (odd := np.pad(apart & is_telling, 1)).any():
        notes.append(
            warning(
                f"The rate at {ages.named(odd)} is far from those on both sides. Check for a "
                "digit lost or added."
            )
        )
    return notes


def _look_like_probabilities(ages: AgeGroups, mx: Floats) -> bool:
    """Whether these are qx, which ends in 1, and in five-year groups is five times too high."""
    at_70 = mx[(ages.x >= 65) & (ages.x < 75) & (ages.widths >= 5) & np.isfinite(ages.widths)]
    at_20 = mx[(ages.x >= 15) & (ages.x < 30)]
    is_too_high = len(at_70) > 0 and len(at_20) > 0 and at_70.mean() > max(0.1, 25 * at_20.mean())
    return bool(
        len(mx) > 4 and ((mx[-1] == 1 and mx[-2] < 0.9 and ages.starts[-1] <= 105) or is_too_high)
    )


def check_rates_without_ages(mx: Floats) -> list[Note]:
    return [_per_thousand("")] if len(mx) > 10 and np.median(mx) > HIGHEST_MEDIAN_RATE else []


def check_given_ax(ax: Floats, n: Floats) -> list[Note]:
    """Warn if ax is a share of the interval, as Chiang and public health offices write it."""
    wide = ax[np.isfinite(n) & (n > 2) & ~np.isnan(ax)]
    if not len(wide) or wide.max() > 1:
        return []
    return [
        warning(
            "ax is at most 1 in every wide group, so it looks like a share of the interval. It "
            "must be in years: multiply it by n."
        )
    ]


def _per_thousand(place: str) -> Note:
    return warning(
        f"The rates are far too high{place}: they look as if per 100, 1,000 or 100,000. Give "
        "deaths per person."
    )
