"""The figures of a table at its edges: the first and last rows, and rows without deaths."""

import numpy as np
import pytest

import xl_lifetable as lt
from tests.methods.edge_data import (
    AGES,
    DEATHS,
    DYING,
    LIVING,
    PEOPLE,
    QX,
    RATES,
    SINGLE,
    cause,
    causes,
    single_up_to,
    with_value,
)
from tests.support import call, close, counted, said
from xl_lifetable.methods.layout import Layout


def test_an_open_row_without_its_ax_takes_the_rate_before_it():
    ours = lt.life_table_from_qx(range(101), [*QX[:100], 1], 0.5, closing="rate")
    close(ours.ex[100], 1 / RATES[99], relative=1e-12)


def test_rows_of_children_without_deaths_take_the_midpoint():
    assert lt.life_table(AGES, with_value(DEATHS, 1, 0), PEOPLE).ax[1] == 2
    assert lt.life_table([0, 5, 10], [0, 5, 9], [900] * 3).ax[0] == 2.5


def test_a_first_group_of_0_to_4_follows_its_formula():
    m0 = 4 * 0.002
    expected = 0.8 * (0.045 + 2.684 * m0) + 0.2 * (1 + 1.651 - 2.816 * m0)
    close(lt.life_table([0, 5, 10], [2, 1, 9], [1000] * 3, sex="male").ax[0], expected, 1e-12)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_official_rates_below_zero_give_way_to_the_converged_fit():
    counts, options = counted(350, last=100), {"model": "kannisto", "model_from": 20}
    official, converged = (
        lt.life_table(*counts, kannisto=search, **options) for search in ("official", "converged")
    )
    assert "gives rates below zero" in said(official) and "below zero" not in said(converged)
    close(official.ex, converged.ex)


def test_cso_with_an_open_row_ends_in_certain_death():
    ours = lt.life_table(SINGLE, DYING, LIVING, "cso", knots="2.5 12 22 50", closing="rate")
    close([ours.qx[-1], ours.dx[-1], ours.ex[-1]], [1, ours.lx[-1], 1 / ours.mx[-1]], 1e-9)


def test_ons_merges_the_ages_above_105():
    ages, *counts = single_up_to(110)
    merged = (np.add.reduceat(values, range(106)) for values in counts)
    close(
        *(lt.life_table(*given, "ons").ex for given in ((ages, *counts), (SINGLE, *merged))), 1e-9
    )


def test_a_closed_last_row_has_its_deaths_at_its_midpoint():
    """450 person-years in five years, from 100 people, leave 80."""
    rows = call("LT_ABRIDGE", ["0-4", "5-9"], [110, 100], [520, 450], [0, 5], "columns=dx")
    assert rows[1:] == [10, 20]


@pytest.mark.parametrize(("radix", "decimals"), [(1, 5), (1000, 2), (5000, 2), (1e5, 0), (1e6, 0)])
def test_a_small_radix_is_printed_with_the_same_digits(radix, decimals):
    shown = [Layout({}).column(key, radix).decimals for key in ("lx", "Tx", "qx", "mx_model")]
    assert shown == [decimals, decimals, 6, 6]


def test_a_last_ex_that_is_given_has_no_error():
    ours = lt.life_table(AGES, DEATHS, PEOPLE, closing=3, confidence=0.95)
    close([ours.ex_lower[-1], ours.ex_upper[-1]], 3)


def test_the_surveys_variance_is_that_of_each_band():
    ours = lt.life_table([0, 40, "80+"], [0, 0, 100], [9000, 9000, 1000], ax="midpoint")
    bands = np.array([40**2 * 0.9 * 0.1, 40**2 * 0.7 * 0.3, 10**2 * 0.5 * 0.5]) / 100
    table = [0, 40, "80+"], ours.lx / 1e5, ours.nLx / 1e5
    errors = call("LT_HEALTHY", *table, [0.9, 0.7, 0.5], [100] * 3, "", "columns=hle_se")
    close(errors[1:], np.sqrt(np.cumsum(bands[::-1]))[::-1], 1e-12)


def test_a_blank_cause_does_not_hide_those_after_it():
    given = causes([cause("a"), ["", *[""] * 19], cause("b")])
    assert call(*given)[0][1:3] == ["a", "b"]
