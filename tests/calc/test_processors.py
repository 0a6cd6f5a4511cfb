"""A workbook filled on one processor passes `recalc --check` on another."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest

from tests.support import OLDER_PROCESSOR, edit, run

RUN_ALL = """
import json, sys
from xl_lifetable.cli import main
for words in json.load(sys.stdin):
    main(words, standalone_mode=False)
"""
INPUTS = 6


def on_the_older_processor(commands):
    ended = subprocess.run(
        [sys.executable, "-c", RUN_ALL],
        input=json.dumps(commands),
        env=os.environ | OLDER_PROCESSOR,
        capture_output=True,
        text=True,
    )
    assert ended.returncode == 0, ended.stdout + ended.stderr[-500:]


@pytest.mark.parametrize("method", ["czso", "cso"])
def test_real_tables_agree_both_ways(outside, method):
    counts = pd.read_csv(outside / "peers" / "czso_by_mgcv.csv")
    fills = []
    # cso rightly refuses the smallest countries' single years.
    tables = [(name, table) for name, table in counts.groupby("table") if table.deaths.sum() > 4000]
    for name, table in tables[:: len(tables) // INPUTS][:INPUTS]:
        table[["age", "deaths", "population"]].to_csv(f"{name}.csv", index=False)
        fills.append(["fill", method, f"{name}.csv", "--sex", "male", "-o", f"{name}.xlsx"])
    checks = [["recalc", "--check", words[-1]] for words in fills]
    assert len(fills) == INPUTS
    for words in fills[::2]:
        run(*words)
    on_the_older_processor(fills[1::2] + checks[::2])
    for words in checks[1::2]:
        run(*words)

    book = fills[0][-1]
    edit(book, "lt_in_deaths_male", {80: pd.read_csv(fills[0][2]).deaths[80].item() + 1.0})
    assert "Males!" in run("recalc", "--check", book, status=1).stdout
