"""The template of the Central Statistics Office, Ireland."""

import math

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates import charts, samples
from workbook_templates.back_sheets import finish
from workbook_templates.charts import Curve
from workbook_templates.form import (
    BY_SEX,
    RADIX,
    Call,
    Form,
    Setting,
    calls_with_births,
    options_range,
    title_fields,
    years,
)
from workbook_templates.input_sheet import start
from workbook_templates.parts import (
    SEXES,
    array,
    block,
    calculated,
    define,
    formats,
    headings,
    labelled_heading,
    paragraph,
    print_without_status,
    reference,
    titled,
    widths,
)
from workbook_templates.table_sheets import (
    COMPLETE_ROWS,
    gap_sheet,
    sex_sheet,
)
from xl_lifetable.core.limits import MAX_KNOTS
from xl_lifetable.core.options import KNOT_OPTIONS
from xl_lifetable.reports.drawing import (
    new_sheet,
    put,
)

YEARS = 3
BIRTHS = 36_000
SETTINGS = [
    Setting("q0", "If measured directly. Blank: mean infant deaths over births."),
    Setting("q1", "If measured directly. Blank: from the crude rate."),
    Setting("a0", "Blank: L = l - d/2 at age 0 too, as the office has it."),
    Setting("knots", "Fixed positions, separated by spaces. Blank: search.", is_text=True),
    Setting("min_knots", "Blank: 3."),
    Setting("max_knots", "Blank: 12."),
    Setting("seed", "Of the search. Blank: 0."),
    Setting("closing", "Blank: truncated after age 105.", ("truncated", "rate", "kannisto")),
    RADIX,
]
CALLS = calls_with_births("cso", SETTINGS)
FORM = Form(
    "cso",
    "Life tables by the Irish CSO's method",
    "Births are the yearly mean. The census population is used for each year of deaths: fill the "
    "other two population columns only if you have one for every year.",
    title_fields(samples.period(YEARS), samples.SYNTHETIC) + samples.births_fields(BIRTHS),
    samples.blocks_by_sex(years(YEARS), ["census", "optional", "optional"], YEARS, BIRTHS),
    SETTINGS,
    CALLS,
    BY_SEX,
)
WORKING_TOP = 6
WORKING_LEFT = {"male": 1, "female": 9}
AGE_BANDS = ((0, 105), (0, 30), (31, 69), (70, 105))
EXAMPLES = {
    "Survivors to the fifth birthday, l5": ("INDEX(table_lx#,6)", "#,##0"),
    "Deaths at age 5, l5 - l6": ("INDEX(table_lx#,6)-INDEX(table_lx#,7)", "#,##0"),
    "Probability of surviving age 5, 1 - q5": ("1-INDEX(table_qx#,6)", "0.0000000"),
    "Person-years at age 1, l1 - d1/2": ("INDEX(table_lx#,2)-INDEX(table_dx#,2)/2", "#,##0"),
    "Person-years from age 102, L102 + ... + L105": (
        'SUMIF(table_age#,">=102",table_nLx#)',
        "#,##0",
    ),
    "Life expectancy at birth, T0 / l0": ("INDEX(table_Tx#,1)/INDEX(table_lx#,1)", "0.00"),
    "Survivorship ratio from ages 5-9 to ages 10-14": (
        "LT_SURVIVORSHIP(table_age#,table_nLx#,5,10,5)",
        "0.00000",
    ),
    "Probability that someone aged 20 dies before 50": (
        "LT_PROB_DYING(table_age#,table_lx#,20,50)",
        "0.0000",
    ),
}


def build() -> Workbook:
    book = start(FORM)
    for call in CALLS:
        sex_sheet(book, "cso", call)
    gap_sheet(book)
    _examples(book)
    pictures = new_sheet(book, "Charts", landscape=True)
    _charts(pictures, _working(book))
    _knots(book)
    return finish(book, FORM)


def _examples(book: Workbook) -> None:
    sheet = new_sheet(book, "Examples")
    widths(sheet, [48, 14, 14])
    titled(sheet, "Reading the table: the note's worked examples", 3)
    headings(sheet, 4, 1, ["", *SEXES.values()])
    for row, (label, (formula, number_format)) in enumerate(EXAMPLES.items(), 5):
        put(sheet, row, 1, label)
        for column, call in enumerate(CALLS, 2):
            own = call.if_filled(formula.replace("#", call.suffix))
            calculated(sheet, row, column, own, number_format)


