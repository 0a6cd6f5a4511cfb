"""From the cells of the counts to each row's rate, or to its fitted q."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.columns import Columns, one_table
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import Options, Sex
from xl_lifetable.methods.chain import chain_rates
from xl_lifetable.methods.method import Method
from xl_lifetable.steps.closing import given_expectancy
from xl_lifetable.steps.conflicts import uses
from xl_lifetable.steps.graduation import HIGHEST_QX, Curve
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.probability import single_age_rates
from xl_lifetable.steps.rates import exposure
from xl_lifetable.steps.smoothing.choices import SMOOTHERS
from xl_lifetable.steps.smoothing.moving_average import FIRST_AGE, weighted_mean
from xl_lifetable.templates.formulas.grid import Grid
from xl_lifetable.templates.formulas.terms import Term


@dataclass(frozen=True)
class Calculation:
    """One table's inputs. `figures` has the cells of those options that are numbers in cells."""

    method: Method
    counts: Counts
    sex: Sex
    options: Options
    figures: Mapping[str, Term] = field(default_factory=dict)

    @cached_property
    def table(self) -> Columns:
        """Python's own, without the rows that were merged into the last."""
        stack = self.method.calculate(self.counts.stacked(), self.sex, self.options, [[]])
        table = one_table(stack)
        return {key: column[~np.isnan(table["lx"])] for key, column in table.items()}

    @property
    def ages(self) -> AgeGroups:
        return AgeGroups.of_rows(self.table["age"], self.table["n"])

    @property
    def has_fitted_curve(self) -> bool:
        has_formula = SMOOTHERS[self.options.smoothing or "none"].has_formula
        return uses(self.options, "model") or not has_formula or self.options.q5 is not None

    @property
    def is_fitted(self) -> bool:
        """Whether some rate has no closed form, and so stands as a value."""
        if not self.method.is_chain:
            return self.method.name != "ons"
        return self.has_fitted_curve or self.options.closing in LAWS

    def figure(self, key: str) -> Any:
        return self.figures.get(key, getattr(self.options, key))

    @property
    def last_expectancy(self) -> Any:
        return self.figures.get("closing", given_expectancy(self.options))


def observed_rates(
    grid: Grid, work: Calculation, deaths: list[Any], people: list[Any]
) -> list[Any]:
    least = work.options.min_exposure
    pairs = zip(deaths, people, strict=True)
    rates = (d / (p if least is None else exposure(d, p, least)) for d, p in pairs)
    if work.is_fitted and "mx_observed" in work.table:  # A curve can do without some ages.
        rates = (rate.call("IFERROR", rate, "") if row else rate for row, rate in enumerate(rates))
    return grid.column("mx_observed", rates)


def rates_and_set_qx(
    grid: Grid, work: Calculation, observed: list[Any]
) -> tuple[list[Any], dict[int, Any]]:
    """Each row's rate, and the q of the rows in which a step has set q itself."""
    options = work.options
    n = work.table["n"]
    set_qx = {}
    rates = list(observed)
    if work.has_fitted_curve:
        fit = chain_rates(work.counts.stacked(), work.sex, options, [[]])
        first = observed[0] if options.q5 is None else fit.mx[0, 0]
        rates = grid.column("fitted rate", [first, *fit.mx[0, 1 : len(n)]])
        qx = () if fit.qx is None else grid.column("fitted q", fit.qx[0, : len(n)])
        set_qx = {row: q for row, q in enumerate(qx) if q is not None and np.isfinite(n[row])}
    elif options.smoothing == "moving-7":
        set_qx = _moving_averages(grid, options, observed, n)
        for row, q in set_qx.items():
            rates[row] = single_age_rates(q, options)
        rates = grid.column("rate after smoothing", rates)
    if options.closing in LAWS:
        rates[-1] = grid.put("fitted rate", len(n) - 1, work.table["mx"][-1])
    elif work.last_expectancy is not None and np.isinf(n[-1]):
        rates[-1] = None if given_expectancy(options) == 0 else 1 / work.last_expectancy
    return rates, set_qx


def _moving_averages(grid: Grid, options: Options, rates: list[Any], n: Floats) -> dict[int, Any]:
    closed = rates[: np.isfinite(n).sum()]
    raw = grid.column("raw q", (Curve(rate, "m", options).as_("q") for rate in closed))
    averages = {}
    for age in range(1, len(raw)):
        is_averaged = FIRST_AGE <= age < len(raw) - 3
        mean = weighted_mean(raw[age - 3 : age + 4]) if is_averaged else raw[age]
        averages[age] = grid.put("smoothed q", age, np.minimum(np.maximum(mean, 0), HIGHEST_QX))
    return averages
