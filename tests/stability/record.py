"""Where each message begins, and what is said on both sides of that point.

These are our own results. They show that nothing has moved, and not that it is right. After a
change that is meant, run `python -m tests.stability.record`, and tell users in docs/upgrading.md.
"""

import json
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise
from pathlib import Path

from tests.stability import neighbours
from tests.stability.calls import CALLS
from tests.stability.slips import slips_of
from tests.stability.sweeps import SWEEPS, fingerprint

RECORD = Path(__file__).with_name("recorded.jsonl")
SWEPT = RECORD.with_name("swept.jsonl")
MARGIN = 1.0002
FAMILIES = {name: partial(slips_of, name) for name in CALLS} | neighbours.FAMILIES


def outcome(slip, values):
    """A checksum of the messages, and the sum of one result."""
    said = " ".join(map(slip.said, values))
    assert "unexpected" not in said, said
    return zlib.crc32(said.encode()), slip.total(values[len(values) // 2])


def _around_the_change(slip, low, high):
    before = slip.kind(low)
    while isinstance(low, float) and high > low * MARGIN:
        middle = (low * high) ** 0.5
        low, high = (middle, high) if slip.kind(middle) == before else (low, middle)
    if isinstance(low, int):
        return low, high
    return float(f"{low / MARGIN:.6g}"), float(f"{high * MARGIN:.6g}")


def _telling_values(slip):
    """Both sides of each kind of change, and one value in any case."""
    kinds = {value: slip.kind(value) for value in slip.values}
    changes = {(kinds[a], kinds[b]): (a, b) for a, b in pairwise(kinds) if kinds[a] != kinds[b]}
    found = {value for pair in changes.values() for value in _around_the_change(slip, *pair)}
    return sorted(found) or [slip.values[len(slip.values) // 3]]


def _lines(name):
    lines = ""
    for words, slip in FAMILIES[name]().items():
        said, total = outcome(slip, values := _telling_values(slip))
        lines += json.dumps([name, words, values, said, round(total, 6)]) + "\n"
    return lines


if __name__ == "__main__":
    SWEPT.write_text("".join(json.dumps([name, *fingerprint(name)]) + "\n" for name in SWEEPS))
    with ProcessPoolExecutor() as pool:
        RECORD.write_text("".join(pool.map(_lines, FAMILIES)))
