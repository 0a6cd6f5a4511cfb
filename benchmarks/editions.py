"""Adopting and filling real publications, the release, and the menu's worker."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd

import xl_lifetable as lt
from benchmarks.measure import COMMAND, ROOT, Figure, in_turns, peak_megabytes, process
from benchmarks.publications import OUTSIDE
from xl_lifetable.matching.finding import tables_in_file
from xl_lifetable.matching.published import Published
from xl_lifetable.reading.request import Request

SYNTHETIC = ROOT / "examples" / "synthetic.csv"
GIGABYTE = 1000


def figures(scratch: Path) -> Iterator[Figure]:
    for name, pattern, highest in (
        ("Statbel", "statbel_1994_2021*", 3),
        ("Canada", "*can*.xlsx", 5),
    ):
        yield from _edition(name, next((OUTSIDE / "published").glob(pattern)), highest, scratch)
    yield from _release(scratch)
    across, down = (process(COMMAND, "audit", _tables(scratch, way)) for way in ("across", "down"))
    ours, baseline = in_turns(3, across, down)
    yield Figure("audit of 300 tables side by side / downwards", ours, baseline, 2)
    yield _warm_check()
    yield from _fits()


def _edition(name: str, published: Path, highest: float, scratch: Path) -> Iterator[Figure]:
    template, data = scratch / "template.xlsx", scratch / "next.csv"
    tables = tables_in_file(published, Request())
    latest = [table for table in tables if table.year == max(one.year for one in tables)]
    frames = []
    for table in latest:
        year = "-".join(str(int(part) + 1) for part in table.year.split("-"))
        identity = {"year": year, "sex": table.sex or "total", "area": " ".join(table.area)}
        frames.append(pd.DataFrame({**identity, "age": table.ages.labels, **_inputs(table)}))
    pd.concat(frames).dropna().to_csv(data, index=False)
    adopt = COMMAND, "adopt", published, "-o", template
    fill = COMMAND, "fill", template, data, "-o", scratch / "next.xlsx"
    audit = [str(COMMAND), "audit", str(published)]
    adopting, filling, auditing = in_turns(
        3, process(*adopt), process(*fill), lambda: subprocess.run(audit, capture_output=True)
    )
    yield Figure(f"adopt of {name} / audit", adopting, auditing, highest)
    yield Figure(f"fill of {name} / audit", filling, auditing, highest)
    yield Figure(
        f"{name}: memory", max(peak_megabytes(*adopt), peak_megabytes(*fill)), GIGABYTE, 1, "MB"
    )


def _inputs(table: Published) -> dict[str, Any]:
    """Its own counts or qx again, with the figures that belong to one period."""
    own = {key: column.values for key, column in table.columns.items()}
    if table.counts():
        return {"deaths": own["deaths"], "population": own["population"], "q0": own["qx"][0]}
    a0 = (own["nLx"][0] - own["lx"][1]) / own["dx"][0]
    return {"qx": own["qx"], "a0": a0, "closing": own["ex"][-1]}


def _release(scratch: Path) -> Iterator[Figure]:
    counts = pd.read_csv(SYNTHETIC, comment="#")
    random = np.random.default_rng(0)
    frames = (
        counts.assign(area=f"Area {letter}", year=year, deaths=random.poisson(counts.deaths))
        for letter in "ABCDEFGHIJ"
        for year in range(2015, 2025)
    )
    pd.concat(frames).to_csv(data := scratch / "areas.csv", index=False)
    release, table = (
        (COMMAND, job, data, "-o", scratch / "out.xlsx") for job in ("release", "table")
    )
    ours, baseline = in_turns(3, process(*release), process(*table))
    yield Figure("release of 200 tables / table", ours, baseline, 1.25)
    yield Figure("release of 200 tables: memory", peak_megabytes(*release), GIGABYTE, 1, "MB")


def _tables(scratch: Path, way: str) -> Path:
    counts = pd.read_csv(SYNTHETIC, comment="#").query("sex == 'male'")
    table = lt.life_table(
        counts.age,
        counts.deaths,
        counts.population,
        abridged=True,
        columns="age qx lx dx nLx Tx ex",
    )
    book = openpyxl.Workbook()
    rows: list[list[Any]] = [list(table.shown), *table.rows()]
    for row in [[*row, None] * 300 for row in rows] if way == "across" else [*rows, []] * 300:
        book.worksheets[0].append(row)
    book.save(path := scratch / f"{way}.xlsx")
    return path


def _warm_check() -> Figure:
    """Through the pipe that LibreOffice's menu uses."""
    book = ROOT / "examples" / "synthetic_publication.xlsx"
    words = [sys.executable, "-m", "xl_lifetable.hosts.libreoffice.worker"]
    with subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as worker:

        def ask(*step: str) -> str:
            assert worker.stdin and worker.stdout
            print(json.dumps(["menu", *step]), file=worker.stdin, flush=True)
            return str(json.loads(worker.stdout.readline())["result"])

        def check() -> None:
            Path(ask("begin", "audit", book.name)).write_bytes(book.read_bytes())
            assert "sound" in ask("replies")
            ask("close")

        ours, baseline = in_turns(5, check, process(COMMAND, "audit", book))
    return Figure("Check this workbook, warm / audit", ours, baseline, 1)


def _fits() -> Iterator[Figure]:
    counts = pd.read_csv(SYNTHETIC, comment="#").query("sex == 'male'")
    random = np.random.default_rng(0)

    def tables(**options: str) -> None:
        for _ in range(20):  # Fresh deaths keep the fits out of the cache.
            lt.life_table(counts.age, random.poisson(counts.deaths), counts.population, **options)  # type: ignore[arg-type]

    whittaker, makeham, czso = in_turns(
        5,
        lambda: tables(smoothing="whittaker"),
        lambda: tables(model="makeham"),
        lambda: tables(method="czso"),
    )
    yield Figure("20 tables with whittaker / czso", whittaker, czso, 1)
    yield Figure("20 tables with makeham / czso", makeham, czso, 1)
