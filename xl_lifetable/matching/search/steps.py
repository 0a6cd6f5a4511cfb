"""Each step's choices, tried on the rows that show that step. The choices are the options' own."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import CHOICES, PLAIN_CLOSINGS, RADIX
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.read_off import best_range, implied_ax, implied_qx, shortest_first
from xl_lifetable.matching.search.trials import Basis, Settings, Trial
from xl_lifetable.methods.method import Method

INNER = slice(2, -1)  # Neither the infants' rules nor the closing reach these rows.
YOUNG = slice(2, 70)  # Nor does an old-age model.
FEW_ROWS = 2  # So many may be slips of the publisher's.
SLOW_CHOICES = ("freeknot",)  # Tried only if the user names them.
EARLIER_STARTS = 4  # Rounding can hide a model's first ages.
OPEN_WIDTHS = (1, 5, 10)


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
        starts = (self.calculate(options) for options in self._shapes(is_whole))
        best = max(filter(None, starts), key=lambda trial: trial.score(INNER), default=None)
        if best is None:
            return None
        if is_whole:
            best = self._graduation(self._min_exposure(self._probability(best)))
            best = self._closing(self._given_ax(best))
        elif not _is_explained(best):
            return best
        for _ in range(2):  # The closing and the infants each move all of Tx.
            if best.misses:
                best = self._infants(best, is_whole)
            if best.misses and is_whole and _is_explained(best):
                best = self._number(
                    best, "closing", self.published.at("ex", -1) or best.table["ex"][-1]
                )
        return best

    def calculate(self, options: Settings) -> Trial | None:
        given = {key: value for key, value in (options | self.fixed).items() if value is not None}
        try:
            return Trial.of(self.published, self.basis, self.method, given)
        except LifeTableError as error:
            self.failure = error
            return None

    def _best(
        self, best: Trial, changes: Iterable[Settings], merit: Callable[[Trial], object]
    ) -> Trial:
        """A change must gain something, so the first and simplest of equals wins."""
        base = best.options
        for change in changes:
            is_open = all(
                k in self.method.all_options and k not in self.fixed
                for k, v in change.items()
                if v is not None
            )
            if best.misses and is_open and (trial := self.calculate(base | change)):
                best = max(best, trial, key=merit)  # type: ignore[arg-type]
        return best

    def _shapes(self, is_whole: bool) -> Iterator[Settings]:
        """What the table's outline gives away: its radix, its groups and its last age."""
        ages, own = self.published.ages, self.basis.counts.ages
        first = self.published.at("lx", 0)
        radix = 10.0 ** round(math.log10(first)) if first > 0 else None
        radix = first if radix and abs(first / radix - 1) > 0.01 else radix
        shape: Settings = {
            "radix": None if radix == (self.method.preset or {}).get("radix", RADIX) else radix
        }
        shape["abridged"] = (own.is_single and not ages.is_single) or None
        is_merged = ages.starts[-1] < own.starts[-1] or (own.is_closed and ages.end == math.inf)
        if (
            "open_age" in self.method.options
            and (is_whole or self.method.preset is None)
            and is_merged
        ):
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
        reached = np.flatnonzero(
            (counts.deaths >= counts.population)[: len(self.published.ages) - 1]
        )
        if not len(reached) or not counts.ages.is_single:
            return best
        guesses = ({"min_exposure": least} for least in (0.1, 0.5, 1))
        best = self._best(best, guesses, _by_rows(INNER))
        fits = best.rows_agree[0]
        return (
            best
            if fits[reached].all() or not fits[YOUNG].all()
            else self._number(best, "min_exposure", 0.3)
        )

    def _graduation(self, best: Trial) -> Trial:
        """Where q leaves the raw q: first the young ages show the smoothing, then the old the
        model."""
        if not self.basis.counts.ages.is_single or _is_explained(best, 0):
            return best
        if (~best.rows_agree[0][YOUNG]).sum() > FEW_ROWS:
            smoothers = [one for one in _others("smoothing")[1:] if one not in SLOW_CHOICES]
            choices = product(smoothers, _others("qx"), (None, "constant-force"))
            rules = ({"smoothing": smoothing, "qx": qx, "ax": ax} for smoothing, qx, ax in choices)
            best = self._best(best, rules, _by_rows(YOUNG))
            # A smoother that ends at the open row may fit other ages than one under a model does.
            if (~best.rows_agree[0][YOUNG]).sum() > FEW_ROWS:
                choices = product(smoothers, _others("qx"), (None, "constant-force"))
                rules = (
                    {"smoothing": s, "qx": q, "ax": a, "model": "kannisto"} for s, q, a in choices
                )
                best = self._best(best, rules, _by_rows(YOUNG))
        if (
            _is_explained(best, 0)
            or (~best.rows_agree[0][YOUNG]).sum() > len(best.rows_agree[0]) / 3
        ):
            return self._probability(best)
        best = self._probability(self._best(best, self._models(best), _by_rows(INNER)))
        return (
            best
            if _is_explained(best, 0)
            else self._best(best, self._models(best), _by_rows(INNER))
        )

    def _models(self, best: Trial) -> Iterator[Settings]:
        plain = (
            self.calculate(
                best.options | dict.fromkeys(("model", "model_from", "kannisto", "constant"))
            )
            or best
        )
        fits, ages = plain.rows_agree[0], self.published.ages.starts
        first = next(
            (ages[row] for row in range(40, len(ages) - 2) if not fits[row : row + 2].any()),
            ages[-1],
        )
        searches = product((None, "official"), (None, False))
        models: list[Settings] = [
            {"model": "kannisto", "kannisto": k, "constant": c} for k, c in searches
        ]
        models += [
            {"model": one, "kannisto": None, "constant": None}
            for one in _others("model")[1:]
            if one != "kannisto"
        ]
        for start, model in product((None, *range(first, first - EARLIER_STARTS, -1)), models):
            yield model | {"model_from": start}

    def _given_ax(self, best: Trial) -> Trial:
        """As a last resort, where the table prints its ax or has few rows."""
        ages, ax = self.published.ages, implied_ax(self.published)[:-1]
        is_shown = "ax" in self.published.columns or not ages.is_single
        if _is_explained(best) or not is_shown or not ((ax >= 0) & (ax <= ages.widths[:-1])).all():
            return best
        listed = tuple(float(f"{years:.12g}") for years in ax)
        trial = self._best(
            best, ({"ax": listed, "qx": qx} for qx in _others("qx")), _by_rows(INNER)
        )
        return trial if _is_explained(trial) else best

    def _closing(self, best: Trial) -> Trial:
        def merit(trial: Trial) -> tuple[int, int]:
            return trial.score(slice(-1, None)), -trial.misses

        rules: list[Settings] = [{"closing": rule} for rule in ("half", *PLAIN_CLOSINGS[1:])]
        rules += [{"closing": "truncated", "open_age": None}]
        if self.published.at("qx", -1) < 1 or self.published.at("dx", -1) < self.published.at(
            "lx", -1
        ):
            rules += [
                {"closing": rule, "open_width": width}
                for rule in (None, "half", "kannisto")
                for width in OPEN_WIDTHS
            ]
        best = self._best(best, rules, merit)
        if best.rows_agree[1][-1] or not _is_explained(best):
            return best
        best = self._number(
            best, "closing", float(np.nan_to_num(self.published.at("ex", -1), nan=3))
        )
        return self._best(best, ({"open_width": width} for width in (None, *OPEN_WIDTHS)), merit)

    def _infants(self, best: Trial, is_whole: bool) -> Trial:
        """A named rule comes before a number, and one number before two."""
        if self.published.ages.starts[:2] != (0, 1):
            return best
        sexes = (
            (None, *(sex for sex in CHOICES["infant_sex"] if sex != self.basis.sex))
            if is_whole
            else (None,)
        )
        rules = [
            {"a0": rule, "infant_sex": sex} for sex in sexes for rule in (None, *CHOICES["a0"])
        ]
        a0, a1 = np.nan_to_num(implied_ax(self.published)[:2], nan=0.3).clip(
            0.02, 0.98 * self.published.ages.widths[:2]
        )
        q0 = float(np.nan_to_num(implied_qx(self.published)[0], nan=0.005))

        def merit(trial: Trial) -> tuple[int, int]:
            return -trial.misses, trial.score(slice(2))

        found = []
        for numbers in (
            (),
            ("a0",),
            ("q0",),
            ("q0", "a0"),
            ("a1",),
            ("a1", "a0"),
            ("a1", "q0"),
            ("a1", "q0", "a0"),
        ):
            if "a1" in numbers and not is_whole:
                break
            trial = best
            for _ in range(1 + (len(numbers) > 0)):
                for key in numbers:
                    trial = self._number(
                        trial, key, {"a0": a0, "a1": a1, "q0": q0}[key], is_forced=True
                    )
                trial = trial if "a0" in numbers else self._best(trial, rules, merit)
                if not trial.misses:
                    return trial
            found.append(trial)
        # Where nothing is exact, a number must mend its own row, not only the noise elsewhere.
        return max([best, *found], key=lambda trial: (trial.score(slice(2)), -trial.misses // 5))

    def _number(self, best: Trial, key: str, guess: float, *, is_forced: bool = False) -> Trial:
        if key in self.fixed or key not in self.method.options:
            return best
        if isinstance(known := best.options.get(key), float):
            guess = known

        def calculate(value: float) -> Trial | None:
            return self.calculate(
                best.options
                | {key: float(value)}
                | ({"infant_sex": None} if key == "a0" and self.published.ages.is_single else {})
            )

        found = best_range(calculate, float(guess))
        trials = filter(None, map(calculate, shortest_first(*found) if found else ()))
        trial = min(trials, key=lambda one: one.misses, default=best)
        return (
            trial
            if is_forced or (trial.score(), -trial.misses) > (best.score(), -best.misses)
            else best
        )


def _others(key: str) -> tuple[str | None, ...]:
    """An option's choices, with None for the first, which is its default."""
    return None, *CHOICES[key][1:]


def _by_rows(rows: slice) -> Callable[[Trial], int]:
    return lambda trial: trial.score(rows)


def _is_explained(trial: Trial, allowed: int = FEW_ROWS) -> bool:
    q_fits, a_fits = trial.rows_agree
    return bool((~(q_fits & a_fits))[INNER].sum() <= allowed)
