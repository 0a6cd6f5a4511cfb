"""Each piece of work against its baseline. The exit status is 1 if a target is missed."""

import statistics
import sys
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars
from lifetables import create_life_table

import xl_lifetable as lt
from benchmarks.measure import on_cores, process, seconds, seconds_and_peak_bytes, side_by_side
from workbook_templates import samples
from xl_lifetable.core.options import Options
from xl_lifetable.graduation.freeknot import fit_free_knots

ROOT = Path(__file__).parents[1]
PEERS = ROOT.parent / "shared" / "data" / "outside" / "peers"
COMMAND = Path(sys.executable).with_name("xl-lifetable")


class Figure(NamedTuple):
    work: str
    ours: float
    baseline: float
    highest_ratio: float
    unit: str = "s"


def against_r(scratch: Path) -> Iterator[Figure]:
    inputs = pd.read_csv(PEERS / "czso_by_mgcv.csv")[["table", "age", "deaths", "population", "a0"]]
    inputs.to_csv(scratch / "in.csv", index=False)
    script = ROOT / "benchmarks" / "czso_reference.R"
    process("Rscript", script, scratch / "in.csv", scratch / "out.csv")()
    by_r = pd.read_csv(scratch / "out.csv").groupby("table")["seconds"].first().median()

    # Warm, but on other data: no table below is in the cache.
    lt.life_table(
        samples.AGES, samples.synthetic("male")[0][0], samples.synthetic("male")[1], "czso"
    )
    times = [
        seconds(
            partial(lt.life_table, one["age"], one["deaths"], one["population"], "czso", a0=0.15)
        )
        for _, one in inputs.groupby("table")
    ]
    yield Figure("One czso table / the R script", statistics.median(times), by_r, 1 / 10)

    norway = pd.read_csv(PEERS / "norway_males_2010_2012_input.csv")
    series = norway["age"].to_numpy(float), norway["mx"].to_numpy(float)
    searches = [seconds(partial(fit_free_knots, *series, Options(seed=seed))) for seed in range(3)]
    yield Figure("The knot search / one table by R", statistics.median(searches), by_r, 10)


def districts(count: int) -> pd.DataFrame:
    """Synthetic areas of many sizes, with Poisson deaths."""
    chance, rates = np.random.default_rng(0), samples.synthetic_rates("male")
    population = np.ceil(np.outer(chance.uniform(0.05, 1, count), samples.synthetic("male")[1]))
    return pd.DataFrame(
        {
            "area": np.repeat([f"synthetic {number}" for number in range(count)], len(rates)),
            "age": samples.AGES * count,
            "deaths": chance.poisson(rates * population).ravel(),
            "population": population.ravel(),
        }
    )


def against_lifetables() -> Iterator[Figure]:
    frame = districts(1000)
    theirs = polars.DataFrame({name: frame[name].tolist() for name in frame})
    rates = theirs.lazy().with_columns(mortality=polars.col("deaths") / polars.col("population"))
    with warnings.catch_warnings(action="ignore"):
        pair = side_by_side(
            lambda: lt.life_tables(frame, "area"),
            lambda: create_life_table(rates, by=["area"]).collect(),
            21,
        )
    yield Figure("1,000 standard tables / lifetables", *pair, 1)


def against_imports(scratch: Path) -> Iterator[Figure]:
    imports = process(sys.executable, "-c", "import numpy, scipy.optimize, openpyxl")
    recalc = process(
        COMMAND, "recalc", ROOT / "workbook_templates" / "czso.xlsx", "-o", scratch / "a.xlsx"
    )
    yield Figure("recalc of the CZSO template / imports", *side_by_side(recalc, imports, 9), 3)
    yield Figure("--help / imports", *side_by_side(process(COMMAND, "--help"), imports, 9), 1)


def against_a_tenth(scratch: Path) -> Iterator[Figure]:
    def batch(count: int, output: str) -> tuple[float, int]:
        districts(count).to_csv(scratch / "data.csv", index=False)
        words = "table", scratch / "data.csv", "--method", "czso", "-o", scratch / output
        return seconds_and_peak_bytes(COMMAND, *words)

    for count, output, work in (
        (2000, "tables.csv", "2,000 czso tables to CSV"),
        (200, "tables.xlsx", "A 200-sheet workbook"),
    ):
        (tenth, _), (whole, peak) = batch(count // 10, output), batch(count, output)
        yield Figure(f"{work} / a tenth", whole, tenth, 11)
        yield Figure(f"{work}: memory / 1 GB", peak / 1e6, 1000, 1, "MB")


def figures(scratch: Path) -> Iterator[Figure]:
    with on_cores(1):
        yield from against_r(scratch)
    with on_cores(2):
        yield from against_lifetables()
        yield from against_imports(scratch)
        yield from against_a_tenth(scratch)


def main() -> int:
    if not PEERS.is_dir():
        sys.exit(f"The reference inputs are not at {PEERS}.")
    missed = False
    print(f"{'Work / baseline':<42}{'Ours':>11}{'Baseline':>11}{'Ratio':>8}{'At most':>9}")
    with tempfile.TemporaryDirectory() as scratch:
        for work, ours, baseline, highest, unit in figures(Path(scratch)):
            met = ours / baseline <= highest
            missed |= not met
            amounts = "".join(f"{f'{amount:.4g} {unit}':>11}" for amount in (ours, baseline))
            print(
                f"{work:<42}{amounts}{ours / baseline:8.3f}{highest:9g} ",
                "met" if met else "MISSED",
                flush=True,
            )
    return int(missed)


sys.exit(main())
