"""The Czech Statistical Office's template."""

from openpyxl import Workbook

from workbook_templates import charts, samples
from workbook_templates.charts import Curve
from workbook_templates.input_sheet import DATA_ROWS, Call, InputSheet, Setting, years
from workbook_templates.parts import (
    SEXES,
    array,
    define,
    formats,
    headings,
    mean_of,
    options_text,
    paragraph,
    titled,
    widths,
)
from workbook_templates.table_sheets import COMPLETE_ROWS, gap_sheet, sex_sheet
from xl_lifetable.publishing.drawing import new_sheet, new_workbook

YEARS = 5
CALLS = [Call("czso", sex, f"mid_year_{sex}") for sex in SEXES]


def build() -> Workbook:
    book = new_workbook()
    _input(book)
    for call in CALLS:
        sex_sheet(book, call)
    gap_sheet(book)
    _working(book)
    _mid_year(book)
    return book


def _input(book: Workbook) -> None:
    title = "Life tables by the Czech Statistical Office's method"
    sheet = InputSheet(book, "czso", title, samples.SYNTHETIC_YEAR, samples.SYNTHETIC)
    sheet.settings(
        CALLS,
        [
            Setting("a0", "The observed national value, as from LT_A0. Blank: Andreev-Kingkade."),
            Setting(
                "kannisto",
                "Blank: official, the office's own search.",
                choices=("official", "converged"),
            ),
            Setting("fit_ages", "Blank: 70-90.", is_text=True),
            Setting(
                "constant", "Whether the Kannisto model has c. Blank: yes.", choices=("yes", "no")
            ),
            Setting("radix", "Blank: 100000."),
        ],
    )
    sheet.status(CALLS)
    sheet.text(
        "Fill a column for each year to pool: 1 for the country, 2 for regions, 5 for districts. "
        "The population is mid-year, unless you fill the end-of-year block on the far right: "
        "then it is that on 1 January, and the two are averaged."
    )
    sheet.data("ages", "Age", [samples.AGES], [""])
    for sex, name in SEXES.items():
        deaths, population = samples.synthetic(sex)
        sheet.data(f"deaths_{sex}", f"{name}: deaths", deaths, years(YEARS))
        sheet.data(f"population_{sex}", f"{name}: population", [population], years(YEARS))
    for sex, name in SEXES.items():
        sheet.data(
            f"population_end_{sex}",
            f"{name}: population on 31 December (optional)",
            [],
            years(YEARS),
        )


def _working(book: Workbook) -> None:
    sheet, top = new_sheet(book, "Working"), 32
    titled(sheet, "Observed, smoothed and model death rates")
    widths(sheet, [8, 14, 14, 14, 14, 4] * 2)
    for left, call in zip((1, 7), CALLS, strict=True):
        headings(sheet, top - 8, left, ["", "Kannisto", "Std. error"])
        options = options_text(("fit_ages", "constant"), call.suffix)
        mode = f'IF(lt_in_kannisto{call.suffix}="","official",lt_in_kannisto{call.suffix})'
        options += f'&"; kannisto="&{mode}'
        fit = f"KANNISTO_FIT(lt_in_ages,lt_in_deaths{call.suffix},{call.population},{options})"
        array(
            sheet,
            formats(sheet, top - 7, left, 4, ["General", "0.00000E+00", "0.00E+00"]),
            call.if_filled(fit),
        )

        headings(sheet, top - 2, left, [SEXES[call.sex]], span=5)
        headings(sheet, top - 1, left, ["Age", "Observed", "Smoothed", "Model", "Used"])
        rates = call.table("columns=age mx_observed mx_smoothed mx_model mx; header=false")
        array(sheet, formats(sheet, top, left, COMPLETE_ROWS, ["0", *["0.000000"] * 4]), rates)
        series = [
            Curve(left + 1, "Observed", charts.GREY, "dots"),
            Curve(left + 2, "Smoothed", charts.BLUE),
            Curve(left + 3, "Kannisto model", charts.ORANGE, "dash"),
        ]
        rows = range(top, top + COMPLETE_ROWS)
        title = f"{SEXES[call.sex]}: death rates, log scale"
        chart = charts.curves(sheet, title, left, rows, series, ages=(0, 110), size=(12.4, 9.6))
        sheet.add_chart(chart, sheet.cell(4, left).coordinate)


def _mid_year(book: Workbook) -> None:
    sheet, top = new_sheet(book, "Mid-year"), 7
    titled(sheet, "The mid-year populations that the tables use")
    widths(sheet, [8, *[10.5] * (2 * YEARS)])
    paragraph(
        sheet,
        3,
        1,
        2 * YEARS,
        "As typed on Input, or the mean of the start and the end of each year.",
    )
    headings(sheet, top - 1, 1, ["Age", *years(YEARS) * 2])
    headings(sheet, top - 2, 2, list(SEXES.values()), span=YEARS)
    array(sheet, formats(sheet, top, 1, DATA_ROWS, ["General"]), 'IF(lt_in_ages="","",lt_in_ages)')
    for left, sex in zip((2, 2 + YEARS), SEXES, strict=True):
        start, end = f"lt_in_population_{sex}", f"lt_in_population_end_{sex}"
        address = formats(sheet, top, left, DATA_ROWS, ["General"] * YEARS)
        as_typed = f'IF({start}="","",{start})'
        array(sheet, address, f"IF(COUNTA({end})=0,{as_typed},{mean_of(start, end)})")
        define(sheet, f"mid_year_{sex}", address)
