"""Each step's choices, tried on the rows that show that step. The choices are the options' own."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import CHOICES, PLAIN_CLOSINGS, RADIX
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.read_off import best_range, implied_ax, implied_qx, shortest_first
from xl_lifetable.matching.search.trials import FEW_ROWS, INNER, Basis, Settings, Trial
from xl_lifetable.methods.method import Method
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.smoothing.choices import SMOOTHERS

YOUNG = slice(2, 70)  # No old-age model reaches these rows.
EARLIER_STARTS = 4  # Rounding can hide a model's first ages.
NUMBERS_TO_READ_OFF = ("", "a0", "q0", "q0 a0", "a1", "a1 a0", "a1 q0", "a1 q0 a0")
INFANT_ROWS = slice(2)
FIRST_MODELLED_ROW = 40  # A misfit at younger ages is no old-age model.
OPEN_WIDTHS = (1, 5, 10)
# Where the search for a number starts, if the table does not imply it.
USUAL_EXPOSURE = 0.3
USUAL_OPEN_EX = 3
USUAL_INFANT_AX = 0.3
USUAL_Q0 = 0.005
NOISE_IN_CELLS = 5  # A number that mends fewer cells may do so by luck.


@dataclass
class Search:
    """For one table, its counts and one method. The options in `fixed` are the user's."""

    published: Published
    basis: Basis
    method: Method
    fixed: Settings
    failure: LifeTableError = field(default_factory=LifeTableError)

    def run(self, is_whole: bool) -> Trial | None:
        """Unless `is_whole`, the method's own steps stand, and only its measured figures are
        sought."""
        starts = (self.calculate(options) for options in self.shapes(is_whole))
        best = max(filter(None, starts), key=lambda trial: trial.score(INNER), default=None)
        if best is None:
            return None
        if is_whole:
            best = self._graduation(self._min_exposure(self._probability(best)))
            best = self._closing(self._given_ax(best))
        elif not best.is_explained():
            return best
        found = self._ends(best, is_whole)
        # Under a constant force, the linear and the exponential q differ only in the infants' rows.
        if found.misses and is_whole and best.options.get("ax") == "constant-force":
            twin = self.calculate(best.options | {"qx": "exponential"}) or best
            found = min(found, self._ends(twin, is_whole), key=lambda trial: trial.misses)
        return found

    def _ends(self, best: Trial, is_whole: bool) -> Trial:
        for _ in range(2):  # The closing and the infants each move all of Tx.
            if best.misses:
                best = self._infants(best, is_whole)
            if best.misses and is_whole and best.is_explained():
                last_ex = self.published.at("ex", -1) or best.table["ex"][-1]
                best = self._number(best, "closing", last_ex)
        return self._best(best, _rounder(best.options), lambda trial: not trial.misses)

    def calculate(self, options: Settings) -> Trial | None:
        given = {key: value for key, value in (options | self.fixed).items() if value is not None}
        try:
            return Trial.of(self.published, self.basis, self.method, given)
        except LifeTableError as error:
            self.failure = error
            return None

    def _best(
        self, best: Trial, changes: Iterable[Mapping[str, object]], merit: Callable[[Trial], object]
    ) -> Trial:
        """A change must gain something, so the first and simplest of equals wins."""
        base = best.options
        open_keys = set(self.method.all_options) - self.fixed.keys()
        for change in changes:
            is_open = all(key in open_keys for key, value in change.items() if value is not None)
            if best.misses and is_open and (trial := self.calculate({**base, **change})):
                best = max(best, trial, key=merit)  # type: ignore[arg-type]
        return best

    def _radix(self) -> float | None:
        """None for the method's own. An l0 within 1% of a power of ten is taken as that."""
        if not (first := self.published.at("lx", 0)) > 0:
            return None
        power = 10.0 ** round(math.log10(first))
        radix = first if abs(first / power - 1) > 0.01 else power
        return None if radix == self.method.preset.get("radix", RADIX) else radix

    def shapes(self, is_whole: bool) -> Iterator[Settings]:
        """What the table's outline gives away: its radix, its groups and its last age."""
        ages = self.published.ages
        own = self.basis.counts.ages
        shape: Settings = {"radix": self._radix()}
        shape["abridged"] = (own.is_single and not ages.is_single) or None
        is_merged = ages.starts[-1] < own.starts[-1] or (own.is_closed and ages.end == math.inf)
        may_merge = "open_age" in self.method.options and (is_whole or not self.method.is_chain)
        if may_merge and is_merged:
            shape["open_age"] = ages.starts[-1]
        yield shape
        if is_whole and own.is_closed:
            yield shape | {"closing": "truncated", "open_age": None}
        if is_whole and own.is_single and ages.starts[-1] > own.starts[-1]:
            yield shape | {"model": "kannisto", "open_age": ages.starts[-1]}
        if self.method.needs_both_sexes and not self.basis.counts.sexes:
            yield from (shape | {"model_from": age} for age in range(80, 96))

    def _probability(self, best: Trial) -> Trial:
        rules = product(_others("qx"), (None, *CHOICES["ax"]))
        return self._best(best, ({"qx": qx, "ax": ax} for qx, ax in rules), _by_rows(INNER))

    def _min_exposure(self, best: Trial) -> Trial:
        counts = self.basis.counts
        closed = len(self.published.ages) - 1
        reached = np.flatnonzero((counts.deaths >= counts.population)[:closed])
        if not len(reached) or not counts.ages.is_single:
            return best
        guesses = ({"min_exposure": least} for least in (0.1, 0.5, 1))
        best = self._best(best, guesses, _by_rows(INNER))
        fits = best.rows_agree.q
        if fits[reached].all() or not fits[YOUNG].all():
            return best
        return self._number(best, "min_exposure", USUAL_EXPOSURE)

    def _graduation(self, best: Trial) -> Trial:
        """Where q leaves the raw q: first the young ages show the smoothing, then the old the
        model."""
        if not self.basis.counts.ages.is_single or best.is_explained(0):
            return best
        if _young_misfits(best) > FEW_ROWS:
            best = self._best(best, _smoothings(), _by_rows(YOUNG))
        if _young_misfits(best) > FEW_ROWS:
            # A smoother that ends at the open row may fit other ages than one under a model does.
            under_model = (rule | {"model": "kannisto"} for rule in _smoothings())
            best = self._best(best, under_model, _by_rows(YOUNG))
        is_hopeless = _young_misfits(best) > len(self.published.ages) / 3
        if best.is_explained(0) or is_hopeless:
            return self._probability(best)
        best = self._probability(self._best(best, self._models(best), _by_rows(INNER)))
        if best.is_explained(0):
            return best
        return self._best(best, self._models(best), _by_rows(INNER))

    def _first_modelled_age(self, best: Trial) -> int:
        """Where q without a model first misses two rows in a row."""
        no_model = dict.fromkeys(("model", "model_from", "kannisto", "constant"))
        plain = self.calculate(best.options | no_model) or best
        ages = self.published.ages.starts
        for row in range(FIRST_MODELLED_ROW, len(ages) - 2):
            if not plain.rows_agree.q[row : row + 2].any():
                return ages[row]
        return ages[-1]

    def _models(self, best: Trial) -> Iterator[Settings]:
        first = self._first_modelled_age(best)
        unset = dict.fromkeys(key for law in LAWS.values() for key in law.options)
        starts = None, *range(first, first - EARLIER_STARTS, -1)
        for start, (name, law) in product(starts, LAWS.items()):
            for candidate in law.candidates:
                yield {"model": name, **unset, **candidate, "model_from": start}

    def _given_ax(self, best: Trial) -> Trial:
        """As a last resort, where the table prints its ax or has few rows."""
        ages = self.published.ages
        ax = implied_ax(self.published)[:-1]
        is_shown = "ax" in self.published.columns or not ages.is_single
        if best.is_explained() or not is_shown or not ((ax >= 0) & (ax <= ages.widths[:-1])).all():
            return best
        listed = tuple(float(f"{years:.12g}") for years in ax)
        rules = ({"ax": listed, "qx": qx} for qx in _others("qx"))
        trial = self._best(best, rules, _by_rows(INNER))
        return trial if trial.is_explained() else best

    def _closing(self, best: Trial) -> Trial:
        merit = _by_rows_then_cells(slice(-1, None))
        rules: list[Settings] = [{"closing": rule} for rule in ("half", *PLAIN_CLOSINGS[1:])]
        rules += [{"closing": "truncated", "open_age": None}]
        qx, dx, lx, ex = (self.published.at(key, -1) for key in ("qx", "dx", "lx", "ex"))
        some_survive = qx < 1 or dx < lx
        if some_survive:
            shown = product((None, "half", "kannisto"), OPEN_WIDTHS)
            rules += [{"closing": rule, "open_width": width} for rule, width in shown]
        best = self._best(best, rules, merit)
        if best.rows_agree.ax[-1] or not best.is_explained():
            return best
        best = self._number(best, "closing", float(np.nan_to_num(ex, nan=USUAL_OPEN_EX)))
        return self._best(best, ({"open_width": width} for width in (None, *OPEN_WIDTHS)), merit)

    def _infant_sexes(self, is_whole: bool) -> list[Settings]:
        """An office may use one sex's rule for a0 in all its tables."""
        others = [sex for sex in CHOICES["infant_sex"] if is_whole and sex != self.basis.sex]
        return [{"infant_sex": sex} for sex in (None, *others)]

    def _infants(self, best: Trial, is_whole: bool) -> Trial:
        """A named rule comes before a number, and one number before two."""
        if self.published.ages.starts[:2] != (0, 1):
            return best
        by_sex = self._infant_sexes(is_whole)
        rules = [sex | {"a0": rule} for sex in by_sex for rule in (None, *CHOICES["a0"])]
        implied = _implied_for_infants(self.published)
        merit = _by_rows_then_cells(INFANT_ROWS)
        found = []
        for numbers in map(str.split, NUMBERS_TO_READ_OFF):
            if "a1" in numbers and not is_whole:
                break
            guesses = {key: implied[key] for key in numbers}
            trial = self.calculate(best.options | guesses) or best
            trial = self._best(trial, by_sex if numbers else (), merit)
            for _ in range(2 if numbers else 1):  # A rule that is found moves the best number.
                for key, guess in guesses.items():
                    trial = self._number(trial, key, guess, is_forced=True)
                trial = self._best(trial, by_sex if "a0" in numbers else rules, merit)
                infants_fit = all(fits[INFANT_ROWS].all() for fits in trial.rows_agree)
                if not trial.misses or (infants_fit and not trial.is_explained()):
                    return trial
            found.append(trial)
        # Where nothing is exact, a number must correct its own row, not only the noise elsewhere.
        return max([best, *found], key=_by_rows_then_cells(INFANT_ROWS, NOISE_IN_CELLS))

    def _number(self, best: Trial, key: str, guess: float, *, is_forced: bool = False) -> Trial:
        if key in self.fixed or key not in self.method.options:
            return best
        if isinstance(known := best.options.get(key), float):
            guess = known

        others = dict(best.options)
        if key == "a0" and self.published.ages.is_single:
            others["infant_sex"] = None  # It then chooses nothing.

        def calculate(value: float) -> Trial | None:
            return self.calculate(others | {key: float(value)})

        found = best_range(calculate, float(guess))
        trials = filter(None, map(calculate, shortest_first(*found) if found else ()))
        trial = min(trials, key=lambda one: one.misses, default=best)
        return trial if is_forced else max(best, trial, key=_by_rows_then_cells(slice(None)))


