"""The template of the Central Statistics Office, Ireland."""

import math

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates import charts, samples
from workbook_templates.charts import Curve
from workbook_templates.input_sheet import Call, InputSheet, Setting, years
from workbook_templates.parts import (
    SEXES,
    array,
    block,
    calculated,
    define,
    formats,
    headings,
    options_text,
    paragraph,
    titled,
    widths,
)
from workbook_templates.table_sheets import COMPLETE_ROWS, gap_sheet, sex_sheet
from xl_lifetable.core.limits import MAX_KNOTS
from xl_lifetable.core.options import KNOT_OPTIONS
from xl_lifetable.publishing.drawing import new_sheet, new_workbook, put

YEARS = 3
BIRTHS = 36_000
CALLS = [Call("cso", sex) for sex in SEXES]
WORKING_TOP, WORKING_LEFT = 6, {"male": 1, "female": 9}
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
    book = new_workbook()
    _input(book)
    for call in CALLS:
        sex_sheet(book, call)
    gap_sheet(book)
    _examples(book)
    pictures = new_sheet(book, "Charts", one_page=True)
    _charts(pictures, _working(book))
    _knots(book)
    return book


def _input(book: Workbook) -> None:
    period = f"{samples.SYNTHETIC_YEAR - YEARS + 1}-{samples.SYNTHETIC_YEAR}"
    sheet = InputSheet(
        book, "cso", "Life tables by the Irish CSO's method", period, samples.SYNTHETIC
    )
    sheet.settings(
        CALLS,
        [
            Setting("births", "The yearly mean of live births.", dict.fromkeys(SEXES, BIRTHS)),
            Setting("q0", "If measured directly. Blank: mean infant deaths over births."),
            Setting("q1", "If measured directly. Blank: from the crude rate."),
            Setting("a0", "Blank: L = l - d/2 at age 0 too, as the office has it."),
            Setting("knots", "Fixed positions, separated by spaces. Blank: search.", is_text=True),
            Setting("min_knots", "Blank: 3."),
            Setting("max_knots", "Blank: 12."),
            Setting("seed", "Of the search. Blank: 0."),
            Setting(
                "closing",
                "Blank: truncated after age 105.",
                choices=("truncated", "rate", "kannisto"),
            ),
            Setting("radix", "Blank: 100000."),
        ],
    )
    sheet.status(CALLS)
    sheet.text(
        "The census population stands for each year of deaths. Fill the other two population "
        "columns only if you have one for every year. The knot search takes a few seconds a sex."
    )
    sheet.data("ages", "Age", [samples.AGES], [""])
    for sex, name in SEXES.items():
        deaths, population = samples.synthetic(sex, YEARS, BIRTHS)
        sheet.data(f"deaths_{sex}", f"{name}: deaths", deaths, years(YEARS))
        sheet.data(
            f"population_{sex}",
            f"{name}: population",
            [population],
            ["census", "optional", "optional"],
        )


def _examples(book: Workbook) -> None:
    sheet = new_sheet(book, "Examples")
    titled(sheet, "Reading the table: the note's worked examples")
    widths(sheet, [48, 14, 14])
    headings(sheet, 4, 1, ["", *SEXES.values()])
    for row, (label, (formula, number_format)) in enumerate(EXAMPLES.items(), 5):
        put(sheet, row, 1, label)
        for column, call in enumerate(CALLS, 2):
            calculated(
                sheet, row, column, call.if_filled(formula.replace("#", call.suffix)), number_format
            )


def _working(book: Workbook) -> Worksheet:
    sheet, top = new_sheet(book, "Working"), WORKING_TOP
    titled(sheet, "The graduation")
    widths(sheet, [6, *[11] * 6, 3] * 2)
    sheet.print_title_rows = f"1:{top - 1}"
    bands = ["Lower 95", "Upper 95", "Lower 99", "Upper 99"]
    for call in CALLS:
        left = WORKING_LEFT[call.sex]
        headings(sheet, top - 2, left, [f"{SEXES[call.sex]}: death rates"], span=7)
        headings(sheet, top - 1, left, ["Age", "Crude", "Graduated", *bands])
        observed = call.table("columns=age mx_observed; header=false")
        array(sheet, formats(sheet, top, left, COMPLETE_ROWS, ["0", "0.000000"]), observed)
        # One blank row more makes the list of knot counts end in blanks.
        for column, key in enumerate(("age", "mx"), left):
            define(sheet, f"crude_{key}{call.suffix}", block(top, column, COMPLETE_ROWS + 1))
        smooth = _fit(call, "FREEKNOT_SMOOTH", "columns=mx lower95 upper95 lower99 upper99; ")
        array(sheet, formats(sheet, top, left + 2, COMPLETE_ROWS, ["0.000000"] * 5), smooth)
    return sheet


def _knots(book: Workbook) -> None:
    sheet = new_sheet(book, "Knots", landscape=True, one_page=True)
    titled(sheet, "The best knots for each count")
    widths(sheet, [7, 9, 9, 9, 84, 2] * 2)
    paragraph(
        sheet,
        3,
        1,
        5,
        "The count with the lowest AIC is used. Type its positions on Input to fix them.",
    )
    for left, call in zip((1, 7), CALLS, strict=True):
        headings(sheet, 4, left, [SEXES[call.sex]], span=5)
        headings(sheet, 5, left, ["Knots", "RSS", "AIC", "Chosen", "Positions"])
        tried = formats(sheet, 6, left, MAX_KNOTS, ["0", "0.0000", "0.00", '"yes  ";;', "General"])
        array(sheet, tried, _fit(call, "FREEKNOT_KNOTS"))


def _charts(sheet: Worksheet, working: Worksheet) -> None:
    titled(sheet, "Crude and graduated death rates, with their bands")
    widths(sheet, [12] * 10)
    for side, (sex, left) in enumerate(WORKING_LEFT.items()):
        series = [
            Curve(left + 1, "Crude", charts.GREY, "dots"),
            Curve(left + 2, "Graduated", charts.BLUE),
            Curve(left + 3, "95%", charts.ORANGE, "dash"),
            Curve(left + 4, "95% upper", charts.ORANGE, "dash", in_legend=False),
            Curve(left + 5, "99%", charts.PALE, "sysDot"),
            Curve(left + 6, "99% upper", charts.PALE, "sysDot", in_legend=False),
        ]
        for place, (low, high) in enumerate(AGE_BANDS):
            title = f"{SEXES[sex]}, ages {low}-{high}"
            rows = range(WORKING_TOP + low, WORKING_TOP + high + 1)
            axis = low // 10 * 10, math.ceil(high / 5) * 5
            chart = charts.curves(working, title, left, rows, series, ages=axis, size=(11.4, 8.8))
            sheet.add_chart(chart, block(4 + 17 * place, 1 + 5 * side))


def _fit(call: Call, function: str, more: str = "") -> str:
    options = f'{options_text(KNOT_OPTIONS, call.suffix)}&"; {more}header=false"'
    return call.if_filled(f"{function}(crude_age{call.suffix},crude_mx{call.suffix},{options})")
