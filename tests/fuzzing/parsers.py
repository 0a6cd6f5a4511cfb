"""Seeded damage to small inputs. A parser must give a result or our own error, and soon.

`python -m tests.fuzzing.parsers 10000 [NAME...]` tries so many on each parser, within 2 GB.
"""

import contextlib
import io
import random
import re
import signal
import sys
import tempfile
import traceback
import warnings
import zipfile
from functools import cache, partial
from pathlib import Path

import openpyxl

import xl_lifetable as lt
from tests.calc.examples import CELLS, EVERYDAY
from tests.support import TOWN_LABELS, attempt, town
from xl_lifetable.templates.calculating import calculate
from xl_lifetable.xlsx.workbook import Workbook

CASES = Path(__file__).parents[1] / "reading" / "cases"
SECONDS, BYTES = 20, 2 * 1024**3
ODD = [
    *"\"',;:=()[]{}<>&%#!$@+-*/.\t\n\0 ", "", "NaN", "null", "1e999", "-1", "0", "9" * 25, "²", "٣",
    "−", "\ufeff", "true", "[]", "{}", "Total", "2020", "85+", "XFD1048576", "A:A", "#N/A",
]  # fmt: skip


def damaged(text, rng):
    """Whole words and marks are changed, so that most of the structure stays."""
    parts = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(parts) + 1)
        if rng.random() < 0.3:  # The headings decide the most.
            at = min(at, rng.randrange(80))
        words = [index for index, part in enumerate(parts) if part.isalnum() and index >= at]
        if words and rng.random() < 0.6:  # This keeps XML and JSON well formed.
            parts[words[0]] = rng.choice([*filter(str.isalnum, ODD), parts[rng.choice(words)]])
            continue
        other = rng.randrange(len(parts) + 1)
        new = rng.choice([[rng.choice(ODD)], [rng.choice(ODD)], [], parts[other : other + 9]])
        parts[at : at + rng.choice([0, 1, 1, 1, 2, 12])] = new
    return "".join(parts[: rng.randrange(len(parts) + 1) if rng.random() < 0.03 else None])


def damaged_bytes(data, rng):
    if not data.startswith(b"PK\3\4"):
        return damaged(data.decode("latin-1"), rng).encode("latin-1", "xmlcharrefreplace")
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        names = [name for name in old.namelist() if not re.search("theme|docProps", name)]
        chosen = rng.choice(names + [name for name in names if "sheets/" in name] * 4)
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, damaged_bytes(part, rng) if name == chosen else part)
    return out.getvalue()


@cache
def samples(pattern):
    return [path.read_bytes() for path in sorted(CASES.glob(pattern)) if path.stat().st_size < 9000]


def data_file(pattern, rng):
    (path := Path("input")).write_bytes(damaged_bytes(rng.choice(samples(pattern)), rng))
    lt.read(path, holds=rng.choice([None, "deaths"]))


def records(rng):
    rows = [f"{i},M,{i + 1}.3.19{30 + 3 * i},2020-{i % 12 + 1:02}-15" for i in range(20)]
    text = damaged("\n".join(["id,sex,born,died", *rows]), rng)
    (path := Path("input")).write_text(text, encoding="utf-8")
    lt.read(path, records=True)


@cache
def printed():
    return lt.life_table(*town()).to_frame().round(5).to_csv(index=False)


def publication(rng):
    (path := Path("input")).write_text(damaged(printed(), rng), encoding="utf-8")
    lt.audit(path)


@cache
def workbook_of(*formulas):
    book = openpyxl.Workbook()
    for column, values in CELLS.items():
        for row, value in enumerate(values, 1):
            book.active[f"{column}{row}"] = value
    for row, text in enumerate(formulas, 20):
        book.active[f"H{row}"] = f"={text}"
    book.save(out := io.BytesIO())
    return out.getvalue()


def formula(rng):
    book = Workbook(workbook_of(), "input")
    text = damaged(rng.choice(EVERYDAY), rng)
    book.sheets["Sheet"].write_formula((20, 8), re.sub(r"[\0]", "", text))
    calculate(Workbook(book.to_bytes(), "input"))


def workbook(rng):
    Path("input.xlsx").write_bytes(damaged_bytes(workbook_of(*EVERYDAY[:9]), rng))
    lt.recalc("input.xlsx")


def cells(rng):
    """Age labels, numbers as text, and the line of options."""
    _, deaths, people = town()
    given = [list(TOWN_LABELS), [f"{d:,}" for d in deaths], [f"{p:,}.5" for p in people]]
    options = "a0=0,17; ax=0.1 1.5; fit_ages=70-90; closing=kannisto; columns=age ex"
    if rng.random() < 0.4:
        options = damaged(options, rng)
    else:
        column, row = rng.choice(given), rng.randrange(len(deaths))
        column[row] = damaged(column[row], rng)
    result = attempt("LT_TABLE", *given, "standard", "male", options)
    assert "unexpected" not in getattr(result, "cause", ""), (given, options, result.cause)


PARSERS = {
    "text": partial(data_file, "*/d*.csv"),
    "html": partial(data_file, "*/*.html"),
    "xml": partial(data_file, "format_xml*/population.xls"),
    "pc-axis": partial(data_file, "*/*.px"),
    "json-stat": partial(data_file, "*/data.json"),
    "xlsx": partial(data_file, "*/*.xlsx"),
    **{parser.__name__: parser for parser in (records, publication, formula, workbook, cells)},
}


def _too_slow(*_):
    raise KeyboardInterrupt  # No `except Exception` may swallow it.


def faults(name, count):
    """Each seed that ended in a traceback or took too long, with how it ended."""
    found = {}
    signal.signal(signal.SIGVTALRM, _too_slow)
    for seed in range(count):
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
        try:
            with contextlib.suppress(lt.LifeTableError), warnings.catch_warnings(action="ignore"):
                PARSERS[name](random.Random(seed))
        except BaseException as error:
            found[seed] = "".join(traceback.format_exception(error, limit=-2, chain=False))
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return found


if __name__ == "__main__":
    import resource

    resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        total = 0
        for name in sys.argv[2:] or PARSERS:
            found = faults(name, int(sys.argv[1]))
            total += len(found)
            print(f"{name}: {len(found)} faults in {sys.argv[1]} inputs", flush=True)
            for seed, text in {t.split("\n")[-4]: (s, t) for s, t in found.items()}.values():
                print(f"Seed {seed}: {text}", flush=True)
    sys.exit(bool(total))
