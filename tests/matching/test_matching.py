"""Given a published table and its counts, match finds the recipe, or says where it fails."""

import io
import random
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import austria, call, close, explained, rounded, run, synthetic, write_counts

DECIMALS = {"mx": 6, "qx": 6, "lx": 0, "dx": 0, "nLx": 0, "Tx": 0, "ex": 2}
SWEDEN = "eurostat/SE_deaths.csv --population eurostat/SE_population_1_january.csv"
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
    "flags", ["--sex male --year 2012", "--population-on 31-december --pool 3"]
)
def test_destatis_is_not_reproduced_and_it_says_where(offices, flags):
    said = run("match", "destatis/published.csv", *GERMANY.split(), *flags.split(), status=1).stdout
    assert "qx agrees from age 1 to 84." in said
    assert "--population-on 31-december" in said


def random_table(chance):
    method = chance.choice(["standard", "standard", "standard", "czso", "eurostat", "ons", "hmd"])
    sex, options = chance.choice(["male", "female"]), {}
    data = austria() if method == "standard" and chance.random() < 0.5 else synthetic(sex)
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
    options = {
        key: chance.choice(values) for key, values in choices.items() if chance.random() < 0.5
    }
    table = lt.life_table(*data, method, sex, **options)
    printed = {key: rounded(table.columns[key], decimals) for key, decimals in DECIMALS.items()}
    return data, pd.DataFrame({"age": table.age.astype(int), **printed}).rename(
        columns={"nLx": "Lx"}
    )


@pytest.mark.parametrize("seed", range(24))
def test_a_table_of_ours_is_matched_and_one_altered_cell_is_named(seed):
    chance = random.Random(seed)
    data, printed = random_table(chance)
    printed.to_csv("printed.csv", index=False)
    assert (
        "Every printed digit agrees"
        in run("match", "printed.csv", write_counts("data.csv", *data)).stdout
    )

    key, row = chance.choice(list(DECIMALS)), chance.randrange(len(printed) - 1)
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
