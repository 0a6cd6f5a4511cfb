"""examples/synthetic_series.xlsx: a sheet for each period, of an office that does not exist.

It prints no counts. examples/synthetic_rates.csv has that office's qx for its next period.
"""

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill

from workbook_templates.samples import SYNTHETIC, synthetic_rates
from xl_lifetable.core.arrays import Floats
from xl_lifetable.reports.drawing import to_bytes

FIRST_YEARS = (2022, 2021, 2020)
NEXT_YEAR = 2023
OPEN_AGE = 100
RADIX = 100_000
YEARLY_FALL = 0.015
A0 = {"male": 0.13, "female": 0.15}
LAST_EX = {"male": 1.9, "female": 2.2}
HEADINGS = ("qx", "lx", "dx", "Lx", "ex")
DECIMALS = (6, 0, 0, 0, 2)


def build() -> bytes:
    book = Workbook()
    book.worksheets[0].title = "Contents"
    for line in ("Life tables for Eastland", SYNTHETIC, "Latest period: 2022 to 2024"):
        book.worksheets[0].append([line])
    for first in FIRST_YEARS:
        sheet = book.create_sheet(f"{first}-{first + 2}")
        sheet.append([f"Life tables, Eastland, {first}/{(first + 2) % 100}"])
        sheet.append([SYNTHETIC])
        sheet.append([None, "Males", *[None] * 4, "Females"])
        sheet.append(["Age", *HEADINGS, *HEADINGS])
        columns = [column for sex in A0 for column in _table(sex, first)]
        ages = [*range(OPEN_AGE), f"{OPEN_AGE}+"]
        for age, figures in zip(ages, np.transpose(columns).tolist(), strict=True):
            sheet.append([age, *map(round, figures, DECIMALS * 2)])
            for cell, places in zip(sheet[sheet.max_row], (0, *DECIMALS * 2), strict=True):
                cell.number_format = f"0.{'0' * places}" if places else "#,##0"
                cell.alignment = Alignment("right")
        sheet["A1"].font = Font("Calibri", size=14, bold=True)
        sheet.row_dimensions[1].height = 22
        for cell in (*sheet[3], *sheet[4]):
            cell.font = Font("Calibri", bold=True, color="FFFFFF")
            cell.alignment = Alignment("right")
            cell.fill = PatternFill("solid", fgColor="1F4E79")
            sheet.column_dimensions[cell.coordinate[0]].width = 10
        sheet.print_title_rows = "1:4"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0
    return to_bytes(book)


def next_rates() -> str:
    lines = ["period,source,sex,age,qx,a0,closing"]
    for sex in A0:
        for age, qx in enumerate(_qx(sex, NEXT_YEAR).tolist()):
            period = f"{NEXT_YEAR}-{NEXT_YEAR + 2}"
            lines.append(f"{period},Synthetic data,{sex},{age},{qx:.8f},{A0[sex]},{LAST_EX[sex]}")
    return "\n".join(lines) + "\n"


def _qx(sex: str, first: int) -> Floats:
    rates = np.array(synthetic_rates(sex))[:OPEN_AGE] * (1 - YEARLY_FALL) ** (first - NEXT_YEAR)
    return np.append(1 - np.exp(-rates), 1)


def _table(sex: str, first: int) -> list[Floats]:
    qx = _qx(sex, first)
    lx = RADIX * np.cumprod(np.append(1, 1 - qx[:-1]))
    dx = lx * qx
    nLx = lx - dx + np.array([A0[sex], *[0.5] * (OPEN_AGE - 1), LAST_EX[sex]]) * dx
    return [qx, lx, dx, nLx, np.cumsum(nLx[::-1])[::-1] / lx]
