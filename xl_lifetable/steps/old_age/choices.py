"""The options `model` and `model_from`. Each choice takes one table's single ages from 0."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options
from xl_lifetable.steps.old_age import kannisto, king_hardy
from xl_lifetable.steps.old_age.blend import model_weights


@dataclass(frozen=True)
class Model:
    """`run` takes the counts and the smoothed m or q, and gives the model's at the same ages."""

    description: str
    acts_on: Literal["m", "q"]
    fit_ages: tuple[int, int]
    run: Callable[[Counts, Floats, Options, list[Note]], Floats]
    latest_junction: float = np.inf


def weights_of_model(smoothed: Floats, modelled: Floats, options: Options) -> Floats:
    """The model's share at each age."""
    ages = np.arange(len(smoothed), dtype=float)
    if isinstance(options.model_from, int):
        return (ages >= options.model_from).astype(float)
    return model_weights(ages, smoothed, modelled, MODELS[options.model or ""].latest_junction)


def _kannisto(counts: Counts, smoothed: Floats, options: Options, notes: list[Note]) -> Floats:
    fit = kannisto.fit_kannisto(counts, options)
    rates = fit.rates(np.arange(len(smoothed), dtype=float))
    is_used = weights_of_model(smoothed, rates, options) > 0
    if options.kannisto == "official" and not (rates[is_used] > 0).all():
        notes.append(
            Note("The office's search gives rates below zero, so the converged fit is used.")
        )
        return _kannisto(counts, smoothed, replace(options, kannisto="converged"), notes)
    notes.extend(fit.notes)
    return rates


MODELS = {
    "kannisto": Model("m follows Kannisto's model", "m", kannisto.FIT_AGES, _kannisto),
    "king-hardy": Model(
        "q follows a Gompertz-Makeham curve by King and Hardy's sums",
        "q",
        king_hardy.FIT_AGES,
        lambda counts, smoothed, options, _: king_hardy.king_hardy(smoothed, options.fit_ages),
        latest_junction=90,
    ),
}
