"""Many tables from a DataFrame."""

import itertools
import statistics
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import xl_lifetable as lt
from benchmarks.measure import Figure, in_turns, seconds
from workbook_templates import samples
from xl_lifetable.functions import FUNCTIONS

_SEEDS = itertools.count()  # New counts every time, so that no fit is in a cache.


def districts(count: int, sex: str = "male", ages: int = len(samples.AGES)) -> pd.DataFrame:
    """Synthetic areas of many sizes, with Poisson deaths."""
    sizes = np.random.default_rng(0).uniform(0.05, 1, count)
    population = np.ceil(np.outer(sizes, samples.synthetic(sex)[1][:ages]))
    rng = np.random.default_rng(next(_SEEDS))
    return pd.DataFrame(
        {
            "area": np.repeat([f"synthetic {number}" for number in range(count)], ages),
            "age": samples.AGES[:ages] * count,
            "deaths": rng.poisson(samples.synthetic_rates(sex)[:ages] * population).ravel(),
            "population": population.ravel(),
        }
    )


def figures(_scratch: Path) -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore"):
        yield _against_lifetables()
        yield from _on_two_cores()
        yield from _against_czso()
        yield _summary()


def _against_lifetables() -> Figure:
    import polars
    from lifetables import create_life_table

    frame = districts(1000)
    theirs = polars.DataFrame({name: frame[name].tolist() for name in frame})
    rates = theirs.lazy().with_columns(mortality=polars.col("deaths") / polars.col("population"))
    ours, baseline = in_turns(
        21,
        lambda: lt.life_tables(frame, "area"),
        lambda: create_life_table(rates, by=["area"]).collect(),
    )
    return Figure("1,000 standard tables / lifetables", ours, baseline, 1)


def _one_by_one(count: int) -> float:
    """Seconds for each table, on one thread."""
    areas = [area for _, area in districts(count).groupby("area")]
    with threadpool_limits(1):
        calls = (
            partial(lt.life_table, a["age"], a["deaths"], a["population"], "czso") for a in areas
        )
        return statistics.mean(map(seconds, calls))


def _on_two_cores() -> Iterator[Figure]:
    """Two plain processes that share nothing show what the machine's second core can give."""
    alone = list[float]()
    together = list[float]()
    batch = list[float]()
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        list(pool.map(_one_by_one, [20, 20]))
        for _ in range(3):
            alone.append(2000 * _one_by_one(200))
            batch.append(seconds(partial(lt.life_tables, districts(2000), "area", "czso")))
            together.append(1000 * statistics.mean(pool.map(_one_by_one, [200, 200])))
    one, two, ours = map(statistics.median, (alone, together, batch))
    yield Figure("2,000 czso tables on two cores / 2,000 times one", ours, one, 0.6)
    yield Figure("Two plain processes / 2,000 times one", two, one)


def _against_czso() -> Iterator[Figure]:
    def sexes() -> pd.DataFrame:
        return pd.concat([districts(500, sex).assign(sex=sex) for sex in ("female", "male")])

    czso, hmd, topals = in_turns(
        3,
        lambda: lt.life_tables(districts(200), "area", "czso"),
        lambda: lt.life_tables(sexes(), ["area", "sex"], "hmd"),
        lambda: lt.life_tables(districts(1000), "area", "topals"),
    )
    yield Figure("1,000 hmd tables / 200 czso tables", hmd, czso, 1)
    yield Figure("1,000 topals tables / 200 czso tables", topals, czso, 1)


def _summary() -> Figure:
    frame = districts(2000, ages=100).astype({"age": float, "deaths": float})
    block = [list(frame), *frame.to_numpy(object).tolist()]
    ours, baseline = in_turns(
        9, lambda: FUNCTIONS["LT_SUMMARY"](block), lambda: lt.life_tables(frame, "area")
    )
    return Figure("LT_SUMMARY of 200,000 rows / life_tables", ours, baseline, 2)
