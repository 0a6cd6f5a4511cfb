"""One set of counts, to save in many forms and read back."""

from pathlib import Path

import openpyxl

import xl_lifetable as lt
from tests.support import austria, close, run, table

AGES, DEATHS, PEOPLE = austria()
LABELS = ["0", "1-4", *(f"{age}-{age + 4}" for age in AGES[2:-1]), "85+"]
ROWS = [list(row) for row in zip(LABELS, DEATHS, PEOPLE, strict=True)]
PAIRS = list(zip(LABELS, DEATHS, strict=True))
HEADER = ["age", "deaths", "population"]
EX = lt.life_table(AGES, DEATHS, PEOPLE, sex="male").ex


def save(rows, name="data.csv", separator=",", encoding="utf-8", newline="\n"):
    if name.endswith(".xlsx"):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(name)
    else:
        lines = (separator.join("" if cell is None else str(cell) for cell in row) for row in rows)
        Path(name).write_bytes(newline.join(lines).encode(encoding))
    return name


def same(*words):
    close(table(*words, "--sex", "male").ex, EX, relative=1e-12)


def refused(*words, status=2):
    return run("table", *words, status=status).stderr
