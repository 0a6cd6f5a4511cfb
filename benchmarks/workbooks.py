"""`recalc`, on a template and on ordinary formulas."""

import sys
from collections.abc import Iterator
from pathlib import Path

import openpyxl

from benchmarks.measure import COMMAND, ROOT, Figure, in_turns, peak_megabytes, process

# A life table's row, as people write it. r is its own row, and p the one before.
FORMULAS = (
    "=B{r}/C{r}",
    "=D{r}/(1+0.5*D{r})",
    "=1-E{r}",
    "=IF(A{r}=0,100000,G{p}*F{p})",
    "=G{r}*E{r}",
    "=G{r}-H{r}/2",
    "=SUM(G{r}:I{r})",
    "=ROUND(J{r}/G{r},2)",
    "=EXP(-D{r})",
    "=VLOOKUP(A{r},$A$2:$C$101,2,FALSE)",
)


def figures(scratch: Path) -> Iterator[Figure]:
    recalc = COMMAND, "recalc", "-o", scratch / "out.xlsx"
    template, start, imports = in_turns(
        9,
        process(*recalc, ROOT / "workbook_templates" / "czso.xlsx"),
        process(COMMAND, "--help"),
        process(sys.executable, "-c", "import numpy, scipy.optimize, openpyxl"),
    )
    yield Figure("recalc of the CZSO template / imports", template, imports, 2)
    yield Figure("--help / imports", start, imports, 1)

    big, tenth = (_ordinary(scratch / f"{count}.xlsx", count) for count in (100_000, 10_000))
    profile = f"-env:UserInstallation={(scratch / 'profile').as_uri()}"
    convert = "soffice", profile, "--convert-to", "xlsx", "--outdir", scratch / "theirs", big
    ours, theirs, smaller = in_turns(
        3, process(*recalc, big), process(*convert), process(*recalc, tenth)
    )
    yield Figure("100,000 formulas / LibreOffice", ours, theirs, 3)
    yield Figure("100,000 formulas / 10,000", ours, smaller, 10)
    peaks = [peak_megabytes(*recalc, path) for path in (big, tenth)]
    yield Figure("100,000 formulas: memory / 10,000", peaks[0], peaks[1], 10, "MB")


def _ordinary(path: Path, count: int) -> Path:
    """Without stored results, so that LibreOffice too must calculate."""
    book = openpyxl.Workbook()
    book.worksheets[0].append(["age", "deaths", "population"])
    for row in range(2, count // len(FORMULAS) + 2):
        age = (row - 2) % 100
        formulas = [formula.format(r=row, p=row - 1) for formula in FORMULAS]
        book.worksheets[0].append([age, round(5 * 1.08**age) + row % 7, 50_000, *formulas])
    book.save(path)
    return path
