"""A whole series: e0, e65 and a status for each year, sex and area in one long block."""

from itertools import product

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates import charts, samples
from workbook_templates.charts import Curve
from workbook_templates.input_sheet import NO_ADD_IN, NOT_CALCULATED
from workbook_templates.parts import (
    HINT_FONT,
    SEXES,
    array,
    block,
    calculated,
    colour_when,
    define,
    formats,
    fresh,
    headings,
    hidden_sheet,
    input_cell,
    offer,
    paragraph,
    print_without_status,
    protect,
    put_title,
    status_cell,
    titled,
    widths,
)
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reports.drawing import (
    BOLD_FONT,
    TABLE_FONT,
    cell_at,
    new_sheet,
    new_workbook,
    put,
)
from xl_lifetable.reports.pages import leave_unprinted, paginate
from xl_lifetable.templates.values_only import NOTICE_NAME

HEADINGS = ("year", "sex", "area", "age", "deaths", "population")
RESULTS = ("year", "sex", "area", "e0", "e65", "status")
HEADING_ROW = 6
ROWS = 50_000
TABLES = 500
TOP = 5
LONGEST_STATUS = 120  # characters
EXAMPLE_YEARS = range(2016, 2026)
SHORT_YEAR = 2021
_AS_ARRAY = "{" + ",".join(f'"{heading}"' for heading in HEADINGS) + "}"
_ALL_BELOW = f"Input!$A${HEADING_ROW}:$H${2 * ROWS}"
# In Calc 25.2, text from one of our arrays equals no other text until & has copied it.
_FAULTS = {
    f'INDEX(found,1,{len(RESULTS)})&""<>"status"': "Summary has no columns for these options. "
    "Remove confidence and header.",
    f'INDEX(found,{TABLES + 2},{len(RESULTS)})&""<>""': f"There is room for {TABLES} tables. "
    "Give fewer, or use LT_SUMMARY in a sheet of your own.",
    f"COUNTA({_ALL_BELOW})>COUNTA(series_data)": f"Input takes {ROWS:,} rows of six columns, and "
    "there is data beyond them. Remove it.",
    f"SUM(1*(INDEX(series_data,1,0)={_AS_ARRAY}))<>{len(HEADINGS)}": "The headings on Input were "
    "changed. Undo that.",
}


def build() -> Workbook:
    book = new_workbook()
    book.defined_names["lt_method"] = DefinedName("lt_method", attr_text='"standard"')
    _input(new_sheet(book, "Input", landscape=True))
    _summary(new_sheet(book, "Summary", landscape=True))
    _chart(new_sheet(book, "Chart", landscape=True))
    _example(new_sheet(book, "Example"))
    _used(hidden_sheet(book, "Used"))
    for hidden in [sheet for sheet in book if sheet.sheet_state == "hidden"]:
        book.move_sheet(hidden, len(book.worksheets))
    protect(book)
    return book


