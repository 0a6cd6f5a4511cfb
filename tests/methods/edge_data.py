"""Synthetic counts that can be bent to any edge, and calls that take them."""

import numpy as np

import xl_lifetable as lt
from tests.support import stationary, town

AGES, DEATHS, PEOPLE = town()
TOWN = lt.life_table(AGES, DEATHS, PEOPLE)
SINGLE, DYING, LIVING = stationary(200_000)
UP_TO_116 = [np.append(v, v[-1] * 0.5 ** np.arange(1, 12)) for v in (DYING, LIVING)]
RATES = DYING / LIVING
QX = RATES / (1 + RATES / 2)
TABLE = AGES, TOWN.lx, TOWN.nLx
SHARE = np.linspace(0.95, 0.5, 19)


def with_value(values, row, value):
    return [value if at == row % len(values) else own for at, own in enumerate(values)]


def closed_at(last):
    return [*range(last), f"{last}-{last}"], DYING[: last + 1], LIVING[: last + 1]


def open_at(last):
    merged = (np.add.reduceat(values, range(last + 1)) for values in (DYING, LIVING))
    return [*range(last), f"{last}+"], *merged


def from_qx(last, options="", end=None, ax=0.5):
    return "LT_FROM_QX", range(last + 1), [*QX[:last], end or QX[last]], ax, "", options


def held_from(last):
    ages = [*range(last), f"{last}-{last}"]
    return "LT_FROM_MX", ages, RATES[: last + 1], "", "", "open_age=85"


def grouped_up_to(last):
    starts = [0, 1, *range(5, last + 1, 5)]
    return starts, *(np.add.reduceat(values, starts) for values in UP_TO_116)


def single_up_to(last):
    return [*range(last), f"{last}+"], *(values[: last + 1] for values in UP_TO_116)


def table(counts, method="", options=""):
    return "LT_TABLE", *counts, method, "male", options


def topals(standard=RATES, deaths=DEATHS, people=PEOPLE, ages=AGES):
    return "TOPALS_TABLE", ages, deaths, people, standard


def causes(first, second=None):
    columns = [
        [list(row) for row in zip(*given, strict=True)] for given in (first, second or first)
    ]
    return "LT_DECOMPOSE_CAUSES", *TABLE, columns[0], TOWN.lx, TOWN.nLx, columns[1]


def cause(name, share=0.5):
    return [name, *(share * deaths for deaths in DEATHS)]


def none_dying(rows):
    return SINGLE, np.where(np.isin(SINGLE, rows), 0, DYING), LIVING
