"""Each kind of wrong number that looked right now gets the right value, or a message."""

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import (
    TOWN_LABELS,
    as_cells,
    call,
    close,
    explained,
    failure,
    hmd_counts,
    run,
    said,
    stationary,
    synthetic,
    table,
    town,
    write_counts,
)

AGES, DEATHS, PEOPLE = town()
TOWN, SINGLE = lt.life_table(*town()), lt.life_table(*stationary())


def warned(life_table):
    return " ".join(life_table.warnings)


class TestTheLastRow:
    @pytest.mark.parametrize("method", ["standard", "czso", "period-cohort", "eurostat", "hmd"])
    def test_bare_single_ages_cut_short(self, method):
        births = {"births": 20_000} if method == "period-cohort" else {}
        short = lt.life_table(*(v[:85] for v in stationary()), method, **births)
        assert "The last row, 84, looks like a closed group" in warned(short)

    def test_bare_groups_and_rates_cut_short(self):
        ages = [0, 1, *range(5, 86, 5)]
        deaths, people = (np.add.reduceat(v, ages) for v in stationary()[1:])
        assert not lt.life_table(ages, deaths, people).warnings
        assert "80, looks like" in warned(lt.life_table(ages[:-1], deaths[:-1], people[:-1]))
        assert "84, looks like" in warned(lt.life_table_from_mx(range(85), SINGLE.mx[:85]))

    def test_a_labelled_closed_row_is_never_opened(self):
        cut = TOWN_LABELS[:-1], DEATHS[:-1], PEOPLE[:-1]
        assert "80-84, is closed" in failure("LT_TABLE", *cut)
        assert "80-84, is closed" in failure("LT_FROM_MX", TOWN_LABELS, [*TOWN.mx[:-1], ""])
        assert "84, is closed" in failure("LT_FROM_MX", [*range(85), "85+"], [*SINGLE.mx[:85], ""])
        assert call("LT_WIDTHS", cut[0])[-1] == 5
        old = lt.life_table(["90-94", "95-99", "100-104"], [2000, 900, 90], [9000, 2700, 180])
        assert (old.n[-1], old.qx[-1] < 1) == (5, True)

    def test_one_ax_is_for_the_closed_rows(self):
        qx, labels = lt.life_table(*stationary(), open_age=85).qx, [*range(85), "85+"]
        assert "needs ax at age 85+" in failure("LT_FROM_QX", labels, qx, 0.5)
        close(lt.life_table_from_qx(labels, qx, 0.5, closing="kannisto").ex[0], SINGLE.ex[0], 0.02)
        assert "open group" in failure("LT_NLX", [9, 5], [4, 5], 0.5, [1, "open"])

    def test_blank_ax_in_closed_rows_is_the_default(self):
        ax = [*[None] * 18, TOWN.ex[-1]]
        close(lt.life_table_from_qx(AGES, TOWN.qx, ax).ex, TOWN.ex, 1e-8)
        close(lt.life_table_from_mx(AGES, TOWN.mx, [0.3, *ax[1:]]).ax, [0.3, *TOWN.ax[1:]], 1e-12)

    @pytest.mark.parametrize(("closing", "within"), [("rate", 0.3), ("kannisto", 0.02)])
    def test_a_table_from_qx_can_be_closed(self, closing, within):
        qx = range(101), SINGLE.qx[:101]
        assert "truncated after age 100" in warned(lt.life_table_from_qx(*qx))
        close(lt.life_table_from_qx(*qx, closing=closing).ex[100], SINGLE.ex[100], within)

    def test_open_age_for_rates_keeps_ex(self):
        for short in (
            lt.life_table_from_mx(range(106), SINGLE.mx, open_age=85),
            lt.life_table_from_qx(range(106), SINGLE.qx, SINGLE.ax, open_age=85),
        ):
            close(short.ex, SINGLE.ex[:86], 1e-10)
            assert short.qx[-1] == 1

    def test_a_truncated_table_is_abridged_as_closed(self):
        cut = lt.life_table(*(v[:75] for v in stationary()), closing="truncated")
        right = cut.dx[70:].sum() / cut.nLx[70:].sum()
        for ages in (range(75), [f"{x}-{x}" for x in range(75)]):
            close(call("LT_ABRIDGE", ages, cut.lx, cut.nLx, "", "columns=mx")[-1], right, 1e-12)
        close(cut.abridge().mx[-1], right, 1e-12)


class TestUnits:
    @pytest.mark.parametrize("per", [100, 1000, 100_000])
    def test_rates_per_many(self, per):
        assert "per 100, 1,000" in warned(lt.life_table_from_mx(AGES, TOWN.mx * per))

    def test_ax_as_a_share_of_the_interval(self):
        assert "share of the interval" in warned(lt.life_table_from_mx(AGES, TOWN.mx, 0.5))
        assert explained("LT_QX", TOWN.mx[2:-1], 0.5, 5).startswith("WARNING: ax is at most 1")

    def test_three_years_births_as_the_mean(self):
        ages, deaths, people = synthetic()
        data = ages, np.column_stack([deaths] * 3), people, "cso"
        assert "yearly mean" in warned(lt.life_table(*data, births=165_000, knots="3 12 22 50"))

    def test_q0_in_per_cent(self):
        assert "q0 is far" in warned(lt.life_table(*town(), q0=0.3))


