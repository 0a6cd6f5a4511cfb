"""The search as a whole, and the shortest way to say what it found."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.matching.published import Published
from xl_lifetable.matching.search.steps import Search
from xl_lifetable.matching.search.trials import Basis, Settings, Trial
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.methods.method import Method

SLOW_METHODS = ("cso", "topals")  # Tried only if the user names them.
# A preset keeps its name if it differs from a table only in these.
OWN_FIGURES = {"a0", "q0", "births", "radix", "abridged", "kannisto"}


def best_trial(
    published: Published,
    bases: Sequence[Basis],
    named: Method | None,
    fixed: Settings,
    likely: Method | None = None,
) -> Trial:
    """`likely` made the file's last table. It is tried first, and binds nothing."""
    shown = published.as_shown()
    methods = _methods_in_order(named, fixed, likely)
    found = []
    failure = LifeTableError("No method can use these counts.")
    # The digits that a format hides tell a rule from a number that only looks like it.
    for table in [published] if shown is published else [published, shown]:
        for basis, method, is_whole in _searches(bases, methods):
            search = Search(table, basis, method, fixed)
            if (trial := search.run(is_whole)) is None:
                failure = search.failure if is_whole or named else failure
            elif not trial.misses:
                return _briefest(trial, bases, named, fixed)
            else:
                found.append(replace(trial, published=shown))
    if not found:
        raise failure
    return _briefest(max(found, key=_merit), bases, named, fixed)


def _merit(trial: Trial) -> tuple[bool, int, int, bool]:
    return not trial.misses, trial.score(), -trial.misses, trial.method.is_textbook


def _methods_in_order(
    named: Method | None, fixed: Settings, likely: Method | None
) -> list[tuple[Method, bool]]:
    """Each with whether its steps are searched. The chain finds any preset's table."""
    methods = (method for method in METHODS.values() if method.name not in SLOW_METHODS)
    usable = [method for method in methods if fixed.keys() <= set(method.all_options)]
    if named or not usable:
        only = named or METHODS["standard"]
        return [(only, False), (only, True)] if only.is_chain else [(only, False)]
    own = [method for method in usable if not method.is_textbook]
    return [
        *((method, False) for method in own if method is likely),
        *((method, True) for method in usable if method.is_textbook),
        *((method, False) for method in own if method is not likely),
    ]


def _searches(
    bases: Sequence[Basis], methods: list[tuple[Method, bool]]
) -> Iterator[tuple[Basis, Method, bool]]:
    # The chain tries each sex's infant rule itself.
    distinct = {np.array(basis.counts.both).tobytes(): basis for basis in bases[::-1]}
    for (method, is_whole), basis in product(methods, bases):
        if not is_whole or any(basis is one for one in distinct.values()):
            yield basis, method, is_whole


def _briefest(best: Trial, bases: Sequence[Basis], named: Method | None, fixed: Settings) -> Trial:
    """With a sex for `infant_sex`, a preset's name for its options, and none that gains nothing."""
    for basis in bases:
        is_same = np.array_equal(basis.counts.deaths, best.basis.counts.deaths)
        if is_same and basis.sex == best.options.get("infant_sex") and "infant_sex" not in fixed:
            best = _if_as_good(best, basis, best.method, best.options | {"infant_sex": None}, fixed)
    best = _pruned(best, fixed)
    found = [best]
    is_nameless = best.method.is_textbook and not named and best.is_explained()
    for method in METHODS.values() if is_nameless else ():
        if method.preset:
            own = {k: v for k, v in best.options.items() if k in OWN_FIGURES or k in fixed}
            own = {"a0": "coale-demeny", "radix": best.table["lx"][0], **own}
            if "kannisto" in method.preset:
                own.setdefault("kannisto", "converged")
            trial = _if_as_good(best, best.basis, method, own, fixed)
            if trial is not best and _differs_only_in_figures(trial := _pruned(trial, fixed)):
                found.insert(-1, trial)
    return _with_births(min(found, key=lambda trial: len(trial.options)), fixed)


def _differs_only_in_figures(trial: Trial) -> bool:
    """An office that fixes its a0 is not the office of a table with another."""
    return "a0" not in trial.options or trial.method.measures_a0 or "a0" not in trial.method.preset


def _pruned(best: Trial, fixed: Settings) -> Trial:
    for key in [key for key in best.options if key not in fixed]:
        best = _if_as_good(best, best.basis, best.method, best.options | {key: None}, fixed)
    return best


def _if_as_good(
    best: Trial, basis: Basis, method: Method, options: Settings, fixed: Settings
) -> Trial:
    trial = Search(best.published, basis, method, fixed).calculate(options)
    is_as_good = trial and trial.misses <= best.misses and trial.score() >= best.score()
    return trial if trial and is_as_good else best


def _with_births(best: Trial, fixed: Settings) -> Trial:
    """Where the office divides by births, and a whole number of them gives its q0."""
    q0 = best.options.get("q0")
    counts = best.basis.counts
    divides_by_births = best.method.preset.get("q0") == "births"
    if not divides_by_births or not isinstance(q0, float) or "q0" in fixed or q0 == 0:
        return best
    births = round(counts.deaths[0] / q0) / counts.years
    options = best.options | {"q0": None, "births": births}
    return _if_as_good(best, best.basis, best.method, options, fixed)
