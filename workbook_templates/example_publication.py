"""examples/synthetic_publication.xlsx: last year's table of an office that does not exist.

Its arithmetic is written out here, so that `match` has something to find that we did not make.
"""

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill

from workbook_templates.samples import SYNTHETIC, SYNTHETIC_YEAR, synthetic
from xl_lifetable.reports.drawing import to_bytes

OPEN_AGE = 100
A0 = 0.13
RADIX = 100_000
HEADINGS = ("Edad", "Defunciones", "Población", "q(x)", "l(x)", "d(x)", "L(x)", "T(x)", "e(x)")
FORMATS = ("0", "#,##0", "#,##0", "0.000000", *["#,##0"] * 4, "0.00")


def build() -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Hombres"
    for row in (["Tabla de mortalidad, hombres"], [SYNTHETIC_YEAR - 1], [SYNTHETIC], HEADINGS):
        sheet.append(row)
    sheet["A1"].font = Font("Calibri", size=14, bold=True)
    sheet["A2"].font = Font("Calibri", bold=True)
    sheet["A2"].alignment = Alignment("left")
    sheet.row_dimensions[1].height = 22
    for cell in sheet[4]:
        cell.font = Font("Calibri", bold=True, color="FFFFFF")
        cell.alignment = Alignment("right")
        cell.fill = PatternFill("solid", fgColor="7B2D3B")
        sheet.column_dimensions[cell.coordinate[0]].width = 12
    for values in _rows():
        sheet.append(values)
        for cell, form in zip(sheet[sheet.max_row], FORMATS, strict=True):
            cell.number_format = form
            cell.alignment = Alignment("right")
    sheet.print_title_rows = "1:4"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
    sheet.page_setup.fitToHeight = 0
    return to_bytes(book)


def _rows() -> list[list[object]]:
    years, people = synthetic("male", years=2)
    deaths, population = (np.add.reduceat(c, range(OPEN_AGE + 1)) for c in (years[0], people))
    mx = deaths / population
    qx = np.append(1 - np.exp(-mx[:-1]), 1)
    lx = RADIX * np.cumprod(np.append(1, 1 - qx[:-1]))
    dx = lx * qx
    nLx = lx - dx + np.array([A0, *[0.5] * (OPEN_AGE - 1), 1 / mx[-1]]) * dx
    Tx = np.cumsum(nLx[::-1])[::-1]
    figures = np.column_stack([deaths, population, qx, lx, dx, nLx, Tx, Tx / lx])
    ages = [*range(OPEN_AGE), f"{OPEN_AGE} y más"]
    return [[age, *row] for age, row in zip(ages, figures.tolist(), strict=True)]
