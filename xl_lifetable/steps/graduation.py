"""Smoothing, then the old-age model: from one table's counts to its curve of m or q."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from xl_lifetable.checks.fit import MODELLED_FROM, check_fit, check_model
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, padded
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options
from xl_lifetable.steps.conflicts import uses
from xl_lifetable.steps.old_age.blend import blend, weights_of_model
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.probability import CONVERSIONS, conversion, is_linear, single_age_rates
from xl_lifetable.steps.smoothing.choices import SMOOTHERS

LOWEST_CREDIBLE_RATE = 1e-6
HIGHEST_QX = 0.999  # A modelled q stays below 1, so that the table goes on.


@dataclass(frozen=True)
class Curve:
    """By single age from 0. It is held as whichever of m and q the last step gave."""

    values: Floats
    kind: Literal["m", "q"]
    options: Options

    def as_(self, kind: Literal["m", "q"]) -> Floats:
        if kind == self.kind:
            return self.values
        if kind == "m":
            return single_age_rates(self.values, self.options)
        # As in the table itself, a constant force takes over where the linear q would reach 1.
        qx = conversion(self.options).to_qx(self.values, np.array(0.5), np.array(1.0))
        is_forced = is_linear(self.options) & ((qx >= 1) | (self.options.ax == "constant-force"))
        by_force = CONVERSIONS["exponential"].to_qx(self.values, qx, np.array(1.0))
        return np.where(is_forced, by_force, qx)


def graduate(counts: Counts, size: int, options: Options, notes: list[Note]) -> Columns:
    """`mx` at ages from 0 up to `size`, the series behind it, and `qx` if the steps gave q."""
    ages = AgeGroups(tuple(range(size)))
    raw = Curve(padded(counts.rates, size), "m", options)
    smoother = SMOOTHERS[options.smoothing or "none"]
    smoothed = smoother.run(counts, raw.as_(smoother.acts_on), options, notes)
    curve = _within_range(Curve(smoothed, smoother.acts_on, options), ages, notes)
    columns = {"mx_smoothed": curve.as_("m")} if uses(options, "smoothing") else {}

    if model := LAWS.get(options.model):
        modelled = model.curve(counts, curve.as_(model.acts_on), options, notes)
        before = _up_to_first_blank(curve.as_(model.acts_on))
        weights = weights_of_model(before, modelled, options.model_from, model.latest_junction)
        mixed = blend(before, modelled, weights)
        curve = _within_range(Curve(mixed, model.acts_on, options), ages, notes)
        capped = np.minimum(modelled, HIGHEST_QX) if model.acts_on == "q" else modelled
        columns["mx_model"] = Curve(capped, model.acts_on, options).as_("m")

    mx = np.append(raw.values[0], curve.as_("m")[1:])
    if (blank := np.isnan(mx)).any():
        remedy = "Lower model_from" if model else "Lower open_age, or add a model"
        raise NoSolutionError(
            f"There is no population, and so no rate, at {ages.named(blank)}. {remedy}."
        )
    _check(counts, ages, mx, options, notes)
    qx = np.append(np.nan, curve.values[1:]) if curve.kind == "q" else mx * np.nan
    return columns | {"mx": mx, "qx": qx}


def _up_to_first_blank(values: Floats) -> Floats:
    """Stray rates above an age without people must not draw the junction to them."""
    is_beyond = np.append(False, np.isnan(values[1:]).cumsum() > 0)
    return np.where(is_beyond, np.nan, values)


def _within_range(curve: Curve, ages: AgeGroups, notes: list[Note]) -> Curve:
    values = curve.values.clip(0, HIGHEST_QX if curve.kind == "q" else None)
    ages.note(
        [notes],
        ((values != curve.values) & ~np.isnan(values) & (ages.x > 0))[None],
        f"The graduated {curve.kind} is below 0 or too high at {{}}, and is replaced by the "
        "nearest possible value. Pool more years.",
        warning,
    )
    return Curve(values, curve.kind, curve.options)


def _check(
    counts: Counts, ages: AgeGroups, mx: Floats, options: Options, notes: list[Note]
) -> None:
    if options.smoothing == "pspline":
        ages.note(
            [notes],
            ((mx < LOWEST_CREDIBLE_RATE) & (ages.x > 0))[None],
            "The smoothed rates fall almost to zero at {}, because there are too few deaths. Pool "
            "more years.",
            warning,
        )
    of_model = []
    if uses(options, "model"):
        stalled = "The office's search may have stopped too early: compare with kannisto=converged."
        remedy = (
            stalled if options.kannisto == "official" else "Check the counts, or widen fit_ages."
        )
        of_model = check_model(counts, mx, remedy)
    if uses(options, "smoothing"):  # Where the model is at fault, the counts are not to blame.
        notes.extend(check_fit(counts, mx[:MODELLED_FROM] if of_model else mx))
    notes.extend(of_model)
