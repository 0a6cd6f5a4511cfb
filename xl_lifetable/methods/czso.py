"""The Czech Statistical Office's table."""

from dataclasses import replace

import numpy as np

from xl_lifetable.checks.fit import check_fit, check_model
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.ax import ax_by_rule
from xl_lifetable.core.columns import Columns
from xl_lifetable.core.counts import OLD_AGE, Counts
from xl_lifetable.core.errors import Caution, LifeTableError
from xl_lifetable.core.identities import mx_ax_to_qx, survival_columns
from xl_lifetable.core.options import KANNISTO_OPTIONS, Options, Sex
from xl_lifetable.graduation.blend import blend, model_weights
from xl_lifetable.graduation.kannisto import fit_kannisto
from xl_lifetable.graduation.pspline import adaptive_pspline
from xl_lifetable.methods.layout import Column, Layout
from xl_lifetable.methods.method import Method, one_by_one
from xl_lifetable.methods.single_years import (
    AGES,
    LAST_AGE,
    require_ages_to,
    to_last_age,
    without_open_group,
)

DATA_MUST_REACH, OFFICES_REACH = 84, 94
VERY_OLD = 90  # Zeros from here on only pad data that ends sooner.
LOWEST_CREDIBLE_RATE = 1e-6
_REMEDIES = {
    "official": "The office's search may have stalled: compare with kannisto=converged.",
    "converged": "Check the counts, or widen fit_ages.",
}


def czso(counts: Counts, sex: Sex, options: Options, notes: list[str]) -> Columns:
    """Smooth, model the oldest ages, blend."""
    counts, fitted = _prepare(counts, notes)
    observed = to_last_age(fitted.rates)
    smoothed = adaptive_pspline(fitted.ages.x, fitted.deaths, fitted.population).rates(AGES.x)
    model, weights = _model(fitted, smoothed, options, notes)
    mx = np.append(observed[0], blend(smoothed, model, weights)[1:])

    if (diving := (mx < LOWEST_CREDIBLE_RATE) & (AGES.x > 0)).any():
        notes.append(
            Caution(
                f"The smoothed rates dive towards zero at {AGES.named(diving)}, for lack of "
                "deaths. Pool more years."
            )
        )
    notes.extend(check_fit(fitted, mx))
    notes.extend(check_model(fitted, mx, _REMEDIES[options.kannisto or "official"]))

    if options.a0 is None:
        options = replace(options, a0="andreev-kingkade")
        notes.append(
            "No a0 was given, so it follows Andreev-Kingkade. The office uses the observed a0."
        )
    ax = ax_by_rule(AGES, AGES.widths, mx[None], sex, options, [notes])[0]
    return {
        "age": AGES.x,
        "deaths": to_last_age(counts.deaths),
        "population": to_last_age(counts.population),
        "mx": mx,
        **survival_columns(mx_ax_to_qx(mx, ax, AGES.widths), ax, AGES.widths, options.radix),
        "mx_observed": observed,
        "mx_smoothed": smoothed,
        "mx_model": model,
    }


def _prepare(counts: Counts, notes: list[str]) -> tuple[Counts, Counts]:
    """The counts to show, and those to fit."""
    counts.ages.require_single_years("czso")
    if counts.ages.starts[-1] > LAST_AGE:
        counts = counts.open_at(LAST_AGE)
        notes.append(f"Ages above {LAST_AGE} are merged into {LAST_AGE}.")
    fitted = without_open_group(counts, notes)
    require_ages_to(fitted, DATA_MUST_REACH, "czso")
    if counts.population[0] == 0:
        raise LifeTableError("The population is zero at age 0, so there is no m0. Check the count.")
    if (empty := fitted.population == 0).any():
        kind = Caution if (empty & (fitted.ages.x < OLD_AGE)).any() else str
        notes.append(kind(f"No population at {fitted.ages.named(empty)}: left out of the fits."))
    if (last := fitted.ages.starts[-1]) < LAST_AGE:
        notes.append(f"The model extends the rates from age {last + 1} to {LAST_AGE}.")
    if last < OFFICES_REACH or not fitted.population[VERY_OLD:].any():
        notes.append(
            Caution(
                f"The single ages end before {OFFICES_REACH}. That is not the office's own range, "
                "and the oldest rates rest on the model alone."
            )
        )
    return counts, fitted


def _model(
    counts: Counts, smoothed: Floats, options: Options, notes: list[str]
) -> tuple[Floats, Floats]:
    """The Kannisto rates, and their weight at each age."""
    mode = options.kannisto or "official"
    fit = fit_kannisto(counts, replace(options, kannisto=mode))
    rates = fit.rates(AGES.x)
    weights = model_weights(AGES.x, smoothed, rates)
    if mode == "official" and not (rates[weights > 0] > 0).all():
        notes.append("The office's search gives rates below zero, so the converged fit is used.")
        return _model(counts, smoothed, replace(options, kannisto="converged"), notes)
    notes.extend(fit.notes)
    return rates, weights


CZSO = Method(
    "czso",
    one_by_one(czso),
    options=("a0", *KANNISTO_OPTIONS),
    columns=("age", "deaths", "population", "mx", "qx", "lx", "dx", "nLx", "Tx", "ex"),
    layout=Layout(
        {"male": "Muži  *Males*", "female": "Ženy  *Females*", "total": "Celkem  *Total*"},
        {
            "age": Column("věk (x) *age*", "0"),
            "deaths": Column("D_x", "0"),
            "population": Column("P_x", "0"),
            "mx": Column("m_x", "0.000000"),
            "qx": Column("q_x", "0.000000"),
            "lx": Column("l_x", "0"),
            "dx": Column("d_x", "0"),
            "nLx": Column("L_x", "0"),
            "Tx": Column("T_x", "0"),
            "ex": Column("e_x", "0.00"),
        },
        title="Úmrtnostní tabulky  /  Life tables",
    ),
    parallel_from=180,
)