def _input(sheet: Worksheet) -> None:
    """Every range that is read starts at a locked cell, so Cut cannot move it."""
    put_title(sheet, "Life expectancy for a whole series")
    widths(sheet, [12, 16, 24, 12, 12, 12, 12, 12])
    paragraph(
        sheet,
        2,
        1,
        8,
        "Paste values into the yellow cells, with a row for each year, sex, area and age.",
    )
    define(sheet, NOTICE_NAME, "A2")
    for column, label in ((1, "Method"), (3, "Options")):
        put(sheet, 3, column, label, BOLD_FONT).alignment = Alignment(
            "right" if column > 1 else "left"
        )
        input_cell(sheet, 3, column + 1).alignment = Alignment("left", shrink_to_fit=True)
    put(sheet, 3, 5, " As in open_age=90. Blank: the defaults.", HINT_FONT)
    offer(sheet, "B3", [name for name, method in METHODS.items() if not method.needs_standard])
    define(sheet, "series_settings", "A3:E3")
    found = f'IF(ISERROR({fresh("check")}),"{NOT_CALCULATED}",check)'
    status_cell(sheet, "A4:H4", f'IF(ISERROR(LT_VERSION()),"{NO_ADD_IN}",{found})')
    sheet.row_dimensions[4].height = 38
    define(sheet, "status", "A4")
    paragraph(
        sheet,
        5,
        1,
        8,
        "Leave year, sex or area empty if you have only one. The results are on Summary.",
    )
    headings(sheet, HEADING_ROW, 1, HEADINGS)
    for column in range(1, len(HEADINGS) + 1):  # Styling whole columns keeps the file small.
        first = input_cell(sheet, HEADING_ROW + 1, column)
        sheet.column_dimensions[first.column_letter]._style = first._style  # type: ignore[attr-defined]
        for row in range(1, HEADING_ROW):
            cell_at(sheet, row, column).number_format = (
                "@" if (row, column) == (3, 4) else "General"
            )
            if not cell_at(sheet, row, column).has_style:
                cell_at(sheet, row, column).font = HINT_FONT
    define(sheet, "series_data", block(HEADING_ROW, 1, ROWS + 1, len(HEADINGS)))
    sheet.freeze_panes = f"A{HEADING_ROW + 1}"
    sheet.print_area = "A1:H5"


def _used(sheet: Worksheet) -> None:
    settings = 'INDEX(series_settings,1,2)&"",INDEX(series_settings,1,4)&""'

    def for_the_data(start: str) -> str:
        return f"IF(has_counts,{start}series_data,{settings}),{start}example_data))"

    plain = {
        "has_counts": f"1*(COUNTA(series_data)>{len(HEADINGS)})",
        "used_year": '""',
        "used_area": f'IF(has_counts,"","{samples.SYNTHETIC}")',
    }
    check = for_the_data('LT_EXPLAIN("LT_SUMMARY",')
    example = "EXAMPLE: Input is empty, so the results are those of synthetic data. "
    check = f'IF(has_counts,"","{example}")&{check}'
    for test, remedy in _FAULTS.items():
        check = f'IF(IFERROR({test},FALSE),"ERROR: {remedy}",{check})'
    for row, (name, formula) in enumerate(plain.items(), 1):
        sheet[block(row, 1)] = f"={formula}"
        define(sheet, name, block(row, 1))
    calculated(sheet, 4, 1, check)
    define(sheet, "check", "A4")
    address = block(1, 3, TABLES + 2, len(RESULTS))
    array(sheet, address, for_the_data("LT_SUMMARY("))
    define(sheet, "found", address)
    define(sheet, "found_tables", block(2, 3, TABLES, len(RESULTS) - 1))
    define(sheet, "found_status", block(2, 2 + len(RESULTS), TABLES))


def _summary(sheet: Worksheet) -> None:
    widths(sheet, [8, 8, 20, 7, 7, 84])
    titled(sheet, "Life expectancy at birth and at age 65", len(RESULTS))
    headings(sheet, TOP - 1, 1, RESULTS)
    cells = formats(sheet, TOP, 1, TABLES, ["General"] * 3 + ["0.00", "0.00", "General"])
    _results(sheet)
    for column, key in enumerate(RESULTS, 1):
        define(sheet, f"summary_{key}", block(TOP, column, TABLES))
        for row in range(TOP, TOP + TABLES):
            cell = cell_at(sheet, row, column)
            side = "right" if key[0] == "e" else "left"
            cell.font = TABLE_FONT
            cell.alignment = Alignment(side, indent=1)
    for word, colour in (("ERROR", "FFC7CE"), ("WARNI", "FFD966")):
        colour_when(sheet, cells, f'LEFT($F{TOP},5)="{word}"', colour)
    sheet.freeze_panes = f"A{TOP}"
    sheet.print_title_rows = f"1:{TOP - 1}"
    # By this name, only the pages in use are printed.
    define(sheet, "table_ex", block(TOP, 4, TABLES))
    paginate(sheet, "", 130, 90, range(TOP, TOP + TABLES))
    sheet.print_area = block(1, 1, TOP + TABLES - 1, len(RESULTS))


