"""Ranks, regressions and distributions."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import scipy

from xl_lifetable.calc.overrides.arrays import WORST_CONDITION, all_numbers
from xl_lifetable.calc.overrides.registry import override
from xl_lifetable.calc.overrides.values import (
    Cell,
    ExcelError,
    Matrix,
    UnprovedError,
    checked,
    error,
    flat,
    is_number,
    numbers_in,
)
from xl_lifetable.core.arrays import Floats

override("SMALL", "an -> n")(lambda cells, place: _ranked(cells, place, falling=False))
override("LARGE", "an -> n")(lambda cells, place: _ranked(cells, place, falling=True))
override("PERCENTILE PERCENTILE.INC", "an -> n")(lambda cells, share: _percentile(cells, share))
override("QUARTILE QUARTILE.INC", "an -> n")(lambda cells, n: _percentile(cells, math.floor(n) / 4))
override("GEOMEAN", "l* -> n")(lambda *values: _geomean(numbers_in(*values)))
# In the engine's own, an error in the range escapes IFERROR.
override("PRODUCT", "l* -> n")(lambda *values: math.prod(numbers_in(*values) or [0]))
override("MEDIAN", "l* -> n")(lambda *values: np.median(numbers_in(*values) or math.nan))
override("VAR VAR.S", "l* -> n")(lambda *values: _variance(values, 1))
override("VARP VAR.P", "l* -> n")(lambda *values: _variance(values, 0))
override("STDEV STDEV.S", "l* -> n")(lambda *values: math.sqrt(_variance(values, 1)))
override("STDEVP STDEV.P", "l* -> n")(lambda *values: math.sqrt(_variance(values, 0)))
override("SUMXMY2", "aa -> n")(lambda x, y: np.sum(np.subtract(*_pairs(x, y)) ** 2))
override("DEVSQ", "l* -> n")(lambda *values: _squared_deviations(numbers_in(*values)))
override("COVAR COVARIANCE.P", "aa -> n")(lambda x, y: np.cov(*_pairs(x, y), ddof=0)[0, 1])
override("NPV", "nl* -> n")(lambda rate, *values: _present_value(rate, numbers_in(*values)))
override("SLOPE", "aa -> n")(lambda y, x: _line(y, x)[1])
override("INTERCEPT", "aa -> n")(lambda y, x: _line(y, x)[0])
override("FORECAST FORECAST.LINEAR", "naa -> n")(lambda at, y, x: np.dot(_line(y, x), [1, at]))
override("CORREL PEARSON", "aa -> n")(lambda y, x: _correlation(y, x))
override("RSQ", "aa -> n")(lambda y, x: _correlation(y, x) ** 2)


def _percentile(cells: Matrix, share: float) -> float:
    return float(np.quantile(numbers_in(cells) or math.nan, share))


@override("RANK RANK.EQ", "nr[n] -> n")
def _rank(value: float, cells: Matrix, rising: float = 0) -> int:
    numbers = [cell for cell in flat(cells) if is_number(cell)]
    if any(isinstance(cell, dict) for cell in flat(cells)):
        raise UnprovedError("RANK is given an error")
    if value not in numbers:
        raise ExcelError("Na")
    return 1 + sum(other < value if rising else other > value for other in numbers)


def _correlation(first: Matrix, second: Matrix) -> float:
    x, y = (values - values.mean() for values in _pairs(first, second))
    return float(x @ y) / math.sqrt((x @ x) * (y @ y))


@override("LINEST", "a[ABB] -> a")
def _linest(
    ys: Matrix, xs: Matrix | None = None, constant: bool | None = None, more: bool | None = None
) -> Matrix:
    has_constant = constant is not False
    y, design = _regression(ys, xs, has_constant)
    estimates = np.linalg.lstsq(design, y)[0]
    inverse = np.linalg.pinv(design)
    rows = [estimates[::-1].tolist() + ([] if has_constant else [0.0])]
    if not more:
        return rows
    freedom = len(y) - design.shape[1]
    residual = float(np.sum((y - design @ estimates) ** 2))
    total = float(np.sum((y - y.mean() * has_constant) ** 2))
    if not freedom or residual <= 1e-18 * total:
        raise UnprovedError("the statistics of an exact fit are rounding error")
    variance = residual / freedom
    slopes = design.shape[1] - has_constant
    rows += [
        np.sqrt(variance * (inverse**2).sum(axis=1))[::-1].tolist(),
        [1 - residual / total, math.sqrt(variance)],
        [(total - residual) / slopes / variance, float(freedom)],
        [total - residual, residual],
    ]
    return [row + [error("Na")] * (len(rows[0]) - len(row)) for row in rows]


@override("TREND", "a[AAB] -> a")
def _trend(
    ys: Matrix, xs: Matrix | None = None, new: Matrix | None = None, constant: bool | None = None
) -> Matrix:
    y, design = _regression(ys, xs, constant is not False)
    estimates = np.linalg.lstsq(design, y)[0]
    if new is None:
        return list((design @ estimates).reshape(len(ys), -1).tolist())
    if len(estimates) - (constant is not False) > 1:
        raise UnprovedError("TREND at new points is supported for one variable")
    intercept = estimates[0] * (constant is not False)
    return list((all_numbers(new) * estimates[-1] + intercept).tolist())


@override("GROWTH", "a[AAB] -> a")
def _growth(ys: Matrix, *more: Cell) -> Matrix:
    return list(np.exp(_trend(_logarithms(ys), *more)).tolist())


@override("LOGEST", "a[ABB] -> a")
def _logest(ys: Matrix, *more: Cell) -> Matrix:
    estimates, *statistics = _linest(_logarithms(ys), *more)
    return [[math.exp(estimate) for estimate in estimates], *statistics]


def _logarithms(cells: Matrix) -> Matrix:
    return [[math.log(cell) if is_number(cell) else cell for cell in row] for row in cells]


def _squared_deviations(numbers: list[float]) -> float:
    return len(numbers) * float(np.var(numbers)) if numbers else math.nan


def _variance(values: tuple[Cell | Matrix, ...], freedom_lost: int) -> float:
    if len(numbers := numbers_in(*values)) <= freedom_lost:
        raise ExcelError("Div")
    return float(np.var(numbers, ddof=freedom_lost))


def _present_value(rate: float, flows: list[float]) -> float:
    return math.fsum(flow / (1 + rate) ** year for year, flow in enumerate(flows, 1))


def _regression(ys: Matrix, xs: Matrix | None, has_constant: bool) -> tuple[Floats, Floats]:
    if not all(map(is_number, flat(ys, xs or 0))):
        raise UnprovedError("a regression is given cells that are not numbers")
    y = all_numbers(ys)
    x = np.arange(1.0, y.size + 1).reshape(y.shape) if xs is None else all_numbers(xs)
    if x.shape == y.shape:
        x = x.reshape(-1, 1)
    elif len(y) == 1 and x.shape[1] == y.size:
        x = x.T
    elif y.shape != (len(x), 1):
        raise ExcelError("Ref")
    design = np.column_stack([np.ones((y.size, int(has_constant))), x])
    scaled = design / np.maximum(np.abs(design).max(axis=0), 1e-300)
    if len(design) < design.shape[1] or np.linalg.cond(scaled) ** 2 > WORST_CONDITION:
        raise UnprovedError("the regression's variables are almost linearly dependent")
    return y.ravel(), design


def _pairs(first: Matrix, second: Matrix) -> tuple[Floats, Floats]:
    """A pair counts only if both are numbers."""
    xs, ys = (list(map(checked, flat(cells))) for cells in (first, second))
    if len(xs) != len(ys):
        raise ExcelError("Na")
    pairs = [pair for pair in zip(xs, ys, strict=True) if all(map(is_number, pair))]
    if len(xs) == 1 or not pairs:
        raise UnprovedError("there are too few pairs of numbers")
    x, y = np.array(pairs, dtype=float).T
    return x, y


def _line(ys: Matrix, xs: Matrix) -> tuple[float, float]:
    y, x = _pairs(ys, xs)
    slope = float((x - x.mean()) @ (y - y.mean())) / float((x - x.mean()) @ (x - x.mean()))
    return y.mean() - slope * x.mean(), slope


def _ranked(cells: Matrix, place: float, *, falling: bool) -> float:
    numbers = sorted(numbers_in(cells), reverse=falling)
    if place % 1 or (not numbers and len(flat(cells)) == 1):
        raise UnprovedError("SMALL and LARGE are supported for whole places among numbers")
    return numbers[int(place) - 1] if 1 <= place <= len(numbers) else math.nan


def _geomean(numbers: list[float]) -> float:
    return math.exp(math.fsum(map(math.log, numbers)) / len(numbers)) if numbers else math.nan


def _distribution(
    family: str, what: str, parameters: Callable[..., tuple[float, ...]], *given: float
) -> float:
    """`what` is scipy's name for it; `either` is the density or the total, by the last argument."""
    if what == "either":
        is_counted = family in ("poisson", "binom")
        what = "cdf" if given[-1] else "pmf" if is_counted else "pdf"
        given = given[:-1]
        given = (math.floor(given[0]), *given[1:]) if is_counted else given
    value = given[0]
    shape = parameters(*given[1:])
    if family not in ("norm", "t") and value <= 0 and (value < 0 or what in ("pdf", "isf")):
        raise UnprovedError("a distribution is asked for at the edge of its range")
    if family in ("beta", "lognorm") and what == "ppf" and value in (0, 1):
        raise UnprovedError("a distribution is asked for at the edge of its range")
    if family == "binom" and value > shape[0]:
        raise ExcelError("Num")
    with np.errstate(all="ignore"):
        return float(getattr(getattr(scipy.stats, family), what)(value, *shape))


