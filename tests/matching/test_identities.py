"""Each identity holds in a true table, and allows what rounding can do and no more."""

from itertools import product

import numpy as np
import pytest

from tests.matching.made_up import DECIMALS, grouped, moved, published, single
from tests.support import close
from xl_lifetable.matching.auditing.identities import IDENTITIES, apply_identities

EACH = pytest.mark.parametrize("identity", IDENTITIES, ids=lambda one: f"{one.terms}: {one.text}")
ROW = 9


def with_its_columns(identity, **decimals):
    """In five-year groups, so that n matters."""
    table = grouped(qx="exponential") if "exp" in identity.text else grouped()
    return published(table, " ".join(dict(identity.cells)), **decimals)


def result(table, text):
    return next(one for one in apply_identities(table) if one.identity.text.startswith(text))


def own_result(identity, table):
    return next(one for one in apply_identities(table) if one.identity is identity)


def failing(table, text):
    return np.flatnonzero(result(table, text).fails).tolist()


@EACH
def test_it_holds_in_an_unrounded_table(identity):
    table = with_its_columns(identity, **dict.fromkeys(DECIMALS, 12))
    if identity.text.startswith("q = 1 − exp"):  # It is the observed rate that gives this q.
        table.columns[identity.cells[0][0]].values[:] = grouped().mx
    found = own_result(identity, table)
    close(found.gaps[2:-1], 0, 1e-6)
    assert found.applies[3:-2].all()


@EACH
def test_its_margin_is_the_most_that_rounding_can_do(identity):
    table = with_its_columns(identity, mx=5, mx_observed=5, qx=4, px=4, dx=1)
    found = own_result(identity, table)
    values = np.array([table.at(key, ROW + step) for key, step in identity.cells])
    halves = np.array([table.columns[key].half[ROW] for key, _ in identity.cells]) + 2e-7 * values
    corners = (values + halves * signs for signs in product((-1, 1), repeat=len(values)))
    reach = max(abs(identity.gap(5, *corner) - found.gaps[ROW]) for corner in corners)
    dying = table.at("lx", ROW) - table.at("lx", ROW + 1)
    close(found.margins[ROW] - (5 * dying / 2 if identity.play else 0), reach, relative=2e-3)
    for term, slopes in enumerate(found.slopes):
        nudged = values + 1e-3 * halves * (np.arange(len(values)) == term)
        change = identity.gap(5, *nudged) - found.gaps[ROW]
        close(slopes[ROW], change / (1e-3 * halves[term]), relative=2e-3)


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("d = l q", 0, 17),
        ("p = 1", 0, 17),
        ("m = d / L", 1, 17),
        ("e = T", 0, 18),
        ("T = L", 0, 17),
    ],
)
def test_the_first_and_last_rows_may_have_rules_of_their_own(text, first, last):
    found = result(published(grouped(), "mx qx px lx dx nLx Tx ex"), text)
    assert np.flatnonzero(found.applies).tolist() == list(range(first, last + 1))


def test_a_row_that_nobody_reaches_is_not_tested():
    table = published(grouped(), "lx Tx ex")
    table.columns["lx"].values[-2:] = 1, 0
    assert result(table, "e = T").applies[-2:].tolist() == [True, False]


def exact_pair(table):
    """Its p and q add up to 1, and may miss that by 0.001."""
    pair = published(table, "px qx", px=3, qx=3)
    pair.columns["px"].values[:] = 1 - pair.columns["qx"].values
    return pair


@pytest.mark.parametrize(
    ("table", "rows", "by", "failures"),
    [
        (grouped, 2, 0.0015, 2),
        (grouped, 3, 0.0015, 0),
        (grouped, 3, -0.0019, 0),
        (grouped, 3, 0.0021, 3),
        (single, 4, 0.0015, 4),
        (single, 5, 0.0015, 0),
    ],
)
def test_many_near_misses_are_digits_cut_off(table, rows, by, failures):
    assert len(failing(moved(exact_pair(table()), "px", slice(rows), by), "p = 1")) == failures


def test_digits_cut_off_excuse_twice_the_rounding_and_no_more():
    table = moved(exact_pair(grouped()), "px", slice(4), [0.0015, 0.0015, 0.0019, 0.0021])
    assert failing(table, "p = 1") == [3]


@pytest.mark.parametrize(
    ("table", "rows", "failures"),
    [(grouped, 2, 2), (grouped, 3, 0), (single, 9, 9), (single, 10, 0)],
)
def test_a_rate_that_is_often_not_the_tables_own_is_not_tested(table, rows, failures):
    changed = moved(published(table(), "mx dx nLx"), "mx", slice(3, 3 + rows), 0.01)
    assert len(failing(changed, "m = d / L")) == failures


@pytest.mark.parametrize(
    ("rows", "faults"),
    [
        ([50], [50]),
        ([5], [5]),
        ([4], []),  # Children may have a rule of their own.
        ([50, 51], [50, 51]),
        ([50, 51, 52, 53, 54], []),  # So may a stretch of ages.
        ([98], [98]),
        ([99], []),
        (list(range(10, 60, 5)), list(range(10, 60, 5))),
        (list(range(10, 65, 5)), []),  # Over a tenth of the rows.
    ],
)
def test_a_convention_binds_a_row_whose_neighbours_keep_to_it(rows, faults):
    table = moved(published(single(), "lx nLx"), "nLx", rows, 5)
    assert failing(table, "L = n (l") == faults


@pytest.mark.parametrize(("age", "margin"), [(60, 1), (80, 3)])
def test_where_many_die_another_rule_may_look_like_the_convention(age, margin):
    close(result(published(single(), "lx nLx"), "L = n (l").margins[age], margin, relative=0.04)
    found = result(published(single(), "mx qx"), "q = n m")
    close(found.margins[age], margin * 1e-6, relative=0.04)


@pytest.mark.parametrize(("surviving", "is_bound"), [(0.21, True), (0.19, False)])
def test_a_row_in_which_most_die_may_take_a_constant_force(surviving, is_bound):
    table = published(single(), "lx nLx", lx=6, nLx=6)
    lx = table.columns["lx"].values
    lx[51:] *= surviving * lx[50] / lx[51]
    table.columns["nLx"].values[:-1] = (lx[:-1] + lx[1:]) / 2
    assert result(table, "L = n (l").applies[50] == is_bound


def test_deaths_taken_from_rounded_survivors_have_the_rounding_of_both():
    table = published(single(), "qx lx dx", qx=12)
    close(result(table, "d = l q").margins[10], 0.5, 1e-3)
    table.columns["dx"].values[:-1] = -np.diff(table.columns["lx"].values)
    close(result(table, "d = l q").margins[10], 1, 1e-3)
    close(result(table, "d = l −").margins[10], 1.54, 1e-2)


@pytest.mark.parametrize(
    ("deaths", "is_tested"), [(49_999, True), (50_000, False), (50_001, False)]
)
def test_an_office_may_adjust_a_rate_of_1_or_more(deaths, is_tested):
    table = published(grouped(), "mx_observed deaths population")
    table.columns["deaths"].values[ROW] = deaths
    assert result(table, "m = D").applies[ROW] == is_tested
