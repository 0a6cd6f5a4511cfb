from decimal import Decimal, getcontext

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import austria, call, close, failure, figures, frame_of, hmd, said, synthetic
from xl_lifetable.steps.probability import constant_force_ax


def test_austria_1992():
    close(lt.life_table(*austria(), sex="male").ex[0], 72.8951, 5e-5)
    book = figures("austria_1992_males")
    close(
        lt.life_table_from_mx(book.age, book.deaths / book.population, book.ax).ex, book.ex, 0.006
    )


@pytest.mark.parametrize(
    ("case", "ax"),
    [
        ("shipped_ax", None),
        ("constant_force", None),
        ("constant_force_u5", "constant-force"),
        ("half_u5", "midpoint"),
    ],
)
def test_demcore(outside, case, ax):
    theirs = pd.read_csv(outside / "peers" / "demcore_lifetable.csv").query("case == @case")
    ours = frame_of(
        call("LT_FROM_MX", theirs.age_start, theirs.mx, ax or theirs.ax, "male", "radix=1")
    )
    for key in ("ax", "qx", "px", "lx", "dx", "nLx", "Tx", "ex"):
        close(ours[key], theirs[key], 1e-9)


def test_infant_rules_match_demotools_and_demcore(outside):
    rules = pd.read_csv(outside / "peers" / "demotools_a0_ak_from_m0.csv")
    # For both sexes DemoTools weights by the sex ratio at birth, and we take the mean.
    for row in rules[rules.sex != "b"].itertuples():
        close(
            call("LT_AX", [0, 1], [row.m0, 0.1], "", row.sex, "a0=andreev-kingkade")[0],
            row.a0,
            1e-12,
        )
    rules = pd.read_csv(outside / "peers" / "demcore_gen_u5_ax_from_mx.csv")
    for row in rules[rules.a0 < 1].itertuples():
        close(
            call("LT_AX", [0, 1, 5], [row.m0, 0.001, 0.1], "", row.sex)[:2],
            [row.a0, row.a1_4],
            1e-12,
        )


def australian_tables():
    for name, sex in (("AUS.mltper_1x1", "male"), ("AUS.fltper_1x1", "female")):
        for _, one in hmd(name).groupby("Year"):
            yield (
                sex,
                one.dx.to_numpy(float),
                one.Lx.to_numpy(float),
                one.ex.iloc[0],
                one.Tx.iloc[0] / 1e5,
            )


def test_abridging_the_australian_tables_loses_little(outside):
    ages, errors = [0, 1, *range(5, 86, 5)], []
    for sex, dx, nLx, _, e0 in australian_tables():
        table = lt.life_table(ages, np.add.reduceat(dx, ages), np.add.reduceat(nLx, ages), sex=sex)
        errors.append(abs(table.ex[0] - e0))
    assert len(errors) == 192
    assert np.mean(errors) < 0.01


def test_the_rule_for_ages_0_to_4_is_near_the_australian_values(outside):
    ages, errors = list(range(0, 86, 5)), []
    for sex, dx, nLx, *_ in australian_tables():
        table = lt.life_table(ages, np.add.reduceat(dx, ages), np.add.reduceat(nLx, ages), sex=sex)
        errors.append(table.ax[0] - (nLx[:5].sum() - 5 * (1e5 - dx[:5].sum())) / dx[:5].sum())
    assert np.abs(errors).mean() < 0.15


def test_a0_changes_age_0_only_unless_all_are_midpoints():
    plain, given = (lt.life_table(*austria(), **options) for options in ({}, {"a0": 0.1}))
    assert (given.ax[0], given.ax[1]) == (0.1, plain.ax[1])
    assert lt.life_table(*austria(), a0=0.1, ax="midpoint").ax[1] == 2
    sexes = [lt.life_table(*austria(), sex=sex).ax[:2] for sex in ("male", "female")]
    close(plain.ax[:2], np.mean(sexes, axis=0), 1e-15)


def test_constant_force_is_stable_near_zero():
    getcontext().prec = 60
    for rate in 10.0 ** np.arange(-14, 1.1, 0.25):
        m = Decimal(rate)
        close(
            constant_force_ax(np.array(rate), np.array(5.0)),
            5 + 1 / m - 5 / (1 - (-5 * m).exp()),
            relative=1e-12,
        )
    assert constant_force_ax(np.array(0.0), np.array(5.0)) == 2.5


