"""Given a published table and its counts, match finds the recipe, or says where it fails."""

import io
import itertools
import random
import re
import shlex

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import (
    austria,
    call,
    close,
    explained,
    frame_of,
    rounded,
    run,
    synthetic,
    write_counts,
)
from xl_lifetable.matching.finding import tables_in_file
from xl_lifetable.reading.request import Request

DECIMALS = {"mx": 6, "qx": 6, "lx": 0, "dx": 0, "nLx": 0, "Tx": 0, "ex": 2}
SWEDEN = "eurostat/SE_deaths.csv --population eurostat/SE_population_1_january.csv"
ONS_WORKBOOK, ONS_COUNTS = "published/ons_uk_1980_2019.xlsx", "offices/ons/inputs_2012_2014.csv"
GERMANY = "destatis/deaths.csv --population destatis/population_31_december.csv"


@pytest.fixture
def offices(outside, monkeypatch):
    monkeypatch.chdir(outside / "offices")


@pytest.mark.parametrize(
    ("words", "found"),
    [
        (
            "../czso/UT_Kannisto_2019M.xlsx ../czso/UT_Kannisto_2019M.xlsx",
            '"czso", "male", "a0=0.17"',
        ),
        (
            "../czso/UT_Kannisto_2019M.csv ../czso/UT_Kannisto_2019M.csv",
            '"czso", "total", "a0=0.17"',
        ),
        ("hmd/NT.bltper_1x5.txt hmd/NT.inputs_unrounded.csv", "HMD_TABLE"),
        ("hmd/NT.fltper_1x1.txt hmd/NT.inputs_unrounded.csv", 'population_male, "female")'),
        ("hmd/NT.mltper_5x10.txt hmd/NT.inputs_unrounded.csv", '"male", "abridged=true")'),
        ("ons/published_2012_2014.csv ons/inputs_2012_2014.csv", '"ons", "female", "q0=0.003'),
        (f"eurostat/SE_2019_total_demo_mlifetable.csv {SWEDEN}", '"eurostat", "total")'),
    ],
)
def test_each_office_is_found(offices, words, found):
    said = run("match", *words.split()).stdout
    assert found in said
    # The command that it prints gives one table, by that method.
    command = shlex.split(re.search("Command: xl-lifetable (.*)", said)[1])
    assert (pd.read_csv(io.StringIO(run(*command).stdout)).age == 0).sum() == 1


@pytest.mark.parametrize(
    ("name", "method", "tables"),
    [
        ("published/czso_2011_men.xls", "czso-king-hardy", 1),
        ("published/czso_2011_men.xlsx", "czso-king-hardy", 1),
        ("published/czso_2011_women.xls", "czso-king-hardy", 1),
        ("czso/UT_Kannisto_2019M.xlsx", "czso", 1),
        ("published/ibge_para_2010.xls", "standard", 3),
        ("published/ibge_para_2010.xlsx", "standard", 3),
        ("published/statistik_austria_2017_men_solved.csv", "statistik-austria", 1),
    ],
)
def test_a_publication_that_prints_its_counts_needs_no_hint(outside, name, method, tables):
    said = run("match", outside / name).stdout
    assert said.count("Every printed digit agrees") == said.count(f"Method:  {method}\n") == tables


def test_statbel_is_matched_but_for_one_cell(outside):
    said = run("match", outside / "published/statbel_1994_2021.xlsx", status=1).stdout
    assert said.count("Every printed digit agrees") == 83
    assert re.findall(r"(\d+ \w+) BELGIË: No method .* (\d+) of (\d+)", said) == [
        ("2013 male", "529", "530")
    ]


def test_a_published_period_sets_the_pool(outside, tmp_path):
    """The ONS's workbook, with the edition of 2012-2014 that the counts belong to."""
    book = openpyxl.load_workbook(outside / ONS_WORKBOOK)
    edition = pd.read_csv(outside / "offices/ons/published_2012_2014.csv")
    for sex, left in (("male", 2), ("female", 8)):
        for (row, column), value in np.ndenumerate(edition.loc[edition.sex == sex, "mx":]):
            book["2012-2014"].cell(8 + row, left + column, value)
    book.save(tmp_path / "ons.xlsx")
    said = run("match", tmp_path / "ons.xlsx", outside / ONS_COUNTS, "--year", "2012-2014").stdout
    assert said.count("Every printed digit agrees, in 505 cells") == 2
    assert said.count("--pool 3 --method ons") == 2


def test_revised_counts_are_named(outside):
    """As issued, the workbook is a later edition than the counts."""
    files = outside / ONS_WORKBOOK, outside / ONS_COUNTS
    said = run("match", *files, "--year", "2012-2014", status=1).stdout
    assert re.findall(r"(\w+): not explained from age (\d+)", said) == [
        *(("Counts", "18"), ("Counts", "58"))
    ]
    assert said.count("Were the counts revised?") == 2
    said = run("match", *files, "--year", "2012-2014", "--sex", "male", status=1).stdout
    assert said.count("male United Kingdom: ") == 1
    assert "--pool 3" in said


@pytest.mark.parametrize(("sex", "age"), [("male", 85), ("female", 83)])
def test_destatis_is_not_reproduced_and_it_says_where(offices, sex, age):
    workbook, flags = "destatis/published.csv", ("--sex", sex, "--year", "2016")
    said = run("match", workbook, *GERMANY.split(), *flags, status=1).stdout
    assert f"Old ages: not explained from age {age}." in said
    assert said.index("partial") < said.index("Formula")
    assert "--population-on 31-december" in said