def _young_misfits(trial: Trial) -> int:
    return int((~trial.rows_agree.q[YOUNG]).sum())


def _smoothings() -> Iterator[Settings]:
    smoothers = [name for name in CHOICES["smoothing"][1:] if not SMOOTHERS[name].is_slow]
    for smoothing, qx, ax in product(smoothers, _others("qx"), (None, "constant-force")):
        yield {"smoothing": smoothing, "qx": qx, "ax": ax}


def _implied_for_infants(published: Published) -> dict[str, float]:
    ax = np.nan_to_num(implied_ax(published)[INFANT_ROWS], nan=USUAL_INFANT_AX)
    a0, a1 = ax.clip(0.02, 0.98 * published.ages.widths[INFANT_ROWS])  # just inside the row
    q0 = np.nan_to_num(implied_qx(published)[0], nan=USUAL_Q0)
    return {"a0": float(a0), "a1": float(a1), "q0": float(q0)}


def _rounder(options: Settings) -> Iterator[Settings]:
    """Numbers that make up for each other's error may all be right with fewer digits."""
    numbers = {key: value for key, value in options.items() if isinstance(value, float)}
    for digits in (2, 3, 4, 5) if len(numbers) > 1 else ():
        yield {key: float(f"{value:.{digits}g}") for key, value in numbers.items()}


def _others(key: str) -> tuple[str | None, ...]:
    """An option's choices, with None for the first, which is its default."""
    return None, *CHOICES[key][1:]


def _by_rows(rows: slice) -> Callable[[Trial], int]:
    return lambda trial: trial.score(rows)


def _by_rows_then_cells(rows: slice, noise: int = 1) -> Callable[[Trial], tuple[int, int]]:
    return lambda trial: (trial.score(rows), -trial.misses // noise)
