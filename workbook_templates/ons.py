"""The template of the United Kingdom's Office for National Statistics."""

from openpyxl import Workbook

from workbook_templates import samples
from workbook_templates.back_sheets import finish
from workbook_templates.form import (
    BY_SEX,
    RADIX,
    Form,
    Setting,
    calls_with_births,
    title_fields,
    years,
)
from workbook_templates.input_sheet import start
from workbook_templates.table_sheets import (
    table_sheet,
)

YEARS = 3
ROWS = 101
SETTINGS = [
    Setting("q0", "The office's own figure. Blank: mean infant deaths over births."),
    Setting("a0", "Blank: 0.15."),
    RADIX,
]
CALLS = calls_with_births("ons", SETTINGS)
FORM = Form(
    "ons",
    "National life tables by the ONS's method",
    "Give three years of deaths and mid-year populations, by single age up to 105+. Births are the "
    "yearly mean; they are not needed if you give q0 on Settings.",
    title_fields(samples.period(YEARS), samples.SYNTHETIC) + samples.births_fields(samples.BIRTHS),
    samples.blocks_by_sex(years(YEARS), years(YEARS), YEARS),
    SETTINGS,
    CALLS,
    BY_SEX,
)


def build() -> Workbook:
    book = start(FORM)
    for call in CALLS:
        table_sheet(book, call.label, "ons", call, ROWS)
    return finish(book, FORM)
