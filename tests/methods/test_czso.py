import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import call, close, failure, figures, frame_of, hmd_counts, said, synthetic
from xl_lifetable.steps.smoothing.penalised import Model, PenalisedFit
from xl_lifetable.steps.smoothing.pspline import adaptive_pspline


@pytest.fixture(scope="module")
def published(outside):
    return pd.read_csv(outside / "czso" / "UT_Kannisto_2019M.csv")


def test_the_published_table(published):
    table = lt.life_table(published.age, published.Dx, published.Px, "czso", "male", a0=0.17)
    close(table.mx, published.mx, 1e-9)
    close(table.qx, published.qx, 1e-9)
    close(table.ex, published.ex, 1e-8)
    for ours, theirs in (("lx", "lx"), ("dx", "dx"), ("nLx", "Lx"), ("Tx", "Tx")):
        assert (table.columns[ours].round() == published[theirs].round()).all()
    assert table.notes == ()


def test_the_fits_behind_the_published_table(published):
    data = published.age, published.Dx, published.Px
    spline = adaptive_pspline(*(column.to_numpy(float) for column in data))
    close([spline.ubre, spline.edf], [0.166750, 38.272], relative=1e-5)
    alpha, beta, c, _ = (row[1] for row in call("KANNISTO_FIT", *data, "kannisto=official"))
    close(
        [alpha * np.exp(beta / 2), beta, c],
        [1.19558086e-6, 0.136001552, 0.0140909690],
        relative=1e-8,
    )
    alpha, beta, c, _ = (row[1] for row in call("KANNISTO_FIT", *data))
    close([np.log(alpha) + 80 * beta, beta], [-2.88779, 0.14316], 5e-6)
    close(c, 0.0167, 5e-5)


def test_all_sixty_tables_agree_with_mgcv(outside):
    gaps = [
        lt.life_table(one.age, one.deaths, one.population, "czso", a0=0.15).ex[0] - one.ex.iloc[0]
        for _, one in pd.read_csv(outside / "peers" / "czso_by_mgcv.csv").groupby("table")
    ]
    assert len(gaps) == 60
    close(gaps, 0, 1e-6)


def test_the_synthetic_table_agrees_with_mgcv():
    theirs = figures("synthetic_males_by_mgcv")
    ours = lt.life_table(*synthetic(), "czso", a0=0.15)
    close(ours.mx_smoothed, theirs.smoothed, relative=1e-5)
    close(ours.mx_model, theirs.model, relative=1e-8)
    close(ours.ex, theirs.ex, 1e-5)


def test_converged_kannisto_agrees_with_fisher_scoring_in_r(outside):
    data = pd.read_csv(outside / "peers" / "norway_males_2010_2012_input.csv")
    fits = pd.read_csv(outside / "peers" / "kannisto_norway_70_90.csv")
    for fit in fits[fits.program == "fisher_scoring"].itertuples():
        rows = call("KANNISTO_FIT", data.age, data.deaths, data.exposure, f"constant={fit.C > 0}")
        alpha, beta, c, loglik = (row[1] for row in rows)
        close(
            call("KANNISTO_MX", [70, 90, 105], alpha, beta, c),
            [fit.m70, fit.m90, fit.m105],
            relative=1e-7,
        )
        close(loglik, fit.poisson_loglik, 1e-5)


def test_standard_errors_match_the_spread_of_simulated_fits():
    ages, rng = np.arange(70, 91), np.random.default_rng(1)
    expected = 2e5 * np.array(call("KANNISTO_MX", ages, 4e-6, 0.12, 0.008))
    fits = [call("KANNISTO_FIT", ages, rng.poisson(expected), [2e5] * 21)[:3] for _ in range(300)]
    estimates, errors = (np.array([[row[i] for row in fit] for fit in fits]) for i in (1, 2))
    close(errors.mean(axis=0), estimates.std(axis=0), relative=0.15)


