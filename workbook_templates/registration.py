"""From two censuses and the deaths between them to a corrected table."""

from dataclasses import replace

import numpy as np
from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates import charts, samples
from workbook_templates.back_sheets import finish
from workbook_templates.charts import Curve
from workbook_templates.form import (
    Block,
    Call,
    Field,
    Form,
    Setting,
    chosen,
    sex_field,
    table_call,
    title_fields,
)
from workbook_templates.input_sheet import start
from workbook_templates.parts import (
    array,
    block,
    calculated,
    define,
    formats,
    headings,
    hidden_sheet,
    paragraph,
    print_without_status,
    titled,
    widths,
)
from workbook_templates.table_sheets import table_sheet
from xl_lifetable.analysis.completeness import METHODS
from xl_lifetable.reports.drawing import BOLD_FONT, new_sheet, put

ROWS = 111
GROUPS = 23
SPAN = 9
ESTIMATES_ROW = 6
POINTS_ROW = 2
FIT = [
    Setting(
        "fit_ages", "The groups that start at these ages are fitted. Blank: 15-55.", is_text=True
    ),
    Setting("e_open", "Life expectancy at the open age. Blank: from the corrected rates."),
]
CHILDREN = [
    Setting("q0", "The probability of dying before age 1, from a survey."),
    Setting("q5", "The probability of dying before age 5, from a survey."),
]
SETTINGS = [
    Setting("estimate", "The method whose estimate corrects the table. Blank: ggb-seg.", METHODS),
    *FIT,
    *CHILDREN,
]
COUNTS = "population1", "population2", "deaths"
_BOTH = "ISNUMBER(used_population1)*ISNUMBER(used_population2)"
MEAN = f'IF({_BOTH},SQRT(used_population1*used_population2),"")'
_IS_KNOWN = ",".join(f'lt_in_estimate="{name}"' for name in ("", *METHODS))
ESTIMATE = Call(
    "Estimate",
    "_estimate",
    "LT_COMPLETENESS",
    "used_ages,used_population1,used_population2,used_deaths,used_years",
    chosen(FIT),
    COUNTS,
    ("", "chosen_completeness"),
    f'IF(OR({_IS_KNOWN}),"","ERROR: On Settings, choose the estimate ggb, seg or ggb-seg.")',
)
UNCORRECTED = replace(table_call("standard", "", {}, MEAN), counts=COUNTS, suffix="_corrected")
CORRECTED = replace(
    UNCORRECTED,
    label="Table",
    options=chosen(CHILDREN) | {"completeness": "chosen_completeness"},
    headline=("e0", "INDEX(table_ex_corrected,1)"),
    guard='IF(ISNUMBER(chosen_completeness),"","ERROR: There is no estimate to correct it by.")',
)


def build() -> Workbook:
    form = _form()
    book = start(form)
    _estimates(book, new_sheet(book, "Completeness"))
    _compared(book, new_sheet(book, "Compared"))
    table_sheet(book, "Table", "standard", CORRECTED, ROWS)
    return finish(book, form)


def _form() -> Form:
    """The example grows by 2% a year, and registers three deaths in four."""
    x = np.arange(111)
    starts = [0, 1, *range(5, 90, 5)]
    years = 10
    rates = 0.05 * np.exp(-1.2 * x) + 0.001 + 0.00004 * np.exp(0.095 * (x + 0.5))
    alive = np.exp(rates - np.cumsum(rates)) * -np.expm1(-rates) / rates
    people = 100_000 * alive * np.exp(-0.02 * x)
    first, second, deaths = (
        np.add.reduceat(values, starts).round().tolist()
        for values in (
            people,
            people * np.exp(0.02 * years),
            0.75 * rates * people * np.exp(0.01 * years),
        )
    )
    return Form(
        "standard",
        "A life table where not all deaths are registered",
        "Single ages or five-year groups, the same in all three columns; the last is open. The "
        "deaths are those of one year: their total between the censuses, divided by the years.",
        [
            *title_fields("2010-2020", samples.SYNTHETIC),
            sex_field("female"),
            Field("years", "Years apart", years),
        ],
        [
            Block(
                "ages", "Age", [""], [["0", "1-4", *(f"{a}-{a + 4}" for a in starts[2:-1]), "85+"]]
            ),
            Block("population1", "Population", ["first census"], [first]),
            Block("population2", "Population", ["second census"], [second]),
            Block("deaths", "Deaths", ["yearly mean"], [deaths]),
        ],
        SETTINGS,
        [ESTIMATE, CORRECTED],
    )


