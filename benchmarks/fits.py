"""One fit at a time, against the same table by R."""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd

import xl_lifetable as lt
from benchmarks.measure import ROOT, Figure, process, seconds
from xl_lifetable.core.options import Options
from xl_lifetable.steps.smoothing.freeknot import fit_free_knots

PEERS = ROOT.parent / "shared" / "data" / "outside" / "peers"
TURNS = 12
PASSES = 8  # Ours is so short that one pass would see only a moment of the machine's drift.


def figures(scratch: Path) -> Iterator[Figure]:
    inputs = pd.read_csv(PEERS / "czso_by_mgcv.csv")[["table", "age", "deaths", "population", "a0"]]
    tables = [table for _, table in inputs.groupby("table")]
    norway = pd.read_csv(PEERS / "norway_males_2010_2012_input.csv")
    search = partial(fit_free_knots, norway["age"].to_numpy(float), norway["mx"].to_numpy(float))
    search(Options(seed=TURNS))
    by_r = list[float]()
    ours = list[float]()
    searches = list[float]()
    for turn in range(TURNS):
        # Both sides warm up on something that is not timed, so nothing timed is in a cache.
        warm_up = tables[0].assign(table="warm-up", deaths=tables[0]["deaths"] + 1 + turn)
        by_r += _by_r([warm_up, *tables[turn::TURNS]], scratch)[1:]
        _czso_seconds(warm_up, 0)
        passes = [
            [_czso_seconds(t, number) for t in tables[turn::TURNS]] for number in range(PASSES)
        ]
        ours += map(statistics.mean, zip(*passes, strict=True))
        searches.append(seconds(partial(search, Options(seed=turn))))
    baseline = statistics.median(by_r)
    yield Figure("One czso table / the R script", statistics.median(ours), baseline, 1 / 20)
    yield Figure("The knot search / one table by R", statistics.median(searches), baseline, 2.5)


def _czso_seconds(table: pd.DataFrame, number: int) -> float:
    """A trace more people on each pass keeps the fits out of the cache."""
    return seconds(
        partial(_czso, table.assign(population=table["population"] * (1 + number / 1e12)))
    )


def _czso(table: pd.DataFrame) -> None:
    lt.life_table(table["age"], table["deaths"], table["population"], "czso", a0=0.15)


def _by_r(tables: list[pd.DataFrame], scratch: Path) -> list[float]:
    pd.concat(tables).to_csv(scratch / "in.csv", index=False)
    script = ROOT / "benchmarks" / "czso_reference.R"
    process("Rscript", script, scratch / "in.csv", scratch / "out.csv")()
    return pd.read_csv(scratch / "out.csv").groupby("table", sort=False)["seconds"].first().tolist()
