"""Each kind of file under `cases/`, and each real download, gives its known totals."""

import io
import json
import shlex
from pathlib import Path

import pandas as pd
import pytest

from tests.support import OUTSIDE, close, run

CASES = Path(__file__).parent / "cases"
INDEX = OUTSIDE / "downloads" / "index.csv"
DOWNLOADS = (
    pd.read_csv(INDEX, dtype=str, keep_default_na=False).values.tolist()
    if INDEX.exists()
    else [[""] * 5]
)


@pytest.mark.parametrize("name", sorted(path.parent.name for path in CASES.glob("*/case.json")))
def test_made_up_files(name, monkeypatch):
    monkeypatch.chdir(CASES / name)
    case = json.loads(Path("case.json").read_text(encoding="utf-8"))
    done, expect = run("table", *case["args"]), case["expect"]
    if expect["deaths"] is None:
        assert "Warning: The population has no sex" in done.stderr
        return
    rows = pd.read_csv(io.StringIO(done.stdout), dtype=str)
    for value in expect["select"].values():
        rows = rows[rows.loc[:, :"age"].iloc[:, :-1].eq(value).any(axis=1)]
    close(
        rows[["deaths", "population"]].astype(float).sum(),
        [expect["deaths"], expect["population"]],
        relative=1e-12,
    )


@pytest.mark.parametrize(
    ("name", "holds", "flags", "_", "total"), DOWNLOADS, ids=[row[0] for row in DOWNLOADS]
)
def test_real_downloads(outside, name, holds, flags, _, total):
    run(
        "read",
        outside / "downloads" / name,
        "--holds",
        holds,
        *shlex.split(flags),
        "-o",
        "tidy.csv",
    )
    rows = pd.read_csv("tidy.csv", dtype=str, keep_default_na=False)
    sums = (
        pd.to_numeric(rows[holds])
        .groupby([rows[key] for key in rows.loc[:, :"age"].columns[:-1]])
        .sum()
    )
    assert ((sums - float(total)).abs() < 0.51).any() if total else (sums > 0).all()
    # What read gives, it reads back unchanged.
    assert run("read", "tidy.csv").stdout == Path("tidy.csv").read_text(encoding="utf-8")
