"""Sound calls of the worksheet functions, on synthetic populations of many kinds."""

import numpy as np

import xl_lifetable as lt
from tests.support import TOWN_LABELS, counted, stationary, town

ABRIDGED = town()[0]


def labelled(counts):
    return [*counts[0][:-1], f"{counts[0][-1]}+"], *counts[1:]


COUNTRY, CITY, VILLAGE = counted(60_000), counted(2500, last=95), counted(150, last=100)
REGION, DISTRICT = counted(30_000, starts=ABRIDGED), counted(700, starts=ABRIDGED)
HISTORIC = counted(9000, starts=ABRIDGED, children=25)
WIDE = counted(8000, starts=[0, 1, *range(5, 86, 10)])


def columns(counts, *keys):
    table = lt.life_table(*labelled(counts))
    return [getattr(table, key).tolist() for key in keys]


def _table(counts, method="", options=""):
    return "LT_TABLE", *counts, method, "male", options


def _of_table(counts):
    """The analyses of its life table, and tables from its rates."""
    ages, deaths, _ = counts
    mx, qx, ax, lx, nLx = columns(counts, "mx", "qx", "ax", "lx", "nLx")
    healthy = [0.97 - 0.6 * (age / 100) ** 2 for age in ages]
    cause = [round(count * (0.1 + age / 400)) for age, count in zip(ages, deaths, strict=True)]
    fewer = [round(0.8 * count) for count in deaths]
    other = columns((ages, fewer, counts[2]), "lx", "nLx")
    own, theirs = (
        [["one", "rest"], *([count // 3, count - count // 3] for count in column)]
        for column in (deaths, fewer)
    )
    return {
        "mx": ("LT_FROM_MX", ages, mx),
        "mx opened": ("LT_FROM_MX", [*ages[:-1], f"{ages[-1]}-99"], mx, ax, "", "open_age=80"),
        "mx closed": ("LT_FROM_MX", ages, mx, "", "female", "closing=kannisto"),
        "qx": ("LT_FROM_QX", ages, qx, ax),
        "qx closed": ("LT_FROM_QX", ages, qx, "", "male", "closing=kannisto"),
        "spread": ("LT_SPREAD", ages, lx, nLx),
        "survivorship": ("LT_SURVIVORSHIP", ages, nLx, 60, 70, 5),
        "healthy": ("LT_HEALTHY", ages, lx, nLx, healthy, [300] * len(ages), deaths),
        "deleted": ("LT_DELETE_CAUSE", ages, lx, nLx, deaths, cause),
        "causes": ("LT_DECOMPOSE_CAUSES", ages, lx, nLx, own, *other, theirs),
    }


CALLS = {
    "country": _table(COUNTRY, "", "q0=0.003"),
    "city": _table(CITY, "", "q0=births; births=2600; confidence=0.95"),
    "village": _table(VILLAGE),
    "region": _table(REGION),
    "district": _table((TOWN_LABELS, *DISTRICT[1:]), "", "qx=exponential; open_width=5"),
    "historic": _table(HISTORIC, "", "a0=andreev-kingkade"),
    "wide": _table(WIDE),
    "closed": _table(REGION, "", "closing=kannisto"),
    "moving": _table(CITY, "", "smoothing=moving-7; model=king-hardy"),
    "kannisto": _table(CITY, "", "model=kannisto; kannisto=converged"),
    "king": _table(COUNTRY, "king"),
    "cso": _table(CITY, "cso", "knots=3 12 22 50"),
    "czso": _table(CITY, "czso", "kannisto=converged"),
    "ons": _table(COUNTRY, "ons"),
    "eurostat": _table(CITY, "eurostat"),
    "period-cohort": _table(CITY, "period-cohort", "births=2500"),
    "hmd": ("HMD_TABLE", *COUNTRY, *counted(61_000)[1:], "total"),
    "topals": ("TOPALS_TABLE", *DISTRICT, np.divide(*stationary()[1:]).tolist()),
    "ungrouped": ("LT_UNGROUP", *REGION),
    **{f"region {name}": call for name, call in _of_table(REGION).items() if name != "qx closed"},
    "city mx opened": _of_table(CITY)["mx opened"],
    **{f"short {name}": call for name, call in _of_table(counted(40_000, last=85)).items()},
}
