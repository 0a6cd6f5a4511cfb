"""The methods and options that could have made a published table, tried simplest first."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xl_lifetable.analysis.abridging import abridged_table
from xl_lifetable.core.columns import Columns, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.infants import A0_RULES
from xl_lifetable.core.options import AX_RULES, RADIX, Sex
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.methods.method import Method
from xl_lifetable.tables.matching.published import Agreement, Published

Settings = dict[str, object]
# An office's own method comes before the textbook's, which can often be set to imitate it.
USUAL_METHODS = ("eurostat", "ons", "hmd", "czso", "standard", "period-cohort")
FINALISTS = 3
NEAR_MISS = 0.1  # of the cells
FEW_MISSES = 10
INFANT_OPTIONS = ("a0", "q0")
READ_OFF = ("radix", "open_age", *INFANT_OPTIONS)
_CHOICES: dict[str, Sequence[object]] = {
    "ax": AX_RULES,
    "closing": ("rate", "kannisto", "truncated"),
}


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
            settings = _settings(self.published, basis.counts, method, self.fixed)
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
        for key, values_of in (("a0", _a0_values), ("q0", _q0_values), ("a0", _a0_values)):
            if key in self.fixed or key not in best.method.options:
                continue
            changed = [best.options | {key: value} for value in values_of(self.published, best)]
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


def _settings(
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


def _a0_values(published: Published, trial: Trial) -> Iterator[float | str]:
    """A named rule, and then the shortest number that fits."""
    if published.ages.starts[:2] != (0, 1):
        return
    yield from A0_RULES
    yield from (tenths / 10 for tenths in range(1, 6))
    deaths = trial.table["dx"][0]
    estimates = (published.at("nLx", 0) - trial.table["lx"][1]) / deaths, published.at("ax", 0)
    exact = (published.at("nLx", 0) - published.at("lx", 1)) / (
        published.at("lx", 0) - published.at("lx", 1) or np.nan
    )
    near = next((value for value in (*estimates, exact) if 0 <= value <= 1), None)
    if near is None:
        yield from (hundredths / 100 for hundredths in range(1, 50))
        return
    for digits, reach in ((2, 2), (3, 6), (4, 8)):
        for step in sorted(range(-reach, reach + 1), key=abs):
            yield round(round(float(near), digits) + step / 10**digits, digits)
    yield from (round(float(exact), digits) for digits in range(3, 13) if 0 <= exact <= 1)


def _q0_values(published: Published, trial: Trial) -> Iterator[float | str]:
    """The printed q0, and the shortest that also gives the printed survivors."""
    if published.ages.starts[:2] != (0, 1):
        return
    if (printed := published.at("qx", 0)) < 1:
        yield printed
    # From age 1 these columns are in proportion to 1 - q0, so each cell bounds it.
    lows, highs = [-np.inf], [np.inf]
    for key in published.columns.keys() & {"lx", "dx", "nLx", "Tx"}:
        ours = published.aligned(trial.table, key)[1:] / (1 - trial.table["qx"][0])
        theirs, margin = published.columns[key][1:], published.margin(key)[1:]
        known = (ours > 0) & ~np.isnan(theirs)
        lows += (1 - (theirs + margin)[known] / ours[known]).tolist()
        highs += (1 - (theirs - margin)[known] / ours[known]).tolist()
    if 0 < (low := max(lows)) < (high := min(highs)) < 1:
        inside = (round((low + high) / 2, digits) for digits in range(3, 16))
        yield from itertools.islice((v for v in inside if low < v < high), 3)
