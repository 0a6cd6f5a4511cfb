"""`match` and `audit`, on published workbooks."""

from collections.abc import Iterator
from pathlib import Path

import openpyxl

from benchmarks.fits import PEERS
from benchmarks.measure import COMMAND, Figure, in_turns, process

OUTSIDE = PEERS.parent


def figures(scratch: Path) -> Iterator[Figure]:
    for name, path, method in (
        ("CZSO 2019", OUTSIDE / "czso/UT_Kannisto_2019M.xlsx", "czso"),
        ("CZSO 2011", OUTSIDE / "published/czso_2011_men.xlsx", "czso-king-hardy"),
    ):
        table = process(COMMAND, "table", path, "--method", method)
        ours, baseline = in_turns(5, process(COMMAND, "match", path), table)
        yield Figure(f"match of {name} / table", ours, baseline, 2)
    many, few = (process(COMMAND, "audit", _copies(scratch, count)) for count in (300, 30))
    ours, baseline = in_turns(3, many, few)
    yield Figure("audit of 300 tables / 30", ours, baseline, 10)


def _copies(scratch: Path, count: int) -> Path:
    book = openpyxl.load_workbook(OUTSIDE / "published/czso_2011_men.xlsx")
    for _ in range(count - 1):
        book.copy_worksheet(book.worksheets[0])
    book.save(path := scratch / f"{count}.xlsx")
    return path