def _beta(
    alpha: float, beta: float, low: float | None = 0, high: float | None = 1
) -> tuple[float, ...]:
    if low is None or high is None:
        raise UnprovedError("BETAINV is not supported with a skipped argument")
    return alpha, beta, low, high - low


def _freedom(degrees: float) -> tuple[float]:
    return (math.floor(degrees),)


for _names, _signature, _family, _what, _parameters in (
    ("NORMSDIST", "n", "norm", "cdf", tuple),
    ("NORM.S.DIST", "nb", "norm", "either", tuple),
    ("NORMSINV NORM.S.INV", "n", "norm", "ppf", tuple),
    ("NORMDIST NORM.DIST", "nnnb", "norm", "either", lambda mean, spread: (mean, spread)),
    ("NORMINV NORM.INV", "nnn", "norm", "ppf", lambda mean, spread: (mean, spread)),
    ("CHIDIST CHISQ.DIST.RT", "nn", "chi2", "sf", _freedom),
    ("CHIINV CHISQ.INV.RT", "nn", "chi2", "isf", _freedom),
    ("CHISQ.DIST", "nnb", "chi2", "either", _freedom),
    ("CHISQ.INV", "nn", "chi2", "ppf", _freedom),
    ("T.INV", "nn", "t", "ppf", _freedom),
    ("GAMMADIST GAMMA.DIST", "nnnb", "gamma", "either", lambda shape, scale: (shape, 0, scale)),
    ("GAMMAINV GAMMA.INV", "nnn", "gamma", "ppf", lambda shape, scale: (shape, 0, scale)),
    ("BETAINV BETA.INV", "nnn[NN]", "beta", "ppf", _beta),
    (
        "LOGINV LOGNORM.INV",
        "nnn",
        "lognorm",
        "ppf",
        lambda mean, spread: (spread, 0, math.exp(mean)),
    ),
    ("POISSON POISSON.DIST", "nnb", "poisson", "either", lambda mean: (mean,)),
    ("BINOMDIST BINOM.DIST", "nnnb", "binom", "either", lambda n, p: (math.floor(n), p)),
):
    override(_names, f"{_signature} -> n")(partial(_distribution, _family, _what, _parameters))
