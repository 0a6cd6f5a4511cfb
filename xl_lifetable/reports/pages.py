"""How a sheet prints: on A4 at full size, with running titles and page numbers."""

import math

from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

A4 = 9
EMPTY_CELL = "AZ300"
LONGEST_TITLE = 110  # A whole header may have 255 characters.
# What the margins leave of a page: its width in a column's units, and its height in points.
PORTRAIT = (93, 735)
LANDSCAPE = (137, 488)
ROOMY_ROW = 12  # points
TIGHT_ROW = 10.25  # the least that 8 pt text needs
FIRST_ROW_HEIGHT = 13.5  # On each page, so that it stands clear of the rule above it.
ROOMY_UP_TO = 111  # rows


def set_up_page(sheet: Worksheet, *, landscape: bool) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize = A4
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins = PageMargins(0.5, 0.5, 0.75, 0.65, 0.4, 0.35)
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    assert sheet.oddHeader is not None and sheet.oddFooter is not None
    sheet.oddHeader.right.text = "&A"
    sheet.oddFooter.right.text = "&P / &N"


def leave_unprinted(sheet: Worksheet) -> None:
    """No program prints an empty page."""
    sheet.print_area = EMPTY_CELL


def running_title(sheet: Worksheet, title: str) -> None:
    assert sheet.oddHeader is not None
    sheet.oddHeader.left.text = title[:LONGEST_TITLE].replace("&", "&&")  # & starts a code.


def paginate(
    sheet: Worksheet, title: str, width: float, heading_height: float, rows: range
) -> None:
    """Share a table's rows evenly among the fewest pages. A wide one is turned, never shrunk."""
    running_title(sheet, title)
    if width > PORTRAIT[0]:
        sheet.page_setup.orientation = "landscape"
    if width > LANDSCAPE[0]:
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=False)
        sheet.print_title_cols = "A:A"
    _, room = LANDSCAPE if sheet.page_setup.orientation == "landscape" else PORTRAIT
    height = ROOMY_ROW if len(rows) <= ROOMY_UP_TO else TIGHT_ROW
    for row in rows:
        sheet.row_dimensions[row].height = height
    pages = math.ceil(len(rows) / ((room - heading_height - FIRST_ROW_HEIGHT) // height + 1))
    for first in rows[:: math.ceil(len(rows) / pages)]:
        sheet.row_dimensions[first].height = FIRST_ROW_HEIGHT
        if first > rows[0]:
            sheet.row_breaks.append(Break(first - 1))
