"""hmd, ons and eurostat, against every printed cell of their publishers' tables."""

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import call, close, frame_of, hmd_counts, rounded, said, synthetic, town
from xl_lifetable.steps.old_age.hmd_search import hmd_rates

HMD_DECIMALS = {"mx": 5, "qx": 5, "ax": 2, "lx": 0, "dx": 0, "Lx": 0, "Tx": 0, "ex": 2}
LETTERS = {"female": "f", "male": "m", "total": "b"}


def printed(outside, name):
    return pd.read_csv(
        outside / "offices/hmd" / f"{name}.txt", sep=r"\s+", skiprows=2, dtype={"Year": str}
    )


@pytest.mark.parametrize("sex", LETTERS)
@pytest.mark.parametrize("shape", ["1x1", "1x5", "1x10", "5x1", "5x5", "5x10"])
def test_the_northern_territory(outside, shape, sex):
    inputs = pd.read_csv(outside / "offices/hmd/NT.inputs_unrounded.csv")
    for period, theirs in printed(outside, f"NT.{LETTERS[sex]}ltper_{shape}").groupby("Year"):
        years = inputs[inputs.year.between(int(period[:4]), int(period[-4:]))]
        counts = [
            years[years.sex == one][key].to_numpy().reshape(-1, 111).T
            for one in ("female", "male")
            for key in ("deaths", "exposure")
        ]
        ours = frame_of(
            call("HMD_TABLE", inputs.age[:111], *counts, sex, f"abridged={shape[0] == '5'}")
        )
        theirs = theirs.assign(ax=theirs.ax.where((theirs.Age != "1-4") | (theirs.mx > 0), 2))
        for key, decimals in HMD_DECIMALS.items():
            close(rounded(ours[key.replace("Lx", "nLx")], decimals), theirs[key], 1e-9)


def test_every_branch_of_the_search(outside):
    cases = pd.read_csv(outside / "offices/hmd/search_cases.csv").groupby("case")
    assert len(cases) == 28
    for _, case in cases:
        close(
            hmd_rates(case.deaths.to_numpy(float), case.exposure.to_numpy())[15:],
            case.mx[15:],
            1e-10,
        )


@pytest.mark.parametrize("sex", ["female", "male"])
def test_estonia(outside, sex):
    for year, theirs in printed(outside, f"EST.{LETTERS[sex]}ltper_1x1").groupby("Year"):
        (ages, *women), (_, *men) = (
            hmd_counts("EST", int(year), int(year), s) for s in ("Female", "Male")
        )
        close(rounded(lt.hmd_table(ages, *women, *men, sex).ex, 2), theirs.ex, 1e-9)


def test_a_batch_pairs_the_sexes_and_never_adds_them_up():
    sexes = {sex: synthetic(sex) for sex in ("female", "male")}
    frame = pd.concat(
        pd.DataFrame({"sex": sex, "age": a, "deaths": d, "population": p})
        for sex, (a, d, p) in sexes.items()
    )
    counts = *sexes["female"], *sexes["male"][1:]
    close(lt.life_tables(frame, method="hmd").ex, lt.hmd_table(*counts).ex)
    close(lt.life_tables(frame, "sex", "hmd", sex="total").ex, lt.hmd_table(*counts).ex)
    by_sex = lt.life_tables(frame, "sex", "hmd")
    close(by_sex[by_sex.sex == "female"].ex, lt.hmd_table(*counts, "female").ex)
    assert "its own deaths" in said(lt.life_table(*sexes["male"], "hmd", "male"))
    assert "not by sex" in lt.life_table(*sexes["male"], "hmd").warnings[0]
    early = lt.life_table(*sexes["male"], "hmd", "male", model_from=85)
    assert (early.mx == early.mx_observed).tolist().index(False) == 85


@pytest.mark.parametrize("sex", ["male", "female"])
def test_the_united_kingdom(outside, sex):
    inputs = pd.read_csv(outside / "offices/ons/inputs_2012_2014.csv").query("sex == @sex")
    theirs = pd.read_csv(outside / "offices/ons/published_2012_2014.csv").query("sex == @sex")
    counts = (inputs[key].to_numpy().reshape(3, -1).T for key in ("deaths", "population"))
    ours = lt.life_table(inputs.age[:106], *counts, "ons", sex, q0=theirs.qx.iloc[0])
    close(rounded(ours.qx, 6), theirs.qx, 1e-12)
    close(rounded(ours.ex, 2), theirs.ex, 1e-12)
    close(ours.lx, theirs.lx, 0.1)
    close(ours.mx, theirs.mx, 1e-6)
    assert not ours.warnings
    close(ours.abridge().ex[-1], ours.ex[100], 1e-12)


def sweden(outside, year, sex):
    def counts(name, key, year):
        rows = pd.read_csv(outside / f"offices/eurostat/SE_{name}.csv")
        rows = rows[(rows.year == year) & ((rows.sex == sex) | (sex == "total"))]
        return rows.groupby(rows.age.str.rstrip("+").astype(int).clip(upper=100))[key].sum()

    people = sum(counts("population_1_january", "population", y) for y in (year, year + 1)) / 2
    return range(101), counts("deaths", "deaths", year), people


def test_sweden_2019(outside):
    ours = lt.life_table(*sweden(outside, 2019, "total"), "eurostat")
    theirs = pd.read_csv(outside / "offices/eurostat/SE_2019_total_demo_mlifetable.csv")
    for key, decimals in {"mx": 5, "lx": 0, "Lx": 0, "Tx": 0}.items():
        close(rounded(ours.columns[key.replace("Lx", "nLx")], decimals), theirs[key], 1e-12)


def test_sweden_open_at_85(outside):
    published, compared = pd.read_csv(outside / "offices/eurostat/SE_demo_mlexpec_open_85.csv"), 0
    for (year, sex), theirs in published.dropna().groupby(["year", "sex"]):
        ours = lt.life_table(*sweden(outside, year, sex), "eurostat", open_age=85)
        close(rounded(ours.ex[theirs.age], 1), theirs.ex, 1e-12)
        compared += len(theirs)
    assert compared == 2926


def test_q0_is_taken_as_given():
    given, plain = lt.life_table(*town(), q0=0.004), lt.life_table(*town())
    close(given.qx, [0.004, *plain.qx[1:]], 1e-12)
    close(given.dx, given.mx * given.nLx, 1e-8)
    assert lt.life_table(*synthetic(), "ons", births=50_000).qx[0] == synthetic()[1][0] / 50_000


@pytest.mark.parametrize("method", ["standard", "czso", "hmd", "ons", "eurostat"])
def test_abridged_keeps_ex(method):
    whole, short = (lt.life_table(*synthetic(), method, "male", abridged=a) for a in (False, True))
    assert short.ages.starts[:4] == (0, 1, 5, 10)
    close(short.ex, whole.ex[list(short.ages.starts)], 1e-10)
    close(np.nansum(short.deaths), np.nansum(whole.deaths))


@pytest.mark.parametrize(("deaths_at_83", "first"), [(100, 83), (101, 95)])
def test_the_hmds_model_starts_where_a_sex_has_at_most_100_deaths(deaths_at_83, first):
    ages, deaths, population = synthetic()
    women = np.where(ages == 83, deaths_at_83, deaths)
    table = lt.hmd_table(ages, women, population, deaths, population, "male")
    assert (table.mx == table.mx_observed).tolist().index(False) == first
