import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import xl_lifetable as lt
from tests.support import call, close, failure, figures, frame_of, hmd_counts, said, synthetic
from workbook_templates.samples import synthetic_rates
from xl_lifetable.steps import mccutcheon

KNOTS = "2.5 12 22 50"


@pytest.mark.parametrize(("sex", "e0"), [("male", 78.371), ("female", 82.753)])
def test_irish_life_table_16_from_its_printed_qx(sex, e0):
    printed = figures("irish_life_table_16").query("sex == @sex")
    ours = frame_of(call("LT_FROM_QX", printed.age, printed.qx, 0.5))
    close(ours.lx, printed.lx, 0.501)
    close(ours.dx[:99], printed.dx[:99], 0.501)
    close(ours.nLx[:99], printed.nLx[:99], 0.501)
    close(ours.ex[0], e0, 5e-4)
    if sex == "male":
        assert round(call("LT_PROB_DYING", ours.age, ours.lx, 20, 50), 4) == 0.0386
        ratio = printed.nLx[10:15].sum() / printed.nLx[5:10].sum()
        close(call("LT_SURVIVORSHIP", ours.age, ours.nLx, 5, 10, 5), ratio, 1e-5)


@given(st.floats(1e-4, 0.05), st.floats(0, 0.003))
def test_mccutcheon_is_exact_on_a_quadratic(slope, bend):
    x = np.arange(9.0)
    lx = 1 - slope * x - bend * x**2
    dx, nLx = -np.diff(lx), np.diff(x - slope * x**2 / 2 - bend * x**3 / 3)
    mx, qx = dx / nLx, dx / lx[:-1]
    close(call("LT_QX", mx, "mccutcheon"), qx, relative=1e-10)
    close(mccutcheon.m_from_next_rate(qx[1], mx[2]), mx[1], relative=1e-10)
    close(mccutcheon.q_from_previous_q(mx[2], qx[1]), qx[2], relative=1e-10)


def test_mccutcheon_falls_back_on_constant_force():
    close(call("LT_QX", [0.1, 0.2, 3, 6], "mccutcheon")[2:], 1 - np.exp([-3, -6]), 1e-12)


@pytest.mark.parametrize("series", ["Male", "Female", "Norway"])
def test_the_search_matches_freeknotsplines(outside, series):
    if series == "Norway":
        rates = pd.read_csv(outside / "peers" / "norway_males_2010_2012_input.csv").mx
        listed = pd.read_csv(outside / "peers" / "freeknots_norway.csv")
    else:
        _, deaths, exposures = hmd_counts("IRL", 2010, 2012, series)
        rates = deaths[:106].sum(axis=1) / exposures[:106].sum(axis=1)
        listed = pd.read_csv(outside / "peers" / "freeknots_ireland.csv")
        listed = listed[listed.sex == series.lower()]
    ours = frame_of(call("FREEKNOT_KNOTS", range(106), rates))
    assert ours.knots.tolist() == list(range(3, 13))
    assert (ours.rss.to_numpy() <= 1.01 * listed.groupby("n_knots").rss.min().to_numpy()).all()
    close(ours.aic, 106 * np.log(ours.rss / 106) + 2 * (ours.knots + 4), 1e-9)
    assert ours.chosen.tolist() == (ours.aic == ours.aic.min()).tolist()
    x = np.arange(106.0)
    for row in ours.itertuples():
        knots = np.array(row.positions.split(), float)
        assert np.histogram(x[:-1], [0, *knots, 105])[0].min() >= 2
        # The slow, obvious basis gives the same RSS.
        basis = np.column_stack(
            [np.vander(x / 105, 4), np.clip((x[:, None] - knots) / 105, 0, None) ** 3]
        )
        residuals = np.log(rates) - basis @ np.linalg.lstsq(basis, np.log(rates))[0]
        close(residuals @ residuals, row.rss, relative=1e-6)


