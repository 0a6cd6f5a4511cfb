"""The numerical searches on their own: against R, and on problems whose answer is known."""

from math import nan, sqrt

import numpy as np
import pytest
import scipy

from tests.support import Landscape, close
from xl_lifetable.core.errors import NoSolutionError
from xl_lifetable.steps.old_age.simplex import nash_simplex
from xl_lifetable.steps.smoothing.composite import fit_groups
from xl_lifetable.steps.smoothing.newton import _Neighbourhood, minimise
from xl_lifetable.steps.smoothing.penalised import Curve, Model, PenalisedFit
from xl_lifetable.steps.smoothing.pspline import _starting_penalties


def square(x):
    return x * x


# A function, a start, and the `par` and `counts` that R 4.2's optim gives.
BY_OPTIM = [
    (
        lambda x, y, _: 100 * (y - x * x) * (y - x * x) + square(1 - x),
        (-1.2, 1),
        (1.0002601387, 1.0005059993),
        195,
    ),
    (
        lambda x, y, z: sqrt(abs(x - 0.37)) + sqrt(abs(y + 0.61)) + sqrt(abs(z - 1.13)),
        (1, 2, 3),
        (0.3671500508, 2.1400701049, 1.13),
        296,
    ),
    (
        lambda x, y, _: sqrt(abs(x * x - y)) + 0.1 * abs(x - 3),
        (0.7, 1.9),
        (1.1664023887, 1.3604945324),
        147,
    ),
    (
        lambda x, y, z: nan if x < 1 else x + y * y + abs(z),
        (1.5, 1, -2),
        (1.0000000731, -0.0002173903, 0.0000000121),
        334,
    ),
]


@pytest.mark.parametrize(("function", "start", "end", "evaluations"), BY_OPTIM)
def test_the_simplex_takes_the_steps_of_optim(function, start, end, evaluations):
    tried = []

    def objective(vertex):
        tried.append(vertex)
        return function(*vertex)

    close(nash_simplex(objective, (*start, 0)[:3], len(start))[: len(start)], end, 1e-10)
    assert len(tried) == evaluations


@pytest.mark.parametrize(
    ("level", "by_mgcv"),
    [
        (0.02, [1.739108, -0.681337, -1.263577]),
        (1, [5.639102, 3.218658, 2.636417]),
        (300, [11.343128, 8.922684, 8.340443]),
    ],
)
def test_smoothing_starts_where_mgcv_does(level, by_mgcv):
    """From `initial.spg` of mgcv 1.8-41, over its `S.scale`. The penalties are symmetric."""
    ages = np.arange(90.0)
    deaths = np.round(level * (20 + ages**2 / 8))
    close(_starting_penalties(ages, deaths), [*by_mgcv, *by_mgcv[1::-1]], 1e-6)


def bowl(start, curvatures=(1.0, 1.0), stated=None):
    """Its lowest point is 0. The search is told that the curvatures are those `stated`."""
    told = np.diag(curvatures if stated is None else stated)
    return Landscape(lambda x: (x * x @ curvatures / 2, x * curvatures, told), start)


