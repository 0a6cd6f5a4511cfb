"""Whole commands on large files."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.batches import districts
from benchmarks.measure import COMMAND, Figure, in_turns, peak_megabytes, process

READ = "import sys, pandas; frame = pandas.read_csv(sys.argv[1])"
SCRIPT = f"{READ}; import xl_lifetable as lt; lt.life_tables(frame, 'area').to_csv(sys.argv[2])"


def figures(scratch: Path) -> Iterator[Figure]:
    big, tenth, out = scratch / "big.csv", scratch / "tenth.csv", scratch / "out.csv"
    districts(10_000, ages=100).to_csv(big, index=False)
    districts(1_000, ages=100).to_csv(tenth, index=False)
    whole, script, smaller, one, reading = in_turns(
        3,
        process(COMMAND, "table", big, "-o", out),
        process(sys.executable, "-c", SCRIPT, big, out),
        process(COMMAND, "table", tenth, "-o", out),
        process(COMMAND, "table", big, "--where", "area=synthetic 77", "-o", out),
        process(sys.executable, "-c", READ, big),
    )
    yield Figure("A million rows to CSV / a pandas script", whole, script, 0.5)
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
