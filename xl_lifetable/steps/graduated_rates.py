"""The rates of a table that is smoothed, or that has a model for its old ages."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.arrays import Floats, padded
from xl_lifetable.core.columns import Columns, as_stack
from xl_lifetable.core.counts import OLD_AGE, Counts
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.identities import lx_qx_to_dx, qx_to_lx
from xl_lifetable.core.notes import Note, warning
from xl_lifetable.core.options import Options
from xl_lifetable.steps.closing import open_rate
from xl_lifetable.steps.conflicts import uses
from xl_lifetable.steps.graduation import graduate
from xl_lifetable.steps.old_age.blend import EARLIEST_JUNCTION
from xl_lifetable.steps.old_age.laws import LAWS
from xl_lifetable.steps.rates import Rates, observed_rates, with_min_exposure
from xl_lifetable.steps.single_years import LAST_AGE, require_ages_to, without_open_group
from xl_lifetable.steps.smoothing.choices import SMOOTHERS

DATA_MUST_REACH = 84
DATA_SHOULD_REACH = 94
LEAST_RATE = 1e-12  # So that d / m is defined.
VERY_OLD = 90  # Zeros from here on only pad data that ends sooner.


def graduated_rates(counts: Counts, options: Options, notes: Sequence[list[Note]]) -> Rates:
    if models_groups(counts.ages, options):
        return _modelled(observed_rates(counts, options, notes), counts, options, notes)
    step = "smoothing" if uses(options, "smoothing") else "model"
    counts.ages.require_single_years(options.written(step))
    if not reaches_all_ages(options):
        return _smoothed(observed_rates(counts, options, notes), options, notes)
    top = options.open_age or counts.ages.starts[-1]
    if counts.ages.starts[-1] > top:
        counts = counts.open_at(top)
        for table_notes in notes if "open_age" in options.from_preset else ():
            table_notes.append(Note(f"Ages above {top} are merged into {top}."))
    elif options.open_age is not None and counts.ages.starts[-1] == top < LAST_AGE:
        counts = counts.open_at(top)
    stack = as_stack([_extended(counts.table(i), top, options, n) for i, n in enumerate(notes)])
    ages = AgeGroups(tuple(range(top + 1)))
    n = ages.closed_widths if options.closing == "truncated" else ages.widths
    mx, qx = stack.pop("mx"), stack.pop("qx")
    return Rates(ages, n, np.full(len(notes), top), mx, stack, qx)


def models_groups(ages: AgeGroups, options: Options) -> bool:
    """A law that takes the last closed groups needs neither single ages nor very old ones."""
    law = LAWS.get(options.model)
    if law is None or law.fit_ages or uses(options, "smoothing"):
        return False
    top = min(ages.starts[-1], options.open_age or ages.starts[-1])
    return not (ages.is_single and ages.starts[0] == 0 and top > DATA_MUST_REACH)


def _modelled(rates: Rates, counts: Counts, options: Options, notes: Sequence[list[Note]]) -> Rates:
    """The law's rate at the middle of each group from `model_from`, and in the open row."""
    ages = rates.ages
    modelled = np.empty_like(rates.mx)
    start = options.model_from if isinstance(options.model_from, int) else EARLIEST_JUNCTION
    is_open = np.broadcast_to(np.isinf(rates.n), modelled.shape)
    for table, last in enumerate(rates.last):
        fit = LAWS[options.model].fit(counts.table(table), options)
        notes[table].extend(fit.notes)
        modelled[table] = fit.rates(ages.x + (ages.closed_widths - 1) / 2)
        if is_open[table, last]:
            modelled[table, last] = open_rate(fit, ages.x[last])
    mx = np.where((ages.x >= start) | is_open, modelled, rates.mx)
    return replace(rates, mx=mx, shown=rates.shown | {"mx_model": modelled})


def reaches_all_ages(options: Options) -> bool:
    """Whether a curve, and not the data, gives the rates at the top of the table."""
    return uses(options, "model") or SMOOTHERS[options.smoothing or "none"].reaches_all_ages


def _smoothed(rates: Rates, options: Options, notes: Sequence[list[Note]]) -> Rates:
    """The closed rows are smoothed, and the open row keeps its observed rate."""
    tables = []
    closed = np.broadcast_to(np.isfinite(rates.n), rates.mx.shape).sum(axis=1)
    for table, size in enumerate(closed.tolist()):
        deaths, population = (rates.shown[key][table, :size] for key in ("deaths", "population"))
        counts = Counts(AgeGroups(tuple(range(size)), size), deaths, population)
        curves = graduate(with_min_exposure(counts, options, [[]]), size, options, notes[table])
        tables.append({key: padded(column, len(rates.ages)) for key, column in curves.items()})
    stack = as_stack(tables)
    mx, qx = stack.pop("mx"), stack.pop("qx")
    return replace(rates, mx=np.where(np.isnan(mx), rates.mx, mx), qx=qx, shown=rates.shown | stack)


def _extended(counts: Counts, top: int, options: Options, notes: list[Note]) -> Columns:
    """The curve runs to age 105 at least. An open row below that stands for all the rest."""
    fitted = _to_fit(counts, top, options, notes)
    columns = graduate(fitted, max(top, LAST_AGE) + 1, options, notes)
    if top < LAST_AGE and options.closing != "truncated":
        columns["mx"][top] = 1 / _expectancy(columns["mx"][top:])
    columns |= {
        "deaths": counts.deaths,
        "population": counts.population,
        "mx_observed": fitted.rates,
    }
    return {key: padded(column, top + 1) for key, column in columns.items()}


def _to_fit(counts: Counts, top: int, options: Options, notes: list[Note]) -> Counts:
    fitted = with_min_exposure(without_open_group(counts, notes), options, [notes])
    step = options.written("model" if uses(options, "model") else "smoothing")
    if options.is_given("open_age") and top <= DATA_MUST_REACH:
        raise LifeTableError(
            f"{step} needs single ages up to at least {DATA_MUST_REACH}, so it cannot go with "
            f"{options.written('open_age')}. Raise open_age."
        )
    require_ages_to(fitted, DATA_MUST_REACH, step)
    if counts.population[0] == 0:
        raise LifeTableError("The population is zero at age 0, so there is no m0. Check the count.")
    if (empty := fitted.population == 0).any():
        kind = warning if (empty & (fitted.ages.x < OLD_AGE)).any() else Note
        notes.append(kind(f"No population at {fitted.ages.named(empty)}: left out of the fits."))
    if (last := fitted.ages.starts[-1]) < LAST_AGE:
        end = max(top, LAST_AGE)
        notes.append(Note(f"The model extends the rates from age {last + 1} to {end}."))
    is_short = last < DATA_SHOULD_REACH or not fitted.population[VERY_OLD:].any()
    if is_short and top > DATA_SHOULD_REACH:
        notes.append(
            warning(
                f"The single ages end before {DATA_SHOULD_REACH}. That is not the office's own "
                "range, and the oldest rates come from the model alone."
            )
        )
    return fitted


def _expectancy(mx: Floats) -> float:
    """At the first of these single ages, under a constant force within each."""
    mx = np.maximum(mx, LEAST_RATE)
    qx = np.append(-np.expm1(-mx[:-1]), 1)
    dx = lx_qx_to_dx(qx_to_lx(qx, 1), qx)
    return float((dx / mx).sum())  # L = d / m
