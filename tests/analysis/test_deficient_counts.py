"""The methods for deficient counts, against R's results and simulated populations."""

import warnings

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import (
    close,
    down,
    failure,
    hmd,
    said,
    synthetic,
    town,
    write_counts,
)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def of_r(outside):
    return lambda name: pd.read_csv(outside / "estimation" / f"{name}.csv")


def censuses(frame, case):
    own = frame[frame.case == case]
    return own.age, own.pop1, own.pop2, own.deaths_per_year, own.years.iloc[0]


def test_completeness_agrees_with_ddm(of_r):
    inputs, ggb, seg = (of_r(f"completeness_{name}") for name in ("inputs", "ggb", "seg"))
    ggb = ggb[(ggb.line == "sd_ratio") & (ggb.case != "za_m_migration")]
    for row in ggb.itertuples():
        found = lt.completeness(*censuses(inputs, row.case), fit_ages=(row.age_from, row.age_to))
        close(
            found.iloc[0, 1:3].tolist(),
            [row.completeness_vs_mean_census, row.coverage1_over_coverage2],
            relative=1e-8,
        )
    seg = seg[(seg.ages == "fixed") & (seg.method != "seg_delta") & (seg.case != "za_m_migration")]
    for row in seg.itertuples():
        ages = row.age_from, row.age_to
        found = lt.completeness(*censuses(inputs, row.case), fit_ages=ages, e_open=row.e_open)
        ours = (
            found.completeness[1]
            if row.method == "seg"
            else found.completeness[2] * found.coverage_ratio[2] ** 0.5
        )
        close(ours, row.completeness, relative=1e-8)
    assert len(ggb) > 30 and len(seg) > 50


def test_the_points_of_the_charts_are_ddms(of_r):
    theirs = of_r("completeness_by_age").query("case == 'moz_f'")
    ours = lt.completeness(*censuses(of_r("completeness_inputs"), "moz_f"), by_age=True, e_open=5.5)
    for key in ("ggb_x", "ggb_y", "seg_ratio"):
        close(ours[key][1:-1], theirs[key][1:-1], relative=1e-8)


def test_simulated_populations_are_corrected(of_r):
    for truth in of_r("completeness_truth").itertuples():
        ages, first, second, deaths, years = censuses(of_r("completeness_inputs"), truth.case)
        found = lt.completeness(ages, first, second, deaths, years).completeness[[0, 2]]
        close(found, [truth.completeness_vs_mean_census] * 2, 0.02)
        for share in found:
            table = lt.life_table(ages, deaths, np.sqrt(first * second), completeness=share)
            close(table["ex"][15], truth.e15, 0.5)


def test_an_answer_that_depends_on_the_ages_says_so(of_r):
    inputs = of_r("completeness_inputs")
    for case in ("brazil_21_f", "brazil_21_m", "brazil_23_f"):
        with pytest.warns(UserWarning, match="depends on the fitted ages"):
            lt.completeness(*censuses(inputs, case))
    with pytest.warns(UserWarning, match="above 1.1"):
        lt.completeness(*censuses(inputs, "brazil_11_m"))
    with pytest.warns(UserWarning, match="below 0.6"):
        lt.completeness(*censuses(inputs, "moz_f"))
    with warnings.catch_warnings(action="error"):
        lt.completeness(*censuses(inputs, "sim_a_equal"))


def test_heaping_agrees_with_demotools(of_r):
    results = (
        of_r("heaping_results").set_index(["case", "index", "variant", "age_from", "age_to"]).value
    )
    for case, own in of_r("heaping_inputs").groupby("case"):
        theirs = (
            100 * results[case, "whipple", "0_and_5", 23, 62],
            results[case, "myers", "orig", 10, 89],
        )
        close(lt.heaping(own.age, own.population).value, theirs, relative=1e-8)


def test_whittaker_agrees_with_wh(of_r):
    inputs = of_r("whittaker_inputs")
    for (case, order, penalty), theirs in of_r("whittaker_results").groupby(
        ["case", "order", "lambda"]
    ):
        own = inputs[inputs.case == case]
        ours = lt.whittaker_smooth(own.age, own.deaths, own.exposure, penalty=penalty, order=order)
        close(ours.mx, np.exp(theirs.log_rate_poisson), relative=1e-5)


def test_the_laws_agree_with_glm_and_optim(of_r):
    inputs = of_r("laws_inputs")
    for row in of_r("laws_results").itertuples():
        own = inputs[inputs.case == row.case]
        labels = [f"{age}-{age + n - 1}" for age, n in zip(own.age, own.width, strict=True)]
        fit = lt.makeham_fit(labels, own.deaths, own.exposure, constant=row.law == "makeham")
        close(fit.estimate[:3], [row.a, row.b, row.c], relative=1e-5)
        if row.law == "gompertz":
            close(fit.standard_error[:2], [row.a * row.se_log_a, row.se_b], relative=1e-5)


