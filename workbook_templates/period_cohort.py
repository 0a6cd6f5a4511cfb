"""Eurostat's period-cohort template."""

from openpyxl import Workbook

from workbook_templates import samples
from workbook_templates.input_sheet import DATA_ROWS, Call, InputSheet, Setting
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
from workbook_templates.table_sheets import table_sheet
from xl_lifetable.publishing.drawing import BOLD_FONT, new_sheet, new_workbook, put

CALL = Call("period-cohort")
NOT_COMPARABLE = (
    "This e0 is not comparable with a conventional one. Newborns are credited with a whole first "
    "year, although they live half of it on average, so it runs about 0.5 years higher."
)


def build() -> Workbook:
    book = new_workbook()
    _input(book)
    table = table_sheet(book, "Table", CALL, DATA_ROWS)
    table.oddFooter.left.text = "e0 runs about 0.5 years above a conventional table's."  # type: ignore[union-attr]
    _comparison(book)
    return book


def _input(book: Workbook) -> None:
    data = samples.figures("lithuania_2018_females")
    sheet = InputSheet(
        book,
        "period-cohort",
        "Eurostat's annual period-cohort life table",
        2018,
        "Lithuania (data: Eurostat)",
    )
    sheet.settings(
        [CALL],
        [
            Setting(
                "sex",
                "One sex, or total for both together.",
                {"": "female"},
                ("male", "female", "total"),
                in_options=False,
            ),
            Setting(
                "births", "Live births of that sex in the year.", {"": float(data["births"][0])}
            ),
            Setting("a0", "Blank: 0.2."),
            Setting("open_age", "Blank: 100, or the highest age that works."),
            Setting("radix", "Blank: 100000."),
        ],
    )
    sheet.status([CALL])
    sheet.text(
        "Deaths must be by AGE REACHED during the year: the year less the year of birth. Deaths by "
        "completed age give a plausible but wrong table. The two optional columns feed Comparison."
    )
    sheet.text(NOT_COMPARABLE)
    ages = [int(age) if age.isdigit() else age for age in data["age"]]
    sheet.data("ages", "Age", [ages], [""])
    sheet.data("population", "Population", [data["population"].tolist()], ["1 January"])
    sheet.data("deaths", "Deaths by age", [data["deaths"].tolist()], ["reached"])
    sheet.data("deaths_completed", "Deaths by age", [], ["completed (optional)"])
    sheet.data("population_next", "Population", [], ["next 1 Jan (optional)"])
    sheet.sheet.row_dimensions[sheet.row + 1].height = 28


def _comparison(book: Workbook) -> None:
    sheet = new_sheet(book, "Comparison")
    titled(sheet, "Life expectancy at birth, by both methods")
    widths(sheet, [36, 12, 12, 20])
    headings(sheet, 4, 1, ["", "e0", "Gap"])
    put(sheet, 5, 1, "Period-cohort", BOLD_FONT)
    calculated(sheet, 5, 2, "INDEX(table_ex,1)", "0.00")
    mid_year = mean_of("lt_in_population", "lt_in_population_next")
    counts = f"lt_in_ages,lt_in_deaths_completed,{mid_year}"
    for row, open_age in enumerate((85, 100), 6):
        options = f"a0=0.2; ax=midpoint; open_age={open_age}; columns=ex; header=false"
        table = f'LT_TABLE({counts},"standard",lt_in_sex,"{options}")'
        put(sheet, row, 1, f"Conventional, open at {open_age}", BOLD_FONT)
        given = "COUNTA(lt_in_deaths_completed)*COUNTA(lt_in_population_next)"
        array(sheet, formats(sheet, row, 2, 1, ["0.00"]), f'IF({given}=0,"",{table})')
        calculated(sheet, row, 3, f'IF(B{row}="","",B5-B{row})', "0.00")
    paragraph(
        sheet,
        9,
        1,
        4,
        "The conventional rows need both optional columns of Input. They use the mean of the two "
        "populations, a0 = 0.2 and midpoints.",
        2,
    )
    paragraph(sheet, 10, 1, 4, NOT_COMPARABLE, 3)