def _estimates(book: Workbook, sheet: Worksheet) -> None:
    widths(sheet, [13, 13, 10, 10, 10, 8, 8, 8, 8])
    titled(sheet, "The share of deaths that are registered", SPAN)
    sheet.row_dimensions[3].height = 76  # It holds the estimate's status and the table's.
    print_without_status(sheet, SPAN, 50)
    top = ESTIMATES_ROW
    size = len(METHODS)
    headings(sheet, top - 1, 1, ["Method", "Completeness", "Coverage ratio", "Lowest", "Highest"])
    sheet.row_dimensions[top - 1].height = 27
    array(sheet, formats(sheet, top, 1, size, ["General", *["0.000"] * 4]), ESTIMATE.formula(book))
    put(sheet, top + size, 1, "Used", BOLD_FONT)
    # LibreOffice 25.2 finds text from an add-in's array only once it is joined to other text.
    row = f'MATCH(IF(lt_in_estimate="","ggb-seg",lt_in_estimate),{block(top, 1, size)}&"",0)'
    calculated(sheet, top + size, 2, f"INDEX({block(top, 2, size)},{row})", "0.000", BOLD_FONT)
    define(sheet, "chosen_completeness", block(top + size, 2))
    paragraph(
        sheet,
        top + size + 1,
        1,
        SPAN,
        "Lowest and highest are over the fitted ages 5-65, 15-55 and 30-65. Choose ages whose "
        "points lie on the line in the first chart, and are level in the second. The coverage "
        "ratio is that of the first census to the second.",
        3,
    )
    _diagnostic_charts(book, sheet, top + size + 3)


def _diagnostic_charts(book: Workbook, sheet: Worksheet, row: int) -> None:
    points = hidden_sheet(book, "Points")
    rows = range(POINTS_ROW, POINTS_ROW + GROUPS)
    array(points, block(POINTS_ROW, 1, GROUPS, 7), ESTIMATE.formula(book, by_age="true"))
    y, is_fitted = block(POINTS_ROW, 3, GROUPS), block(POINTS_ROW, 7, GROUPS)
    array(points, block(POINTS_ROW, 8, GROUPS), f'IF({is_fitted}=1,{y},"")')
    array(points, block(POINTS_ROW, 9, GROUPS), f'IF({is_fitted}=1,"",{y})')
    balance = charts.curves(
        points,
        "Growth balance: entry rate less growth rate",
        2,
        rows,
        [
            Curve(9, "Other ages", charts.PALE, "points"),
            Curve(8, "Fitted ages", charts.BLUE, "points"),
            Curve(4, "Line", charts.ORANGE),
        ],
        logarithmic=False,
        size=(16.5, 9),
        along="Registered death rate, from each age up",
    )
    balance.x_axis.number_format = balance.y_axis.number_format = "0.00"
    generations = charts.curves(
        points,
        "Extinct generations: completeness by age",
        1,
        rows,
        [Curve(5, "seg", charts.GREY, "dash"), Curve(6, "ggb-seg", charts.BLUE)],
        logarithmic=False,
        size=(16.5, 9),
    )
    generations.y_axis.number_format = "0.0"
    generations.y_axis.scaling.min = 0
    sheet.add_chart(balance, block(row, 1))
    sheet.add_chart(generations, block(row + 19, 1))


def _compared(book: Workbook, sheet: Worksheet) -> None:
    widths(sheet, [8, *[13] * 6])
    titled(sheet, "The table before and after the correction", 7)
    top = 7
    headings(sheet, top - 2, 2, ["As registered", "Corrected"], span=3)
    headings(sheet, top - 1, 1, ["Age", *["qx", "lx", "ex"] * 2])
    codes = ["0.00000", "#,##0", "0.00"]
    array(
        sheet,
        formats(sheet, top, 1, ROWS, ["0", *codes]),
        UNCORRECTED.formula(book, columns="age qx lx ex"),
    )
    array(sheet, formats(sheet, top, 5, ROWS, codes), CORRECTED.formula(book, columns="qx lx ex"))
    sheet.print_area = block(1, 1, top + ROWS - 1, 7)
    sheet.print_title_rows = "5:6"
    for last in (top + 39, top + 79):
        sheet.row_breaks.append(Break(last))
    define(sheet, "table_ex_compared", block(top, 7, ROWS))  # So that no empty page prints.
