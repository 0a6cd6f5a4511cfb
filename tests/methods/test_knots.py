"""The parts of the knot search, against the slow and obvious way."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from tests.support import OLDER_PROCESSOR, close, hmd_counts, synthetic
from xl_lifetable.steps.smoothing.knot_gains import MoveEvaluator
from xl_lifetable.steps.smoothing.knot_moves import WORTHWHILE_GAIN, Descents
from xl_lifetable.steps.smoothing.knot_search import search_knots
from xl_lifetable.steps.smoothing.knot_sliding import _Fit, refine, settle
from xl_lifetable.steps.smoothing.knot_space import KnotSpace

SEARCH = """
import json, sys
import numpy as np
from xl_lifetable.steps.smoothing.knot_search import KnotSpace, search_knots
space = KnotSpace(*np.array(json.load(sys.stdin)))
print([knots.tolist() for knots in search_knots(space, range(3, 13), 0)])
"""


@pytest.fixture(scope="module")
def series():
    """With a gap, as where ages have no deaths."""
    ages, deaths, population = (np.delete(v[:60], [7, 8, 9]) for v in synthetic())
    return ages * 1.0, np.log(deaths / population)


def plain_rss(series, knots):
    x, y = series
    basis = np.column_stack(
        [np.vander(x / 60, 4), np.clip((x[:, None] - knots) / 60, 0, None) ** 3]
    )
    return np.sum((y - basis @ np.linalg.lstsq(basis, y)[0]) ** 2)


def moves(space, knots):
    for at in range(len(knots)):
        for place, position in enumerate(space.positions):
            yield at, place, sorted((*knots[:at], position, *knots[at + 1 :]))


@pytest.mark.parametrize("knots", [(20.5,), (1.5, 3.25, 11.0, 40.0, 56.9)])
def test_every_move_is_priced_as_a_full_fit_would(series, knots):
    space = KnotSpace(*series)
    prices = MoveEvaluator(space, len(knots))
    prices.add_knots(knots)
    (rss,), (gains,), (losses,), _ = prices.changes([knots])
    close(rss, plain_rss(series, knots), relative=1e-9)
    for at, place, moved in moves(space, knots):
        if space.allows(moved):
            close(rss + losses[at] - gains[at, place], plain_rss(series, moved), relative=1e-6)
        else:
            assert gains[at, place] < 1e-100


def test_a_descent_ends_where_no_move_is_worthwhile(series):
    space = KnotSpace(*series)
    for rss, knots in Descents(space, 6).from_each([(4.2, 30.0, 50.7), (12.0, 14.0, 16.1)]):
        lowest = min(plain_rss(series, m) for *_, m in moves(space, knots) if space.allows(m))
        assert lowest > rss * (1 - WORTHWHILE_GAIN)
        close(rss, plain_rss(series, knots), relative=1e-9)


@pytest.mark.parametrize("knots", [[], [1.5], [2.0, 6.5, 12.0], [11.0, 13.0, 40.2, 57.0]])
def test_there_is_room_wherever_one_more_knot_is_allowed(series, knots):
    space = KnotSpace(*series)
    allowed = [new for new in space.positions if space.allows(sorted([*knots, new]))]
    assert space.room_beside(knots) == allowed


def test_the_slope_and_hessian_of_the_rss_match_differences(series):
    space, knots = KnotSpace(*series), np.array([2.5, 12.3, 20.4, 45.5])
    fit = _Fit(space, knots)
    for axis, step in enumerate(np.eye(4) * 1e-4):
        up, low = _Fit(space, knots + step), _Fit(space, knots - step)
        close((up.rss - low.rss) / 2e-4, fit.slope[axis], relative=1e-5)
        close((up.slope - low.slope) / 2e-4, fit.hessian()[axis], 1e-7)


@pytest.mark.parametrize("start", [[5.5], [1.5, 6.5], [4.5, 21.5, 31.5]])
def test_knots_settle_where_a_general_search_ends(series, start):
    space = KnotSpace(*series)
    rss, refined = refine(space, np.array(start))
    close(rss, plain_rss(series, refined), relative=1e-9)
    low, high = space.slot_bounds(space.slots(refined))
    nudged = (refined + 0.02 * np.sign(low + high - 2 * refined)).clip(low, high)
    close(settle(space, nudged), refined.round(4), 1e-9)


def test_a_settling_step_that_loses_is_not_taken(series, monkeypatch):
    space = KnotSpace(*series)
    start = np.array([4.3, 21.18, 31.44])
    monkeypatch.setattr(_Fit, "hessian", lambda fit: np.eye(3) * 1e-9)
    close(settle(space, start), start)


def test_neighbouring_candidates_lie_on_either_side_of_an_age(series):
    space = KnotSpace(*series)
    pairs = np.array([*space.neighbours.items()])
    assert len(pairs) == 2 * (len(space.ages) - 5)
    close(np.ptp(space.candidates[pairs], axis=1), 1e-4, 1e-12)


def test_a_knot_needs_two_ages_on_each_side(series):
    space = KnotSpace(*series)
    assert [space.allows([knot]) for knot in (1, 1.01, 57, 57.01)] == [False, True, True, False]
    assert [space.allows([20.5, knot]) for knot in (22, 22.01)] == [False, True]


def test_two_searches_give_the_same_knots():
    ages, deaths, population = synthetic()
    series = ages * 1.0, np.log(deaths / population)
    first, second = (search_knots(KnotSpace(*series), range(5, 7), 0) for _ in range(2))
    assert [knots.tolist() for knots in first] == [knots.tolist() for knots in second]


@pytest.mark.parametrize("year", [1924, 1978])
def test_rounding_breaks_no_tie(outside, year):
    """These searches meet sets of knots that differ only in their last bit."""
    deaths, exposures = (
        np.append(v[:105], v[105:].sum()) for v in hmd_counts("ISL", year, year, "Female")[1:]
    )
    ages = np.flatnonzero(deaths * exposures)
    series = ages * 1.0, np.log(deaths[ages] / exposures[ages])
    there = subprocess.check_output(
        [sys.executable, "-c", SEARCH],
        input=json.dumps(np.array(series).tolist()),
        env=os.environ | OLDER_PROCESSOR,
        text=True,
    )
    here = search_knots(KnotSpace(*series), range(3, 13), 0)
    close(np.concatenate(here), np.concatenate(json.loads(there)), 1e-3)
