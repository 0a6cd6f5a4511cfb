"""Offices that differ from the textbook by a line of options, against their own files."""

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import close, hmd_counts, rounded, table
from xl_lifetable.steps.smoothing.king import between_pivots

UNROUNDED = {"within": 1e-9, "relative": 1e-9}


@pytest.fixture
def published(outside):
    return outside / "published"


def sheets(path):
    return pd.read_excel(path, sheet_name=None, header=None, engine="calamine")


def statbel_tables(path):
    for year, sheet in sheets(path).items():
        for sex, left in (("male", 2), ("female", 9), ("total", 16)):
            p1, n2, d1, d2 = sheet.iloc[109:113, left].astype(float)
            yield (
                year,
                sex,
                sheet.iloc[3:109, left : left + 7].to_numpy(float).T,
                1 - (1 - d2 / n2) * (1 - d1 / p1),
            )


def test_statbel(published):
    differing = []
    for year, sex, (people, deaths, *theirs), q0 in statbel_tables(
        published / "statbel_1994_2021.xlsx"
    ):
        ours = lt.life_table(range(106), deaths, people, "statbel", sex, q0=q0)
        columns = [ours.mx_observed, ours.qx, ours.lx, ours.dx, ours.ex]
        if not np.allclose(columns, theirs, rtol=1e-9, atol=1e-9):
            differing.append((year, sex))
    assert sorted(differing) == [
        ("2007", "female"),
        ("2007", "male"),
        ("2007", "total"),
        ("2013", "male"),
    ]


@pytest.mark.parametrize("name", ["men", "women"])
@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("czso-king-hardy", {}),
        (
            "standard",
            {"qx": "exponential", "ax": "midpoint", "q0": "births", "smoothing": "moving-7"}
            | {"model": "king-hardy", "model_from": "blend", "closing": "half"},
        ),
    ],
)
def test_czso_before_2018(published, name, method, options):
    (sheet,) = sheets(published / f"czso_2011_{name}.xls").values()
    ages, deaths, people, *theirs = sheet.iloc[3:109].to_numpy(float).T
    qx, lx, dx, nLx, *_ = theirs
    births, a0 = round(deaths[0] / qx[0]), round((nLx[0] - lx[1]) / dx[0] * deaths[0]) / deaths[0]
    ours = lt.life_table(ages, deaths, people, method, births=births, a0=a0, **options)
    close([ours.columns[key] for key in ("qx", "lx", "dx", "nLx", "Tx", "ex")], theirs, **UNROUNDED)
    # The office's own curve gave a tenth more deaths of old women than there were.
    misfit = "From age 85, the model gives 20,417 deaths, but there were 18,461."
    assert [text[: len(misfit)] for text in ours.warnings] == [misfit] * (name == "women")


def test_statistik_austria(published):
    data = pd.read_csv(published / "statistik_austria_2017_men_solved.csv")
    births, a0 = data.deaths[0] / data.qx[0], (data.Lx[0] - data.lx[1]) / data.dx[0]
    ours = lt.life_table(
        data.age, data.deaths, data.population, "statistik-austria", births=births, a0=a0
    )
    close(ours.to_frame().iloc[:, 1:], data[["qx", "lx", "dx", "Lx", "Tx", "ex"]], **UNROUNDED)


@pytest.mark.parametrize(("top", "sex"), [(5, "total"), (26, "male"), (47, "female")])
def test_ibge(published, top, sex):
    (sheet,) = sheets(published / "ibge_para_2010.xls").values()
    people, deaths, mx, ages, *theirs = sheet.iloc[top : top + 20, 1:11].to_numpy(float).T
    rule = {"a0": "coale-demeny-q0", "infant_sex": "female" if sex == "total" else None}
    ours = lt.life_table(ages, deaths, people, sex=sex, ax="midpoint", **rule)
    close(ours.mx, mx, **UNROUNDED)
    for key, decimals, column in zip(
        ("qx", "lx", "dx", "nLx", "Tx", "ex"), (5, 0, 0, 0, 0, 2), theirs, strict=True
    ):
        close(rounded(ours.columns[key], decimals), column, 1e-12)


def test_prestons_box_with_ax_as_a_list_and_as_a_column(published):
    data = pd.read_csv(path := published / "preston_box_3_1.csv")
    listed = lt.life_table(data.age, data.deaths, data.population, ax=data.ax).to_frame()
    for ours in (listed, table(path), lt.life_tables(lt.read(path))):
        close(rounded(ours[["lx", "dx", "nLx"]], 0), data[["lx", "dx", "Lx"]])


def test_greenland(published):
    folder, agreeing, compared = published / "greenland", 0, 0
    deaths, people = (
        pd.read_csv(folder / f"{name}.csv") for name in ("deaths", "population_31_december")
    )
    tables = pd.read_csv(folder / "published.csv").query("calcbase == 'A'")
    for (year, pool, sex), theirs in tables.groupby(["time", "nop", "sex"]):
        sexes, first = (
            {"T": ["Male", "Female"], "M": ["Male"]}.get(sex, ["Female"]),
            year + 1 - int(pool[1:]),
        )

        def total(counts, first, last, sexes=sexes):
            rows = counts[counts.sex.isin(sexes) & counts.time.between(first, last)]
            return rows.groupby("age")["count"].sum()

        exposure = (total(people, first - 1, year - 1) + total(people, first, year)) / 2
        theirs = theirs.sort_values("age")
        ours = lt.life_table(
            exposure.index, total(deaths, first, year), exposure, qx="rate", ax="constant-force",
            a0="constant-force", radix=1000, open_age=95, closing=theirs.ex.iloc[95],
        )  # fmt: skip
        keys, compared = ["mx", "qx", "lx", "ex"], compared + 1
        shown = [frame[keys][:95].fillna(0) for frame in (ours.to_frame(), theirs)]
        agreeing += np.allclose(*shown, rtol=1e-9, atol=1e-9)
    assert (agreeing, compared) == (21, 27)


def test_king_between_the_printed_pivots(published):
    compared = 0
    for _, printed in pd.read_csv(published / "irish_tables_by_king.csv").groupby(["table", "sex"]):
        qx, between = printed.qx.to_numpy(), np.arange(80) % 5 > 0
        close(between_pivots(qx[2:93:5])[between], qx[7:87][between], 1e-5)
        compared += between.sum()
    assert compared == 512


@pytest.mark.parametrize("sex", ["Male", "Female"])
@pytest.mark.parametrize(("number", "year"), [(13, 1996), (14, 2002), (15, 2006)])
def test_king_from_counts(published, number, year, sex):
    printed = pd.read_csv(published / "irish_tables_by_king.csv")
    printed = printed[(printed.table == number) & (printed.sex == sex[0])]
    ours = lt.life_table(*hmd_counts("IRL", year - 1, year + 1, sex), "king", sex)
    close(ours.ex[0], lt.life_table_from_qx(printed.age, printed.qx, sex=sex).ex[0], 0.2)
