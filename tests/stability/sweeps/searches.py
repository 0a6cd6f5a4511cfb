"""The paths of the searches. One that takes another path can end at other digits."""

import random
from unittest import mock

import numpy as np

from tests.stability.sweeps.draws import factor, outcome, pick
from tests.support import Landscape, counted
from xl_lifetable.core.options import Options
from xl_lifetable.steps.smoothing import freeknot, knot_search, newton
from xl_lifetable.steps.smoothing.knot_moves import Descents
from xl_lifetable.steps.smoothing.knot_space import KnotSpace


def _space(ages=40):
    _, deaths, people = counted(90_000)
    return KnotSpace(np.arange(ages * 1.0), np.log(np.divide(deaths, people))[:ages])


def sweep_newton_paths(rng):
    """Over hills, with a Hessian that is sometimes far from the truth."""
    for _ in range(150):
        pitch, height = rng.uniform(0.3, 4, 2), factor(rng, 2, 2)
        untruth = pick(rng, 1, 1, 1, 0.002, -0.05, 2)

        def shape(x, pitch=pitch, height=height, untruth=untruth):
            score = height @ (np.cos(pitch * x) + x * x / 20)
            gradient = height * (x / 10 - pitch * np.sin(pitch * x))
            return score, gradient, untruth * np.diag(height * (0.1 - pitch**2 * np.cos(pitch * x)))

        newton.minimise(start := Landscape(shape, rng.normal(0, 4, 2)))
        yield start.steps[:12]


def sweep_children_of_knots(_):
    space, rng, population = _space(), random.Random(0), []
    for _ in range(600):
        genes = knot_search._child(population, rng)
        yield genes, (knots := knot_search._resized(space, genes, 5, rng))
        knot_search._admit(population, rng.random(), knots)
        yield [rss for rss, _ in population]


def sweep_a_knot_search(_):
    with mock.patch.object(
        Descents, "from_each", autospec=True, side_effect=Descents.from_each
    ) as spy:
        knot_search.search_knots(_space(), range(3, 6), 1)
    yield [call.args[1] for call in spy.call_args_list]


def sweep_room_for_knots(_):
    wishes = [{}, {"min_knots": 4}, {"min_knots": 14}, {"max_knots": 2}, {"knots": (9.0, 20.0)}]
    wishes += [{"min_knots": 3, "max_knots": most} for most in (2, 3)]
    wishes += [{"knots": (9.0,), key: 3} for key in ("min_knots", "max_knots")]
    for wish in wishes:
        yield [str(outcome(freeknot._knot_counts, points, Options(**wish))) for points in range(60)]
