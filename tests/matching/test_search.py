"""The search names each step of a table that we made."""

from dataclasses import replace

import numpy as np
import pytest

import xl_lifetable as lt
from tests.matching.made_up import figures, grouped, published
from tests.matching.searches import counts_of, trial
from tests.support import synthetic, town
from xl_lifetable.core.ages import AgeGroups
from xl_lifetable.core.options import split_options
from xl_lifetable.matching.search import naming
from xl_lifetable.matching.search.steps import Search
from xl_lifetable.matching.search.trials import Basis
from xl_lifetable.methods.catalogue import METHODS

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