def _working(book: Workbook) -> Worksheet:
    sheet = new_sheet(book, "Working", landscape=True)
    top = WORKING_TOP
    widths(sheet, [5, *[10] * 6, 2] * 2)
    titled(sheet, "The graduation", 15)
    sheet.print_title_rows = f"{top - 2}:{top - 1}"
    sheet.freeze_panes = f"A{top}"
    for last in range(top + 26, top + COMPLETE_ROWS, 27):
        sheet.row_breaks.append(Break(last))
    bands = ["Lower 95", "Upper 95", "Lower 99", "Upper 99"]
    for call, left in zip(CALLS, WORKING_LEFT.values(), strict=True):
        labelled_heading(sheet, top - 2, left, f"{call.label}: death rates", 7)
        headings(sheet, top - 1, left, ["Age", "Crude", "Fitted", *bands])
        observed = call.formula(book, columns="age mx_observed")
        array(sheet, formats(sheet, top, left, COMPLETE_ROWS, ["0", "0.000000"]), observed)
        # One blank row more makes the list of knot counts end in blanks.
        for column, key in enumerate(("age", "mx"), left):
            define(sheet, f"crude_{key}{call.suffix}", block(top, column, COMPLETE_ROWS + 1))
        smooth = _fit(book, call, "FREEKNOT_SMOOTH", columns="mx lower95 upper95 lower99 upper99")
        array(sheet, formats(sheet, top, left + 2, COMPLETE_ROWS, ["0.000000"] * 5), smooth)
    return sheet


def _knots(book: Workbook) -> None:
    sheet = new_sheet(book, "Knots", landscape=True)
    widths(sheet, [7, 9, 9, 9, 98])
    titled(sheet, "The best knots for each count", 5)
    hint = "The count with the lowest AIC is used. Type its positions on Settings to fix them."
    paragraph(sheet, 4, 1, 5, hint)
    for top, call in zip((7, 9 + MAX_KNOTS), CALLS, strict=True):
        headings(sheet, top - 2, 1, [call.label], span=5)
        headings(sheet, top - 1, 1, ["Knots", "RSS", "AIC", "Chosen", "Positions"])
        tried = formats(sheet, top, 1, MAX_KNOTS, ["0", "0.0000", "0.00", '"yes  ";;', "General"])
        array(sheet, tried, _fit(book, call, "FREEKNOT_KNOTS"))
    sheet.row_breaks.append(Break(6 + MAX_KNOTS))
    sheet.print_title_rows = "1:2"


def _charts(sheet: Worksheet, working: Worksheet) -> None:
    widths(sheet, [13.4] * 10)
    titled(sheet, "Crude and graduated death rates, with their bands", 10)
    print_without_status(sheet, 10, 3 + 30 * len(AGE_BANDS))
    for place, (low, high) in enumerate(AGE_BANDS):
        rows = range(WORKING_TOP + low, WORKING_TOP + high + 1)
        blocks = (block(rows[0], left + 1, len(rows), 6) for left in WORKING_LEFT.values())
        both = [reference(working, cells) for cells in blocks]
        axis = low // 10 * 10, math.ceil(high / 5) * 5
        for side, (sex, left) in enumerate(WORKING_LEFT.items()):
            series = [
                Curve(left + 1, "Crude", charts.GREY, "dots"),
                Curve(left + 5, "99%", charts.PALE, "sysDot"),
                Curve(left + 6, "", charts.PALE, "sysDot"),
                Curve(left + 3, "95%", charts.ORANGE, "dash"),
                Curve(left + 4, "", charts.ORANGE, "dash"),
                Curve(left + 2, "Fitted", charts.BLUE),
            ]
            title = f"{SEXES[sex]}, ages {low}-{high}"
            chart = charts.curves(
                working, title, left, rows, series, ages=axis, size=(12.8, 12.5), scale_of=both
            )
            sheet.add_chart(chart, block(5 + 30 * place, 1 + 5 * side))
        if place:
            sheet.row_breaks.append(Break(3 + 30 * place))


def _fit(book: Workbook, call: Call, function: str, **more: str) -> str:
    chosen_ones = {key: call.options[key] for key in KNOT_OPTIONS}
    options = options_range(book, chosen_ones, header="false", **more)
    return call.if_filled(f"{function}(crude_age{call.suffix},crude_mx{call.suffix},{options})")