def test_standardised_rates_agree_with_phe(of_r):
    inputs = of_r("dsr_inputs").fillna(0)
    for row in of_r("dsr_results").itertuples():
        own, name = inputs[inputs.case == row.case], row.standard.removesuffix("2000_2025")
        labels = [*own.age[:-1], f"{own.age.iloc[-1]}+"]
        ours = lt.standardised(labels, own.deaths, own.population, name, confidence=row.confidence)
        if row.deaths < 10:
            assert ours.iloc[0].isna().tolist() == [False, True, True]
        else:
            close(ours.iloc[0], [row.rate, row.lower, row.upper], relative=1e-8)


def test_a_summary_gives_the_standardised_rate():
    frame = pd.DataFrame(dict(zip(("age", "deaths", "population"), town(), strict=True)))
    found = lt.summary(frame.assign(year=2020), standardised="who", confidence=0.95)
    close(found.filter(like="standardised").iloc[0], lt.standardised(*town(), "who").iloc[0], 1e-9)


@pytest.mark.parametrize("counts", [town(), synthetic()], ids=["groups", "single ages"])
def test_brass_meets_its_probabilities(counts):
    standard = lt.life_table(*counts)
    lx = standard["lx"]
    close(
        lt.brass_table(counts[0], lx, 1 - lx[5] / lx[0], 1 - lx[60] / lx[15]).lx,
        standard.lx,
        relative=1e-10,
    )
    for q5, q45_15 in np.random.default_rng(1).uniform((0.002, 0.03), (0.3, 0.7), (30, 2)):
        own = lt.brass_table(counts[0], lx, q5, q45_15)["lx"]
        close([1 - own[5] / own[0], 1 - own[60] / own[15]], [q5, q45_15], 1e-10)


def test_completeness_divides_the_deaths_and_still_shows_them():
    ages, deaths, people = town()
    table = lt.life_table(ages, deaths, people, completeness=0.8)
    close(table.ex, lt.life_table(ages, np.divide(deaths, 0.8), people).ex, 1e-12)
    assert table["deaths"].tolist() == deaths
    assert "below age 5" in table.warnings[0]
    assert not lt.life_table(ages, deaths, people, completeness=0.8, q0=0.004, q5=0.005).warnings


@pytest.mark.parametrize("counts", [town(), synthetic()], ids=["groups", "single ages"])
def test_q5_is_met(counts):
    plain, alone, both = (
        lt.life_table(*counts, **given) for given in ({}, {"q5": 0.05}, {"q5": 0.05, "q0": 0.03})
    )
    close([alone["lx"][5], both["lx"][5], both["lx"][1]], [95_000, 95_000, 97_000], 1e-8)
    close(alone.qx[0] / 0.05, plain.qx[0] / (1 - plain["lx"][5] / 1e5), 1e-12)
    close(alone["ex"][5], plain["ex"][5], 1e-3)
    with pytest.raises(lt.LifeTableError, match="is below q0"):
        lt.life_table(*counts, q0=0.03, q5=0.01)


@pytest.mark.parametrize("law", ["makeham", "gompertz"])
@pytest.mark.parametrize("step", ["model", "closing"])
@pytest.mark.parametrize("counts", [town(), synthetic()], ids=["groups", "single ages"])
@pytest.mark.parametrize("open_age", [70, None])
def test_the_laws_serve_counts_and_rates(law, step, counts, open_age):
    plain, options = lt.life_table(*counts), {step: law, "open_age": open_age}
    for table in (
        lt.life_table(*counts, **options),
        lt.life_table_from_mx(counts[0], plain.mx, **options),
        lt.life_table_from_qx(counts[0], plain.qx, plain.ax, **options),
    ):
        close(table.qx[1:10], plain.qx[1:10], relative=1e-3)
        assert 0 < abs(table.ex[0] - plain.ex[0]) < 0.7


def test_the_chosen_penalty_is_reported_and_repeats_the_fit():
    table = lt.life_table(*synthetic(), smoothing="whittaker")
    penalty = float(said(table).partition("penalty=")[2].split()[0])
    close(lt.life_table(*synthetic(), smoothing="whittaker", penalty=penalty).ex, table.ex, 1e-7)
    assert not table.warnings


def young_population(registered):
    x, starts = np.arange(111), [0, 1, *range(5, 90, 5)]
    rates = 0.0008 + 1 / (1 + np.exp(9.7 - 0.098 * x)) + 0.035 * np.exp(-1.5 * x)
    people = 200_000 * np.exp(rates / 2 - np.cumsum(rates) - 0.025 * x)
    return starts, *(
        np.add.reduceat(v, starts).round() for v in (registered * rates * people, people)
    )


def test_unregistered_deaths_are_noticed_from_about_a_half():
    for registered, is_noticed in ((1, False), (0.7, False), (0.55, True), (0.25, True)):
        assert (
            "LT_COMPLETENESS" in said(lt.life_table(*young_population(registered)))
        ) == is_noticed
    assert "LT_COMPLETENESS" not in said(lt.life_table(*young_population(0.5), completeness=0.5))


