"""An office's own rules are read off its table."""

from dataclasses import replace

import numpy as np
import pytest

from tests.jobs.own_tables import DECIMALS, RATES, USUAL, by_hand, with_rates
from tests.matching.made_up import grouped, moved, single
from tests.support import close, rounded
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.jobs.adopt.reading_off import read_off
from xl_lifetable.matching.auditing.faults import find_faults
from xl_lifetable.matching.published import Printed, Published
from xl_lifetable.templates.own_rates import ALL_LATER, OWN_ROW

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def printed(columns, keys=USUAL, ages=None, **decimals):
    places = DECIMALS | decimals
    size = len(columns["lx"])
    return Published(
        ages or AgeGroups(grouped().ages.starts),
        {
            key: Printed(
                rounded(columns[key], places[key]), np.full(size, 10.0 ** -places[key] / 2)
            )
            for key in keys.split()
        },
    )


def assert_gives(found, table):
    for key, column in table.columns.items():
        close(found.table()[key], column.values, 3 * column.half[0], 1e-5)


@pytest.mark.parametrize("keys", [USUAL, "lx nLx ex", "px lx Tx", "qx lx ex", "qx lx ax ex"])
@pytest.mark.parametrize("rule", ["midpoint", "graduated", "constant-force"])
def test_the_rule_for_ax_and_the_figures_of_the_period(rule, keys):
    table = printed(by_hand(rule), keys, lx=5, nLx=5, Tx=5, ex=9, ax=6)
    found = read_off(table, [])
    assert (found.ax_rule, found.demanded) == (rule, ("a0", "closing"))
    assert np.isnan(found.own_ax).all()
    close([found.rules.radix, found.rules.a0, found.rules.closing], [100_000, 0.13, 6.25], 1e-4)
    assert_gives(found, table)


@pytest.mark.parametrize("keys", [USUAL, "qx lx dx nLx Tx", "qx lx dx nLx ex"])
@pytest.mark.parametrize(
    ("made", "closing", "last_dx", "last_nLx"),
    [
        ({"last_qx": 0.6, "closing": None, "later": ()}, None, OWN_ROW, None),
        ({"last_qx": 0.6, "closing": 3.51, "later": ()}, 3.51, OWN_ROW, OWN_ROW),
        ({"last_qx": 0.6, "later": ()}, 6.25, OWN_ROW, OWN_ROW),
        ({"last_qx": 0.6, "later": ("dx",)}, 6.25, ALL_LATER, OWN_ROW),
        ({"last_qx": 0.6, "later": ("dx", "nLx")}, 6.25, ALL_LATER, ALL_LATER),
        ({"closing": 2.5}, 2.5, OWN_ROW, ALL_LATER),
    ],
)
def test_what_the_last_row_counts(keys, made, closing, last_dx, last_nLx):
    table = printed(by_hand(**made), keys)
    found = read_off(table, [])
    assert found.rules.closing == (closing and pytest.approx(closing, 1e-6))
    assert (found.rules.last_dx, found.rules.last_nLx) == (
        last_dx,
        last_nLx or found.rules.last_nLx,
    )
    assert ("closing" in found.demanded) == bool(closing)
    assert_gives(found, table)


@pytest.mark.parametrize(("by", "is_own"), [(0.009, False), (-0.009, False), (0.011, True)])
def test_a_last_ex_within_twice_its_rounding_is_an_ordinary_row(by, is_own):
    table = printed(by_hand(last_qx=0.6, closing=None, later=()), "qx lx ex", ex=2)
    assert (read_off(moved(table, "ex", -1, by), []).rules.closing is not None) == is_own


