"""Telling tables apart, and matching deaths to their population."""

import pytest

from tests.reading.exports import DEATHS, EX, HEADER, LABELS, PEOPLE, ROWS, refused, same, save
from tests.support import close, run, table


def test_two_files_are_matched_on_what_they_share():
    deaths = save(
        [
            ["Region", "Age", 1991, 1992],
            *([r, a, 5, d * k] for r, k in (("East", 1), ("West", 2)) for a, d, _ in ROWS),
        ],
        "d.csv",
    )
    finer = [*([a, p] for a, _, p in ROWS[:-1]), ["85-89", PEOPLE[-1] - 900], ["90+", 900]]
    people = save(
        [
            ["GEO", "TIME", "AGE", "Value"],
            *([r, y, a, p] for r in ("WEST", "EAST") for y in (1992, 1993) for a, p in finer),
        ],
        "p.csv",
    )
    same(deaths, "--population", people, "--where", "Region=East")
    said = run("table", deaths, "--population", people).stderr
    assert all(
        words in said
        for words in ("left out: 1991, 1993", "merged into 85+", "population from 'Value'")
    )


def test_codes_and_metadata_beside_the_labels_do_not_split_tables():
    def export(name, statistic, values):
        header = [
            "Indicator",
            "TLIST",
            "Year",
            "C01",
            "Sex",
            "C02",
            "Age",
            "UNIT",
            "VALUE",
            "STATUS",
        ]
        rows = (
            [
                statistic,
                year,
                year,
                code,
                sex,
                f"{name}{i}",
                f"Age at death, {label}",
                "Number",
                value,
                "p" * (year % 2),
            ]
            for year in (1991, 1992)
            for code, sex in ((f"{name}1", "Male"), (f"{name}2", "Female"))
            for i, (label, value) in enumerate(zip(LABELS, values, strict=True))
        )
        return save([header, *rows], f"{name}.csv", ";")

    same(
        export("d", "Deaths", DEATHS),
        "--population",
        export("p", "Population", PEOPLE),
        "--pool",
        "2",
    )


@pytest.mark.parametrize(
    "twin", ["Ústí\xa0n. L.", "Ústí  n. L.", "Ústí\u200b n. L.", "U\u0301stí n. L."]
)
def test_an_invisible_difference_does_not_split_an_area(twin):
    rows = [[area, *row] for area in ("Ústí n. L.", "Usti n. L.") for row in ROWS]
    rows[len(ROWS) - 1][0] = twin
    name = save([["area", *HEADER], *rows])
    both = table(name, "--sex", "male")
    assert list(both.area) == ["Ústí n. L."] * len(ROWS) + ["Usti n. L."] * len(ROWS)
    close(both.ex, [*EX, *EX], relative=1e-12)
    assert f"invisible difference in line {len(ROWS) + 1}" in run("table", name).stderr


def test_a_split_that_one_file_lacks_needs_where():
    deaths = save(
        [
            ["age", "cause", "deaths"],
            *([a, c, d * k] for c, k in (("Disease", 0.9), ("Falls", 0.1)) for a, d, _ in ROWS),
        ],
        "d.csv",
    )
    people = save([["age", "population"], *([a, p] for a, _, p in ROWS)], "p.csv")
    assert "split by cause" in refused(deaths, "--population", people)
    same(deaths, "--population", people, "--add", "cause")
    assert "has population but no deaths" in refused(people, "--population", deaths)


def test_eurostats_bulk_files():
    codes = ["Y_LT1", *(f"Y{label}" for label in LABELS[1:-1]), "Y_GE85"]

    def bulk(name, values):
        rows = (
            [f"A,NR,{code},M,AT", ": ", f"{value} ep"]
            for code, value in zip(codes, values, strict=True)
        )
        return save([["freq,unit,age,sex,geo\\TIME_PERIOD", "1991 ", "1992 "], *rows], name, "\t")

    words = bulk("d.tsv", DEATHS), "--population", bulk("p.tsv", PEOPLE)
    same(*words, "--year", "1992", "--where", "geo=AT")
    assert "1991 male AT: Error: The death count at age 0 is ':'" in refused(*words, status=1)
