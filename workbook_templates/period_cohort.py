"""Eurostat's period-cohort template."""

from dataclasses import replace

from openpyxl import Workbook

from workbook_templates import samples
from workbook_templates.back_sheets import finish
from workbook_templates.form import (
    RADIX,
    Block,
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
    calculated,
    formats,
    headings,
    mean_of,
    paragraph,
    titled,
    widths,
)
from workbook_templates.table_sheets import (
    table_sheet,
)
from xl_lifetable.reports.drawing import (
    BOLD_FONT,
    new_sheet,
    put,
)

TABLE_ROWS = 111
SETTINGS = [
    Setting("a0", "Blank: 0.2."),
    Setting("open_age", "Blank: 100, or the highest age that works."),
    RADIX,
]
CALL = replace(
    table_call("period-cohort", "", chosen(SETTINGS) | {"births": "used_births"}),
    guard=f'IF(N(lt_in_open_age)<{TABLE_ROWS},"","ERROR: Table has room for ages up to 110+.")',
)
NOT_COMPARABLE = (
    "This e0 is not comparable with a conventional one. Newborns are credited with a whole first "
    "year, although they live half of it on average, so it runs about 0.5 years higher."
)


def build() -> Workbook:
    form = _form()
    book = start(form)
    table = table_sheet(book, "Table", "period-cohort", CALL, TABLE_ROWS)
    assert table.oddFooter is not None
    table.oddFooter.left.text = "e0 runs about 0.5 years above a conventional table's."
    _comparison(book)
    return finish(book, form)


def _form() -> Form:
    data = samples.figures("lithuania_2018_females")
    ages = [int(age) if age.isdigit() else age for age in data["age"]]
    return Form(
        "period-cohort",
        "Eurostat's annual period-cohort life table",
        "Deaths must be by AGE REACHED during the year: the year less the year of birth. Deaths by "
        "completed age give a plausible but wrong table. The two optional columns feed Comparison.",
        [
            *title_fields(2018, "Example: Lithuania (data: Eurostat)"),
            sex_field("female"),
            Field("births", "Births", float(data["births"][0])),
        ],
        [
            Block("ages", "Age", [""], [ages]),
            Block("population", "Population", ["1 January"], [data["population"].tolist()]),
            Block("deaths", "Deaths by age", ["reached"], [data["deaths"].tolist()]),
            Block("deaths_completed", "Deaths by age", ["completed (optional)"]),
            Block("population_next", "Population", ["next 1 Jan (optional)"]),
        ],
        SETTINGS,
        [CALL],
    )


def _comparison(book: Workbook) -> None:
    sheet = new_sheet(book, "Comparison")
    widths(sheet, [36, 12, 12, 20])
    titled(sheet, "Life expectancy at birth, by both methods", 4)
    headings(sheet, 4, 1, ["", "e0", "Gap"])
    put(sheet, 5, 1, "Period-cohort", BOLD_FONT)
    calculated(sheet, 5, 2, "INDEX(table_ex,1)", "0.00")
    counts = f"used_ages,used_deaths_completed,{mean_of('used_population', 'used_population_next')}"
    given = "COUNTA(lt_in_deaths_completed)*COUNTA(lt_in_population_next)"
    for row, open_age in enumerate((85, 100), 6):
        options = f"a0=0.2; ax=midpoint; open_age={open_age}; columns=ex; header=false"
        table = f'LT_TABLE({counts},"standard",used_sex,"{options}")'
        put(sheet, row, 1, f"Conventional, open at {open_age}", BOLD_FONT)
        array(sheet, formats(sheet, row, 2, 1, ["0.00"]), f'IF({given}=0,"",{table})')
        calculated(sheet, row, 3, f'IF(B{row}="","",B5-B{row})', "0.00")
    needs = (
        "The conventional rows need both optional columns of Input. They use the mean of the two "
        "populations, a0 = 0.2 and midpoints."
    )
    paragraph(sheet, 9, 1, 4, needs, 2)
    paragraph(sheet, 10, 1, 4, NOT_COMPARABLE, 3)
