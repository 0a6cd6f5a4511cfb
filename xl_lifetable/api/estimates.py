"""Estimates from aligned counts that make no table, for the worksheet and Python alike."""

from dataclasses import replace

import numpy as np

from xl_lifetable.analysis import completeness, standardised
from xl_lifetable.analysis.heaping import heaping
from xl_lifetable.api.answers import SHOWING, Answer, chosen_columns
from xl_lifetable.checks.data import check_counts, refuse_swapped
from xl_lifetable.core.arrays import Floats
from xl_lifetable.core.counts import Counts, regroup
from xl_lifetable.core.errors import LifeTableError
from xl_lifetable.core.notes import Note
from xl_lifetable.core.options import WHITTAKER_OPTIONS, Options, Pairs, read_options
from xl_lifetable.inputs.age_column import AgeColumn
from xl_lifetable.inputs.counts import read_counts
from xl_lifetable.inputs.rows import Rows
from xl_lifetable.inputs.series import ByAge
from xl_lifetable.steps.old_age.makeham import OLDEST_FITTED, Makeham, fit_makeham
from xl_lifetable.steps.smoothing.whittaker import whittaker

YEARS_APART = 1, 25
ADULTS_FROM = 15
LAW_HOLDS_FROM = 30


def completeness_of(rows: Rows, years: float, pairs: Pairs) -> Answer:
    options = read_options(pairs, ("fit_ages", "e_open", "by_age", *SHOWING), "LT_COMPLETENESS")
    if not YEARS_APART[0] <= years <= YEARS_APART[1]:
        raise LifeTableError(
            f"years is {years:g}. Give the time between the two censuses, such as 10 or 9.6."
        )
    return chosen_columns(
        completeness.estimates(_censuses(rows, years), options, rows.notes), options
    )


def _censuses(rows: Rows, years: float) -> completeness.Censuses:
    data = ByAge.of(rows)
    ages = data.ages
    width = completeness.WIDTH
    starts = range(ages.starts[0], ages.starts[-1] + 1, width)
    if starts[0] % width or not set(starts) <= set(ages.starts) or len(starts) < 3:
        raise LifeTableError("The method needs single ages or five-year groups. Give one of those.")
    if ages.is_closed:
        raise LifeTableError(
            f"The last group, {ages.labels[-1]}, is closed. Add the older ages as an open group."
        )
    columns = {
        name: data.numbers(name, blanks_from=0) for name in ("population1", "population2", "deaths")
    }
    for name, values in columns.items():
        if np.isnan(values).any():
            raise LifeTableError(
                f"{name} is blank at {ages.named(np.isnan(values))}. Give both censuses and the "
                "deaths in the same age groups, with the same open age."
            )
    refuse_swapped(Counts(ages, columns["deaths"], columns["population2"]).stacked())
    first, second, deaths = (regroup(values, ages, starts) for values in columns.values())
    if (empty := (first == 0) | (second == 0)).any():
        raise LifeTableError(
            f"A census has nobody in the group from age {starts[int(empty.argmax())]}. Merge the "
            "oldest ages into one open group."
        )
    if len(starts) < len(ages):
        rows.notes.append(Note("The counts are added up to five-year groups."))
    return completeness.Censuses(np.array(starts, dtype=float), first, second, deaths, years)


def heaping_of(rows: Rows) -> Answer:
    data = ByAge.of(rows)
    ages = data.ages if data.column.is_labelled else data.ages.assuming(False)
    return chosen_columns(heaping(ages, data.numbers("population"), rows.notes), Options())


def standardised_rate(rows: Rows, standard: str, pairs: Pairs) -> Answer:
    """By the range `standard` if there is one, and else by that name."""
    options = read_options(pairs, ("confidence", "unknown", *SHOWING), "LT_STANDARDISED")
    counts, column = read_counts(rows, options)
    refuse_swapped(counts.stacked())  # No other check holds for the deaths of one cause.
    if "standard" in rows.ranges:
        weights = ByAge(rows, column).numbers("standard")
    else:
        counts, weights = standardised.with_standard(counts, standard, rows.notes)
    found = standardised.standardised(counts, weights, options.confidence, rows.notes)
    return chosen_columns(found, options)


def whittaker_rates(rows: Rows, pairs: Pairs) -> tuple[Floats, AgeColumn]:
    options = read_options(pairs, (*WHITTAKER_OPTIONS, "unknown"), "WHITTAKER_SMOOTH")
    counts, column = checked_counts(rows, options)
    counts.ages.require_single_years("Smoothing", from_birth=False)
    if not counts.ages.is_open or len(counts.ages) == 1:
        return whittaker(counts, options, rows.notes), column
    rows.notes.append(Note("The last row is an open group, and keeps its observed rate."))
    smoothed = whittaker(counts.without_last(), options, rows.notes)
    return np.append(smoothed, counts.rates[-1]), column


def makeham_of(rows: Rows, pairs: Pairs) -> Makeham:
    """Where the user selected only adults, all their ages are fitted."""
    options = read_options(pairs, ("fit_ages", "constant", "unknown"), "MAKEHAM_FIT")
    counts, _ = checked_counts(rows, options)
    if counts.ages.is_open:
        rows.notes.append(Note("The last row is an open group, and takes no part in the fit."))
    youngest = counts.ages.starts[0]
    oldest = counts.ages.starts[-1]
    usual = (youngest, oldest) if youngest >= ADULTS_FROM else (LAW_HOLDS_FROM, OLDEST_FITTED)
    fit = fit_makeham(counts, replace(options, fit_ages=options.fit_ages or usual))
    rows.notes.extend(fit.notes)
    return fit


def checked_counts(rows: Rows, options: Options) -> tuple[Counts, AgeColumn]:
    counts, column = read_counts(rows, options)
    rows.notes.extend(check_counts(counts, replace(options, closing="truncated"))[0])
    return counts, column
