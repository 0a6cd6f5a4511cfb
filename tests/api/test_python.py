import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import austria, close, synthetic
from xl_lifetable.methods.catalogue import METHODS


def frame():
    """Areas with different ages, sexes, row orders and open intervals."""
    parts = []
    for area in range(6):
        for sex in ("M", "ženy"):
            ages, deaths, population = map(np.array, austria() if area % 2 else synthetic())
            deaths = np.random.default_rng(area).poisson(deaths) * (ages < 105 - area)
            parts.append(
                pd.DataFrame(
                    {
                        "area": f"a{area}",
                        "sex": sex,
                        "age": ages,
                        "deaths": deaths,
                        "population": population,
                    }
                )
            )
    parts[0] = parts[0][::-1]
    return pd.concat(parts)


def test_a_table_is_an_ordinary_object():
    ages, deaths, population = synthetic()
    before = deaths.copy()
    table = pickle.loads(
        pickle.dumps(lt.life_table(ages, deaths, population, columns=["age", "ex"]))
    )
    assert list(table.to_frame()) == ["age", "ex"]
    assert table.qx[-1] == 1
    assert (deaths == before).all()
    with pytest.raises(ValueError, match="has no option 'a_0'"):
        lt.life_table(ages, deaths, population, a_0=0.1)


@pytest.mark.parametrize("options", [{}, {"ax": "graduated", "confidence": 0.9}, {"open_age": 80}])
@pytest.mark.parametrize("kind", [float, str])
@pytest.mark.filterwarnings("ignore:.*have warnings")
def test_a_batch_equals_its_tables_one_by_one(options, kind):
    data = frame()
    result = lt.life_tables(data.astype({"deaths": kind}), ["area", "sex"], **options)
    assert list(result[["area", "sex"]].drop_duplicates().itertuples(False)) == list(
        data[["area", "sex"]].drop_duplicates().itertuples(False)
    )
    for key, rows in data.groupby(["area", "sex"]):
        one = lt.life_table(rows.age, rows.deaths, rows.population, sex=key[1], **options)
        ours = result[(result.area == key[0]) & (result.sex == key[1])]
        close(ours[list(one.shown)], one.to_frame(), relative=1e-9)
        own = [note for note in result.attrs["notes"].get(key, ()) if "both sexes" not in note]
        assert tuple(own) == one.notes


def test_a0_may_vary_by_table():
    data = frame().query("area == 'a0'").assign(a0=lambda f: np.where(f.sex == "M", 0.1, 0.2))
    result = lt.life_tables(data, "sex", "czso", columns="age ax")
    assert result.query("age == 0").ax.tolist() == [0.1, 0.2]


def test_a_bad_table_is_named_and_the_rest_can_be_kept():
    data = frame()
    data["deaths"] = data.deaths.where((data.area != "a2") | (data.sex != "M") | (data.age != 30))
    with pytest.raises(lt.LifeTableError, match="a2, M: The death count at age 30 is blank"):
        lt.life_tables(data, ["area", "sex"])
    with pytest.warns(UserWarning, match="a2, M"):
        result = lt.life_tables(data, ["area", "sex"], errors="skip")
    assert (result.age == 0).sum() == 11
    assert list(result.attrs["errors"]) == [("a2", "M")]
    with pytest.raises(lt.LifeTableError, match="repeated"):
        lt.life_tables(data, "area")


def test_workers_give_the_same_tables_as_one_process():
    ages, deaths, population = synthetic()
    areas = range(int(METHODS["cso"].parallel_from) + 1)
    data = pd.concat(
        pd.DataFrame({"area": a, "age": ages, "deaths": deaths + a, "population": population})
        for a in areas
    )
    with warnings.catch_warnings(action="ignore"):
        together = lt.life_tables(data, "area", "cso", knots="3 12 22 50")
    for area in areas:
        alone = lt.life_table(ages, deaths + area, population, "cso", knots="3 12 22 50")
        close(together.ex[together.area == area], alone.ex, 1e-10)
