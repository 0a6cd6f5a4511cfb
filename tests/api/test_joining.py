"""What goes with a table into an analysis, and what a batch's tables share."""

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import TOWN_LABELS, close, stationary, town


def frame(**keys):
    _, deaths, people = town()
    data = pd.DataFrame({**keys, "age": TOWN_LABELS, "deaths": deaths, "population": people})
    return data.assign(
        cause=(data.deaths * np.linspace(0.05, 0.3, 19)).round(), well=np.linspace(1, 0.4, 19)
    )


def table_of(rows):
    return lt.life_table(rows.age, rows.deaths, rows.population)


@pytest.mark.parametrize("form", [lambda s: s, list, lambda s: s.reset_index(drop=True)])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_columns_are_joined_on_age(form):
    data, mixed = frame(), frame().sort_values("age")
    right = table_of(data).without_cause(data.deaths, data.cause).gain
    for rows in (mixed, data):
        close(table_of(mixed).without_cause(form(rows.deaths), form(rows.cause)).gain, right)
    other = table_of(data.assign(deaths=data.deaths + data.cause))
    causes = [
        {"a": form(d.cause * k), "b": form(d.deaths - d.cause)}
        for d, k in ((data, 1), (data, 2), (mixed, 1))
    ]
    right = lt.decompose_causes(table_of(data), causes[0], other, causes[1])
    close(lt.decompose_causes(table_of(mixed), causes[2], other, causes[1]), right)


def test_shares_go_by_their_index_or_draw_a_warning():
    data, mixed = frame(), frame().sort_values("age")
    right = table_of(data).healthy(data.well).hle
    for shares in (
        mixed.well,
        mixed.set_index("age").well,
        dict(zip(mixed.age, mixed.well, strict=True)),
    ):
        close(table_of(mixed).healthy(shares).hle, right)
    with pytest.warns(UserWarning, match="not in order of age"):
        close(table_of(mixed).healthy(list(data.well)).hle, right)


def test_a_tables_warnings_go_with_its_analyses():
    data = frame()
    data.loc[12, "deaths"] *= 10
    doubtful = table_of(data)
    assert (
        set()
        < set(doubtful.warnings)
        <= set(doubtful.without_cause(data.deaths, data.cause).warnings)
    )
    with pytest.warns(UserWarning, match="The second table: The death rate"):
        lt.decompose(table_of(frame()), doubtful)


def test_a_batch_warns_of_a_shared_q0_and_can_be_saved_as_parquet():
    with pytest.warns(UserWarning, match="One figure for q0"):
        tables = lt.life_tables(pd.concat([frame(area="a"), frame(area="b")]), "area", q0=0.003)
    assert list(tables.attrs["notes"]) == [("a",), ("b",)]
    tables[tables.age == 0].to_parquet("out.parquet")
    assert pd.read_parquet("out.parquet").attrs["notes"]["b"] == list(tables.attrs["notes"]["b",])


@pytest.mark.parametrize("name", ["Year", "rok", "when"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_each_year_has_its_own_standard_whatever_its_column_is_called(name):
    data = pd.concat(frame(year=year, area=area) for year in (1990, 2020) for area in "ab")
    data.deaths *= np.where(data.year == 1990, 2, 1) * np.where(
        data.age == "60-64", data.year // 2000 + 1, 1
    )
    right = lt.life_tables(data, ["year", "area"], "topals")
    close(
        lt.life_tables(data.rename(columns={"year": name}), [name, "area"], "topals").ex, right.ex
    )


def test_a_bare_last_rate_is_judged_by_its_size():
    _, deaths, people = stationary()
    rates = np.append(deaths[:85] / people[:85], deaths[85:].sum() / people[85:].sum())
    labelled = lt.life_table_from_mx([*range(85), "85+"], rates, closing="kannisto")
    close(lt.life_table_from_mx(range(86), rates, closing="kannisto").ex, labelled.ex)
