"""Slips that show only beside other years, the other sex, or the ages before the open row."""

from functools import partial

from tests.stability.calls import ABRIDGED
from tests.stability.slips import FACTORS, MODERATE_FACTORS, Slip
from tests.support import attempt, counted

NEAR_FACTORS = [0.01, 0.3, 0.7, 0.93, 1.001, 1.07, 1.4, 2.2, 9.0]
YEARS = (range(2016, 2022), (2019, 2020, 2021), (1995, 2000, 2010, 2015), (2020, 2021))


class InSummary(Slip):
    def said(self, value):
        return " ".join(row[-1] for row in attempt(*self.call(value)))


def _scaled(values, rows, factor):
    return [value * factor if row in rows else value for row, value in enumerate(values)]


def _years(births, count, columns, rows, factor):
    """Deaths and people for each year. The second year has the slip."""
    years = [[*counted(births + 3 * year, starts=ABRIDGED)[1:]] for year in range(count)]
    for column in columns:
        years[1][column] = _scaled(years[1][column], rows, factor)
    return years


def _summary(births, keys, columns, rows, factor):
    block = [["year", "sex", "age", "deaths", "population"]]
    for key, counts in zip(keys, _years(births, len(keys), columns, rows, factor), strict=True):
        block += [[*key, *row] for row in zip(ABRIDGED, *counts, strict=True)]
    return "LT_SUMMARY", block


def _pooled(births, count, columns, rows, factor):
    by_year = zip(*_years(births, count, columns, rows, factor), strict=True)
    return "LT_TABLE", ABRIDGED, *([*map(list, zip(*years, strict=True))] for years in by_year)


def between_tables(births):
    every = range(len(ABRIDGED))
    slips = {}
    for words, where in {"deaths": ([0], every), "both": ([0, 1], every)}.items():
        for years in YEARS:
            call = partial(_summary, births, [(year, "male") for year in years], *where)
            slips[f"{words} in {years[1]} of {len(years)} years"] = InSummary(call, NEAR_FACTORS)
    sexes = [(2020, "female"), (2020, "male")]
    slips["men's deaths"] = InSummary(partial(_summary, births, sexes, [0], every), NEAR_FACTORS)
    for count in (2, 3):
        for where in (([0], every), ([1], every), ([0], [15]), ([1], [4]), ([0], range(3, 13))):
            call = partial(_pooled, births, count, *where)
            slips[f"{count} pooled, {where}"] = Slip(call, FACTORS[::2])
    return slips


def _open_from(births, starts, children, label, row, factor):
    ages, deaths, people = counted(births, starts=starts, children=children)
    ages[-1] = label.format(ages[-1])
    return "LT_TABLE", ages, _scaled(deaths, [row % len(ages)], factor), people


def within_a_table(births):
    slips = {}
    for last in (60, 74, 75, 80, 90, 100):
        for step, label in ((1, "{}+"), (1, "{}"), (5, "{}")):
            starts = sorted({0, 1, *range(0, last + 1, step)})
            call = partial(_open_from, births, starts, 1, label, -1)
            slips[f"last row {label.format(last)} by {step}"] = Slip(call, MODERATE_FACTORS)
    for step in (1, 5):
        for row in (0, 1, 2, 3, 5, 8, 17):
            for children in (1, 30):
                starts = sorted({1, *range(0, 91, step)})
                call = partial(_open_from, births, starts, children, "{}+", row)
                slips[f"row {row} by {step}, children {children}"] = Slip(call, MODERATE_FACTORS)
    return slips


FAMILIES = {
    f"{slips.__name__}, {births} births": partial(slips, births)
    for slips in (between_tables, within_a_table)
    for births in (900, 40_000)
}
