"""Whole commands on large files."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.batches import districts
from benchmarks.measure import COMMAND, Figure, in_turns, peak_megabytes, process

READ = "import sys, pandas; frame = pandas.read_csv(sys.argv[1])"
# The textbook table with midpoints, as someone would write it who checks nothing.
SCRIPT = """
import sys, polars as pl
c, is_open = pl.col, pl.col("age") == pl.col("age").max().over("area")
(
    pl.scan_csv(sys.argv[1])
    .with_columns(n=1, mx=c("deaths") / c("population"))
    .with_columns(ax=pl.when(is_open).then(1 / c("mx")).otherwise(0.5))
    .with_columns(qx=pl.when(is_open).then(1).otherwise(c("mx") / (1 + 0.5 * c("mx"))))
    .with_columns(px=1 - c("qx"))
    .with_columns(lx=1e5 * c("px").cum_prod().shift(1, fill_value=1).over("area"))
    .with_columns(dx=c("lx") * c("qx"))
    .with_columns(nLx=c("lx") - c("dx") + c("ax") * c("dx"))
    .with_columns(Tx=c("nLx").cum_sum(reverse=True).over("area"))
    .with_columns(ex=c("Tx") / c("lx"))
    .collect()
    .write_csv(sys.argv[2])
)
"""


def _records(folder: Path, count: int) -> tuple[Path, Path]:
    """Synthetic single deaths with their dates, and a population for each of ten areas."""
    rng = np.random.default_rng(0)
    people = districts(10, ages=100)
    rows = people.iloc[rng.choice(len(people), count, p=people["deaths"] / people["deaths"].sum())]
    died = np.datetime64("2020-01-01") + rng.integers(366, size=count)
    born = died - ((rows["age"].to_numpy() + rng.random(count)) * 365.25).astype(int)
    deaths = pd.DataFrame(
        {"id": range(count), "area": rows["area"].to_numpy(), "born": born, "died": died}
    )
    deaths.to_csv(folder / "records.csv", index=False)
    people["population"] *= count / people.pop("deaths").sum()
    people.to_csv(folder / "people.csv", index=False)
    return folder / "records.csv", folder / "people.csv"


def figures(scratch: Path) -> Iterator[Figure]:
    big, tenth, out = scratch / "big.csv", scratch / "tenth.csv", scratch / "out.csv"
    districts(10_000, ages=100).to_csv(big, index=False)
    districts(1_000, ages=100).to_csv(tenth, index=False)
    records, people = _records(scratch, 1_000_000)
    whole, script, smaller, one, reading, counted = in_turns(
        3,
        process(COMMAND, "table", big, "-o", out),
        process(sys.executable, "-c", SCRIPT, big, out),
        process(COMMAND, "table", tenth, "-o", out),
        process(COMMAND, "table", big, "--where", "area=synthetic 77", "-o", out),
        process(sys.executable, "-c", READ, big),
        process(
            COMMAND,
            "table",
            records,
            "--records",
            "--by",
            "area",
            "--population",
            people,
            "-o",
            out,
        ),
    )
    yield Figure("A million rows to CSV / a polars script", whole, script, 6)
    yield Figure("A million records / a million rows", counted, whole, 1)
    yield Figure("A million rows / a tenth of them", whole, smaller, 12)
    peak = peak_megabytes(COMMAND, "table", big, "-o", out)
    yield Figure("A million rows: memory / 800 MB", peak, 800, 1, "MB")
    yield Figure("One area of them / read_csv", one, reading, 4)

    for count, path in ((200, big), (20, tenth)):
        districts(count).to_csv(path, index=False)
    publish = COMMAND, "table", "--method", "czso", "-o", scratch / "out.xlsx"
    many, few = in_turns(1, process(*publish, big), process(*publish, tenth))
    yield Figure("A 200-sheet workbook / a tenth", many, few, 11)
    yield Figure(
        "A 200-sheet workbook: memory / 1 GB", peak_megabytes(*publish, big), 1000, 1, "MB"
    )