class TestSiblings:
    @pytest.mark.parametrize(
        ("deaths", "people"),
        [
            ([0] * 19, PEOPLE),
            (["-"] * 19, PEOPLE),
            ([0] * 9 + DEATHS[9:], PEOPLE),
            ([d / 2 for d in DEATHS], PEOPLE),
            (DEATHS, [p / 1000 for p in PEOPLE]),
            ([130 if d == 1300 else d for d in DEATHS], PEOPLE),
        ],
    )
    def test_a_pooled_year_unlike_the_others(self, deaths, people):
        pools = [[*zip(v, v, odd, strict=True)] for v, odd in ((DEATHS, deaths), (PEOPLE, people))]
        found = warned(lt.life_table(AGES, *pools))
        assert "column 3 is unlike" in found
        assert "column 1" not in found
        assert "column 3" in explained("LT_MX", *([list(row) for row in pool] for pool in pools))
        columns = {"age": AGES * 3, "year": np.repeat([2017, 2018, 2019], 19)}
        counts = {"deaths": [*DEATHS * 2, *deaths], "population": [*PEOPLE * 2, *people]}
        pd.DataFrame(columns | counts).to_csv("data.csv", index=False)
        assert "2019 is unlike" in run("table", "data.csv", "--pool", "3").stderr

    @pytest.mark.parametrize(("age", "lacks"), [(85, "85+"), (0, "0"), (1, "1-4")])
    def test_an_area_that_lacks_a_row(self, age, lacks):
        one = pd.DataFrame({"age": AGES, "deaths": DEATHS, "population": PEOPLE})
        frame = pd.concat(one.assign(area=area) for area in "ABC")
        frame = frame[(frame.area != "B") | (frame.age != age)]
        with pytest.warns(UserWarning, match="1 table"):
            assert f"lacks age {lacks}," in " ".join(
                lt.life_tables(frame, "area").attrs["notes"]["B",]
            )
        frame.to_csv("data.csv", index=False)
        assert f"B: Warning: This table lacks age {lacks}," in run("table", "data.csv").stderr

    def test_a_year_with_one_sex_only(self):
        one = pd.DataFrame({"age": AGES, "deaths": DEATHS, "population": PEOPLE})
        keys = [(2017, "M"), (2017, "F"), (2018, "M"), (2018, "F"), (2019, "M")]
        pd.concat(one.assign(year=y, sex=s) for y, s in keys).to_csv("data.csv", index=False)
        assert (
            "2019 male: Warning: This period and area has no table for the sex female"
            in run("table", "data.csv").stderr
        )

    def test_a_periods_deaths_over_one_population(self):
        pd.DataFrame({"age": AGES, "population": PEOPLE}).to_csv("census.csv", index=False)
        deaths = pd.DataFrame({"year": "2017-2019", "age": AGES, "deaths": np.multiply(DEATHS, 3)})
        deaths.to_csv("deaths.csv", index=False)
        words = "deaths.csv", "--population", "census.csv"
        close(table(*words).ex, TOWN.ex, 1e-10)
        assert "is used for each of the 3 years" in run("table", *words).stderr

    def test_a_population_for_the_same_period_is_taken_as_it_is(self):
        write_counts("period.csv", AGES, DEATHS, PEOPLE, year="2017-2019")
        close(table("period.csv").ex, TOWN.ex, 1e-10)
        assert "both sums, or both means" in run("table", "period.csv").stderr


class TestSlips:
    def test_a_dropped_digit(self):
        deaths = [130 if d == 1300 else d for d in DEATHS]
        assert "age 75-79 is out of line" in warned(lt.life_table(AGES, deaths, PEOPLE))

    def test_deaths_pasted_a_row_low(self):
        status = call("LT_CHECK", [*AGES, None], [None, *DEATHS], [*PEOPLE, None])
        assert status.startswith("WARNING: deaths starts with a blank cell")

    def test_many_of_unknown_age(self):
        data = [*AGES, "Unknown"], [*np.multiply(DEATHS, 0.85), 0.15 * sum(DEATHS)], [*PEOPLE, 0]
        assert "15.0%" in warned(lt.life_table(*data))
        spread = lt.life_table(*data, unknown="spread")
        close(spread.ex, TOWN.ex, 1e-10)
        assert ("Spread over" in said(spread), spread.warnings) == (True, ())
        close(table(write_counts("data.csv", *data), "--unknown", "spread").ex, TOWN.ex, 1e-10)

    def test_an_unreadable_age_is_placed_by_the_one_above(self):
        cause = failure("LT_TABLE", [*AGES[:-1], "old"], DEATHS, PEOPLE)
        assert "after age 80" in cause
        assert "top of the range" in cause


