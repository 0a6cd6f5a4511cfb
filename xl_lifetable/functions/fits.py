"""Smoothing and old-age models."""

from typing import Annotated

import numpy as np

from xl_lifetable.api import estimates
from xl_lifetable.api.answers import chosen_columns
from xl_lifetable.core.errors import LifeTableError, NoSolutionError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import KANNISTO_OPTIONS, KNOT_OPTIONS, Options, read_options
from xl_lifetable.functions.cells import OMITTED, Cells, Grid, side_by_side
from xl_lifetable.functions.parameters import Ages, Deaths, OptionCells, Population
from xl_lifetable.functions.registry import worksheet_function
from xl_lifetable.functions.results import as_answer, as_column, as_table
from xl_lifetable.inputs.age_column import first_ages
from xl_lifetable.inputs.last_row import judged_by_rates
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.steps.old_age.blend import blend, model_weights
from xl_lifetable.steps.old_age.kannisto import Kannisto, fit_kannisto
from xl_lifetable.steps.single_years import LAST_AGE, without_open_group
from xl_lifetable.steps.smoothing.freeknot import FreeKnotFit, fit_free_knots
from xl_lifetable.steps.smoothing.pspline import adaptive_pspline

CrudeRates = Annotated[Cells, "Crude death rates. A blank or a zero takes no part in the fit."]


@worksheet_function
def pspline_smooth(ages: Ages, deaths: Deaths, population: Population) -> Grid:
    """Death rates smoothed by adaptive P-splines. Blank above the last age with population.

    It fits the single ages given, less an open group below 105. To match the czso method,
    first merge any ages above 105 into 105.
    """
    rows = side_by_side(ages, deaths, population)
    counts, column = estimates.checked_counts(rows, Options())
    counts.ages.require_single_years("Smoothing", from_birth=False)
    fitted = without_open_group(counts, rows.notes)
    curve = adaptive_pspline(fitted.ages.x, fitted.deaths, fitted.population)
    return as_column(rows, curve.rates(counts.ages.x), column.rows)


@worksheet_function
def kannisto_fit(
    ages: Ages, deaths: Deaths, population: Population, options: OptionCells = OMITTED
) -> Grid:
    """Kannisto's model by Poisson likelihood: rows alpha, beta, c and loglik, each with its
    label, estimate and standard error.

    Options: kannisto, fit_ages, constant, unknown. The official search gives no standard errors,
    so if they appear, that search failed and the converged fit is used instead. A c of 0 without a
    standard error was left out of the fit.
    """
    rows = side_by_side(ages, deaths, population)
    chosen = read_options(options.pairs(), (*KANNISTO_OPTIONS, "unknown"), "KANNISTO_FIT")
    counts, _ = estimates.checked_counts(rows, chosen)
    fit = fit_kannisto(counts, chosen)
    rows.notes.extend(fit.notes)
    values = {"alpha": fit.alpha, "beta": fit.beta, "c": fit.c, "loglik": fit.loglik}
    return _with_errors(values, fit.standard_errors)


@worksheet_function
def makeham_fit(
    ages: Ages, deaths: Deaths, population: Population, options: OptionCells = OMITTED
) -> Grid:
    """Makeham's law, m = a exp(b x) + c, by Poisson likelihood: rows a, b, c and loglik, each with
    its label, estimate and standard error.

    x is the middle of each closed group. Options: fit_ages (30-94, or all the rows if they start
    from 15), constant, unknown. With constant=false it is Gompertz's law.
    """
    fit = estimates.makeham_of(side_by_side(ages, deaths, population), options.pairs())
    values = {"a": fit.a, "b": fit.b, "c": fit.c, "loglik": fit.loglik}
    return _with_errors(values, fit.standard_errors)


def _with_errors(values: dict[str, float], standard_errors: tuple[float, ...]) -> Grid:
    errors = dict(zip(values, standard_errors, strict=False))
    return [[label, value, errors.get(label, "")] for label, value in values.items()]


@worksheet_function
def whittaker_smooth(
    ages: Ages, deaths: Deaths, population: Population, options: OptionCells = OMITTED
) -> Grid:
    """Death rates at single ages, smoothed by Whittaker and Henderson's method in its Poisson form.

    Age 0 and an open group keep their observed rates. Options: penalty, order, unknown. LT_EXPLAIN
    shows the penalty that was chosen.
    """
    rows = side_by_side(ages, deaths, population)
    rates, column = estimates.whittaker_rates(rows, options.pairs())
    return as_column(rows, rates, column.rows)