def test_the_three_closings():
    ages, deaths, population = synthetic()
    true_e85 = lt.life_table(ages, deaths, population).ex[85]
    thinned = np.where(ages > 90, 0.3, 1)  # An open group far younger than the stationary one.
    rate, model = (
        lt.life_table(ages, deaths * thinned, population * thinned, open_age=85, closing=closing)
        for closing in ("rate", "kannisto")
    )
    close(model.nLx[:-1], rate.nLx[:-1])
    assert abs(model.ex[85] - true_e85) < 0.15 < abs(rate.ex[85] - true_e85)
    cut = lt.life_table(*austria(), closing="truncated")
    assert cut.n[-1] == 5
    assert cut.qx[-1] < 1


def test_data_that_was_cut_short_is_warned_of():
    assert "oldest ages" in lt.life_table(*(column[:60] for column in synthetic())).warnings[0]
    closed = ["70-74", "75-79"], [300, 600], [9900, 8000]
    with pytest.raises(lt.LifeTableError, match="75-79, is closed"):
        lt.life_table(*closed)
    assert "taken as open" in lt.life_table(*closed, closing="rate").warnings[0]


def changed(row, deaths=None, population=None, **options):
    data = austria()
    for column, value in ((1, deaths), (2, population)):
        if value is not None:
            data[column][row] = value
    return lt.life_table(*data, **options)


class TestDemography:
    @pytest.mark.parametrize("row", [1, 3, 17])
    def test_no_deaths_in_a_closed_row(self, row):
        table = changed(row, deaths=0)
        assert (table.qx[row], table.ax[row]) == (0, table.n[row] / 2)

    @pytest.mark.parametrize(
        "change", [{"deaths": 0}, {"population": 0}, {"deaths": 0, "population": 0}]
    )
    def test_an_empty_open_row(self, change):
        table = changed(18, **change)
        assert "starts at 80" in said(table)
        assert table.rows()[18] == [85, *[""] * 12]
        close(table.ex[:18], changed(18, **change, open_age=80).ex, relative=1e-12)
        with pytest.raises(lt.LifeTableError, match="open_age=85 cannot work"):
            changed(18, **change, open_age=85)

    def test_no_population_at_the_top_ages(self):
        ages, deaths, population = synthetic()
        deaths[[102, 104, 105]] = population[[102, 104, 105]] = 0
        table = lt.life_table(ages, deaths, population)
        assert table.n[102] == np.inf
        assert np.nansum(table.deaths) == deaths.sum()

    def test_no_population_in_the_middle(self):
        with pytest.raises(lt.LifeTableError, match="zero at age 20-24"):
            changed(5, population=0)

    @pytest.mark.parametrize("ax", [None, "midpoint"])
    def test_a_five_year_rate_of_0_6(self, ax):
        table = changed(16, deaths=600, population=1000, ax=ax)
        close(table.qx[16], 1 - np.exp(-3), 1e-12)
        close(table.dx / table.nLx, table.mx, relative=1e-10)
        assert "constant force" in said(table)

    @pytest.mark.parametrize("row", [5, 14])
    def test_a_table_that_starts_later(self, row):
        later = lt.life_table(*(column[row:] for column in austria()), ax="midpoint")
        close(later.ex, lt.life_table(*austria(), ax="midpoint").ex[row:], relative=1e-12)

    @pytest.mark.parametrize("ages", [[0, 2, 5, 10], [0, 5, 10, 15], list(range(131))])
    def test_odd_groups_under_a_constant_rate(self, ages):
        table = lt.life_table(ages, [2] * len(ages), [100] * len(ages), ax="constant-force")
        close(table.ex, 50, 1e-9)

    def test_a_first_group_of_0_to_4(self):
        table = lt.life_table(*([sum(c[:2]) * (i > 0), *c[2:]] for i, c in enumerate(austria())))
        assert table.ax[0] < 1
        assert "0-4" in said(table)
        close(table.ex[0], 72.8951, 0.05)

    def test_old_age_rates_that_fall(self):
        with pytest.raises(lt.LifeTableError, match="do not rise"):
            changed(17, deaths=500, closing="kannisto")

    def test_too_few_ages_for_a_fit(self):
        with pytest.raises(lt.LifeTableError, match="at least 3"):
            lt.life_table(*(column[:-2] for column in austria()), closing="kannisto")

    @pytest.mark.parametrize("method", ["czso", "cso", "period-cohort"])
    def test_grouped_ages_point_to_standard(self, method):
        assert "standard" in failure("LT_TABLE", *austria(), method)

    def test_a_table_is_rebuilt_from_its_qx_and_ax(self):
        ages, deaths, population = austria()
        first = frame_of(call("LT_FROM_MX", ages, call("LT_MX", deaths, population)))
        second = frame_of(call("LT_FROM_QX", ages, first.qx, first.ax))
        close(second.drop(columns="n"), first.drop(columns="n"), relative=1e-12)
        assert "needs ax" in failure("LT_FROM_QX", ages, first.qx)


