"""The methods and options that could have made a published table, tried simplest first."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xl_lifetable.analysis.abridging import abridged_table
from xl_lifetable.core.columns import Columns, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.options import Sex
from xl_lifetable.matching.candidates import Settings, a0_values, q0_values, settings_for
from xl_lifetable.matching.published import Agreement, Published
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.methods.method import Method

# An office's own method comes before the textbook's, which can often be set to imitate it.
USUAL_METHODS = ("eurostat", "ons", "hmd", "czso", "standard", "period-cohort")
FINALISTS = 3
NEAR_MISS = 0.1  # of the cells
FEW_MISSES = 10
INFANT_OPTIONS = ("a0", "q0")
READ_OFF = ("radix", "open_age", *INFANT_OPTIONS)


@dataclass(frozen=True)
class Basis:
    """Counts that the table may rest on. `flags` says how they were selected from the files."""

    counts: Counts
    sex: Sex
    options: Mapping[str, object] = field(default_factory=dict)  # from the data's own columns
    flags: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Trial:
    """`taken` lists the options whose values were read off the published table."""

    basis: Basis
    method: Method
    options: Settings
    taken: tuple[str, ...]
    table: Columns
    agreements: list[Agreement]

    @property
    def misses(self) -> int:
        return sum(one.compared - one.equal for one in self.agreements)

    @property
    def distance(self) -> float:
        """Among near misses, which is nearest. A wrong a0 alone can spoil every unrounded cell."""
        gaps = [
            np.abs(one.ours - one.theirs) / (np.abs(one.theirs) + 1e-9) for one in self.agreements
        ]
        return float(np.log(np.nan_to_num(np.concatenate(gaps), nan=1) + 1e-10).mean())


def best_trial(
    published: Published, bases: Sequence[Basis], methods: Sequence[Method], fixed: Settings
) -> Trial:
    """Of equally good trials, the first wins."""
    search = _Search(published, fixed)
    best = plain = search.best_recipe(bases, methods, {}, fit_age_0=False)
    for _ in range(2 if best.misses else 0):
        # The wrong a0 can make the wrong recipe look best, so go round again with the one found.
        infants = {key: best.options[key] for key in INFANT_OPTIONS if key in best.options}
        best = min(
            best, search.best_recipe(bases, methods, infants), key=lambda trial: trial.misses
        )
        if not best.misses:
            break
    # A q0 copied from the table agrees with it by definition, which only hides where a misfit lies.
    is_far = best.misses > NEAR_MISS * sum(one.compared for one in best.agreements)
    return plain if is_far and "q0" in best.taken else search.simplified(best)


@dataclass
class _Search:
    published: Published
    fixed: Settings
    failure: LifeTableError = field(default_factory=LifeTableError)

    def best_recipe(
        self,
        bases: Sequence[Basis],
        methods: Sequence[Method],
        infants: Settings,
        *,
        fit_age_0: bool = True,
    ) -> Trial:
        trials: dict[tuple[str, bytes], Trial] = {}
        for basis, method in itertools.product(bases, methods):
            own = {key: value for key, value in infants.items() if key in method.options}
            settings = settings_for(self.published, basis.counts, method, self.fixed)
            for trial in self._tried(basis, method, (options | own for options in settings)):
                if not trial.misses:
                    return trial
                trials.setdefault((method.name, trial.table["ex"].tobytes()), trial)
        if not trials:
            raise self.failure
        finalists = _finalists(list(trials.values()))
        for at, trial in enumerate(finalists if fit_age_0 else ()):
            finalists[at] = self._with_age_0_fitted(trial)
            if not finalists[at].misses:
                break
        return min(finalists, key=lambda trial: trial.misses)

    def simplified(self, best: Trial) -> Trial:
        """Without the options that gain no digit, or that only fit the noise of a misfit."""
        for key in [key for key in best.options if key not in self.fixed]:
            fewer = {other: value for other, value in best.options.items() if other != key}
            slack = 2 if key in INFANT_OPTIONS and best.misses > FEW_MISSES else 1
            for simpler in self._tried(best.basis, best.method, [fewer]):
                best = simpler if simpler.misses <= slack * best.misses else best
        return best

    def _with_age_0_fitted(self, best: Trial) -> Trial:
        for key, values_of in (("a0", a0_values), ("q0", q0_values), ("a0", a0_values)):
            if key in self.fixed or key not in best.method.options:
                continue
            changed = [
                best.options | {key: value} for value in values_of(self.published, best.table)
            ]
            for trial in self._tried(best.basis, best.method, changed):
                if not trial.misses:
                    return trial
                best = trial if trial.misses < best.misses else best
        return best

    def _tried(self, basis: Basis, method: Method, each: Iterable[Settings]) -> Iterator[Trial]:
        for options in (one | self.fixed for one in each):
            try:
                table = _table(basis, method, {**basis.options, **options})
            except LifeTableError as error:
                self.failure = error
                continue
            numbers = (key for key in READ_OFF if isinstance(options.get(key), int | float))
            taken = tuple(key for key in numbers if key not in self.fixed)
            yield Trial(basis, method, options, taken, table, self.published.compare(table))


def methods_for(named: Method | None, fixed: Settings) -> list[Method]:
    """cso's search is slow, so it is tried only if named."""
    usable = [METHODS[n] for n in USUAL_METHODS if fixed.keys() <= set(METHODS[n].all_options)]
    return [named] if named else usable or [METHODS["standard"]]


def _finalists(trials: Sequence[Trial]) -> list[Trial]:
    """Those worth fitting at age 0, in the order in which they were tried."""
    rows, distances = range(len(trials)), [trial.distance for trial in trials]
    by_misses = sorted(rows, key=lambda row: (trials[row].misses, distances[row]))
    by_distance = sorted(rows, key=distances.__getitem__)
    best_of_method = {trials[row].method.name: row for row in reversed(by_misses)}
    chosen = {*by_misses[:FINALISTS], *by_distance[:FINALISTS], *best_of_method.values()}
    return [trials[row] for row in sorted(chosen)]


def _table(basis: Basis, method: Method, settings: Mapping[str, object]) -> Columns:
    own = {
        key: value
        for key, value in settings.items()
        if key not in basis.options or key in method.options
    }
    options = method.read_options(own.items())
    counts = basis.counts if method.needs_both_sexes else replace(basis.counts, sexes=())
    table = one_table(method.recipe(counts.stacked(), basis.sex, options, [[]]))
    return abridged_table(table) if options.abridged else table