@worksheet_function
def kannisto_mx(
    ages: Annotated[Cells, "The ages at which to give the rate."],
    alpha: Annotated[Cells, "alpha, as from KANNISTO_FIT."],
    beta: Annotated[Cells, "beta, as from KANNISTO_FIT."],
    c: Annotated[Cells, "The constant; 0."] = OMITTED,
) -> Grid:
    """Kannisto's model rates: the force of mortality at age + 0.5."""
    rows = side_by_side(ages)
    if alpha.number() == 0:
        raise LifeTableError("alpha is 0. Give the estimate from KANNISTO_FIT.")
    model = Kannisto(alpha.number(), beta.number(signed=True), c.number(0, signed=True))
    return as_column(rows, model.rates(first_ages(rows.column("ages"), rows.numbering)))


@worksheet_function
def lt_blend(
    ages: Ages,
    smoothed: Annotated[Cells, "Smoothed rates, as from PSPLINE_SMOOTH."],
    model: Annotated[Cells, "Model rates, as from KANNISTO_MX."],
    observed: Annotated[Cells, "Observed rates, of which only age 0 is used."] = OMITTED,
) -> Grid:
    """The Czech office's transition from smoothed to model rates, over nine years around the age
    from 75 up at which they are closest."""
    data = ByAge.of(side_by_side(ages, smoothed, model, optional=[observed]))
    data.ages.require_single_years("The transition", from_birth=False)
    smooth = data.numbers("smoothed", blanks_from=0)
    modelled = data.numbers("model", blanks_from=0, signed=True)
    mx = blend(smooth, modelled, model_weights(data.ages.x, smooth, modelled))
    if not observed.is_blank and data.ages.starts[0] == 0:
        raw = data.numbers("observed", blanks_from=0) if observed.is_vector else [observed.number()]
        mx[0] = raw[0]
    if (unusable := ~(mx >= 0)).any():
        raise NoSolutionError(
            f"The rate is blank or negative at {data.ages.named(unusable)}. Check the input "
            "there; for negative model rates, fit with kannisto=converged."
        )
    return as_column(data.rows, mx, data.column.rows)


@worksheet_function
def freeknot_smooth(ages: Ages, mx: CrudeRates, options: OptionCells = OMITTED) -> Grid:
    """Death rates graduated by a free-knot cubic spline in ln m, with 95% and 99% bands.

    Columns: age mx lower95 upper95 lower99 upper99. Options: knots, min_knots, max_knots, seed,
    columns, header. The bands are blank outside the ages with deaths.
    """
    data, chosen, fit = _free_knots(ages, mx, options, "FREEKNOT_SMOOTH", "columns")
    columns = {"age": data.ages.x, "mx": fit.rates}
    for level in (95, 99):
        columns[f"lower{level}"], columns[f"upper{level}"] = fit.band(level / 100)
    return as_answer(data.rows, chosen_columns(columns, chosen))


@worksheet_function
def freeknot_knots(ages: Ages, mx: CrudeRates, options: OptionCells = OMITTED) -> Grid:
    """The best knots found for each knot count, with their RSS and AIC.

    Columns: knots rss aic chosen positions. chosen is 1 for the count with the lowest AIC, and
    0 for the others. positions can be given back as the knots option.
    """
    data, chosen, fit = _free_knots(ages, mx, options, "FREEKNOT_KNOTS")
    body = Grid()
    for trial in fit.trials:
        count = float(len(trial.knots))
        positions = " ".join(f"{knot:.10g}" for knot in trial.knots)
        body.append([count, trial.rss, trial.aic, float(trial is fit.chosen), positions])
    return as_table(data.rows, ("knots", "rss", "aic", "chosen", "positions"), body, chosen.header)


def _free_knots(
    ages: Cells, mx: Cells, options: Cells, user: str, *more: str
) -> tuple[ByAge, Options, FreeKnotFit]:
    data = ByAge.of(side_by_side(ages, mx))
    data.ages.require_single_years("The free-knot spline", from_birth=False)
    chosen = read_options(options.pairs(), (*KNOT_OPTIONS, *more, "header"), user)
    rates = data.numbers("mx", blanks_from=0)
    if judged_by_rates(data.ages, rates).is_open and data.ages.starts[-1] < LAST_AGE:
        rates[-1] = np.nan
        data.rows.notes.append(Note("The last row is an open group, and takes no part in the fit."))
    if (unused := rates == 0).any():
        where = data.ages.named(unused)
        data.rows.notes.append(Note(f"The rate is 0 at {where}: left out of the fit."))
    return data, chosen, fit_free_knots(data.ages.x, rates, chosen)