@pytest.mark.parametrize(("sex", "e0"), [("Male", 78.4), ("Female", 82.8)])
def test_ireland_from_hmd(outside, sex, e0):
    ours = lt.life_table(*hmd_counts("IRL", 2010, 2012, sex), "cso", sex).ex[0]
    close(ours, e0, 0.25)
    close(ours, {"Male": 78.52, "Female": 82.93}[sex], 0.005)


def test_bands_follow_the_leave_one_out_residuals():
    ages, deaths, population = synthetic()
    y, knots = np.log(deaths / population), np.array(KNOTS.split(), float)
    basis = np.column_stack(
        [np.vander(ages / 105, 4), np.clip((ages[:, None] - knots) / 105, 0, None) ** 3]
    )
    left_out = [
        y[i] - basis[i] @ np.linalg.lstsq(np.delete(basis, i, 0), np.delete(y, i))[0] for i in ages
    ]
    leverage = (np.linalg.qr(basis).Q ** 2).sum(axis=1)
    held = left_out * np.minimum((1 - leverage) / 0.05, 1)
    error = np.std(held, ddof=1) * np.sqrt(leverage)
    ours = frame_of(call("FREEKNOT_SMOOTH", ages, np.exp(y), f"knots={KNOTS}"))
    close(np.log(ours.upper95 / ours.mx), 1.959964 * error, relative=1e-5)
    close(np.log(ours.mx / ours.lower99), 2.575829 * error, relative=1e-5)


def test_ages_0_and_1_are_measured_directly():
    ages, deaths, population = synthetic()
    data = ages, np.column_stack([deaths, deaths + 1, deaths + 2]), population, "cso"
    table = lt.life_table(*data, births=56000, knots=KNOTS)
    close(table.qx[0], (deaths[0] + 1) / 56000, relative=1e-12)
    close(table.mx[1], (deaths[1] + 1) / population[1], relative=1e-12)
    close(table.nLx, table.lx - table.dx / 2, relative=1e-12)
    given = lt.life_table(*data, q0=0.004, q1=0.0003, a0=0.1, knots=KNOTS)
    close(given.qx[:2], [0.004, 0.0003])
    close(given.dx[0] / given.nLx[0], given.mx[0], relative=1e-12)


def test_ages_without_deaths_are_named_and_the_top_stays_tame():
    ages, deaths, population = synthetic()
    deaths[[4, 6, 8, 10, 12]] = deaths[101:] = 0
    table = lt.life_table(ages, deaths, population, "cso", knots="2.5 14 22 50 97")
    assert "ages 4, 6, 8" in said(table)
    assert "czso" in " ".join(table.warnings)
    steps = np.diff(np.log(table.mx[100:]))
    close(steps, steps[0], 1e-12)
    assert 0 < steps[0] < 0.15


def test_impossible_knots_are_refused():
    ages, deaths, population = synthetic()
    assert "apart" in failure("FREEKNOT_SMOOTH", ages, deaths / population, "knots=10.2 10.8")
    assert "1 to 25" in failure("FREEKNOT_SMOOTH", ages, deaths / population, "max_knots=500")
    assert "too few" in failure("FREEKNOT_SMOOTH", ages[:8], (deaths / population)[:8])


def test_bands_are_steady_and_cover_the_truth():
    ages, _, population = synthetic()
    truth, rng, widths, covered = synthetic_rates("male"), np.random.default_rng(0), [], []
    for _ in range(30):
        rates = rng.poisson(truth * population) / population
        band = frame_of(call("FREEKNOT_SMOOTH", ages, rates)).replace("", np.nan).astype(float)
        widths.append(np.log(band.upper95 / band.lower95)[80])
        covered.append(((band.lower95 <= truth) & (truth <= band.upper95))[2:95].mean())
    print(f"widest / narrowest {max(widths) / min(widths):.2f}, coverage {np.mean(covered):.1%}")
    assert max(widths) <= 8 * min(widths)
    assert 0.85 <= np.mean(covered) <= 0.9
