"""The textbook template, for abridged or single ages."""

from openpyxl import Workbook

from workbook_templates import charts, samples
from workbook_templates.charts import Curve
from workbook_templates.input_sheet import DATA_ROWS, Call, InputSheet, Setting, years
from workbook_templates.parts import array, block, calculated, headings, paragraph, titled, widths
from workbook_templates.table_sheets import table_sheet
from xl_lifetable.core.options import AX_RULES
from xl_lifetable.methods.catalogue import METHODS
from xl_lifetable.publishing.drawing import FIRST_ROW, TABLE_FONT, new_sheet, new_workbook

YEARS = 5
CALL = Call("standard")
NO_LIMITS = 'OR(lt_in_confidence="",lt_in_closing="kannisto")'


def build() -> Workbook:
    book = new_workbook()
    _input(book)
    limits = ("ex_lower", "ex_upper")
    table = table_sheet(book, "Table", CALL, DATA_ROWS, limits)
    left = len(METHODS["standard"].columns) + 1
    calculated_limits = CALL.table(f"columns={' '.join(limits)}; header=false")
    array(table, block(FIRST_ROW, left, DATA_ROWS, 2), f'IF({NO_LIMITS},"",{calculated_limits})')
    calculated(table, 1, left, f'IF({NO_LIMITS},"",lt_in_confidence)', '0.0%" limits"', TABLE_FONT)
    table.merge_cells(block(1, left, 1, 2))
    _charts(book)
    return book


def _input(book: Workbook) -> None:
    data = samples.figures("austria_1992_males")
    area = "Austria (data: Preston et al. 2001)"
    sheet = InputSheet(book, "standard", "The textbook life table", 1992, area)
    sheet.settings(
        [CALL],
        [
            Setting(
                "sex",
                "It selects the infant rule.",
                {"": "male"},
                ("male", "female", "total"),
                in_options=False,
            ),
            Setting("a0", "A number, or andreev-kingkade. Blank: coale-demeny."),
            Setting(
                "ax",
                "Blank: midpoint for single years, graduated for wider groups.",
                choices=AX_RULES,
            ),
            Setting("open_age", "Merge the rows from this age up. Blank: the last row."),
            Setting("closing", "Blank: rate, L = l/m.", choices=("rate", "kannisto", "truncated")),
            Setting(
                "confidence",
                "The level of the limits for ex. None if blank, or with closing=kannisto.",
                {"": 0.95},
                in_options=False,
            ),
            Setting("radix", "Blank: 100000."),
        ],
        extra=f'&IF({NO_LIMITS},"","; confidence="&lt_in_confidence)',
    )
    sheet.status([CALL])
    sheet.text(
        "Give each group's first age (0, 1, 5, ...) or its label. The last group is open. Further "
        "columns are years to pool."
    )
    sheet.data("ages", "Age", [data["age"].tolist()], [""])
    sheet.data("deaths", "Deaths", [data["deaths"].tolist()], years(YEARS))
    sheet.data("population", "Mid-year population", [data["population"].tolist()], years(YEARS))


def _charts(book: Workbook) -> None:
    sheet, left, top = new_sheet(book, "Charts"), 11, 5
    titled(sheet, "Probabilities of dying, and survivors")
    widths(sheet, [10] * 13)
    # Blank text among a chart's ages would make Excel number the points instead.
    paragraph(sheet, top - 2, left, 3, "Chart data: the last row repeats.")
    headings(sheet, top - 1, left, ["Age", "qx", "lx"])
    rows = range(top, top + DATA_ROWS)
    for number, row in enumerate(rows, 1):
        for column, (key, code) in enumerate(
            {"age": "0", "qx": "0.000000", "lx": "0"}.items(), left
        ):
            point = f"INDEX(table_{key},MIN({number},COUNT(table_ex)))"
            calculated(sheet, row, column, f'IF(COUNT(table_ex)=0,"",{point})', code)
    qx, lx = ([Curve(left + n, key, charts.BLUE)] for n, key in ((1, "qx"), (2, "lx")))
    sheet.add_chart(
        charts.curves(sheet, "Probability of dying, qx, log scale", left, rows, qx), "A4"
    )
    sheet.add_chart(charts.curves(sheet, "Survivors, lx", left, rows, lx, logarithmic=False), "A25")
    sheet.print_area = "A1:I46"
