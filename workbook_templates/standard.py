"""The textbook template, for abridged or single ages."""

from openpyxl import Workbook

from workbook_templates import charts, samples
from workbook_templates.back_sheets import finish
from workbook_templates.charts import Curve
from workbook_templates.form import (
    RADIX,
    Block,
    Form,
    Setting,
    chosen,
    sex_field,
    table_call,
    title_fields,
    with_one_year,
    years,
)
from workbook_templates.input_sheet import start
from workbook_templates.parts import (
    array,
    block,
    calculated,
    hidden_sheet,
    print_without_status,
    titled,
    widths,
)
from workbook_templates.table_sheets import (
    MOST_ROWS,
    table_sheet,
)
from xl_lifetable.core.options import AX_RULES
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.reports.drawing import (
    FIRST_ROW,
    TABLE_FONT,
    new_sheet,
    put,
)

YEARS = 5
NO_LIMITS = 'OR(lt_in_confidence="",lt_in_closing="kannisto")'
TEXTBOOK_SETTINGS = [
    Setting("a0", "A number, or andreev-kingkade. Blank: coale-demeny."),
    Setting("ax", "Blank: midpoint for single years, graduated for wider groups.", AX_RULES),
    Setting("open_age", "Merge the rows from this age up. Blank: the last row."),
]
SETTINGS = [
    *TEXTBOOK_SETTINGS,
    Setting("q0", "If measured directly. Blank: from the infant death rate."),
    Setting("closing", "Blank: rate, L = l/m.", ("rate", "kannisto", "truncated")),
    Setting(
        "confidence",
        "The level of the confidence interval of ex. None if blank, or with kannisto.",
        default=0.95,
    ),
    RADIX,
]
CALL = table_call(
    "standard", "", chosen(SETTINGS) | {"confidence": f'IF({NO_LIMITS},"",lt_in_confidence)'}
)


def build() -> Workbook:
    form = _form()
    limits = ("ex_lower", "ex_upper")
    book = start(form)
    table = table_sheet(book, "Table", "standard", CALL, MOST_ROWS, limits)
    left = len(METHODS["standard"].columns) + 1
    calculated_limits = CALL.formula(book, columns=" ".join(limits))
    array(table, block(FIRST_ROW, left, MOST_ROWS, 2), f'IF({NO_LIMITS},"",{calculated_limits})')
    calculated(table, 1, left, f'IF({NO_LIMITS},"",lt_in_confidence)', "0.0%", TABLE_FONT)
    put(table, 1, left + 1, "interval", TABLE_FONT)
    _charts(book)
    return finish(book, form)


def _form() -> Form:
    data = samples.figures("austria_1992_males")
    return Form(
        "standard",
        "The textbook life table",
        "Give each group's first age (0, 1, 5, ...) or its label; the last group is open. For one "
        "year, paste the ages, deaths and mid-year population. To pool years, use the blocks to "
        "their right. The sex selects the infant rule.",
        [*title_fields(1992, "Example: Austria (data: Preston et al. 2001)"), sex_field("male")],
        with_one_year(
            [
                Block("ages", "Age", [""], [data["age"].tolist()]),
                Block("deaths", "Deaths", years(YEARS), [data["deaths"].tolist()]),
                Block("population", "Population", years(YEARS), [data["population"].tolist()]),
            ]
        ),
        SETTINGS,
        [CALL],
    )


def _charts(book: Workbook) -> None:
    sheet = new_sheet(book, "Charts")
    source = hidden_sheet(book, "Curves")
    rows = MOST_ROWS
    widths(sheet, [10] * 9)
    titled(sheet, "Probabilities of dying, and survivors", 9)
    print_without_status(sheet, 9, 50)
    alive = 'IFERROR(100*table_lx/INDEX(table_lx,1),"")'
    for column, formula in enumerate(("table_age", "table_qx", alive), 1):
        array(source, block(1, column, rows), formula)
    dying, living = ([Curve(column, "", charts.BLUE)] for column in (2, 3))
    ages = range(1, rows + 1)
    sheet.add_chart(charts.curves(source, "Probability of dying, qx", 1, ages, dying), "A5")
    chart = charts.curves(source, "Survivors, per 100 births", 1, ages, living, logarithmic=False)
    chart.y_axis.scaling.min = 0
    chart.y_axis.scaling.max = 100
    sheet.add_chart(chart, "A28")
