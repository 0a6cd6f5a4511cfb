"""The Czech Statistical Office's template."""

from openpyxl import Workbook
from openpyxl.worksheet.pagebreak import Break

from workbook_templates import charts, samples
from workbook_templates.back_sheets import finish
from workbook_templates.charts import Curve
from workbook_templates.form import (
    BY_SEX,
    RADIX,
    Block,
    Call,
    Form,
    Setting,
    chosen,
    options_range,
    table_call,
    title_fields,
    with_one_year,
    years,
)
from workbook_templates.input_sheet import start
from workbook_templates.parts import (
    SEXES,
    array,
    block,
    define,
    formats,
    headings,
    hidden_sheet,
    labelled_heading,
    mean_of,
    reference,
    titled,
    widths,
)
from workbook_templates.table_sheets import (
    COMPLETE_ROWS,
    gap_sheet,
    sex_sheet,
)
from xl_lifetable.reports.drawing import (
    new_sheet,
)

YEARS = 5
SETTINGS = [
    Setting("a0", "The observed national value, as from LT_A0. Blank: Andreev-Kingkade."),
    Setting("kannisto", "Blank: official, the office's own search.", ("official", "converged")),
    Setting("fit_ages", "Blank: 70-90.", is_text=True),
    Setting("constant", "Whether the Kannisto model has c. Blank: yes.", ("yes", "no")),
    RADIX,
]
CALLS = [table_call("czso", sex, chosen(SETTINGS, sex), f"mid_year_{sex}") for sex in SEXES]
FORM = Form(
    "czso",
    "Life tables by the Czech Statistical Office's method",
    "For one year, paste the five columns from Age on. To pool years (2 for regions, 5 for "
    "districts), use the blocks to their right. The population is mid-year, unless you fill the "
    "block for 31 December: then it is that on 1 January, and the two are averaged.",
    title_fields(samples.SYNTHETIC_YEAR, samples.SYNTHETIC),
    [
        *with_one_year(samples.blocks_by_sex(years(YEARS), years(YEARS))),
        *(
            Block(f"population_end_{sex}", f"{name}: on 31 December (optional)", years(YEARS))
            for sex, name in SEXES.items()
        ),
    ],
    SETTINGS,
    CALLS,
    BY_SEX,
)


def build() -> Workbook:
    book = start(FORM)
    for call in CALLS:
        sex_sheet(book, "czso", call)
    gap_sheet(book)
    _working(book)
    _mid_year(book)
    return finish(book, FORM)


def _working(book: Workbook) -> None:
    sheet = new_sheet(book, "Working")
    top = 55
    lefts = (1, 7)
    widths(sheet, [6.5, *[9.4] * 4, 1.5] * 2)
    titled(sheet, "Observed, smoothed and model death rates", 11)
    sheet.row_breaks.append(Break(top - 3))
    sheet.print_title_rows = f"{top - 2}:{top - 1}"
    sheet.row_dimensions[top - 2].height = 27
    rows = range(top, top + COMPLETE_ROWS)
    columns = "age mx_observed mx_smoothed mx_model mx"
    both = [reference(sheet, block(top, left + 1, COMPLETE_ROWS, 3)) for left in lefts]
    for left, call in zip(lefts, CALLS, strict=True):
        headings(sheet, top - 8, left, [f"{call.label}: Kannisto's model"], span=3)
        headings(sheet, top - 7, left, ["", "Estimate", "Std. error"])
        fitted = formats(sheet, top - 6, left, 4, ["General", "General", "0.0E+00"])
        array(sheet, fitted, call.if_filled(_kannisto_fit(book, call)))
        labelled_heading(sheet, top - 2, left, call.label, 5)
        headings(sheet, top - 1, left, ["Age", "Observed", "Smooth", "Model", "Used"])
        rates = formats(sheet, top, left, COMPLETE_ROWS, ["0", *["0.000000"] * 4])
        array(sheet, rates, call.formula(book, columns=columns))
        series = [
            Curve(left + 1, "Observed", charts.GREY, "dots"),
            Curve(left + 2, "Smoothed", charts.BLUE),
            Curve(left + 3, "Kannisto", charts.ORANGE, "dash"),
        ]
        title = f"{call.label}: death rates"
        chart = charts.curves(
            sheet, title, left, rows, series, ages=(0, 110), size=(17.5, 9), scale_of=both
        )
        sheet.add_chart(chart, block(5 if left == 1 else 26, 1))


def _kannisto_fit(book: Workbook, call: Call) -> str:
    mode = call.options["kannisto"]
    options = {key: call.options[key] for key in ("fit_ages", "constant")}
    options["kannisto"] = f'IF({mode}="","official",{mode})'
    counts = f"used_deaths{call.suffix},mid_year{call.suffix}"
    return f"KANNISTO_FIT(used_ages,{counts},{options_range(book, options)})"


def _mid_year(book: Workbook) -> None:
    sheet = hidden_sheet(book, "Mid-year")
    for left, sex in zip((1, 1 + YEARS), SEXES, strict=True):
        first = f"used_population_{sex}"
        last = f"used_population_end_{sex}"
        address = block(1, left, FORM.used_rows, YEARS)
        is_mid_year = f"COUNTA(lt_in_population_end_{sex})=0"
        array(sheet, address, f"IF({is_mid_year},{first},{mean_of(first, last)})")
        define(sheet, f"mid_year_{sex}", address)