@pytest.mark.parametrize(
    ("a0", "keys", "decimals", "expected"),
    [
        (0.5, USUAL, {}, (0.5, False)),
        (0.13, "qx lx dx", {}, (0.1, False)),
        (0.13, "qx lx ex", {"ex": 3}, (0.1, False)),  # Its digits leave a0 in doubt by 0.33.
        (0.13, "qx lx ex", {"ex": 4}, (0.13, True)),
        (0.13, "qx lx Tx", {"Tx": -2}, (0.1, False)),
        (0.13, "qx lx Tx", {"Tx": -1}, (0.13, True)),
        (1.4, USUAL, {}, (0.1, False)),
        (-0.2, USUAL, {}, (0.1, False)),
    ],
)
def test_a0_is_demanded_only_if_the_table_shows_one_of_its_own(a0, keys, decimals, expected):
    found = read_off(printed(by_hand(a0=a0), keys, **decimals), [])
    assert (found.rules.a0, "a0" in found.demanded) == (
        pytest.approx(expected[0], abs=0.03),
        expected[1],
    )


@pytest.mark.parametrize(
    ("row", "by", "is_own"),
    [
        (1, 2.5, False),
        (1, 2.6, True),
        (2, 5.9, False),
        (9, -5.9, False),
        (9, 6.1, True),
        (9, 9000, False),
        (9, -9000, False),
    ],
)
def test_a_row_keeps_its_own_ax_if_rounding_cannot_explain_it(row, by, is_own):
    """A whole nLx and lx leave the years lived in doubt by 0.5 + n × 0.5."""
    table = printed(by_hand(whole=True), "lx nLx", lx=0, nLx=0)
    table.columns["nLx"].values[:] = by_hand(whole=True)["nLx"]
    found = read_off(moved(table, "nLx", row, by), [])
    assert np.flatnonzero(~np.isnan(found.own_ax)).tolist() == [row] * is_own
    if is_own:
        close(found.own_ax[row], by_hand()["ax"][row] + by / by_hand(whole=True)["dx"][row], 1e-9)


def test_a_slip_and_a_copied_formula_are_not_imitated():
    right = by_hand()
    table = moved(printed(right), "lx", 7, 500)
    close(read_off(table, find_faults(table)).table()["lx"], right["lx"], 1e-2)
    table = moved(printed(right), "nLx", slice(1, 9), 60)
    assert np.flatnonzero(read_off(table, []).own_ax > 0).tolist() == list(range(1, 9))
    faults = [replace(fault, should=fault.holds) for fault in find_faults(table)]
    assert np.flatnonzero(read_off(table, faults).own_ax > 0).tolist() == [1]


def test_a_rounded_q_is_sharpened_by_the_survivors_within_its_own_digits():
    right = single()
    table = printed(right.columns, "qx lx", right.ages, qx=4, lx=0)
    found = read_off(table, [])
    assert (rounded(found.rates.qx, 4) == table.columns["qx"].values).all()
    close(found.table()["lx"], table.columns["lx"].values, 1)
    plain = 100_000 * np.cumprod(1 - table.columns["qx"].values[:-1])
    assert np.abs(plain - table.columns["lx"].values[1:]).max() > 10
    assert found.rules.lx_decimals is None
    unrounded = printed(right.columns, "qx lx", right.ages, qx=7, lx=0)
    close(read_off(unrounded, []).rates.qx, right.qx, 1e-7)


def test_an_office_that_works_from_its_rounded_survivors():
    columns = by_hand(whole=True)
    table = printed(columns, lx=0, dx=0, nLx=1, Tx=1)
    found = read_off(table, [])
    assert found.rules.lx_decimals == 0
    close(found.table()["dx"], columns["dx"])
    close(found.table()["Tx"], columns["Tx"], 0.2)


@pytest.mark.parametrize("rule", RATES)
@pytest.mark.parametrize(("rows", "is_ruled"), [(0, True), (3, True), (4, False)])
def test_the_rule_for_mx_may_have_a_few_exceptions(rule, rows, is_ruled):
    table = moved(printed(with_rates(rule), f"mx {USUAL}"), "mx", slice(5, 5 + rows), 4e-8)
    found = read_off(table, [])
    assert found.rules.mx == (rule if is_ruled else None)
    assert (~np.isnan(found.rates.mx)).sum() == (rows if is_ruled else 19)
    close(found.table()["mx"], table.columns["mx"].values, 1.6e-8)
