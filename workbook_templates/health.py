"""Healthy life expectancy, by Sullivan's method."""

import math
from dataclasses import replace

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from workbook_templates import charts, samples
from workbook_templates.aligning import add_order_guard, align
from workbook_templates.back_sheets import finish
from workbook_templates.charts import Curve
from workbook_templates.form import (
    Block,
    Call,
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
    define,
    print_without_status,
    titled,
    widths,
)
from workbook_templates.standard import TEXTBOOK_SETTINGS
from workbook_templates.table_sheets import (
    caption_by_sex,
    framed_sheet,
    table_sheet,
)
from xl_lifetable.methods.layout import SEXES as CAPTIONS
from xl_lifetable.methods.layout import Column, Layout
from xl_lifetable.reports.drawing import (
    FIRST_ROW,
    new_sheet,
)

ROWS = 111
COLUMNS = {
    "age": Column("Age x", "0", 8),
    "ex": Column("Life expectancy", "0.00", 13),
    "hle": Column("Healthy years", "0.00", 13),
    "ule": Column("Unhealthy years", "0.00", 13),
    "percent": Column("Healthy, % of life", "0.0", 13),
    "hle_lower": Column("Healthy years, lower limit", "0.00", 14),
    "hle_upper": Column("Healthy years, upper limit", "0.00", 14),
}
LAYOUT = Layout(
    {sex: f"Healthy life expectancy: {name.lower()}" for sex, name in CAPTIONS.items()},
    COLUMNS,
    header_height=26,
    title="Sullivan's method",
)
SETTINGS = [
    *TEXTBOOK_SETTINGS,
    Setting("confidence", "The level of the confidence interval. Blank: 0.95."),
]
TABLE = replace(
    table_call("standard", "", chosen(TEXTBOOK_SETTINGS)),
    label="Life table",
    suffix="_life",
    headline=("e0", "INDEX(table_ex_life,1)"),
    guard=f'IF(COUNT(used_deaths)<={ROWS},"","ERROR: There is room for ages up to 110+.")',
)
SHARES = "aligned_ages,table_lx_life,table_nLx_life,aligned_healthy"
HEALTH = Call(
    "Health",
    "_health",
    "LT_HEALTHY",
    f"{SHARES},aligned_survey_size,aligned_deaths",
    {"confidence": "lt_in_confidence"},
    ("deaths", "population", "healthy", "survey_size"),
    ("HLE", "INDEX(healthy_years,1)"),
    "order_fault",
)


def build() -> Workbook:
    form = _form()
    keys = list(COLUMNS)
    book = start(form)
    sheet = framed_sheet(book, "Health", HEALTH, LAYOUT, keys, ROWS)
    caption_by_sex(sheet, LAYOUT)
    array(sheet, block(FIRST_ROW, 1, ROWS, 5), HEALTH.formula(book, columns=" ".join(keys[:5])))
    limits = HEALTH.formula(book, columns=" ".join(keys[5:]))
    array(sheet, block(FIRST_ROW, 6, ROWS, 2), f'IF(COUNT(used_survey_size)=0,"",{limits})')
    define(sheet, "healthy_years", block(FIRST_ROW, 3, ROWS))
    define(sheet, "table_ex_health", block(FIRST_ROW, 2, ROWS))
    _chart(new_sheet(book, "Chart"), sheet)
    table_sheet(book, "Table", "standard", TABLE, ROWS)
    align(book, form, "deaths", ("ages", "deaths", "healthy", "survey_size"), ROWS)
    add_order_guard(book, [("table_deaths_life", "aligned_deaths")])
    return finish(book, form)


def _form() -> Form:
    counts, population = samples.synthetic("female")
    deaths, people = ([*values[:85], sum(values[85:])] for values in (counts[0], population))
    bands = [min(age // 5 * 5, 85) for age in range(86)]
    healthy = [round(0.985 - 0.8 / (1 + math.exp((74 - band) / 13)), 3) for band in bands]
    asked = [400 if band < 75 else 250 for band in bands]
    return Form(
        "standard",
        "Healthy life expectancy",
        "Single ages or groups, rising; the last is open. Give the share who are healthy, from 0 "
        "to 1, on every row. For a confidence interval, give the number surveyed in the age band, "
        "on each of its rows.",
        [*title_fields(samples.SYNTHETIC_YEAR, samples.SYNTHETIC), sex_field("female")],
        [
            Block("ages", "Age", [""], [[*range(85), "85+"]]),
            Block("deaths", "Deaths", [""], [deaths]),
            Block("population", "Population", ["mid-year"], [people]),
            Block("healthy", "Share healthy", ["0 to 1"], [healthy]),
            Block("survey_size", "Survey size", ["optional"], [asked]),
        ],
        SETTINGS,
        [TABLE, HEALTH],
    )


def _chart(sheet: Worksheet, source: Worksheet) -> None:
    widths(sheet, [10] * 9)
    titled(sheet, "Years left to live, and those in health", 9)
    print_without_status(sheet, 9, 33)
    series = [
        Curve(2, "Life expectancy", charts.ORANGE),
        Curve(3, "Healthy years", charts.BLUE),
        Curve(6, "Confidence interval", charts.BLUE, "sysDot"),
        Curve(7, "", charts.BLUE, "sysDot"),
        Curve(4, "Unhealthy years", charts.GREY),
    ]
    rows = range(FIRST_ROW, FIRST_ROW + ROWS)
    chart = charts.curves(
        source, "Years, by age", 1, rows, series, logarithmic=False, size=(17, 12)
    )
    sheet.add_chart(chart, "A5")
