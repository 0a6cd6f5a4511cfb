"""The search names each step of a table that we made, or the age at which it parts from it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.matching.made_up import USUAL, figures, grouped, moved, published, single
from tests.support import close, synthetic, town
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.counts import Counts
from xl_lifetable.core.options import split_options
from xl_lifetable.jobs.match import selected_tables
from xl_lifetable.jobs.outcome import Outcome
from xl_lifetable.jobs.request import MatchRequest
from xl_lifetable.matching.search import bases, naming, read_off
from xl_lifetable.matching.search.result import Match
from xl_lifetable.matching.search.steps import Search
from xl_lifetable.matching.search.trials import Basis, Trial
from xl_lifetable.methods.catalogue import METHODS

ALL = "mx ax qx px lx dx nLx Tx ex"
TOWN = {"a0": 0.15, "a1": 1.5, "ax": "midpoint"}
COUNTRY = {"a0": 0.15, "open_age": 100}


def counts_of(ages, deaths, people):
    return Counts(
        AgeGroups(tuple(map(int, ages))), np.array(deaths, float), np.array(people, float)
    )


def trial(table):
    """With the options that made it."""
    data, options = (synthetic(), COUNTRY) if table.ages.is_single else (town(), TOWN)
    return Trial.of(table, Basis(counts_of(*data), "total"), METHODS["standard"], options)


@pytest.mark.parametrize("keys", ["qx", "px", "mx", "mx_observed", "lx dx", "lx", "ex"])
def test_any_column_gives_q(keys):
    table = published(grouped(), keys, **dict.fromkeys(keys.split(), 10))
    close(read_off.implied_qx(table)[2:-1], grouped().qx[2:-1], 1e-8)


@pytest.mark.parametrize("keys", ["ax", "lx nLx", "lx Tx", "lx ex"])
def test_any_column_of_years_gives_ax(keys):
    right = grouped(ax="graduated")
    table = published(right, keys, **dict.fromkeys(keys.split(), 10))
    close(read_off.implied_ax(table)[:-1], right.ax[:-1], 1e-6)
    assert np.isnan(read_off.implied_ax(published(right, "qx ex"))).all()


def test_the_shortest_number_in_a_range_comes_first():
    assert list(read_off.shortest_first(0.1361, 0.1423)) == [0.14, 0.139, 0.1392, 0.1392]
    assert list(read_off.shortest_first(3, 3)) == [3, 3]


@pytest.mark.parametrize("guess", [0.02, 0.15, 0.9])
def test_the_range_of_a_number_is_what_its_cell_allows(guess):
    first = trial(published(grouped(), "lx nLx", lx=6))

    def with_a0(a0):
        return Trial.of(first.published, first.basis, first.method, TOWN | {"a0": a0})

    low, high = read_off.best_range(with_a0, guess)
    assert low < 0.15 < high
    assert all(not with_a0(a0).misses for a0 in (low + 1e-6, high - 1e-6))
    assert all(with_a0(a0).misses for a0 in (low - 1e-6, high + 1e-6))


@pytest.mark.parametrize(
    ("key", "by", "q_rows", "a_rows"),
    [
        ("qx", 1e-6, [9], []),
        ("px", 1e-6, [9], []),
        ("dx", 0.02, [9], []),
        ("mx", 1e-6, [], [9]),
        ("ax", 0.002, [], [9]),
        ("nLx", 0.07, [], [9]),
        ("Tx", 0.08, [], [8, 9]),
        ("ex", 0.021, [], [8, 9]),
        ("lx", 0.04, [8, 9], [9]),
    ],
)
def test_a_cell_just_beyond_its_rounding_spoils_only_its_own_rows(key, by, q_rows, a_rows):
    table = published(grouped(), ALL, lx=2, dx=2, nLx=2, Tx=2)
    for sign in (1, -1):
        found = trial(moved(table, key, 9, sign * by))
        assert [np.flatnonzero(~fits).tolist() for fits in found.rows_agree] == [q_rows, a_rows]
        assert (found.misses, found.score()) == (1, 38 - len(q_rows + a_rows))


@pytest.mark.parametrize("table", [grouped(), single()], ids=["5", "1"])
@pytest.mark.parametrize("coarse", ["lx", "dx", "nLx", "Tx", "ex"])
def test_rounding_alone_spoils_no_row(table, coarse):
    decimals = dict.fromkeys(ALL.split(), 8) | {coarse: 0}
    found = trial(published(table, ALL, **decimals))
    assert (found.misses, found.score()) == (0, 2 * len(table))


@pytest.mark.parametrize(("key", "by"), [("ex", 0.02), ("Tx", 9)])
def test_the_last_row_shows_the_closing(key, by):
    found = trial(moved(published(grouped(), f"lx {key}"), key, -1, by))
    assert (found.rows_agree[0].all(), found.rows_agree[1][-1]) == (True, False)


def test_two_rows_may_be_the_publishers_slips():
    table = published(grouped())
    assert trial(moved(table, "qx", [0, 1, 5, 9, 18], 1e-4)).is_explained()
    assert not trial(moved(table, "qx", [2, 5, 17], 1e-4)).is_explained()


def test_a_half_rounds_up():
    table = published(grouped(), "lx")
    assert trial(moved(table, "lx", 0, 0.5)).misses == 0
    assert trial(moved(table, "lx", 0, -0.5)).misses == 1


def test_how_a_column_agrees_in_figures_and_in_words():
    table = moved(published(grouped(), "qx lx ex"), "ex", [3, 15], [0.5, -2])
    found = Match.of(trial(table), {})
    assert found.rows() == [
        ["qx", 19, 19, 0, ""],
        ["lx", 19, 19, 0, ""],
        ["ex", 17, 19, pytest.approx(2, abs=0.005), 70],
    ]
    assert found.verdict == "No method gives every digit: at best 55 of 57 cells agree."
    assert found.findings()[:2] == [
        "Taken from the published table: a0, a1.",
        f"ex at age 10 is {table.at('ex', 3):.2f}, and ours {grouped().ex[3]:.2f}.",
    ]
    ten = moved(table, "qx", slice(5, 13), 1e-4)
    assert len(Match.of(trial(ten), TOWN).findings()) == 10
    assert Match.of(trial(moved(ten, "lx", 2, 3)), TOWN).findings() == [
        "qx agrees from age 60 to 85.",
        "lx agrees from age 10 to 85.",
        "ex agrees from age 15 to 65.",
    ]
    for step, said in ((3, "qx does not agree."), (4, "qx agrees from age 1 to 10.")):
        gappy = moved(moved(table, "qx", slice(0, None, step), 1e-5), "lx", slice(9, None), 3)
        assert Match.of(trial(gappy), TOWN).findings()[0] == said


@pytest.mark.parametrize(
    ("key", "rows", "unexplained"),
    [
        ("qx", [0], {"Infants": 0}),
        ("nLx", [0], {"Infants": 0}),
        ("qx", [1, 30], {"Probability": 1}),
        ("qx", [69], {"Probability": 69}),
        ("qx", range(20, 60), {"Probability": 20}),
        ("qx", [70, 99], {"Old ages": 70}),
        ("nLx", [40, 80], {"ax": 40}),
        ("nLx", [99], {"ax": 99}),
        ("ex", [100], {"ax": 99, "Closing": 100}),
        ("mx", [18, 30, 41], {"Counts": 18}),
        ("mx", [18, 30], {"ax": 18}),
        ("mx", [0, 75, 80, 85], {"Counts": 75}),
        ("mx", range(80, 100), {"ax": 80}),
    ],
)
def test_the_step_that_is_not_explained(key, rows, unexplained):
    table = published(single(), f"mx {USUAL}")
    by = {"nLx": 3, "ex": 0.1}.get(key, 3e-6)
    steps = Match.of(trial(moved(table, key, list(rows), by)), {}).steps
    assert [str(step) for step in steps if step.state == "not explained"] == [
        f"{name}: not explained from age {age}." for name, age in unexplained.items()
    ]


def test_a_smooth_table_is_put_down_to_its_smoothing():
    steps = Match.of(trial(published(single(smoothing="whittaker"))), {}).steps
    assert list(map(str, steps)) == [
        "Counts: read off, open_age=100.",
        "Probability: found, qx=linear.",
        "Infants: read off, a0=0.15.",
        "ax: found, the default.",
        "Smoothing: not explained from age 1.",
        "Old ages: not explained from age 70.",
        "Closing: found, closing=rate.",
    ]


def test_long_options_are_cut_into_texts_that_a_formula_can_hold():
    found = replace(Match.of(trial(published(grouped())), {}), options={"ax": "x" * 500})
    assert [len(text) for text in found.formula.split('"')[5::2]] == [250, 250, 3]
    assert replace(found, options={}).formula.endswith('"standard", "total")')


def deaths_off_by(table, deviations):
    """Counts whose deaths lie so many standard deviations from the table's."""
    expected = table.mx * table.population
    return counts_of(table.age, expected + deviations * np.sqrt(expected), table.population)


