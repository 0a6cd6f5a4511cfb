"""Synthetic counts of several areas, years and sexes, and what is printed from them."""

from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from tests.support import run, town


def counts(
    areas=("North", "South"),
    years=(2022, 2023, 2024),
    sexes=("male", "female"),
    name="synthetic.csv",
):
    """Mortality falls in the North in 2024."""
    random = np.random.RandomState(4)
    ages, deaths, people = town()
    frames = []
    for area, year, sex in product(areas, years, sexes):
        level = (1.3 if sex == "male" else 1) * (0.85 if (area, year) == ("North", 2024) else 1)
        labels = {"area": area, "year": year, "sex": sex, "age": ages}
        drawn = random.poisson(np.multiply(deaths, level))
        frames.append(pd.DataFrame(labels | {"population": people, "deaths": drawn}))
    pd.concat(frames).to_csv(name, index=False)
    return name


def rows(book, sheet):
    return [[c for c in row if c is not None] for row in openpyxl.load_workbook(book)[sheet].values]


def own_words(old, new):
    run("new", "words", "-o", "words.toml")
    Path("words.toml").write_text(Path("words.toml").read_text("utf-8").replace(old, new), "utf-8")
    return "--language", "words.toml"
