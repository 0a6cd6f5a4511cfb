"""Whatever a file says is used, or named. Known counts never come back under other labels."""

import random
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.reading.exports import HEADER, ROWS, refused, same, save
from tests.support import TOWN_LABELS, close, run, table, town

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
PEOPLE = np.array(town()[2])
WORDS = {
    "male": ["Males", "men", "Hommes", "männlich"],
    "female": ["Females", "women", "Femmes", "weiblich"],
}


def count(sex, year):
    return PEOPLE + 1000 * (sex == "male") + 3000 * (year - 2015)


def write(rng):
    """Each of the sex, the year and the unit stands in a title, a sheet's name or a heading."""
    place = {fact: rng.choice(["title", "sheet", "heading"]) for fact in ("sex", "year", "unit")}
    sexes, years = (rng.sample(every, rng.randint(1, 2)) for every in (list(WORDS), [2018, 2019]))
    in_thousands, language, stray = (
        rng.random() < 0.4,
        rng.randrange(4),
        rng.choice(["", "Density", "Rank", "Change since 2010 (%)"]),
    )
    tables = [{"sex": sex, "year": year} for sex in sexes for year in years]

    def words(one, where):
        said = {
            "sex": WORDS[one["sex"]][language],
            "year": str(one["year"]),
            "unit": "(thousands)" * in_thousands,
        }
        return [said[fact] for fact in said if place[fact] == where and said[fact]]

    book, sheets = openpyxl.Workbook(), {}
    book.remove(book.active)
    for one in tables:
        sheets.setdefault((tuple(words(one, "title")), tuple(words(one, "sheet"))), []).append(one)
    form, joint = (
        rng.choice(["Table 3: Population by age: {}", "{} - resident population"]),
        rng.choice([", ", " ", " - "]),
    )
    for number, ((title, name), own) in enumerate(sheets.items(), 1):
        sheet = book.create_sheet(" ".join([f"T{number}", *name]))
        sheet.append([form.format(joint.join(title)).strip(" -:")])
        sheet.append([])
        sheet.append(
            [
                "Age",
                *(" ".join(["Population", *words(one, "heading")]) for one in own),
                stray or None,
            ]
        )
        for row, label in enumerate(TOWN_LABELS):
            counts = (count(**one)[row] / (1000 if in_thousands else 1) for one in own)
            sheet.append([label, *counts, 17.5 + 3 * row if stray else None])
    book.save("people.xlsx")
    return tables, stray


def test_counts_come_back_under_their_own_labels_or_not_at_all():
    read = 0
    for seed in range(300):
        tables, stray = write(random.Random(seed))
        try:
            with warnings.catch_warnings(action="ignore"):
                frame = lt.read("people.xlsx")
        except lt.LifeTableError:
            continue
        read += 1
        got = {key: rows.population.tolist() for key, rows in frame.groupby(["sex", "year"])}
        assert got == {(one["sex"], one["year"]): count(**one).tolist() for one in tables}, seed
        assert stray in " ".join(frame.attrs["notes"]), seed
    assert read >= 290


def test_a_place_or_a_date_of_issue_in_a_title_is_no_label():
    save([["Table No. 4: Isle of Man"], ["Released 3 May 2021"], [], HEADER, *ROWS])
    assert list(lt.read("data.csv")) == ["age", "n", "deaths", "population"]


def test_a_title_and_a_sheet_that_disagree():
    book = openpyxl.Workbook()
    book.active.title = "Females"
    for row in [["Deaths of males"], [], HEADER, *ROWS]:
        book.active.append(row)
    book.save("data.xlsx")
    assert "disagree about the sex" in refused("data.xlsx")


def test_a_year_in_a_title_can_be_corrected():
    save([["year", *HEADER[:2]], *([2019, *row[:2]] for row in ROWS)], "deaths.csv")
    save([["Population in 2020"], [], ["age", "population"], *(row[::2] for row in ROWS)])
    assert '--label "2020=2019"' in refused("deaths.csv", "--population", "data.csv")
    same("deaths.csv", "--population", "data.csv", "--label", "2020=2019")


@pytest.mark.parametrize(
    ("first", "form", "last"),
    [("hasi 1 azpi", "{} urtetik {} urtera", "85 urte edo gehiago"), ("0", "{}..{}", "over 85")],
)
def test_age_labels_in_unknown_words(first, form, last):
    labels = [first, form.format(1, 4), *(form.format(x, x + 4) for x in range(5, 85, 5)), last]
    same(save([HEADER, *([label, *row[1:]] for label, row in zip(labels, ROWS, strict=True))]))


def test_unknown_labels_are_listed_once():
    rows = [[area, *row] for area in "abcdefgh" for row in [*ROWS, ["old", 1, 2], ["young", 1, 2]]]
    said = refused(save([["area", *HEADER], *rows]), status=1)
    assert said.count("Cannot read the age 'old' in row 21, nor 'young'") == 1


def test_a_heading_whose_rates_are_absurd():
    rows = [[a, 100 + i, p, d] for i, (a, d, p) in enumerate(ROWS)]
    said = refused(save([["age", "Days from death to funeral", "population", "Fälle"], *rows]))
    assert "do not give credible death rates. The counts may be in 'Fälle'" in said


def places(**sizes):
    _, deaths, people = town()
    rows = (
        pd.DataFrame(
            {
                "ward": name,
                "age": TOWN_LABELS,
                "deaths": np.multiply(deaths, k),
                "population": np.multiply(people, k),
            }
        )
        for name, k in sizes.items()
    )
    pd.concat(rows).to_csv("wards.csv", index=False)
    return "wards.csv"


@pytest.mark.parametrize(
    ("sizes", "whole"),
    [
        ({"All Saints": 4, "Castle": 3, "Tis": 2}, 9),
        ({"Borough": 5, "Castle": 3, "Tis": 2}, 5),
        ({"Total": 9, "Castle": 3}, 9),
    ],
)
def test_the_numbers_say_what_is_a_total_and_tis_is_a_village(sizes, whole):
    assert lt.read(places(**sizes), add="ward").population.sum() == whole * PEOPLE.sum()


def test_a_part_year_is_left_out_and_a_population_is_averaged():
    _, deaths, _ = town()
    months = [
        (year, month) for year, last in ((2022, 12), (2023, 5)) for month in range(1, last + 1)
    ]
    rows = [
        [y, m, a, d, p + m]
        for y, m in months
        for a, d, p in zip(TOWN_LABELS, deaths, PEOPLE, strict=True)
    ]
    words = save([["year", "month", *HEADER], *rows]), "--add", "month"
    assert "2023 has 5. No table is made for a part year" in run("table", *words).stderr
    close(table(*words)[["deaths", "population"]].T, [np.multiply(deaths, 12), PEOPLE + 6.5], 1e-6)


def test_doubtful_periods_and_a_distant_census():
    def deaths(*years):
        return save(
            [["year", *HEADER[:2]], *([y, *row[:2]] for y in years for row in ROWS)], "d.csv"
        )

    save([["year", "age", "population"], *([2016, *row[::2]] for row in ROWS)], "p.csv")
    assert (
        "taken as five years" in run("table", deaths("2015-2020"), "--population", "p.csv").stderr
    )
    said = run("table", deaths(*range(2014, 2021)), "--population", "p.csv", "--pool", 3).stderr
    assert [line[:9] for line in said.splitlines() if "outside this period" in line] == [
        "2017-2019",
        "2018-2020",
    ]