@pytest.mark.parametrize("keys", ["mx qx", "qx"])
@pytest.mark.parametrize(
    ("table", "fitting", "other"),
    [(grouped(), 0.7, 0.78), (single(), 0.68, 0.76), (single(smoothing="whittaker"), 0.3, 0.35)],
    ids=["groups", "raw", "smooth"],
)
def test_counts_fit_a_table_within_less_than_their_own_noise(table, keys, fitting, other):

    table = lt.life_table(
        table.age[:86],
        *(c[:86] for c in (table.mx * table.population, table.population)),
        ax="midpoint",
    )
    printed = published(table, keys, mx=9, qx=9)
    for sign in (1, -1):
        assert bases.counts_fit(printed, deaths_off_by(table, sign * fitting))
        assert not bases.counts_fit(printed, deaths_off_by(table, sign * other))


def test_only_the_adults_deaths_are_compared():
    table = published(grouped(), "mx", mx=12)
    ages, deaths, people = town()
    changed = [
        0 if age < 10 or age >= 85 else count for age, count in zip(ages, deaths, strict=True)
    ]
    close(bases.misfit(table, counts_of(ages, changed, people)), 0, 1e-12)
    changed[3] += 12
    changed[17] -= 100
    chi_square = 12**2 / (deaths[3] + 1) + 100**2 / (deaths[17] + 1)
    close(
        bases.misfit(table, counts_of(ages, changed, people)), chi_square / (sum(changed) + 1), 1e-9
    )
    for size, fits in ((11, True), (12, False)):  # Seven groups tell nothing.
        assert bases.counts_fit(table, counts_of(ages[:size], [900] * size, people[:size])) == fits


