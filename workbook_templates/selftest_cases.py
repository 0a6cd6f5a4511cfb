"""What the self-test calls, on what data, and where each right answer comes from.

No answer here is calculated by this package.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbook_templates import samples

PRESTON = "Published: Preston et al. (2001), Austria 1992"
IRELAND = "Published: CSO, Irish Life Table 16"
EUROSTAT = "Published: Eurostat, Lithuania 2018"
BY_R = "Synthetic data; answer from R's mgcv and optim"
EXACT = "Synthetic data; exact by construction"
ARITHMETIC = "Synthetic data; plain arithmetic"

ALPHA = 4e-6
BETA = 0.12
CONSTANT = 0.005


@dataclass(frozen=True)
class Case:
    shows: str
    formula: str
    expected: float | str
    tolerance: float
    source: str


def datasets() -> dict[str, tuple[str, dict[str, list[float | str]]]]:
    """Each block of the Data sheet, with its heading. A column is named `<block>_<key>`."""
    austria = samples.figures("austria_1992_males")
    irish = _irish_men()
    lithuania = samples.figures("lithuania_2018_females")
    deaths, population = samples.synthetic("male")
    x = np.arange(70.0, 91)
    standard = samples.synthetic_rates("male") / 2
    odds = ALPHA * np.exp(BETA * (x + 0.5))
    cubic = np.exp(-9 + 0.05 * np.arange(60) + 1e-4 * np.clip(np.arange(60) - 30, 0, None) ** 3)
    people = 1e5 * np.exp(-0.0004 * np.arange(2.5, 90, 5) ** 2)
    birthdays = np.append(21_000, np.sqrt(people[:-1] * people[1:]) / 5)
    return {
        "austria": (
            PRESTON,
            {k: austria[k].tolist() for k in ("age", "deaths", "population", "ax")},
        ),
        "irish": (IRELAND, {k: irish[k].tolist() for k in ("age", "qx", "lx", "nLx")}),
        "lithuania": (
            EUROSTAT,
            {k: lithuania[k].tolist() for k in ("age", "deaths", "population")},
        ),
        "synthetic": (
            samples.SYNTHETIC,
            {"age": [*samples.AGES], "deaths": [*deaths[0]], "population": [*population]},
        ),
        "slip": (
            "Synthetic: a table with an error in lx at age 5",
            {
                "age": [*range(15)],
                "qx": [0.1] * 15,
                "lx": [round(1e5 * 0.9**age) + 900 * (age == 5) for age in range(15)],
                "dx": [round(1e4 * 0.9**age) for age in range(15)],
            },
        ),
        "logistic": (
            "Synthetic: an exact Kannisto curve",
            {
                "age": x.tolist(),
                "deaths": (1e5 * (odds / (1 + odds) + CONSTANT)).tolist(),
                "population": [1e5] * len(x),
            },
        ),
        "cubic": (
            "Synthetic: a spline with one knot, at 30",
            {"age": [*range(60)], "mx": cubic.tolist()},
        ),
        "small": (
            "Synthetic: twice the deaths that a standard gives",
            {"standard": standard.tolist(), "deaths": (2 * standard * population).tolist()},
        ),
        "makeham": (
            "Synthetic: an exact Makeham curve",
            {
                "age": x.tolist(),
                "deaths": (1e5 * (odds + CONSTANT)).tolist(),
                "population": [1e5] * len(x),
            },
        ),
        "steady": (
            "Synthetic: a stationary population that registers four deaths in five",
            {
                "age": [*range(0, 90, 5)],
                "population": [*map(float, people)],
                "deaths": (0.8 * -np.diff(birthdays, append=0)).tolist(),
            },
        ),
        "gappy": (
            "Synthetic: a blank count",
            {"age": [0, 1, 2], "deaths": [5, "", 40], "population": [1000, 900, 80]},
        ),
    }


def cases() -> list[Case]:
    r = samples.figures("synthetic_males_by_mgcv")
    austria = "austria_age,austria_deaths,austria_population"
    synthetic = "synthetic_age,synthetic_deaths,synthetic_population"
    logistic = "logistic_age,logistic_deaths,logistic_population"
    lithuania = "lithuania_age,lithuania_deaths,lithuania_population"
    gappy = "gappy_age,gappy_deaths,gappy_population"
    model = f'KANNISTO_FIT({synthetic},"kannisto=official")'
    curve = f"KANNISTO_MX(synthetic_age,INDEX({model},1,2),INDEX({model},2,2),INDEX({model},3,2))"
    junction = int(r["junction"][0])
    deaths = samples.synthetic("male")[0][0]

    rates = "LT_MX(austria_deaths,austria_population)"
    return [
        Case(
            "e0 by the Czech method",
            f'INDEX(LT_TABLE({synthetic},"czso","male","a0=0.15"),2,10)',
            r["ex"][0],
            1e-5,
            BY_R,
        ),
        Case(
            "e0 by the period-cohort method",
            f'INDEX(LT_TABLE({lithuania},"period-cohort","female","births=13043"),2,14)',
            81.1,
            0.05,
            EUROSTAT,
        ),
        Case(
            "q0 from births, by the Irish method",
            f'INDEX(LT_TABLE({synthetic},"cso","male","births=55000; knots=2.5 12 22 50"),2,5)',
            deaths[0] / 55000,
            1e-12,
            ARITHMETIC,
        ),
        Case(
            "e85, with two arguments skipped",
            f'INDEX(LT_TABLE({austria},,,"columns=ex"),20,1)',
            5.25,
            0.005,
            PRESTON,
        ),
        Case(
            "The upper 95% limit of e85",
            f'INDEX(LT_TABLE({austria},"standard","M","confidence=0.95; columns=ex_upper"),20,1)',
            32248 / 6146 * (1 + 1.959964 / math.sqrt(6146)),
            1e-6,
            "Austria 1992; Silcocks's formula",
        ),
        Case(
            "A blank count is an error, not 0",
            f'IF(ISERROR(INDEX(LT_TABLE({gappy}),1,1)),"error","no error")',
            "error",
            0,
            EXACT,
        ),
        Case(
            "Sound data passes the checks",
            f'LT_CHECK({austria},"standard","male")',
            "OK",
            0,
            PRESTON,
        ),
        Case(
            "A blank count is explained",
            f"MID(LT_CHECK({gappy}),8,33)",
            "The death count at age 1 is blank",
            0,
            EXACT,
        ),
        Case(
            "e0 from rates and the book's ax",
            f"INDEX(LT_FROM_MX(austria_age,{rates},austria_ax),2,11)",
            72.89,
            0.005,
            PRESTON,
        ),
        Case(
            "l50 from probabilities",
            "INDEX(LT_FROM_QX(irish_age,irish_qx,0.5),52,7)",
            95409,
            0.5,
            IRELAND,
        ),
        Case("The width of ages 1-4", "INDEX(LT_WIDTHS(austria_age),2,1)", 4, 0, PRESTON),
        Case("The infant death rate", f"INDEX({rates},1,1)", 419 / 47925, 1e-12, PRESTON),
        Case(
            "4a1 by Coale and Demeny",
            f'INDEX(LT_AX(austria_age,{rates},"graduated","male"),2,1)',
            1.63,
            0.005,
            PRESTON,
        ),
        Case("a0 from ages at death in days", "LT_A0({1,10,208})", 0.2, 1e-12, ARITHMETIC),
        Case(
            "qx under a constant force",
            'LT_QX(0.1,"constant-force",5)',
            1 - math.exp(-0.5),
            1e-12,
            ARITHMETIC,
        ),
        Case("mx from qx", "LT_MX_FROM_QX(0.4,2.5,5)", 0.1, 1e-12, ARITHMETIC),
        Case("ax from mx and qx", "LT_AX_FROM_QX(0.1,0.4,5)", 2.5, 1e-9, ARITHMETIC),
        Case("l20", "INDEX(LT_LX(irish_qx),21,1)", 99237, 0.5, IRELAND),
        Case("d0", "INDEX(LT_DX(irish_lx,irish_qx),1,1)", 379, 0.5, IRELAND),
        Case("L1", "LT_NLX(99621,35,0.5)", 99604, 0.5, IRELAND),
        Case("T0, with the printed Lx", "INDEX(LT_TX(irish_nLx),1,1)", 7836763, 10, IRELAND),
        Case("e0", "LT_EX(7836763,100000)", 78.37, 0.005, IRELAND),
        Case(
            "The smoothed rate at 20",
            f"INDEX(PSPLINE_SMOOTH({synthetic}),21,1)",
            r["smoothed"][20],
            1e-8,
            BY_R,
        ),
        Case("beta, converged", f"INDEX(KANNISTO_FIT({logistic}),2,2)", BETA, 1e-8, EXACT),
        Case(
            "The office's model rate at 100", f"INDEX({curve},101,1)", r["model"][100], 1e-8, BY_R
        ),
        Case(
            "The rate at the junction",
            f"INDEX(LT_BLEND(synthetic_age,PSPLINE_SMOOTH({synthetic}),{curve}),{junction + 1},1)",
            r["mx"][junction],
            1e-7,
            BY_R,
        ),
        Case(
            "The graduated rate at 40",
            'INDEX(FREEKNOT_SMOOTH(cubic_age,cubic_mx,"max_knots=1"),42,2)',
            math.exp(-9 + 2 + 0.1),
            1e-8,
            EXACT,
        ),
        Case(
            "The search finds the knot",
            'INDEX(FREEKNOT_KNOTS(cubic_age,cubic_mx,"max_knots=1"),2,5)',
            "30",
            0,
            EXACT,
        ),
        Case(
            "A man of 20 dies before 50",
            "LT_PROB_DYING(irish_age,irish_lx,20,50)",
            (99237 - 95409) / 99237,
            1e-12,
            IRELAND,
        ),
        Case(
            "Survival from ages 5-9 to 10-14",
            "LT_SURVIVORSHIP(irish_age,irish_nLx,5,10,5)",
            _irish_men()["nLx"][10:15].sum() / _irish_men()["nLx"][5:10].sum(),
            1e-12,
            IRELAND,
        ),
        Case(
            "e20 after abridging",
            "INDEX(LT_ABRIDGE(irish_age,irish_lx,irish_nLx),7,11)",
            58.92,
            0.005,
            IRELAND,
        ),
        Case(
            "Age 0's share of a gap",
            "INDEX(LT_DECOMPOSE({0;1},{1;0.8},{0.9;8},{1;0.9},{0.95;9}),2,2)",
            0.05 + (0.9 - 0.8) * 10,
            1e-12,
            ARITHMETIC,
        ),
        *_further_cases(austria, synthetic, gappy),
        Case(
            "The version has three parts",
            'LEN(LT_VERSION())-LEN(SUBSTITUTE(LT_VERSION(),".",""))',
            2,
            0,
            "Any version",
        ),
    ]


def _further_cases(austria: str, synthetic: str, gappy: str) -> list[Case]:
    """The other offices' methods, and the analyses."""
    deaths, population = samples.synthetic("male")
    m50 = deaths[0][50] / population[50]
    twice = "synthetic_deaths,synthetic_population"
    counts = samples.figures("austria_1992_males")
    irish = _irish_men()
    rates = [f"{d / p:.6f}" for d, p in zip(counts.deaths, counts.population, strict=True)]
    published = ";".join(['"age","mx"', *map("{},{}".format, counts.age[:3], rates[:3])])
    first = "{1;0.8},{0.9;8}"
    second = "{1;0.9},{0.95;9}"
    return [
        Case(
            "q50 by the HMD's method",
            f'INDEX(HMD_TABLE({synthetic},{twice},"male"),52,3)',
            m50 / (1 + m50 / 2),
            1e-12,
            ARITHMETIC,
        ),
        Case(
            "m0 from q0, by the ONS's method",
            f'INDEX(LT_TABLE({synthetic},"ons","male","q0=0.004"),2,2)',
            0.008 / 1.996,
            1e-12,
            ARITHMETIC,
        ),
        Case(
            "q50 by Eurostat's method",
            f'INDEX(LT_TABLE({synthetic},"eurostat"),52,3)',
            m50 / (1 + m50 / 2),
            1e-12,
            ARITHMETIC,
        ),
        Case(
            "TOPALS doubles a standard for twice its deaths",
            "INDEX(TOPALS_TABLE(synthetic_age,small_deaths,synthetic_population,small_standard),52,5)",
            samples.synthetic_rates("male")[50],
            1e-8,
            EXACT,
        ),
        Case(
            "Three published rates are matched",
            f'INDEX(LT_MATCH({austria},{{{published}}},"standard","male"),3,2)',
            3,
            0,
            PRESTON,
        ),
        Case(
            "Any function's failure is explained",
            f'LEFT(LT_EXPLAIN("LT_UNGROUP",{gappy}),5)',
            "ERROR",
            0,
            EXACT,
        ),
        Case(
            "Healthy years, if half are healthy",
            "INDEX(LT_HEALTHY(irish_age,irish_lx,irish_nLx,0.5),2,3)",
            irish["nLx"].sum() / 2e5,
            1e-9,
            IRELAND,
        ),
        Case(
            "One cause's share of a gap",
            f"INDEX(LT_DECOMPOSE_CAUSES({{0;1}},{first},{{1,3;1,3}},{second},{{1,3;1,3}}),2,2)",
            (0.05 + (0.9 - 0.8) * 10) / 4,
            1e-9,
            ARITHMETIC,
        ),
        Case(
            "The chance of dying of a cause",
            f'INDEX(LT_DELETE_CAUSE({{0;1}},{first},{{10;10}},{{5;1}},"columns=prob_eventually"),2,1)',
            0.2 * 0.5 + 0.8 * 0.1,
            1e-12,
            ARITHMETIC,
        ),
        Case(
            "The median age at death",
            'INDEX(LT_SPREAD({0;1;2},{1;0.5;0.25},{0.75;0.375;0.5},"columns=median"),2,1)',
            1,
            1e-9,
            ARITHMETIC,
        ),
        Case(
            "e0 of a series' second year",
            'INDEX(LT_SUMMARY({"year","age","deaths","population";1,0,0,100;1,1,10,100;2,0,0,100;2,1,5,100}),3,2)',
            1 + 100 / 5,
            1e-12,
            ARITHMETIC,
        ),
        Case(
            "Completeness of registration",
            "INDEX(LT_COMPLETENESS(steady_age,steady_population,steady_population,steady_deaths,10),2,2)",
            0.8,
            1e-9,
            EXACT,
        ),
        Case(
            "Whipple's index",
            "INDEX(LT_HEAPING(synthetic_age,synthetic_population),2,2)",
            500
            * sum(samples.synthetic("male")[1][25:61:5])
            / sum(samples.synthetic("male")[1][23:63]),
            1e-9,
            ARITHMETIC,
        ),
        Case(
            "Brass's table meets q5",
            'INDEX(BRASS_TABLE(irish_age,irish_lx,0.02,0.15,"male","columns=lx"),7,1)',
            98_000,
            1e-6,
            EXACT,
        ),
        Case(
            "Whittaker's smoothing keeps all deaths",
            f"SUMPRODUCT(WHITTAKER_SMOOTH({synthetic}),synthetic_population)",
            float(sum(samples.synthetic("male")[0][0])),
            1e-4,
            EXACT,
        ),
        Case(
            "Makeham's constant",
            "INDEX(MAKEHAM_FIT(makeham_age,makeham_deaths,makeham_population),3,2)",
            CONSTANT,
            1e-8,
            EXACT,
        ),
        Case(
            "A rate standardised to its own people",
            f"INDEX(LT_STANDARDISED({austria},austria_population),2,1)",
            float(1e5 * counts.deaths.sum() / counts.population.sum()),
            1e-8,
            ARITHMETIC,
        ),
        Case(
            "An error in a table is found",
            "INDEX(LT_AUDIT(slip_table),2,3)",
            100_000 * 0.9**5,
            1,
            ARITHMETIC,
        ),
        Case(
            "A long message arrives whole",
            'IF(1,LEN(LT_EXPLAIN(REPT("x",700)))>700)*1',
            1,
            0,
            ARITHMETIC,
        ),
        Case(
            "Ungrouping keeps all deaths",
            f'SUM(LT_UNGROUP({austria},"columns=deaths; header=false"))',
            float(counts.deaths.sum()),
            1e-6,
            PRESTON,
        ),
    ]


def _irish_men() -> pd.DataFrame:
    table = samples.figures("irish_life_table_16")
    return table[table["sex"] == "male"]