class TestTheFinishedTable:
    def test_an_absurd_open_row_above_100(self):
        top = lt.life_table([98, 99, 100, 101], [12, 8, 4, 1], [30, 20, 10, 25])
        assert "age 101 is 25.0, which is not credible" in warned(top)

    def test_csos_top_ages(self):
        ages, deaths, people = stationary()
        deaths = np.maximum(deaths.round(), 1)
        people[101:], deaths[101:] = [4, 1.5, 0.5, 0.2, 0.1], [2, 1, 1, 1, 1]
        top = lt.life_table(ages, deaths, people, "cso", knots="3 30 70 99.5")
        assert "is above 2" in warned(top)
        assert (np.diff(top.qx)[np.diff(top.mx) > 0][5:] >= 0).all()

    def test_the_offices_search_stalls(self, outside):
        data = hmd_counts("AUT", 2019, 2019, "Female")
        assert "kannisto=converged" in warned(lt.life_table(*data, "czso"))
        assert not lt.life_table(*data, "czso", kannisto="converged").warnings

    @pytest.mark.parametrize("people", [5000, 20_000])
    def test_cso_refuses_a_small_area(self, people):
        _, deaths, population = (v * people / 1.6e6 for v in stationary())
        data = range(106), np.random.default_rng(0).poisson(deaths), population
        assert "years too low" in failure("LT_TABLE", *data, "cso", "", "max_knots=3")

    def test_a_small_population_is_always_warned_of(self):
        small = lt.life_table(AGES, np.divide(DEATHS, 400), np.divide(PEOPLE, 400))
        assert "TOPALS" in warned(small)


class TestOrdinaryInput:
    @pytest.mark.parametrize("top", [85, 90])
    def test_czso_takes_single_ages_open_early(self, top):
        counts = (np.add.reduceat(v, range(top + 1)) for v in stationary()[1:])
        early = lt.life_table([*range(top), f"{top}+"], *counts, "czso")
        close(early.ex[0], lt.life_table(*stationary(), "czso").ex[0], 0.1)
        assert "not the office's own range" in warned(early)

    @pytest.mark.parametrize(
        "labels",
        [
            [f"[{x},{y})" for x, y in zip(AGES, [*AGES[1:], "Inf"], strict=True)],
            [f"[{x}.0, {y})" for x, y in zip(AGES, [*AGES[1:], "inf"], strict=True)],
            ["(-1, 0]", "(0, 4]", *(f"({x - 1}, {x + 4}]" for x in AGES[2:-1]), "(84, inf]"],
            ["0-1", *TOWN_LABELS[1:]],
        ],
    )
    def test_interval_labels(self, labels):
        close(lt.life_table(labels, DEATHS, PEOPLE).ex, TOWN.ex)

    def test_period_cohort_compares_deaths_with_those_at_risk(self):
        people = [1000] * 96 + [500, 150, 110, 80, 60]
        deaths = [3] + [1] * 69 + [40] * 26 + [280, 170, 50, 40, 60]
        cohorts = lt.life_table(range(101), deaths, people, "period-cohort", births=1000)
        assert "exceed" not in said(cohorts)

    def test_tables_that_open_at_different_ages_are_decomposed(self):
        ages = [90, 95, 100, 105]
        men = lt.life_table(ages, [200, 60, 8, 0], [800, 150, 15, 0])
        women = lt.life_table(ages, [400, 150, 30, 3], [2000, 450, 60, 4])
        columns = (as_cells(t.columns[key]) for t in (men, women) for key in ("lx", "nLx"))
        shares = call("LT_DECOMPOSE", ages, *columns, "columns=contribution; header=no")
        assert shares[-1] == ""
        close(sum(shares[:-1]), women.ex[0] - men.ex[0], 1e-12)


class TestExplain:
    def test_it_is_lt_check_for_lt_table(self):
        for data in (
            town(),
            (AGES, [None, *DEATHS[1:]], PEOPLE),
            (AGES, DEATHS, np.divide(PEOPLE, 1e3)),
        ):
            said = explained("lt_table", *data).partition(" Steps: ")[0]
            assert said.removesuffix(":") == call("LT_CHECK", *data)

    def test_causes_and_mistakes(self):
        assert explained("LT_QX", 0.1) == "OK"
        assert explained("LT_QX", 0.6, None, 5).startswith("ERROR: This ax takes qx above 1")
        assert explained("LT_TABEL").startswith("ERROR: There is no function 'LT_TABEL'")
        assert explained("LT_TX", 1, 2).startswith("ERROR: Wrong number of arguments")


def test_a_pooled_year_in_thousands_is_not_taken_for_a_population_among_the_deaths():
    ages, deaths, people = synthetic()
    said = call("LT_CHECK", ages, np.c_[deaths, deaths, deaths / 1000], people)
    assert said.startswith("WARNING: Among the years pooled, column 3 ")
    for population in (people, [None] * len(ages)):
        said = call("LT_CHECK", ages, np.c_[deaths, people], population)
        assert said.startswith("ERROR: Column 2 of the deaths range looks like a population")