@pytest.mark.parametrize(
    ("title", "years", "flags", "found"),
    [
        ("2018", [2018], {}, {"year": "2018"}),
        ("2018", [2017, 2018, 2019], {}, {"year": "2017-2019", "pool": "3"}),
        ("2018", [2018, 2019], {}, {"year": "2018-2019", "pool": "2"}),
        ("2018", [2014, 2015, 2016, 2017, 2018], {}, {"year": "2014-2018", "pool": "5"}),
        ("2018", [2015, 2016, 2017, 2018], {"pool": 4}, {"year": "2015-2018", "pool": "4"}),
        ("2016-2018", [2016, 2017, 2018], {}, {"year": "2016-2018", "pool": "3"}),
        ("2016-2018", [2016], {}, {"year": "2016"}),
        ("", [2015, 2016, 2017], {}, {"year": "2015-2017", "pool": "3"}),
        ("1990", [2017], {}, {"year": "2017"}),
    ],
)
def test_the_years_that_a_table_rests_on(title, years, flags, found):
    ages, deaths, people = town()
    random = np.random.RandomState(1)
    frames = {
        year: pd.DataFrame({"year": year, "age": ages, "deaths": random.poisson(deaths)})
        for year in range(2013, 2021)
    }
    pd.concat(frames.values()).assign(population=people * 8).to_csv("counts.csv", index=False)
    table = lt.life_table(ages, sum(frames[year].deaths for year in years) / len(years), people)
    with Path("table.csv").open("w") as file:
        print(f"Life table {title},,,", file=file)
        pd.DataFrame({"age": ages} | figures(table, "qx lx ex")).to_csv(file, index=False)
    match = lt.match("table.csv", "counts.csv", **flags)
    assert match.exact
    assert match.flags == found | {"sex": "total"}


RECIPES = [
    *((town, text) for text in ("", "ax=midpoint", "qx=exponential", "ax=constant-force")),
    *((town, text) for text in ("a0=0.23", "q0=0.0041", "a1=1.9", "a0=0.31; a1=1.2")),
    *((town, text) for text in ("a0=andreev-kingkade", "radix=1000000", "radix=1000")),
    *((town, text) for text in ("open_age=80", "closing=4.3", "closing=half", "open_width=5")),
    *((synthetic, text) for text in ("abridged=true", "closing=2.5", "q0=0.004; a0=0.3")),
    *((synthetic, text) for text in ("qx=rate", "smoothing=moving-7", "ax=constant-force")),
    *((synthetic, text) for text in ("model=kannisto", "model=kannisto; model_from=88")),
    *((synthetic, text) for text in ("smoothing=moving-7; model=king-hardy", "open_age=95")),
    *((synthetic, text) for text in ("method=eurostat", "method=czso-king-hardy")),
    (synthetic, "method=statistik-austria; births=55000"),
]