class TestNewton:
    def test_a_bowl_takes_one_step(self):
        close(minimise(start := bowl([3, -2], (2, 5))).place, 0, 1e-12)
        close(start.steps, [[-3, 2]], 1e-12)

    def test_no_step_is_longer_than_5(self):
        minimise(start := bowl([12, -6]))
        close(start.steps, [[-5, 2.5], [-5, 2.5], [-2, 1]], 1e-12)

    def test_a_negative_curvature_is_taken_as_positive(self):
        step, lowest = _Neighbourhood(bowl([3, 1], stated=(-2, 4))).newton_step(np.ones(2, bool))
        close([*step, lowest], [-1.5, -0.25, -0.5], 1e-12)

    def test_a_parameter_without_a_gradient_waits(self):
        minimise(start := bowl([3, 5e-6]))
        close(start.steps[0], [-3, 0])
        minimise(start := bowl([3, 6e-6]))
        close(start.steps[0], [-3, -6e-6], 1e-15)

    @pytest.mark.parametrize(("overshoot", "fifth"), [(64, 2), (4, 0.625)])
    def test_after_three_halvings_it_turns_straight_downhill(self, overshoot, fifth):
        here = _Neighbourhood(start := bowl([3, 4]))
        trial, turned = here.backtrack(np.array([0.75, 1]) * overshoot, may_turn=True)
        close(start.steps[3], np.array([0.75, 1]) * overshoot / 8)
        close(start.steps[4:], [[-0.6 * fifth, -0.8 * fifth]], 1e-12)
        assert turned and trial.score < start.score

    def test_it_gives_up_after_30_halvings(self):
        here = _Neighbourhood(start := bowl([3, 4]))
        assert here.backtrack(np.ones(2), may_turn=False) == (start, False)
        close(start.steps, np.outer(0.5 ** np.arange(31), [1, 1]))

    @pytest.mark.parametrize(
        ("stated", "tries"), [(-2.9, 1), (-3.1, 2), (1.79, 1), (1.81, 2), (1e6, 7)]
    )
    def test_a_gain_far_from_the_forecast_is_distrusted(self, stated, tries):
        """The step gains a half, and the forecast is 1 less half the stated curvature."""
        here = _Neighbourhood(start := bowl([1, 0], stated=(stated, 1)))
        here.backtrack(np.array([-1.0, 0]), may_turn=False)
        assert len(start.steps) == tries

    def test_steepest_descent_halves_while_that_gains(self):
        best = _Neighbourhood(start := bowl([0.1, 0.05])).steepest_descent()
        close(start.steps, np.outer(0.5 ** np.arange(5), [-1, -0.5]))
        close(best.place, [-0.025, -0.0125], 1e-12)

    def test_where_it_is_no_bowl_straight_downhill_is_tried_too(self):
        minimise(start := bowl([0.1, 0.05], stated=(1, -1)))
        close(start.steps[:3], [[-0.1, -0.05], [-1, -0.5], [-0.5, -0.25]], 1e-12)


def test_a_penalised_fit_converges_from_far_away():
    rng = np.random.default_rng(0)
    design, deaths = rng.normal(size=(40, 4)) / 2, rng.poisson(20, 40) * 1.0
    model = Model(design + np.eye(4)[0] * 2, np.ones((1, 4)), deaths, np.full(40, 5.0))
    near = PenalisedFit.first(model, np.array([1.0]))
    close(near.curve.slope, near.ridge * near.curve.parameters, 1e-8)
    for level in (-1, 3):
        far = PenalisedFit(Curve(model, np.eye(4)[0] * level), np.array([1.0]))
        close(far.curve.parameters, near.curve.parameters, 1e-9)

    expected = near.curve.expected
    deviance = 2 * scipy.special.kl_div(deaths, expected).sum()
    information = model.information(expected)
    edf = np.trace(np.linalg.solve(information + np.e * np.eye(4), information))
    close([near.edf, near.score], [edf, (deviance + 2 * edf) / 40 - 1], 1e-9)
    pearson = ((deaths - expected) ** 2 / expected).sum() / (40 - edf)
    close(near.dispersion(), pearson / np.mean(deaths / expected), 1e-9)


def test_a_penalised_fit_without_an_answer_scores_infinity():
    model = Model(np.zeros((3, 2)), np.zeros((1, 2)), np.ones(3), np.ones(3))
    assert PenalisedFit(Curve(model, np.zeros(2)), np.zeros(1)).score == np.inf


class TestGroups:
    @staticmethod
    def fitted(start, slope=1.0):
        tried = []

        def model(parameters):
            tried.append(parameters[0])
            expected = np.exp(slope * parameters) * [1, 3]
            return expected, slope * expected[:, None]

        return fit_groups(np.array([30.0, 50]), model, np.zeros((1, 1)), np.array([start])), tried

    def test_the_estimate_and_its_information_are_poissons(self):
        fit, tried = self.fitted(-7.0)
        close([*fit.parameters, *fit.information[0]], [np.log(20), 80], 1e-7)
        close(tried[:4], [-7, -4, -1, 2])

    def test_a_step_that_overshoots_is_halved(self):
        fit, tried = self.fitted(0.0, slope=4)
        close([*tried[:4], *fit.parameters], [0, 3, 1.5, 0.75, np.log(20) / 4], 1e-9)

    @pytest.mark.parametrize("slope", [0, np.nan])
    def test_no_answer_is_an_error(self, slope):
        with pytest.raises(NoSolutionError, match="No curve fits"):
            self.fitted(1.0, slope)