def test_the_derivatives_of_ubre_match_differences():
    rng = np.random.default_rng(0)
    design = rng.normal(size=(40, 8)) / 3
    model = Model(design, rng.random((3, 8)), rng.poisson(20, 40) * 1.0, np.full(40, 20.0))
    fit = PenalisedFit.first(model, np.array([1.0, 2, 3]))
    gradient, hessian = fit.derivatives()
    for axis, step in enumerate(np.eye(3) * 1e-4):
        up, low = fit.moved(step), fit.moved(-step)
        close((up.score - low.score) / 2e-4, gradient[axis], relative=1e-5)
        close((up.derivatives()[0] - low.derivatives()[0]) / 2e-4, hessian[axis], 1e-8)


@pytest.mark.parametrize("last", [94, 105])
def test_step_by_step_in_cells(last):
    ages, deaths, population = synthetic()
    data = [column[: last + 1] for column in (ages, deaths, population)]
    blanks = [""] * (105 - last)
    alpha, beta, c, _ = (row[1] for row in call("KANNISTO_FIT", *data, "kannisto=official"))
    smoothed, observed = call("PSPLINE_SMOOTH", *data) + blanks, call("LT_MX", *data[1:]) + blanks
    mx = call("LT_BLEND", ages, smoothed, call("KANNISTO_MX", ages, alpha, beta, c), observed)
    n, ax = call("LT_WIDTHS", ages), call("LT_AX", ages, mx, "midpoint", "male", "a0=0.17")
    qx = call("LT_QX", mx, ax, n)
    lx = call("LT_LX", qx)
    nLx = call("LT_NLX", lx, call("LT_DX", lx, qx), ax, n)
    whole = frame_of(call("LT_TABLE", *data, "czso", "male", "a0=0.17"))
    close(mx, whole.mx, relative=1e-12)
    close(call("LT_EX", call("LT_TX", nLx), lx), whole.ex, relative=1e-12)


def test_an_open_group_below_105_is_not_fitted_as_one_year():
    ages, deaths, population = synthetic()
    short = lt.life_table(ages[:95], deaths[:95], population[:95], "czso")
    assert len(short) == 106
    assert "extends" in said(short)
    merged = [np.append(v[:95], v[95:].sum()) for v in (deaths, population)]
    for last in ("95+", 95):
        table = lt.life_table([*range(95), last], *merged, "czso")
        close(table.mx, short.mx)
        assert "open group" in said(table)
    with pytest.raises(lt.LifeTableError, match="at least 84"):
        lt.life_table(ages[:81], deaths[:81], population[:81], "czso")


def test_pooling_adds_and_older_ages_merge():
    ages, deaths, population = synthetic()
    once = lt.life_table(ages, 2 * deaths, 2 * population, "czso")
    split = [np.append(v[:-1], [v[-1] / 2] * 2) for v in (deaths, population)]
    pooled = lt.life_table(range(107), np.column_stack([split[0]] * 2), split[1], "czso")
    close(pooled.ex, once.ex, relative=1e-9)
    assert all(
        words in said(pooled) for words in ("merged", "is used for each", "Andreev-Kingkade")
    )


def test_a_negative_constant_is_refitted_and_said():
    ages, _, population = synthetic()
    rates = np.maximum(call("KANNISTO_MX", ages, 1e-5, 0.11, -0.004), 0.001)
    table = lt.life_table(ages, rates * population, population, "czso", kannisto="converged")
    assert "c = 0" in said(table)
    assert (table.mx_model > 0).all()


def test_a_dive_over_ages_without_deaths_is_kept_and_warned_of(outside):
    tables = (lt.life_table(*hmd_counts("ISL", y, y, "Female"), "czso") for y in range(2000, 2021))
    diving = [table for table in tables if table.mx[1:].min() < 1e-6]
    assert diving
    assert all("fall almost" in " ".join(table.warnings) for table in diving)


@pytest.mark.parametrize("mode", ["official", "converged"])
def test_an_unusable_fit_says_why(mode):
    ages, deaths, population = synthetic()
    falling = np.where(ages >= 70, population * 0.2 * np.exp(-0.05 * (ages - 70)), deaths)
    options = f"kannisto={mode}"
    assert "#NUM!" in (cause := failure("LT_TABLE", ages, falling, population, "czso", "", options))
    assert "do not rise with age" in cause
    assert "at least 3" in failure("KANNISTO_FIT", ages[:72], deaths[:72], population[:72], options)
