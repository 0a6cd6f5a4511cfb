"""What each step of the search tries, and where each of its rules changes its mind."""

from dataclasses import replace

import numpy as np
import pytest

from tests.matching.made_up import USUAL, grouped, moved, published, single
from tests.matching.searches import COUNTRY, TOWN, counts_of, trial
from tests.support import close, synthetic, town
from xl_lifetable.matching.search import bases, naming, result, steps
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.steps import Search
from xl_lifetable.matching.search.trials import Basis, Trial
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reading.request import Request


def search_for(found, method="standard", **fixed):
    return Search(found.published, found.basis, METHODS[method], fixed)


@pytest.mark.parametrize(
    ("year", "asked", "pool", "periods"),
    [
        ("2012-2014", None, None, [((2012, 2014), None), ((2012, 2012), 1)]),
        ("2012", None, 3, [((2010, 2014), 3)]),
        ("2012", (2011, 2013), 3, [((2011, 2013), 3)]),
        ("2012", (2012, 2012), 3, [((2010, 2014), 3)]),
        ("2012", None, None, [((2013 - n, 2011 + n), n) for n in (1, 2, 3, 5)]),
        ("", (2011, 2013), None, [((2011, 2013), n) for n in (None, 1, 3)]),
        ("", None, 4, [(None, 4)]),
    ],
)
def test_a_table_may_be_named_for_any_year_of_its_pool(year, asked, pool, periods):
    assert list(bases._periods(Request(year=asked), year, pool)) == periods


@pytest.mark.parametrize(("smoothing", "is_rough"), [(None, True), ("whittaker", False)])
def test_a_raw_table_is_as_rough_as_its_counts(smoothing, is_rough):
    table = published(single(smoothing=smoothing), qx=9)
    _, expected = bases._deaths_and_expected(table, counts_of(*synthetic()))
    assert (len(expected), bases._is_rough(table, expected)) == (75, is_rough)


@pytest.mark.parametrize(("noise", "is_rough"), [(0.36, False), (0.44, True)])
def test_rough_is_two_fifths_of_the_bends_that_chance_gives(noise, is_rough):
    """A zigzag of z in ln q has second differences of 4 z."""
    deaths = 10_000
    zigzag = np.sqrt(noise * 6 / deaths) / 4 * (-1.0) ** np.arange(101)
    table = published(single(), "qx")
    table.columns["qx"].values[:] = 0.01 * np.exp(zigzag)
    assert bases._is_rough(table, deaths * np.exp(zigzag[10:85])) == is_rough


@pytest.mark.parametrize(("share", "is_rough"), [(0.77, False), (0.83, True)])
def test_a_table_follows_its_counts_if_it_has_four_fifths_of_their_bends(share, is_rough):
    found = trial(published(single(), "qx"))
    zigzag = 0.1 * (-1.0) ** np.arange(101)
    zigzag[:5] = zigzag[70:] = 0
    found.table["mx_observed"][:] = 0.05 * np.exp(zigzag)
    found.published.columns["qx"].values[:] = 0.05 * np.exp(share * zigzag + 9 * (zigzag == 0))
    assert result._is_rough(found) == is_rough


@pytest.mark.parametrize(
    ("rows", "is_revised"),
    [
        (range(2, 35), True),
        (range(2, 36), False),
        ([2, 3, 69], True),
        ([1, 2, 3], False),
        ([68, 69, 70], False),
        ([70, 72, 74], True),
    ],
)
def test_scattered_rates_that_differ_point_to_revised_counts(rows, is_revised):
    table = moved(published(single(), f"mx {USUAL}"), "mx", list(rows), 3e-6)
    revised = result._revised_rows(trial(table))
    assert np.flatnonzero(revised).tolist() == (list(rows) if is_revised else [])


def test_a_shorter_run_of_counts_is_named():
    ages, deaths, people = town()
    short = Basis(counts_of(ages[:-1], deaths[:-1], people[:-1]), "total")
    found = Match.of(Trial.of(published(grouped()), short, METHODS["standard"], TOWN), TOWN)
    assert found.findings()[-1].startswith("The counts end at 80")


@pytest.mark.parametrize(("rows", "age"), [([85, 86], 85), ([40, 41], 40), ([39, 40, 85, 87], 100)])
def test_a_model_starts_where_two_rows_together_miss(rows, age):
    found = trial(moved(published(single()), "qx", rows, 1e-4))
    assert search_for(found)._first_modelled_age(found) == age
    starts = {model["model_from"] for model in search_for(found)._models(found)}
    assert starts == {None, age, age - 1, age - 2, age - 3}


def test_the_outlines_that_are_tried():
    older = trial(published(single(model="kannisto", open_age=110)))
    assert [
        (shape.get("model"), shape.get("open_age")) for shape in search_for(older).shapes(True)
    ] == [(None, None), ("kannisto", 110)]
    assert len(list(search_for(older).shapes(False))) == 1
    starts = [shape.get("model_from") for shape in search_for(older, "hmd").shapes(False)]
    assert starts == [None, *range(80, 96)]
    abridged = replace(older, published=published(single(abridged=True)))
    assert next(search_for(abridged).shapes(True)) == {
        "radix": None,
        "abridged": True,
        "open_age": 100,
    }


def test_the_first_guesses_for_infants_come_from_the_table_and_stay_inside_their_rows():
    implied = steps._implied_for_infants(published(grouped(), "qx lx nLx", lx=6, nLx=6, qx=9))
    assert implied == pytest.approx({"a0": 0.15, "a1": 1.5, "q0": grouped().qx[0]}, abs=1e-6)
    extreme = moved(published(grouped(), "lx ax"), "ax", [0, 1], [-1, 9])
    assert [steps._implied_for_infants(extreme)[key] for key in ("a0", "a1")] == [0.02, 3.92]
    blank = moved(published(grouped(), "qx"), "qx", 0, np.nan)
    assert steps._implied_for_infants(blank) == {"a0": 0.3, "a1": 0.3, "q0": 0.005}


def test_several_numbers_are_also_tried_with_fewer_digits():
    assert not list(steps._rounder({"a0": 0.123456, "qx": "rate"}))
    found = steps._rounder({"a0": 0.123456, "closing": 2.34567, "qx": "rate"})
    assert [list(options.values()) for options in found] == [
        *([0.12, 2.3], [0.123, 2.35], [0.1235, 2.346], [0.12346, 2.3457])
    ]


def test_an_option_that_the_user_has_fixed_is_not_read_off():
    found = trial(published(grouped(a0=0.3), nLx=3))
    close(search_for(found)._number(found, "a0", 0.15).options["a0"], 0.3, 1e-3)
    assert search_for(found, a0=0.15)._number(found, "a0", 0.15) is found
    exact = trial(published(grouped()))
    assert search_for(exact)._number(exact, "closing", 6) is exact


@pytest.mark.parametrize(
    ("method", "options", "keeps_its_name"),
    [("standard", {"a0": 0.3}, True), ("eurostat", {"a0": 0.3}, False), ("eurostat", {}, True)],
)
def test_an_office_with_a_fixed_a0_is_not_named_for_another(method, options, keeps_its_name):
    found = replace(trial(published(grouped())), method=METHODS[method], options=options)
    assert naming._differs_only_in_figures(found) == keeps_its_name


def test_an_option_that_changes_no_digit_is_left_out_unless_it_is_the_users():
    found = trial(published(single()))
    padded = Trial.of(found.published, found.basis, found.method, COUNTRY | {"qx": "linear"})
    assert naming._pruned(padded, {}).options == COUNTRY
    assert naming._pruned(padded, {"qx": "linear"}).options == padded.options
