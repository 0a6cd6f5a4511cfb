"""What a law of old-age mortality declares, and what follows from any fit of one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np

from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options


class Fit(Protocol):
    @property
    def notes(self) -> tuple[Note, ...]: ...
    def rates(self, ages: Floats) -> Floats:
        """m in the single years of age that start at these ages."""


@dataclass(frozen=True)
class Law:
    """It serves `model` and `closing`, for counts and for rates, in single or grouped ages.

    `fit_ages` is None if the law takes the last closed groups. `candidates` are the options that
    `match` tries. An office that fits its law to the smoothed m or q declares `graduate`.
    """

    title: str
    fit: Callable[[Counts, Options], Fit]
    fit_ages: tuple[int, int] | None = None
    options: tuple[str, ...] = ()
    candidates: tuple[Mapping[str, object], ...] = ({},)
    graduate: Callable[[Counts, Floats, Options, list[Note]], Floats] | None = None
    acts_on: Literal["m", "q"] = "m"
    latest_junction: float = np.inf

    def curve(
        self, counts: Counts, smoothed: Floats, options: Options, notes: list[Note]
    ) -> Floats:
        """At the ages of `smoothed`, which count from 0."""
        if self.graduate:
            return self.graduate(counts, smoothed, options, notes)
        fit = self.fit(counts, options)
        notes.extend(fit.notes)
        return fit.rates(np.arange(len(smoothed), dtype=float))