@pytest.mark.parametrize(("data", "text"), RECIPES, ids=[text for _, text in RECIPES])
def test_a_recipe_is_found_and_said_in_its_own_words(data, text):
    options = {key.strip(): value for key, value in split_options(text)}
    table = lt.life_table(*data(), sex="male", **options)
    columns = figures(table, "qx lx nLx ex", qx=9, lx=4, nLx=4, ex=6)
    found = lt.match(*data(), {"age": table.age, **columns}, sex="male")
    assert found.exact
    assert {"method": found.method} | found.written_options == {"method": "standard"} | options


def test_a_list_of_ax_is_the_last_resort():
    ax = [0.1, 1.6, *np.linspace(2.1, 2.9, 16).round(2)]
    table = lt.life_table(*town(), ax=ax)
    found = lt.match(*town(), {"age": table.age, **figures(table, "ax qx lx nLx ex")})
    assert (found.exact, found.taken, found.options["ax"]) == (True, ("ax",), tuple(ax))


def test_the_sex_is_told_by_the_infants_rule():
    table = lt.life_table(*town(), sex="female")
    found = lt.match(*town(), {"age": table.age, **figures(table, "qx lx nLx", nLx=3)})
    assert (found.sex, found.options) == ("female", {})
    found = lt.match(*town(), {"age": table.age, **figures(table, "qx lx nLx", nLx=3)}, sex="male")
    assert (found.sex, found.options) == ("male", {"infant_sex": "female"})


def test_the_steps_name_how_the_counts_were_selected():
    found = trial(published(grouped()))
    flags = {"printed_counts": "Sheet!E4", "year": "2019", "sex": "male"}
    steps = Match.of(replace(found, basis=replace(found.basis, flags=flags)), TOWN).steps
    assert str(steps[0]) == "Counts: found, year=2019; sex=male."
    assert [step for step in steps[1:] if "year" in step.detail] == []


def test_a_cell_that_we_do_not_have_is_no_zero():
    ages, deaths, people = town()
    short = Basis(counts_of(ages[:-1], deaths[:-1], people[:-1]), "total")
    table = published(grouped(), "qx lx")
    found = Match.of(Trial.of(table, short, METHODS["standard"], TOWN), {})
    assert found.rows()[1] == ["lx", 18, 19, "no such cell", 85]
    table.columns["lx"].values[-1] = 0  # But an office may print that nobody is left.
    assert Trial.of(table, short, METHODS["standard"], TOWN).agreements[1].equal == 19


@pytest.mark.parametrize(("first", "radix"), [(1000, 1000), (100_900, None), (98_000, 98_000)])
def test_a_first_l_near_a_power_of_ten_is_taken_as_that(first, radix):
    found = trial(published(grouped(radix=first, q0=0.05)))
    (shape,) = Search(found.published, found.basis, found.method, {}).shapes(is_whole=True)
    assert shape["radix"] == radix


def matched(data, keys="qx lx nLx ex", changes=None, **options):
    table = lt.life_table(*data, sex="male", **options)
    columns = figures(table, keys, qx=9, lx=4, nLx=4, ex=6)
    for (key, row), by in (changes or {}).items():
        columns[key][row] += by
    return lt.match(*data, {"age": table.age, **columns}, sex="male")


@pytest.mark.parametrize("least", [0.5, 1, 0.37])
def test_the_exposure_that_is_added_where_all_have_died(least):
    ages, deaths, people = synthetic()
    deaths[103], people[103] = 3, 3
    found = matched((ages, deaths, people), min_exposure=least)
    assert (found.exact, found.options) == (True, {"min_exposure": least})


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"a0": 0.23},
        {"q0": 0.0041, "a0": 0.3},
        {"a0": "andreev-kingkade"},
        {"closing": 4.3},
        {"qx": "exponential", "a0": 0.2},
    ],
    ids=str,
)
@pytest.mark.parametrize("slips", [[9], [5, 9, 12, 15]])
def test_slips_of_the_publisher_hide_no_step(options, slips):
    found = matched(town(), changes={("ex", row): 0.01 for row in slips}, **options)
    assert not found.exact
    if len(slips) == 1:
        assert (found.options, found.compared - found.equal) == (options, 1)
    else:
        assert found.options == pytest.approx(
            {key: options[key] for key in found.options}, abs=0.01
        )


@pytest.mark.parametrize(
    "options",
    [
        {"closing": "truncated"},
        {"closing": "half", "open_width": 10},
        {"closing": 2.2, "open_width": 1},
        {"model": "kannisto", "open_age": 110},
        {"model": "makeham"},
        {"smoothing": "whittaker"},
        {"smoothing": "king", "qx": "exponential"},
        {"smoothing": "pspline", "model": "kannisto"},
    ],
    ids=str,
)
def test_each_end_of_a_table_is_found(options):
    assert matched(synthetic(), **options).exact


