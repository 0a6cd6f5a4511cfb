"""Helpers that many tests share."""

import io
import json
import subprocess
import time
from functools import cache
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from click.testing import CliRunner

from workbook_templates import samples
from xl_lifetable.cli import main
from xl_lifetable.functions import FUNCTIONS
from xl_lifetable.xlsx.values import CellError

ROOT = Path(__file__).parents[1]
OUTSIDE = ROOT.parent / "shared" / "data" / "outside"
TEMPLATES = ROOT / "workbook_templates"
VALIDATOR = ROOT / "node_modules" / ".bin" / "ooxml-validator"
# As on a processor of 2008, without AVX.
OLDER_PROCESSOR = {
    "OPENBLAS_CORETYPE": "Nehalem",
    "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR",
}

figures = samples.figures


def austria():
    data = figures("austria_1992_males")
    return [data[key].tolist() for key in ("age", "deaths", "population")]


def synthetic(sex="male"):
    deaths, population = samples.synthetic(sex)
    return np.arange(106), np.array(deaths[0]), np.array(population)


@cache
def hmd(name):
    return pd.read_csv(OUTSIDE / "hmd" / f"{name}.txt", sep=r"\s+", skiprows=2, na_values=".")


def hmd_counts(country, first, last, sex):
    """Ages, and deaths and exposures with a column for each year."""
    frames = hmd(f"{country}.Deaths_1x1"), hmd(f"{country}.Exposures_1x1")
    counts = [f[f.Year.between(first, last)][sex].to_numpy().reshape(-1, 111).T for f in frames]
    return frames[0].Age[:111].tolist(), *counts


def down(values):
    return [[value] for value in (values.tolist() if hasattr(values, "tolist") else values)]


def attempt(name, *arguments):
    """Call a worksheet function, with flat sequences as columns."""

    def as_cells(value):
        if isinstance(value, str) or not np.iterable(value):
            return value
        rows = value.tolist() if hasattr(value, "tolist") else list(value)
        return rows if isinstance(rows[0], list) else down(rows)

    return FUNCTIONS[name](*map(as_cells, arguments))


def call(name, *arguments):
    """One value, a flat column, or rows."""
    rows = attempt(name, *arguments)
    assert not isinstance(rows, CellError), rows.cause
    if len(rows[0]) > 1:
        return rows
    return [row[0] for row in rows] if len(rows) > 1 else rows[0][0]


def failure(name, *arguments):
    error = attempt(name, *arguments)
    assert isinstance(error, CellError), error
    assert "unexpected" not in error.cause
    return f"{error.code} {error.cause}"


def frame_of(rows):
    return pd.DataFrame(rows[1:], columns=rows[0])


def run(*words, status=0):
    result = CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def table(*words, status=0):
    output = run("table", *words, status=status).stdout
    return pd.read_csv(io.StringIO(output))


def named(path, name):
    """The stored values of a defined name, as a flat list."""
    book = openpyxl.load_workbook(path, data_only=True)
    sheet, address = next(book.defined_names[name].destinations)
    cells = book[sheet][address]
    return [c.value for row in cells for c in row] if isinstance(cells, tuple) else [cells.value]


def edit(path, name, values):
    """Type values into a named input, as a user would, leaving the stored results as they are."""
    from xl_lifetable.templates.inputs import named_inputs
    from xl_lifetable.xlsx.workbook import Workbook

    book = Workbook(Path(path).read_bytes(), "edited")
    target = next(found for found in named_inputs(book) if found.name == name)
    for row, value in values.items() if isinstance(values, dict) else enumerate(values):
        target.sheet.write((target.area.top + row, target.area.left), value)
    Path(path).write_bytes(book.to_bytes())


def write_counts(path, ages, deaths, population, **more):
    pd.DataFrame({**more, "age": ages, "deaths": deaths, "population": population}).to_csv(
        path, index=False
    )
    return path


def close(actual, expected, within=0.0, relative=0.0):
    np.testing.assert_allclose(
        np.asarray(actual, float), np.asarray(expected, float), atol=within, rtol=relative
    )


def said(life_table):
    return " ".join(life_table.notes)


def town():
    """A made-up abridged population: ages, deaths and people."""
    deaths = [30, 6, 4, 5, 12, 16, 20, 26, 38, 60, 100, 160, 250, 380, 580, 880, 1300, 1800, 4000]
    people = [10000, 40000, *[50000] * 10, 48000, 46000, 44000, 40000, 35000, 27000, 25000]
    return [0, 1, *range(5, 90, 5)], deaths, people


TOWN_LABELS = ["0", "1-4", *(f"{x}-{x + 4}" for x in range(5, 85, 5)), "85+"]


def stationary(births=20_000):
    """Made-up single ages to 105, without noise."""
    rates = np.append(0.003, 0.0002 + 1 / (1 + np.exp(12 - 0.115 * np.arange(1, 106))))
    people = births * np.exp(rates - np.cumsum(rates))
    return np.arange(106), rates * people, people


def counted(births, *, last=105, starts=None, children=1):
    """Ages, deaths with Poisson noise, and people. `children` multiplies their death rates."""
    ages, deaths, people = stationary(births)
    deaths = deaths * (1 + (children - 1) * np.exp(-ages / 12))
    deaths = np.random.RandomState(births).poisson(deaths)  # Its stream is the same in any numpy.
    starts = starts or range(last + 1)
    return [*starts], *(np.add.reduceat(v, starts).tolist() for v in (deaths, people.round()))


def as_cells(values):
    """A table's column as a sheet holds it."""
    return ["" if value != value else value for value in np.asarray(values).tolist()]


def explained(name, *arguments):
    return call("LT_EXPLAIN", name, *arguments)


def rounded(values, decimals):
    """Halves go up, as offices print them."""
    return np.floor(np.asarray(values, float) * 10.0**decimals + 0.5 + 1e-9) / 10.0**decimals


def soon(holds, seconds=60):
    for _ in range(10 * seconds):
        if holds():
            return True
        time.sleep(0.1)
    return False


class Landscape:
    """A point for the Newton search. `shape` gives the score, gradient and Hessian at any place."""

    def __init__(self, shape, place, steps=None):
        self.shape, self.place, self.steps = (
            shape,
            np.array(place, float),
            [] if steps is None else steps,
        )
        self.score = float(shape(self.place)[0])

    def dispersion(self):
        return 1.0

    def moved(self, step):
        self.steps.append(step.tolist())
        return Landscape(self.shape, self.place + step, self.steps)

    def derivatives(self):
        return tuple(np.array(part, float) for part in self.shape(self.place)[1:])


def validation_errors(path):
    from tests.conftest import require

    require(VALIDATOR.exists(), "needs the Open XML validator; see .ci/run")
    report = json.loads(subprocess.run([VALIDATOR, path], capture_output=True, text=True).stdout)
    return {error["description"] for error in report["errors"]}


def assert_valid(path, like=None):
    """By Microsoft's Open XML SDK. `like` is its origin, which may have faults of its own."""
    assert validation_errors(path) <= (validation_errors(like) if like else set())
