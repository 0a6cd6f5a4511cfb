"""Known counts in many layouts are read right or refused, and right once the cells are given."""

import random
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import xl_lifetable as lt
from tests.support import TOWN_LABELS, run, town, write_counts
from xl_lifetable.xlsx.areas import column_letters

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
_, DEATHS, PEOPLE = town()
MEN = np.array([people + 37 * row * (-1) ** row for row, people in enumerate(PEOPLE)])
WOMEN = np.array([people + 911 * row for row, people in enumerate(PEOPLE)])
TITLES = [[], [["Population by age and sex"]], [["Table 3", "Population", "", "2021"], []]]
UNITS = [["Thousands"], ["", "", "(1000)"], ["Unit", "in thousands"], ["Population, 10³"]]


def layout(draw):
    """The rows of a file of people, and the `cells` of its men."""
    unit = draw.choice([1, 1, 1000])
    columns = [("Males", MEN / unit), ("Females", WOMEN / unit)]
    extras = [
        ("Total", (MEN + WOMEN) / unit),
        ("Males, %", (100 * MEN / MEN.sum()).round(2)),
        ("Share", (100 * MEN / MEN.sum()).round(2)),
        ("Males per 100 females", (100 * MEN / WOMEN).round(1)),
        ("Sex ratio", (MEN / WOMEN).round(3)),
        ("Week", np.full(len(MEN), 26)),
    ]
    columns += draw.sample(extras, draw.randint(0, 2))
    draw.shuffle(columns)
    at = [name for name, _ in columns].index("Males") + 2
    prefix = draw.choice(["", "", "", "Q_", "zz "])
    block = [["Age", *(prefix + name for name, _ in columns)]]
    block += [[age, *(f"{v[row]:.10g}" for _, v in columns)] for row, age in enumerate(TOWN_LABELS)]
    above = [*draw.choice(TITLES), *([draw.choice(UNITS)] if unit > 1 else [])]
    first, last = len(above) + 2, len(above) + len(block)
    cells = f"ages=A{first}:A{last}; male={column_letters(at)}{first}:{column_letters(at)}{last}"
    if draw.random() < 0.3:
        end, row = column_letters(len(block)), len(above) + at
        cells = f"ages=B{first - 1}:{end}{first - 1}; male=B{row}:{end}{row}"
        block = [list(line) for line in zip(*block, strict=True)]
    elif draw.random() < 0.3:
        shares = [
            [age, f"{100 * m / MEN.sum():.2f}"] for age, m in zip(TOWN_LABELS, MEN, strict=True)
        ]
        block += [[], ["Per cent"], ["Age", "Males"], *shares]
    return [*above, *block], f"{cells}; unit={unit}"


@pytest.mark.parametrize("seed", [*range(120), 400, 797, 903, 1207])
def test_a_layout_is_read_right_or_refused(seed):
    rows, cells = layout(random.Random(seed))
    pd.DataFrame(rows).to_csv("people.csv", header=False, index=False)
    pd.DataFrame({"sex": "male", "age": TOWN_LABELS, "deaths": DEATHS}).to_csv(
        "deaths.csv", index=False
    )
    pointed = lt.read("deaths.csv", population="people.csv", population_cells=cells)
    np.testing.assert_allclose(pointed.population, MEN)
    try:
        found = lt.read("deaths.csv", population="people.csv")
    except lt.LifeTableError:
        return
    np.testing.assert_allclose(found.population, MEN, err_msg=str(rows[:6]))


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ("ages=A2:A20; deaths=B2-B20", "deaths=B2-B20 is not one row or one column"),
        ("ages=A2:A20; deaths=B2:C20", "deaths=B2:C20 is not one row"),
        ("ages=A2:A20; deaths=B2:B19", "deaths=B2:B19 has 18 cells, but ages=A2:A20 has 19"),
        ("ages=A2:A20; deaths=K2:K20", "deaths=K2:K20 lies outside the sheet"),
        ("ages=A2:A20; dead=B2:B20", "no key 'dead'"),
    ],
)
def test_a_bad_range_is_named(cells, said):
    data = write_counts("town.csv", *town())
    assert said in run("read", data, "--cells", f"{cells}; population=C2:C20", status=2).stderr


def test_men_are_kept_beside_a_total_with_fractional_counts():
    frame = pd.DataFrame(
        {
            "Age": TOWN_LABELS,
            "Total Population": MEN + WOMEN + 0.75,
            "Male": MEN + 0.5,
            "Female": WOMEN + 0.25,
        }
    )
    frame.to_csv("people.csv", index=False)
    pd.DataFrame({"Age": TOWN_LABELS, "Male": DEATHS, "Female": DEATHS}).to_csv(
        "deaths.csv", index=False
    )
    found = lt.read("deaths.csv", population="people.csv")
    np.testing.assert_allclose(found.population[found.sex == "male"], MEN + 0.5)


def test_numbered_columns_are_not_taken_for_ages():
    """As the WHO's Pop1 to Pop26, in which Pop1 is the total."""
    counts = [sum(PEOPLE), *PEOPLE, 9000, 4000, 1000, 300, 90, 0]
    Path("people.csv").write_text(
        "Country,Year,Sex,"
        + ",".join(f"Pop{n}" for n in range(1, 27))
        + "\n4045,2019,1,"
        + ",".join(map(str, counts))
    )
    said = run("read", "people.csv", "--holds", "population", status=2).stderr
    assert "--cells" in said or "--population-cells" in said


def test_date_sex_and_age_in_one_heading():
    headings = [f"2021_{sex}_{age}" for sex in ("male", "female") for age in TOWN_LABELS]
    pd.DataFrame([["Town", *MEN, *WOMEN]], columns=["area", *headings]).to_csv(
        "people.csv", index=False
    )
    pd.DataFrame({"area": "Town", "sex": "female", "age": TOWN_LABELS, "deaths": DEATHS}).to_csv(
        "deaths.csv", index=False
    )
    assert lt.read("deaths.csv", population="people.csv").population.tolist() == WOMEN.tolist()


def test_every_record_is_a_death_or_is_named():
    lines = [f"{'MF'[n % 2]},{'' if n % 50 == 7 else 40 + n % 55}" for n in range(1000)]
    Path("deaths.csv").write_text("\n".join(["sex,age", *lines]))
    with warnings.catch_warnings(action="ignore"):
        found = lt.read("deaths.csv", records=True, holds="deaths")
    assert found.deaths.sum() == 980
    assert "1,000 rows" in str(found.attrs) and "20 " in str(found.attrs)


@pytest.mark.parametrize(
    "end", ['INDIRECT("A3")', 'INDEX(INDIRECT("A1:A5"),3)', 'OFFSET(INDIRECT("A1"),2,0)']
)
def test_iferror_does_not_hide_a_range_that_ends_in_indirect(end):
    pd.DataFrame({"a": [1, 2, 3, 4, 5], "b": [f"=IFERROR(SUM(A1:{end}),0)", *[None] * 4]}).to_excel(
        "b.xlsx", header=False, index=False
    )
    assert "B1: not calculated" in lt.recalc("b.xlsx").failures[0]
