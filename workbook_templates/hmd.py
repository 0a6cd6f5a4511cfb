"""The Human Mortality Database's template."""

from openpyxl import Workbook

from workbook_templates import samples
from workbook_templates.back_sheets import finish
from workbook_templates.form import (
    RADIX,
    Call,
    Form,
    Setting,
    chosen,
    title_fields,
    with_one_year,
    years,
)
from workbook_templates.input_sheet import start
from workbook_templates.parts import (
    SEXES,
)
from workbook_templates.table_sheets import (
    add_abridged,
    table_sheet,
)
from xl_lifetable.methods.catalogue import METHODS

YEARS = 10
COMPLETE = 111
ABRIDGED = 24
SETTINGS = [
    Setting("model_from", "The age from which model rates are used. Blank: the HMD's rule."),
    Setting("a0", "Blank: Andreev-Kingkade."),
    RADIX,
]
COUNTS = [f"{key}_{sex}" for sex in ("female", "male") for key in ("deaths", "population")]
CALLS = [
    Call(
        name,
        f"_{sex}",
        "HMD_TABLE",
        f'used_ages,{",".join(f"used_{key}" for key in COUNTS)},"{sex}"',
        chosen(SETTINGS),
        COUNTS,
        ("e0", f"INDEX(table_ex_{sex},1)"),
    )
    for sex, name in (SEXES | {"total": "Total"}).items()
]
FORM = Form(
    "hmd",
    "Life tables by the Human Mortality Database's method",
    "It needs both sexes, by single age. For one year, paste the five columns from Age on. To pool "
    "years, use the blocks to their right. The population is the exposure, or else mid-year.",
    title_fields(samples.SYNTHETIC_YEAR, samples.SYNTHETIC),
    with_one_year(samples.blocks_by_sex(years(YEARS), years(YEARS))),
    SETTINGS,
    CALLS,
)


def build() -> Workbook:
    book = start(FORM)
    method = METHODS["hmd"]
    for call in CALLS:
        sheet = table_sheet(book, call.label, "hmd", call, COMPLETE)
        abridged = call.formula(book, abridged="true")
        add_abridged(sheet, call, method.layout, method.columns, ABRIDGED, abridged)
    return finish(book, FORM)