@pytest.mark.parametrize(
    "published", ["published/czso_2011_men.xls", "czso/UT_Kannisto_2019M.xlsx"]
)
def test_other_counts_give_no_formula(outside, published):
    other = "czso/UT_Kannisto_2019M.csv" if "2011" in published else "published/czso_2011_men.xls"
    counts = tables_in_file(outside / other, Request())[0].counts()
    write_counts("other.csv", counts.ages.starts, counts.deaths, counts.population)
    said = run("match", outside / published, "other.csv", status=1).stdout
    assert "The counts do not fit" in said
    assert "LT_TABLE" not in said


def random_steps(rng):
    is_single = rng.random() < 0.7
    choices = {
        "qx": ["exponential"],
        "ax": ["midpoint", "constant-force"] + ["graduated", "greville"] * (not is_single),
        "a0": ["andreev-kingkade", "coale-demeny", 0.1, 0.137],
        "q0": [0.00341],
        "closing": ["half", "kannisto", 2.5],
        "radix": [10_000, 1_000_000],
    }
    if is_single:
        choices |= {"smoothing": ["moving-7", "pspline"], "model": ["kannisto", "king-hardy"]}
    options = {key: rng.choice(ones) for key, ones in choices.items() if rng.random() < 0.4}
    sex = rng.choice(["male", "female"])
    return synthetic(sex) if is_single else austria(), sex, options


@pytest.mark.parametrize("seed", range(25))
def test_random_steps_under_meaningless_headings(seed):
    rng = random.Random(seed)
    data, sex, options = random_steps(rng)
    table = lt.life_table(*data, "standard", sex, **options)
    keys = ["qx", "lx", "ex", *rng.sample(["dx", "nLx", "Tx"], rng.randint(1, 3))]
    rng.shuffle(keys)
    printed = {key: rounded(table.columns[key], DECIMALS[key]) for key in keys}
    pd.DataFrame(
        {"ik": table.age, **{f"zu{n}": printed[key] for n, key in enumerate(keys)}}
    ).to_csv("their table.csv", index=False)
    said = run("match", "their table.csv", write_counts("our counts.csv", *data)).stdout

    command = shlex.split(re.search("Command: xl-lifetable (.*)", said)[1])
    by_command = pd.read_csv(io.StringIO(run(*command).stdout))
    arguments = re.findall('"([^"]*)"', re.search("Formula: =LT_TABLE(.*)", said)[1])
    by_formula = frame_of(call("LT_TABLE", *data, *arguments))
    for ours, key in itertools.product((by_command, by_formula), keys):
        close(rounded(ours[key].to_numpy(float), DECIMALS[key]), printed[key], relative=1e-12)


def random_table(rng):
    method = rng.choice(["standard", "standard", "standard", "czso", "eurostat", "ons", "hmd"])
    sex, options = rng.choice(["male", "female"]), {}
    data = austria() if method == "standard" and rng.random() < 0.5 else synthetic(sex)
    choices = {
        "a0": ["andreev-kingkade", "coale-demeny", 0.1, 0.23, 0.137],
        "radix": [10_000, 1_000_000],
    }
    if method == "standard":
        choices |= {
            "ax": ["midpoint", "graduated", "constant-force"],
            "closing": ["kannisto"],
            "open_age": [80],
        }
    choices |= (
        {"q0": [0.00341]}
        if method == "ons"
        else {"kannisto": ["converged"]}
        if method == "czso"
        else {}
    )
    options = {key: rng.choice(values) for key, values in choices.items() if rng.random() < 0.5}
    table = lt.life_table(*data, method, sex, **options)
    printed = {key: rounded(table.columns[key], decimals) for key, decimals in DECIMALS.items()}
    return data, pd.DataFrame({"age": table.age.astype(int), **printed}).rename(
        columns={"nLx": "Lx"}
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_table_of_ours_is_matched_and_one_altered_cell_is_named(seed):
    rng = random.Random(seed)
    data, printed = random_table(rng)
    printed.to_csv("printed.csv", index=False)
    assert (
        "Every printed digit agrees"
        in run("match", "printed.csv", write_counts("data.csv", *data)).stdout
    )

    key, row = rng.choice(list(DECIMALS)), rng.randrange(len(printed) - 1)
    printed.loc[row, key.replace("nLx", "Lx")] += 3 * 10.0 ** -DECIMALS[key]
    printed.round(6).to_csv("printed.csv", index=False)
    said = run("match", "printed.csv", "data.csv", status=1).stdout
    assert re.findall(r"\w+ at age \d+(?= is)", said) == [f"{key} at age {printed.age[row]}"]


def test_in_a_cell_and_in_python():
    table = lt.life_table(*austria(), sex="male", a0=0.12, ax="midpoint")
    printed = {
        "1000 qx": rounded(1000 * table.qx, 2),
        "Survivors": table.lx.round(),
        "L(x)": table.nLx.round(),
    }
    block = [list(printed), *np.transpose(list(printed.values())).tolist()]
    rows = call("LT_MATCH", *austria(), block)
    assert rows[0][:2] == ["standard", "ax=midpoint; a0=0.12"]
    assert rows[2:] == [[key, 19, 19, 0, ""] for key in ("qx", "lx", "nLx")]
    assert "Taken from the published table: a0" in explained("LT_MATCH", *austria(), block)

    found = lt.match(*austria(), printed)
    close(lt.life_table(*austria(), found.method, found.sex, **found.options).ex, table.ex)
    held = lt.match(*austria(), printed, ax="graduated")
    assert (found.exact, held.exact, held.options["ax"]) == (True, False, "graduated")