def hmd_series(outside):
    """Every table of counts at hand, in five-year groups."""
    frames = [pd.read_csv(outside / "hmd" / "long_series_abridged.csv")]
    frames[0]["age"] = frames[0].age.str.rstrip("+").astype(int)
    for country in ("AUT", "CZE", "EST", "HUN", "IRL", "ISL", "LUX"):
        deaths, people = hmd(f"{country}.Deaths_1x1"), hmd(f"{country}.Exposures_1x1")
        age = (
            deaths.Age.str.rstrip("+")
            .astype(int)
            .map(lambda x: min(x, 1) if x < 5 else min(x // 5 * 5, 85))
        )
        for sex in ("Female", "Male"):
            own = pd.DataFrame(
                {
                    "country": country,
                    "year": deaths.Year,
                    "sex": sex.lower(),
                    "age": age,
                    "deaths": deaths[sex],
                    "population": people[sex],
                }
            )
            frames.append(own.groupby(["country", "year", "sex", "age"], as_index=False).sum())
    return pd.concat(frames).query("year >= 1950")


def test_the_warning_is_quiet_on_the_hmd(outside):
    statuses = lt.summary(hmd_series(outside)).status
    assert len(statuses) > 1000
    assert statuses.str.contains("LT_COMPLETENESS").mean() < 0.01


def test_the_recommended_closing_is_the_best_on_the_hmd(outside):
    series = hmd_series(outside).query("year % 5 == 0")
    true = lt.summary(series).e0
    for age, documented in ((65, [1.71, 1.67, 1.34]), (70, [0.93, 1.06, 0.82])):
        cut = series.assign(age=series.age.clip(upper=age))
        cut = cut.groupby(["country", "year", "sex", "age"], as_index=False, sort=False).sum()
        errors = {
            closing: (lt.summary(cut, closing=closing).e0 - true).abs().mean()
            for closing in ("rate", "gompertz", "makeham")
        }

        close(list(errors.values()), documented, 0.005)
        assert f"closing={min(errors, key=errors.get)}" in said(
            lt.life_table(*town(), open_age=age)
        )


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({4: 0}, "time between the two censuses"),
        ({2: down([*town()[2][:-2], "", ""])}, "same age groups"),
        ({2: down(town()[2][:-2])}, "same"),
        ({5: "fit_ages=15-20"}, "Widen fit_ages"),
    ],
)
def test_completeness_refuses_with_a_remedy(change, remedy):
    ages, deaths, people = map(down, town())
    arguments = dict(enumerate([ages, people, people, deaths, 10, ""])) | change
    assert remedy in failure("LT_COMPLETENESS", *arguments.values())


def test_other_refusals_give_the_remedy():
    ages, deaths, people = map(down, town())
    assert "by single age" in failure("LT_HEAPING", ages, people)
    assert "0.8 for 80%" in failure("LT_TABLE", ages, deaths, people, "", "", "completeness=80")
    assert "Widen fit_ages" in failure("MAKEHAM_FIT", ages, deaths, people, "fit_ages=70-75")
    assert "esp2013, who, us2000" in failure("LT_STANDARDISED", ages, deaths, people, "segi")


@pytest.mark.parametrize(
    "options",
    [
        {"completeness": 0.8},
        {"completeness": 0.7, "q0": 0.02, "q5": 0.03},
        {"q5": 0.03},
        {"model": "makeham"},
        {"closing": "gompertz"},
    ],
    ids=str,
)
def test_plain_formulas_learn_the_options(options):
    lt.publish(write_counts("town.csv", *town()), "t.xlsx", formulas=True, **options)
    close(pd.read_excel("t.xlsx").e0[0], lt.life_table(*town(), **options).ex[0], 1e-9)


@pytest.mark.parametrize(
    "options",
    [{"smoothing": "whittaker"}, {"model": "makeham"}, {"closing": "gompertz"}],
    ids=str,
)
def test_match_learns_the_fits(options):
    counts = town() if "closing" in options else synthetic()
    lt.publish(write_counts("town.csv", *counts), "t.xlsx", **options)
    found = lt.match("t.xlsx")
    assert found.exact
    assert "=".join(next(iter(options.items()))) in found.options_text


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("penalty", [1, 1e4, 1e8])
def test_whittaker_keeps_the_total_of_the_deaths_under_any_penalty(order, penalty):
    random = np.random.default_rng(order)
    for size in (6, 20, 60):
        deaths = random.poisson(12, size)
        ages = range(30, 30 + size)
        rates = lt.whittaker_smooth(ages, deaths, [1000] * size, penalty=penalty, order=order)["mx"]
        assert 1000 * rates.sum() == pytest.approx(deaths.sum(), rel=1e-12)