def test_hmds_method_is_found_from_one_sex():
    found = matched(synthetic(), method="hmd", model_from=92)
    assert (found.exact, found.method, found.options) == (True, "hmd", {"model_from": 92})


def test_in_a_cell_the_ages_may_be_left_out_or_stand_in_any_column():
    columns = figures(grouped(), "qx lx ex")
    headed = [list(columns), *np.transpose(list(columns.values())).tolist()]
    with_ages = np.transpose([columns["qx"], grouped().age, columns["lx"]]).tolist()
    for block in (headed, with_ages, [["", "", ""], *with_ages]):
        assert lt.match(*town(), block).exact
    with pytest.raises(lt.LifeTableError, match="has 2 tables"):
        lt.match(*town(), [*with_ages, *with_ages])


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ({"year": 2018}, ["2018 male Vale"]),
        ({"year": "2017-2019", "where": "area=Vale"}, ["2017-2019 male Vale"]),
        ({"year": "2018-2019", "sex": "male"}, ["2018 male Vale", "2019 male Vale"]),
        ({"sex": "female"}, ["2019 female Vale"]),
        ({"where": "area=Hill"}, ["2017-2019 male Hill"]),
    ],
)
def test_the_published_tables_that_the_flags_select(flags, names):
    labels = ["2018 male Vale", "2019 male Vale", "2019 female Vale"]
    labels += ["2017-2019 male Vale", "2017-2019 male Hill"]
    columns = {"age": grouped().age, **figures(grouped(), "deaths population qx lx")}
    frames = [dict(zip(("year", "sex", "area"), one.split(), strict=True)) for one in labels]
    pd.concat(pd.DataFrame(own | columns) for own in frames).to_csv("t.csv", index=False)
    found = selected_tables(MatchRequest.of(published="t.csv", **flags), Outcome())
    assert [table.name for table in found] == names
    if len(names) > 1:
        with pytest.raises(lt.LifeTableError, match="has 2 tables"):
            lt.match("t.csv", **flags)


@pytest.mark.parametrize(
    ("named", "order"),
    [
        ("eurostat", [("eurostat", False), ("eurostat", True)]),
        ("hmd", [("hmd", False)]),
    ],
)
def test_a_named_chain_is_tried_as_it_is_and_then_step_by_step(named, order):
    found = naming._methods_in_order(METHODS[named], {}, None)
    assert [(method.name, is_whole) for method, is_whole in found] == order


def test_the_last_tables_method_is_tried_first_and_the_slow_ones_never():
    found = [(m.name, whole) for m, whole in naming._methods_in_order(None, {}, METHODS["czso"])]
    assert found[:2] == [("czso", False), ("standard", True)]
    assert sorted(name for name, _ in found) == sorted(METHODS.keys() - {"cso", "topals"})
    assert not any(whole for _, whole in found[2:])


@pytest.mark.parametrize(
    ("table_ends", "counts_end", "open_age"),
    [(np.inf, np.inf, None), (np.inf, 90, 85), (90, 90, None), (90, np.inf, None)],
)
def test_closed_counts_are_opened_only_for_a_table_that_is_open(table_ends, counts_end, open_age):
    table = published(grouped())
    table = replace(table, ages=AgeGroups(table.ages.starts, table_ends))
    counts = replace(counts_of(*town()), ages=AgeGroups(table.ages.starts, counts_end))
    search = Search(table, Basis(counts, "total"), METHODS["standard"], {})
    assert next(search.shapes(is_whole=True)).get("open_age") == open_age


def test_where_the_printed_rate_is_the_observed_one_the_other_columns_stay_ours():
    smooth = single(smoothing="whittaker")
    table = published(smooth, "mx_observed qx lx nLx")
    table.columns["mx"] = table.columns.pop("mx_observed")
    options = COUNTRY | {"smoothing": "whittaker"}
    found = Trial.of(table, Basis(counts_of(*synthetic()), "total"), METHODS["standard"], options)
    assert (found.prints_observed_rates, found.misses) == (True, 0)


def test_in_a_large_population_the_offices_formulas_may_differ_a_little():
    ages, deaths, people = (np.array(values)[:86] for values in synthetic())
    table = published(lt.life_table(ages, deaths * 1e4, people * 1e4), "mx", mx=12)
    for factor, fits in ((1.002, True), (1.02, False)):
        counts = counts_of(ages, deaths * 1e4 * factor, people * 1e4)
        assert bases.counts_fit(table, counts) == fits
