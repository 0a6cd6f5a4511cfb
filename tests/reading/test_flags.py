"""The flags that settle what is in doubt, and the way back from `read` into `table`."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reading.exports import (
    DEATHS,
    EX,
    HEADER,
    LABELS,
    PAIRS,
    PEOPLE,
    ROWS,
    refused,
    same,
    save,
)
from tests.support import close, run, table, town, write_counts


def test_a_label_that_is_not_known_names_the_flag_that_settles_it():
    data = save(
        [
            ["sex", *HEADER],
            *(["blokes", *row] for row in [["First year", *ROWS[0][1:]], *ROWS[1:], ["Odd", 1, 1]]),
        ]
    )
    assert '--label "blokes=male"' in refused(data)
    flags = ["--label", "blokes=male"]
    assert '--label "First year=' in refused(data, *flags, status=1)
    same(data, *flags, "--label", "First year=0", "--label", "odd=skip")
    assert "no label 'Frist'" in refused(data, *flags, "--label", "Frist=0")


@pytest.mark.parametrize("total", ["All causes", "A00-Y98", None])
def test_add_never_counts_a_total_twice(total):
    parts = [("Heart", 0.25), ("Cancer", 0.75), *([(total, 1)] if total else [])]
    deaths = save(
        [["cause", "age", "deaths"], *([c, a, d * k] for c, k in parts for a, d in PAIRS)], "d.csv"
    )
    people = save([HEADER[::2], *zip(LABELS, PEOPLE, strict=True)], "p.csv")
    same(deaths, "--population", people, "--add", "cause")
    assert "no column 'causes'" in refused(deaths, "--population", people, "--add", "causes")
    if total:
        same(deaths, "--population", people)
    else:
        assert '--add "cause"' in refused(deaths, "--population", people)


@pytest.mark.parametrize("absent", ["0", "5-9", "85+"])
def test_absent_rows_name_their_flag(absent):
    deaths = save(
        [
            ["area", *HEADER[:2]],
            *([r, a, d] for r in "AB" for a, d in PAIRS if (r, a) != ("B", absent)),
        ],
        "d.csv",
    )
    people = save([["area", *HEADER[::2]], *([r, a, p] for r in "AB" for a, _, p in ROWS)], "p.csv")
    assert "--absent zero" in refused(deaths, "--population", people, status=1)
    tables = table(deaths, "--population", people, "--absent", "zero")
    assert tables.groupby("area").deaths.sum().tolist() == [
        sum(DEATHS),
        sum(DEATHS) - dict(PAIRS)[absent],
    ]


@pytest.mark.parametrize("dates", [("31.12.1991", "31.12.1992"), ("1992-01-01", "1 January 1993")])
def test_a_populations_date_decides(dates):
    deaths = save(
        [["year", *HEADER[:2]], *([y, *pair] for y in (1992, 1993) for pair in PAIRS)], "d.csv"
    )
    people = save([["age", *dates], *([a, p - 9, p + 9] for a, _, p in ROWS)], "p.csv")
    same(deaths, "--population", people, "--year", "1992")
    said = run("table", deaths, "--population", people).stderr
    assert "1992: Each year's population is the mean" in said
    assert "1993: Warning: The population is that at the start of the year" in said


def test_what_read_gives_goes_back_into_table_and_python():
    data = save(
        [
            ["Sex", *HEADER],
            *(
                ["Men", *row]
                for row in [["Total", sum(DEATHS), sum(PEOPLE)], *ROWS, ["Unknown", 3, 0]]
            ),
        ]
    )
    done = run("read", data, "-o", "tidy.csv")
    assert ("Total rows are left out" in done.stderr, "3 of unknown age" in done.stderr) == (
        True,
        True,
    )
    assert Path("tidy.csv").read_text().splitlines()[::19] == [
        "sex,age,n,deaths,population",
        "male,85,open,6146,32248",
    ]
    same("tidy.csv")
    close(lt.life_tables(lt.read(data)).ex, EX, relative=1e-12)
    withheld = run("read", save([HEADER, ["0", ":", 5], *ROWS[1:]])).stdout
    assert pd.read_csv(io.StringIO(withheld)).deaths.isna().tolist() == [True, *[False] * 18]


def test_a_closed_last_group_survives_the_round_trip():
    with pytest.raises(lt.LifeTableError, match="80-84, is closed"):
        lt.life_tables(lt.read(save([HEADER, *ROWS[:-1]])))
    with pytest.raises(lt.LifeTableError, match="no setting sheets"):
        lt.read("data.csv", sheets=1)
    assert np.isinf(lt.read(save([HEADER, *ROWS])).n.iloc[-1])


@pytest.mark.parametrize("area", ["North; rural", "North | rural"])
def test_a_name_on_every_line_may_hold_another_separator(area):
    found = table(write_counts("named.csv", *town(), area=area))
    assert set(found.area) == {area}
    close(found.ex, lt.life_table(*town()).ex, 1e-12)