def _results(sheet: Worksheet) -> None:
    """A status has room in print for its first sentence. The rest stands to the right."""
    cut = f'FIND(". ",LEFT(found_status,{LONGEST_STATUS})&". ")'
    # Without &, which Calc does not carry down an array here.
    start = f'LEFT(REPLACE(found_status,{cut}+1,LEN(found_status)," …"),LEN(found_status))'
    for column, width, source, formula in (
        (1, len(RESULTS) - 1, "found_tables", "found_tables"),
        (len(RESULTS), 1, "found_status", start),
        (len(RESULTS) + 1, 1, "found_status", f"MID(found_status,{cut}+1,LEN(found_status))"),
    ):
        shown = f'IF(LEFT(check,5)="ERROR","",IF(ISERROR({source}),"",{formula}))'
        array(sheet, block(TOP, column, TABLES, width), shown)
    for row in range(TOP, TOP + TABLES):
        cell_at(sheet, row, len(RESULTS) + 1).font = TABLE_FONT


def _chart(sheet: Worksheet) -> None:
    widths(sheet, [12] * 10)
    titled(sheet, "Life expectancy at birth, by year", 10)
    print_without_status(sheet, 10, 33)
    first = "INDEX(summary_area,1)"
    calculated(sheet, 4, 1, f'IF({first}="","","The first area: "&{first})', font=BOLD_FONT)
    source = hidden_sheet(sheet.parent, "Curves")  # type: ignore[arg-type]
    array(source, block(1, 1, TABLES), 'IFERROR(VALUE(LEFT(summary_year,4)),"")')
    men = '(LEFT(summary_sex,1)="m")'
    women = '((LEFT(summary_sex,1)="f")+(LEFT(summary_sex,1)="w"))'
    lines = {"Males": men, "Females": women, "Other or both": f"({men}+{women}=0)"}
    for column, is_own in enumerate(lines.values(), 2):
        array(
            source,
            block(1, column, TABLES),
            f'IF({is_own}*(summary_area&""={first}&""),summary_e0,"")',
        )
    colours = (charts.BLUE, charts.ORANGE, charts.GREY)
    series = [
        Curve(column, name, colour)
        for column, (name, colour) in enumerate(zip(lines, colours, strict=True), 2)
    ]
    chart = charts.curves(
        source,
        "e0",
        1,
        range(1, TABLES + 1),
        series,
        logarithmic=False,
        size=(23, 12),
        along="Year",
    )
    chart.display_blanks = "span"
    sheet.add_chart(chart, "A5")


def _example(sheet: Worksheet) -> None:
    put(
        sheet,
        1,
        1,
        f"{samples.SYNTHETIC}. Half of the men's deaths in {SHORT_YEAR} are left out.",
        BOLD_FONT,
    )
    headings(sheet, 2, 1, HEADINGS)
    widths(sheet, [11] * len(HEADINGS))
    starts = [0, 1, *range(5, 95, 5)]
    rng = np.random.RandomState(1)
    for sex, year in product(SEXES, EXAMPLE_YEARS):
        people = np.array(samples.synthetic(sex)[1])
        level = 0.985 ** (year - EXAMPLE_YEARS[-1]) / (
            2 if (sex, year) == ("male", SHORT_YEAR) else 1
        )
        deaths = rng.poisson(level * people * samples.synthetic_rates(sex))
        counts = (np.add.reduceat(values, starts).tolist() for values in (deaths, people))
        for row in zip([*starts[:-1], f"{starts[-1]}+"], *counts, strict=True):
            sheet.append([year, sex, "Synthetic", *row])
    for cells in sheet.iter_rows(min_row=3, max_col=4):
        for cell in cells:
            cell.alignment = Alignment("center")
    define(sheet, "example_data", block(2, 1, sheet.max_row - 1, len(HEADINGS)))
    leave_unprinted(sheet)
