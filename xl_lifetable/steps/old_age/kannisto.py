"""Kannisto's old-age model, μ(x) = α e^(βx) / (1 + α e^(βx)) + c, by Poisson likelihood."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xl_lifetable.core.arrays import Floats, cached
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import Options
from xl_lifetable.steps.old_age.blend import weights_of_model
from xl_lifetable.steps.old_age.law import Law
from xl_lifetable.steps.old_age.scoring import Curve, maximise
from xl_lifetable.steps.old_age.simplex import Vertex, nash_simplex

FIT_AGES = 70, 90
OFFICIAL_START = (1e-5, 0.1, 1e-3)
FEWEST_AGES = 3
STEEPEST_BETA = 0.5  # Human populations lie near 0.1.
LEAST_YEARLY_RISE = 0.005  # in ln m; a flatter fit shows no ageing
LARGEST_EXPONENT = 700


@dataclass(frozen=True)
class Kannisto:
    alpha: float
    beta: float
    c: float = 0.0
    loglik: float = math.nan
    standard_errors: tuple[float, ...] = ()
    notes: tuple[Note, ...] = ()

    def force(self, exact_ages: Floats) -> Floats:
        return np.asarray(_logistic(math.log(self.alpha) + self.beta * exact_ages) + self.c)

    def rates(self, ages: Floats) -> Floats:
        """m(x) = μ(x + 0.5)."""
        return self.force(ages + 0.5)

    def noting(self, note: str) -> "Kannisto":
        return replace(self, notes=(Note(note), *self.notes))


def fit_kannisto(counts: Counts, options: Options) -> Kannisto:
    """Fit at the midpoints of the closed groups with population that start within `fit_ages`."""
    counts = counts.without_last() if counts.ages.is_open and len(counts.ages) > 1 else counts
    x = counts.ages.x
    low, high = options.fit_ages or FIT_AGES
    used = (low <= x) & (x <= high) & (counts.population > 0)
    midpoints = x + counts.ages.closed_widths / 2
    data = midpoints[used], counts.deaths[used], counts.population[used]
    if (usable := np.count_nonzero(data[1])) < FEWEST_AGES:
        raise NoSolutionError(
            f"The Kannisto fit needs deaths and population in at least {FEWEST_AGES} closed age "
            f"groups from {low} to {high}, but has {usable}. Widen fit_ages or pool more years."
        )
    if options.kannisto != "official":
        return _converged(*data, options.constant)
    model = _official(*data, options.constant)
    if model and _is_plausible(model, data[0]):
        return model
    return _converged(*data, options.constant).noting(
        "The office's search gives no usable Kannisto curve here, so the converged fit is used."
    )


def _graduate(counts: Counts, smoothed: Floats, options: Options, notes: list[Note]) -> Floats:
    fit = fit_kannisto(counts, options)
    rates = fit.rates(np.arange(len(smoothed), dtype=float))
    is_used = weights_of_model(smoothed, rates, options.model_from) > 0
    if options.kannisto == "official" and not (rates[is_used] > 0).all():
        notes.append(
            Note("The office's search gives rates below zero, so the converged fit is used.")
        )
        return _graduate(counts, smoothed, replace(options, kannisto="converged"), notes)
    notes.extend(fit.notes)
    return rates


LAW = Law(
    "Kannisto's model",
    fit_kannisto,
    FIT_AGES,
    options=("kannisto", "constant"),
    candidates=tuple(
        {"kannisto": search, "constant": constant}
        for search in (None, "official")
        for constant in (None, False)
    ),
    graduate=_graduate,
)


@cached
def _official(ages: Floats, deaths: Floats, population: Floats, constant: bool) -> Kannisto | None:
    """The Czech office's search: raw parameters, whole ages, and a fixed number of steps."""
    back_to_birth = 0.5 - ages
    # Some 400 calls share these. An array times a plain number would be their slowest step.
    alpha, yearly_rise, c = (np.zeros(()) for _ in range(3))
    weights = np.append(population, -deaths)
    terms = np.empty(2 * len(ages))
    rates, log_rates = terms.reshape(2, -1)

    def misfit(vertex: Vertex) -> float:
        alpha[()], beta, c[()] = vertex
        yearly_rise[()] = math.exp(beta) if beta < LARGEST_EXPONENT else math.inf
        np.add(alpha / (alpha + np.power(yearly_rise, back_to_birth)), c, rates)
        np.log(rates, log_rates)
        return float(weights.dot(terms))

    start, size = (OFFICIAL_START, 3) if constant else ((*OFFICIAL_START[:2], 0.0), 2)
    with np.errstate(all="ignore"):
        level, slope, floor = best = nash_simplex(misfit, start, size)
        loglik = -misfit(best)
    return Kannisto(level * math.exp(-slope / 2), slope, floor, loglik) if level > 0 else None


@cached
def _converged(ages: Floats, deaths: Floats, population: Floats, constant: bool) -> Kannisto:
    """The true maximum, with c only where the data supports one."""
    plain = _maximise(ages, deaths, population, with_constant=False)
    if plain is None or not _is_plausible(plain, ages):
        steep = plain is None or plain.beta > STEEPEST_BETA
        fault = "follow no plausible curve" if steep else "do not rise with age"
        raise NoSolutionError(
            f"The Kannisto fit is unusable: the rates from age {ages[0] // 1:g} to "
            f"{ages[-1] // 1:g} {fault}. Check the data, change fit_ages or pool more years."
        )
    if not constant:
        return plain
    if len(ages) == FEWEST_AGES:
        return plain.noting("Three age groups cannot support Kannisto's constant, so c = 0.")
    full = _maximise(ages, deaths, population, with_constant=True)
    if full and full.c < 0:
        return plain.noting("Kannisto's constant came out negative, so it is fitted with c = 0.")
    if full is None or not _is_plausible(full, ages):
        return plain.noting(
            "Kannisto's constant has no stable estimate, so it is fitted with c = 0."
        )
    return full


def _logistic(logits: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(np.minimum(-logits, LARGEST_EXPONENT))))


def _is_plausible(model: Kannisto, ages: Floats) -> bool:
    first, last = model.force(ages[[0, -1]])
    rises = last > first * math.exp(LEAST_YEARLY_RISE * (ages[-1] - ages[0]))
    return bool(rises and model.beta <= STEEPEST_BETA and math.isfinite(model.loglik))


def _maximise(
    ages: Floats, deaths: Floats, population: Floats, with_constant: bool
) -> Kannisto | None:
    curve = Curve(_logistic, lambda mu: mu * (1 - mu), steepest=2 * STEEPEST_BETA)
    level = math.log(min(deaths.sum() / population.sum(), 1))
    found = maximise(curve, level, ages, deaths, population, with_constant)
    return Kannisto(*found) if found else None
