"""One known cube, written in random layouts, is read back exactly or refused."""

import itertools
import random
import warnings

import numpy as np
import openpyxl
import pytest

import xl_lifetable as lt
from tests.reading.exports import save

STARTS = [0, 1, *range(5, 86, 5)]
AGE_STYLES = [
    STARTS,
    ["0", "1-4", *(f"{x}-{x + 4}" for x in STARTS[2:-1]), "85+"],
    [
        "Under 1 year",
        "1 to 4 years",
        *(f"{x} to {x + 4} years" for x in STARTS[2:-1]),
        "85 years and over",
    ],
]
SEX_STYLES = [["Males", "Females"], ["men", "women"], ["männlich", "weiblich"]]
AREAS, YEARS = ["Northmere", "Isle of Man", "Vale 7"], [2018, 2019]
NAMES = {"age": "Age", "sex": "Sex", "year": "Year", "area": "Region"}
# Counts that look like years, and like ages, are among them.
CUBE = np.random.default_rng(0).choice(
    [*range(6), *range(1990, 2025), *range(100, 900, 7)], (19, 2, 2, 3)
)


class Layout:
    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.labels = {
            "age": rng.choice(AGE_STYLES),
            "sex": rng.choice(SEX_STYLES),
            "year": YEARS,
            "area": AREAS,
        }
        self.places = {"down": [], "across": [], "subheading": [], "sheet": []}
        for name in rng.sample(list(NAMES), 4):
            open_places = [p for p in self.places if p != "sheet" or not self.places[p]]
            place = rng.choice([*open_places, "down"]) if self.places["down"] else "down"
            self.places[place].append(name)
        self.order = {name: list(range(len(labels))) for name, labels in self.labels.items()}
        for name in ("age", "sex"):
            if rng.random() < 0.4:
                self.order[name].insert(rng.choice([0, 99]), None)
        self.once, self.keyed, self.named = (rng.random() < 0.5 for _ in range(3))
        self.repeats_header = rng.random() < 0.3

    def label(self, name, index):
        return "Total" if index is None else self.labels[name][index]

    def each(self, place):
        names = self.places[place]
        return [
            dict(zip(names, chosen, strict=True))
            for chosen in itertools.product(*(self.order[n] for n in names))
        ]

    def changed(self, now, before):
        """The labels that differ from the previous row's or column's, and all inner ones."""
        same = len(
            list(itertools.takewhile(lambda name: before and now[name] == before[name], now))
        )
        return [self.label(n, i) if at >= same else None for at, (n, i) in enumerate(now.items())]

    def header(self):
        columns = self.each("across")
        cells = [
            self.changed(now, before if self.once else None)
            for before, now in zip([None, *columns], columns, strict=False)
        ]
        rows = [list(row) for row in zip(*cells, strict=True)] or [["Value"]]
        stubs = [
            NAMES[name] if self.named or name == "age" else None for name in self.places["down"]
        ]
        return [[*([None] * len(stubs)), *row] for row in rows[:-1]] + [[*stubs, *rows[-1]]]

    def sheet(self, fixed):
        rows = [["Deaths by age, sex and region"], []] * self.rng.randint(0, 1)
        rows += [] if self.repeats_header else self.header()
        sections = self.each("subheading")
        for before, section in zip([None, *sections], sections, strict=False):
            texts = self.changed(section, before)
            rows += [
                [f"{NAMES[n]}: {t}" if self.keyed else t]
                for n, t in zip(section, texts, strict=True)
                if t is not None
            ]
            rows += self.header() if self.repeats_header else []
            lines = self.each("down")
            for above, line in zip([None, *lines], lines, strict=False):
                counts = (
                    self.count(fixed | section | line | column) for column in self.each("across")
                )
                rows.append([*self.changed(line, above if self.once else None), *counts])
            rows += [[]] * self.repeats_header
        return rows + [[], ["Source: an office, 2024"], ["1) Provisional."]] * self.rng.randint(
            0, 1
        )

    def count(self, at):
        return int(
            CUBE[tuple(slice(None) if at[name] is None else at[name] for name in NAMES)].sum()
        )

    def save(self):
        if not self.places["sheet"]:
            return save(self.sheet({}), self.rng.choice(["cube.csv", "cube.xlsx"]), ";")
        book = openpyxl.Workbook()
        book.active.title, book.active["A1"] = "Notes", "About these data"
        for fixed in self.each("sheet"):
            sheet = book.create_sheet(str(self.label(*next(iter(fixed.items())))))
            for row in self.sheet(fixed):
                sheet.append(row)
        book.save("cube.xlsx")
        return "cube.xlsx"


def is_read(seed):
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = lt.read(Layout(seed).save(), holds="deaths")
    except lt.LifeTableError:
        return False
    (area,) = set(frame) - {"year", "sex", "age", "n", "deaths"}
    frame = frame[frame.sex != "total"]
    expected = {
        (STARTS[a], ("male", "female")[s], YEARS[y], AREAS[r]): count
        for (a, s, y, r), count in np.ndenumerate(CUBE)
    }
    assert len(frame) == len(expected), seed
    assert frame.set_index(["age", "sex", "year", area]).deaths.to_dict() == expected, seed
    return True


@pytest.mark.parametrize("first", [0, 200])
def test_any_layout_gives_the_same_frame_or_is_refused(first):
    read = [is_read(seed) for seed in range(first, first + 200)]
    print(f"{np.mean(read):.1%} read")
    assert np.mean(read) >= 0.9
