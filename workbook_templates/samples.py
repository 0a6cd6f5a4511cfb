"""The data that templates ship with: published figures, and a synthetic population."""

from pathlib import Path

import numpy as np
import pandas as pd

from workbook_templates.form import Block, Field
from workbook_templates.parts import SEXES

SYNTHETIC = "Synthetic data, not a real population"
SYNTHETIC_YEAR = 2025
BIRTHS = 55_000
AGES = list(range(106))
# Heligman-Pollard-like curves: infant level, accident hump, and the old-age logit at age 80.
_SHAPES = {"male": (0.0030, 0.00055, -2.65), "female": (0.0025, 0.00012, -3.15)}


def figures(name: str) -> pd.DataFrame:
    """A file from `data/`, whose README gives the credits."""
    return pd.read_csv(Path(__file__).parent / "data" / f"{name}.csv")


def synthetic_rates(sex: str) -> "np.ndarray[tuple[int], np.dtype[np.float64]]":
    infant, hump, level = _SHAPES[sex]
    x = np.array(AGES, dtype=float)
    childhood = infant / (1 + 9 * x) + 0.00005
    accidents = hump * np.exp(-4 * np.log((x + 0.5) / 24) ** 2)
    ageing = 1 / (1 + np.exp(-level - 0.105 * (x - 80) - 0.00018 * (x - 80) ** 2))
    return np.asarray(childhood + accidents + ageing)


def synthetic(
    sex: str, years: int = 1, births: int = BIRTHS
) -> tuple[list[list[float]], list[float]]:
    """Poisson deaths for each year, and the one population at risk of them."""
    rates = synthetic_rates(sex)
    x = np.array(AGES)
    cohorts = births * (1 + 0.15 * np.sin(x / 7))
    population = np.ceil(cohorts * np.exp(rates / 2 - np.cumsum(rates)))
    # RandomState's stream, unlike a Generator's, never changes between numpy versions.
    rng = np.random.RandomState(len(sex) + years)
    deaths = rng.poisson(rates * population, (years, len(x)))
    return deaths.astype(float).tolist(), population.tolist()


def blocks_by_sex(
    death_labels: list[str], population_labels: list[str], years: int = 1, births: int = BIRTHS
) -> list[Block]:
    """The ages, and each sex's deaths and population, with the synthetic counts as the example."""
    blocks = [Block("ages", "Age", [""], [AGES])]
    for sex, name in SEXES.items():
        deaths, population = synthetic(sex, years, births)
        blocks += [
            Block(f"deaths_{sex}", f"{name}: deaths", death_labels, deaths),
            Block(f"population_{sex}", f"{name}: population", population_labels, [population]),
        ]
    return blocks


def births_fields(births: int) -> list[Field]:
    return [Field(f"births_{sex}", f"Births, {sex}s", births) for sex in SEXES]


def period(years: int) -> str:
    return f"{SYNTHETIC_YEAR - years + 1}-{SYNTHETIC_YEAR}"