def test_abridged_probabilities_up_to_110_need_no_ax(outside):
    """The ax rule finds no rates for most of these, unless their last rows are held."""
    tables = hmd("AUS.fltper_5x1")
    for _, theirs in tables[tables.Year % 8 == 0].groupby("Year"):
        ours = lt.life_table_from_qx(theirs.Age, theirs.qx, sex="female", closing="rate")
        close(ours.qx, theirs.qx, 1e-12)
        their_last_rows = np.where(theirs.qx > 0.85, theirs.ax, ours.ax)
        close(ours.ex[0], lt.life_table_from_qx(theirs.Age, theirs.qx, their_last_rows).ex[0], 0.01)


def test_rows_in_which_nearly_all_die_take_a_constant_force():
    qx = np.array([0.7349, 0.848, 0.9202, 0.9591, 1])
    ours = lt.life_table_from_qx([90, 95, 100, 105, "110+"], qx, closing="rate")
    assert "qx is very high at ages 100-104, 105-109," in ours.notes[0]
    close(ours.mx[2:4], -np.log1p(-qx[2:4]) / 5, 1e-12)
    close(ours.ax[1], 2.5 + 5 * (ours.dx[2] - ours.dx[0]) / (24 * ours.dx[1]), 1e-9)


def test_a_lower_row_is_held_too_if_the_highest_are_not_enough():
    qx = np.array([0.35, 0.50663, 0.69558, 0.83594, 0.9227, 0.96459, 1])
    ours = lt.life_table_from_qx([*range(80, 110, 5), "110+"], qx, closing="rate")
    assert "qx is very high at ages 95-99, 100-104, 105-109," in ours.notes[0]
    close(ours.mx[3:6], -np.log1p(-qx[3:6]) / 5, 1e-12)


@pytest.mark.parametrize(
    ("table_from", "values", "adjusted"),
    [
        (lt.life_table_from_qx, [0.7349, 0.848, 0.9202, 0.9591, 1], "qx is very high at"),
        (lt.life_table_from_mx, [0.2, 0.3, 0.6, 1.6, 2], "qx would reach 1 at"),
    ],
)
def test_the_rules_adjustments_are_noted_for_the_blank_rows_of_a_given_ax(
    table_from, values, adjusted
):
    def noted(ax):
        table = table_from([90, 95, 100, 105, "110+"], values, ax, closing="rate")
        return [note.partition(", so")[0] for note in table.notes if note.startswith(adjusted)]

    assert noted([None, None, None, None, 0.5]) == [f"{adjusted} ages 100-104, 105-109"]
    assert noted([None, None, None, 0.5, 0.5]) == [f"{adjusted} age 100-104"]
    assert noted([None, None, 1.5, 0.5, 0.5]) == []


@pytest.mark.parametrize(("ax", "is_noted"), [("midpoint", True), ("constant-force", False)])
def test_a_force_that_was_constant_already_is_no_adjustment(ax, is_noted):
    table = lt.life_table_from_mx([100, 101, "102+"], [0.5, 64, 70], ax=ax)
    assert any("qx would reach 1" in note for note in table.notes) == is_noted
