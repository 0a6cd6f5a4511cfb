"""Each kind of file under `cases/`, and each real download, gives its known totals."""

import io
import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from tests.support import OUTSIDE, close, run
from xl_lifetable.cli import main

CASES = Path(__file__).parent / "cases"
DOWNLOADS = [
    pytest.param(folder, row, id=row["file"])
    for folder in ("downloads", "exports")
    if (index := OUTSIDE / folder / "index.csv").exists()
    for row in pd.read_csv(index, dtype=str, keep_default_na=False).to_dict("records")
] or [("", {})]
# Where no table can be right, what the user must be told.
TOLD = {
    "json_stat_second_dataset_dropped": "Choose with --sheet",
    "silent_part_year_added": "Warning: deaths.csv: There should be 52 values of 'week'",
    "silent_unreadable_a0_ignored": "Warning: a0 at age 0 is '#DIV/0!'",
    "silent_unsexed_population_for_one_sex": "Warning: The population has no sex",
    "silent_xlsx_error_column_added_as_zero": "'#REF!', not a number",
    "silent_xlsx_error_sex_as_total": "the sex '#N/A' in line",
}


@pytest.mark.parametrize("name", sorted(path.parent.name for path in CASES.glob("*/case.json")))
def test_made_up_files(name, monkeypatch):
    monkeypatch.chdir(CASES / name)
    case = json.loads(Path("case.json").read_text(encoding="utf-8"))
    expect = case["expect"]
    if expect["deaths"] is None:
        assert TOLD[name] in CliRunner().invoke(main, ["table", *case["args"]]).stderr
        return
    rows = pd.read_csv(io.StringIO(run("table", *case["args"]).stdout), dtype=str)
    for value in expect["select"].values():
        rows = rows[rows.loc[:, :"age"].iloc[:, :-1].eq(value).any(axis=1)]
    close(
        rows[["deaths", "population"]].astype(float).sum(),
        [expect["deaths"], expect["population"]],
        relative=1e-12,
    )


@pytest.mark.parametrize(("folder", "download"), DOWNLOADS)
def test_real_downloads(outside, folder, download):
    holds, total = download["holds"], download["total"]
    flags = "--holds", holds, *shlex.split(download["flags"])
    run("read", outside / folder / download["file"], *flags, "-o", "tidy.csv")
    rows = pd.read_csv("tidy.csv", dtype=str, keep_default_na=False)
    for key, value in (label.split("=") for label in download.get("labels", "").split()):
        rows = rows[rows[key].str.startswith(value)]
    keys = [rows[key] for key in rows.loc[:, :"age"].columns[:-1]]
    sums = pd.to_numeric(rows[holds]).groupby(keys).sum()
    assert ((sums - float(total)).abs() < 0.51).any() if total else (sums > 0).all()
    # What read gives, it reads back unchanged.
    assert run("read", "tidy.csv").stdout == Path("tidy.csv").read_text(encoding="utf-8")
